"""An explanation in a planner's words, short enough for one screen."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from formulations.core.errors import plural
from formulations.core.records import Problem
from formulations.core.soft_constraints import CAPS, Change
from formulations.core.wording import Wording, figure
from hybrid.explanations import Explanation, Repair
from hybrid.kinds import kind_named

_MOST_CONFLICTS = 5
_MOST_REPAIRS = 10
_MOST_RULES = 10  # of a conflict, before like rules are summed up
_FIRST_OF_MANY = 2  # rules of a long background list that are still named
_MOST_CHANGES = 6  # named in a repair's sentence


class _Sort(NamedTuple):
    """Rules that are alike: what several are called, and their group."""

    many: str
    group: str = ""


# By the last field in a rule's pointer, which a stored explanation has too.
_SORTS = {
    "unavailable": _Sort("absences", "availability"),
    "available": _Sort("limits on availability", "availability"),
    "downtime": _Sort("spells of downtime", "downtime"),
    "deadline": _Sort("deadlines", "deadlines"),
    "start": _Sort("pinned operations", "pins"),
    "assignments": _Sort("pinned assignments", "pins"),
    "demand": _Sort("demands", "demand"),
    "max_demand": _Sort("demands", "demand"),
    "max_work": _Sort("limits on work", "limits"),
    "max_shifts": _Sort("limits on shifts", "work_limits"),
    "costs": _Sort("missing skills", "skills"),
    "skills": _Sort("missing skills", "skills"),
    "qualified": _Sort("lists of the qualified", "skills"),
    "forbidden": _Sort("forbidden sequences", "forbidden"),
}
_OTHER = _Sort("rules")

# The fields, among those that a repair moves, whose numbers are times or lengths of time.
_TIMES = ("deadline", "horizon")
_DURATIONS = (
    "min_rest",
    "max_work",
    "average_week",
    "max_daily_work",
    "max_weekly_work",
    "max_daily_span",
    "min_daily_rest",
    "min_weekly_rest",
)


def _sort_of(path: str) -> _Sort:
    steps = path.split("/")
    fields = steps[1:2] if steps[1:2] == ["assignments"] else reversed(steps)  # there a task's name may follow
    return next((_SORTS[field] for field in fields if field in _SORTS), _OTHER)


def _is_background(explanation: Explanation[Any], sort: _Sort) -> bool:
    return sort.group in kind_named(explanation.kind).soft_rules.background


def explanation_lines(explanation: Explanation[Any], problem: Problem[Any] | None = None) -> Iterator[str]:
    """The verdict, the conflicts, the repairs, and what to try next. With the `problem`, its times are dates."""
    yield verdict(explanation)
    if explanation.caps:
        yield caps_line(explanation, problem)
    for index, conflict in enumerate(explanation.conflicts[:_MOST_CONFLICTS]):
        yield ""
        yield conflict_heading(explanation, index) + ":"
        yield from (f"  {line}" for line in conflict_lines(explanation, conflict))
    if explanation.repairs:
        yield ""
    sparing = sparing_repair(explanation)
    for index, repair in enumerate(explanation.repairs):
        if index < _MOST_REPAIRS or index == sparing:
            yield f"{repair_heading(repair, index)}: {repair_sentence(explanation, repair, _MOST_CHANGES, problem)}"
    if len(explanation.conflicts) > _MOST_CONFLICTS or len(explanation.repairs) > _MOST_REPAIRS:
        counts = f"{plural(len(explanation.conflicts), 'conflict')} and {plural(len(explanation.repairs), 'repair')}"
        yield f"--json lists all {counts} found."
    if notes := list(closing_notes(explanation)):
        yield ""
        yield from notes
    if explanation.repairs:
        yield "--apply N --out FILE writes the problem with repair N made."


def caps_line(explanation: Explanation[Any], problem: Problem[Any] | None = None) -> str:
    """The caps that were explained."""
    wording = Wording(problem)
    return "Caps: " + ", ".join(f"{name} {wording.value(name, cap)}" for name, cap in explanation.caps.items())


def verdict(explanation: Explanation[Any]) -> str:
    """One line on the problem as it stands."""
    return {
        "feasible": f"This {explanation.kind} has a plan, so there is nothing to repair",
        "infeasible": f"Infeasible: {explanation.reason or 'no plan keeps all the rules'}",
        "unknown": f"No plan found, and none ruled out, in {explanation.seconds:.2f} s",
    }[explanation.status]


def conflict_heading(explanation: Explanation[Any], index: int) -> str:
    """The words above a conflict, which admit it if the conflict may not be minimal."""
    alone = len(explanation.conflicts[index]) == 1
    needless = "" if all(explanation.conflicts_minimal[index : index + 1]) else " (some may not be to blame)"
    return ("This rule cannot hold" if alone else "These rules cannot hold together") + needless


def conflict_lines(explanation: Explanation[Any], conflict: Sequence[str]) -> Iterator[str]:
    """A conflict's rules, with those that a planner can act on first. Long lists of like rules are summed up."""
    by_sort: dict[_Sort, list[str]] = {}
    for path in conflict:
        by_sort.setdefault(_sort_of(path), []).append(explanation.rules.get(path, path))
    sorts = list(reversed(by_sort))  # a kind lists last the rules that are most often to blame
    sorts.sort(key=lambda sort: _is_background(explanation, sort))
    room = _MOST_RULES
    for position, sort in enumerate(sorts):
        rules = by_sort[sort]
        most = _FIRST_OF_MANY if _is_background(explanation, sort) else max(1, room - (len(sorts) - position - 1))
        shown = rules if len(conflict) <= _MOST_RULES or len(rules) <= most + 1 else rules[:most]
        room -= len(shown)
        yield from shown
        if len(shown) < len(rules):
            yield f"and {len(rules) - len(shown)} more {sort.many}"


def repair_heading(repair: Repair[Any], index: int) -> str:
    """A repair's number and weight. Only a proof calls it the lightest."""
    standing = ("the lightest" if repair.proven else "the lightest found") if not index else ""
    return f"Repair {index}, weight {figure(repair.weight)}" + (f", {standing}" if standing else "")


def repair_sentence(
    explanation: Explanation[Any], repair: Repair[Any], most: int | None = None, problem: Problem[Any] | None = None
) -> str:
    """What a repair changes, naming about `most` of its changes if that is given."""
    wording = Wording(problem)
    changes = [(change.words or change.path) + _value_now(change, wording) for change in repair.changes]
    if most is not None and len(changes) > most + 1:
        changes[most:] = [f"{len(changes) - most} more changes"]
    listed = f"{', '.join(changes[:-1])}, and {changes[-1]}" if len(changes) > 1 else next(iter(changes), "no change")
    return f"with {listed}, a {'roster' if explanation.kind == 'roster' else 'plan'} exists"


def _value_now(change: Change, wording: Wording) -> str:
    """What a number that a repair moves is now, in brackets."""
    if not (isinstance(change.before, int | float) and isinstance(change.after, int | float)):
        return ""
    steps = change.path.split("/")
    field = next((step for step in reversed(steps) if not step.isdigit()), "")
    if steps[1:2] == [CAPS]:
        return f" (now {wording.value(field, change.before)})"
    if field in _TIMES and wording.has_dates:
        return f" (now {wording.time(int(change.before))})"
    return f" (now {wording.duration(change.before) if field in _DURATIONS else figure(change.before)})"


def _background_in(explanation: Explanation[Any], repair: Repair[Any]) -> list[_Sort]:
    sorts = dict.fromkeys(_sort_of(change.path) for change in repair.changes)
    return [sort for sort in sorts if _is_background(explanation, sort)]


def sparing_repair(explanation: Explanation[Any]) -> int | None:
    """The number of the lightest repair found that cancels no absence or downtime."""
    sparing = (index for index, repair in enumerate(explanation.repairs) if not _background_in(explanation, repair))
    return next(sparing, None)


def closing_notes(explanation: Explanation[Any]) -> Iterator[str]:
    """Which repair to look at, what is known beyond the repairs, and which options would tell more."""
    if sparing := sparing_repair(explanation):
        cancelled = " and ".join(sort.many for sort in _background_in(explanation, explanation.repairs[0]))
        yield f"Look at repair {sparing} first: it keeps all {cancelled}, which weigh 1 each however long they are."
    if explanation.status != "feasible" and not explanation.repairs:
        yield from _without_repairs(explanation)
    if explanation.head_count:
        yield f"With no rule changed: {repair_sentence(explanation, explanation.head_count)}."
    if groups := _groups_to_keep(explanation):
        yield f"--keep {','.join(groups)} takes those rules as given, and leaves them out of the conflict."
    if explanation.complete and explanation.repairs:
        yield "These are all the minimal conflicts and repairs."


def _without_repairs(explanation: Explanation[Any]) -> Iterator[str]:
    if explanation.repairable is False:
        yield f"No repair exists that changes only: {', '.join(explanation.groups) or 'nothing'}."
    else:
        yield "No repair was found in the time and the range searched, and none is ruled out."
    laws = [law for law in kind_named(explanation.kind).soft_rules.laws if law not in explanation.groups]
    if laws and explanation.status == "infeasible":
        yield f"--allow can let in: {', '.join(laws)}."


def _groups_to_keep(explanation: Explanation[Any]) -> list[str]:
    """The groups that make a conflict long: its background, or else its most frequent sort of rule."""
    conflict = max(explanation.conflicts[:_MOST_CONFLICTS], key=len, default=())
    if len(conflict) <= _MOST_RULES:
        return []
    sorts = [_sort_of(path) for path in conflict]
    longest = [sort for sort in dict.fromkeys(sorts) if _is_background(explanation, sort)]
    groups = dict.fromkeys(sort.group for sort in longest or [max(set(sorts), key=lambda s: (sorts.count(s), s))])
    others = any(sort.group not in groups for sort in sorts)
    return [group for group in groups if group in explanation.groups] if others else []
