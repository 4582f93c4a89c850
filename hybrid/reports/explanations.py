"""An explanation in a planner's words."""

from collections.abc import Iterator
from typing import Any

from formulations.core.errors import plural
from hybrid.explanations import Explanation, Repair
from hybrid.kinds import kind_named
from hybrid.reports.layout import figure

_MOST_CONFLICTS, _MOST_REPAIRS = 10, 30


def explanation_lines(explanation: Explanation[Any]) -> Iterator[str]:
    yield verdict(explanation)
    if explanation.caps:
        yield "Caps: " + ", ".join(f"{name} {figure(cap)}" for name, cap in explanation.caps.items())
    for index, conflict in enumerate(explanation.conflicts[:_MOST_CONFLICTS]):
        yield ""
        yield conflict_heading(explanation, index) + ":"
        yield from (f"  {explanation.rules.get(path, path)}" for path in reversed(conflict))
    if explanation.repairs:
        yield ""
    for index, repair in enumerate(explanation.repairs[:_MOST_REPAIRS]):
        yield f"{repair_heading(repair, index)}: {repair_sentence(explanation, repair)}"
    if len(explanation.conflicts) > _MOST_CONFLICTS or len(explanation.repairs) > _MOST_REPAIRS:
        counts = f"{plural(len(explanation.conflicts), 'conflict')} and {plural(len(explanation.repairs), 'repair')}"
        yield f"--json lists all {counts} found."
    if notes := list(closing_notes(explanation)):
        yield ""
        yield from notes
    if explanation.repairs:
        yield "--apply N --out FILE writes the problem with repair N made."


def verdict(explanation: Explanation[Any]) -> str:
    return {
        "feasible": f"This {explanation.kind} has a plan, so there is nothing to repair",
        "infeasible": f"Infeasible: {explanation.reason or 'no plan keeps all the rules'}",
        "unknown": f"No plan found, and none ruled out, in {explanation.seconds:.2f} s",
    }[explanation.status]


def conflict_heading(explanation: Explanation[Any], index: int) -> str:
    alone = len(explanation.conflicts[index]) == 1
    needless = "" if all(explanation.conflicts_minimal[index : index + 1]) else " (some may not be to blame)"
    return ("This rule cannot hold" if alone else "These rules cannot hold together") + needless


def repair_heading(repair: Repair[Any], index: int) -> str:
    standing = ("the lightest" if repair.proven else "the lightest found") if not index else ""
    return f"Repair {index}, weight {figure(repair.weight)}" + (f", {standing}" if standing else "")


def repair_sentence(explanation: Explanation[Any], repair: Repair[Any]) -> str:
    changes = [
        (change.words or change.path)
        + (f" (now {figure(change.before)})" if all(isinstance(v, int | float) for v in change[1:3]) else "")
        for change in repair.changes
    ]
    listed = changes[0] if len(changes) == 1 else f"{', '.join(changes[:-1])}, and {changes[-1]}"
    return f"with {listed}, a {'roster' if explanation.kind == 'roster' else 'plan'} exists"


def closing_notes(explanation: Explanation[Any]) -> Iterator[str]:
    if explanation.repairable is False:
        soft_rules = kind_named(explanation.kind).soft_rules
        yield f"No repair exists that changes only: {', '.join(explanation.groups) or 'nothing'}."
        if laws := [law for law in soft_rules.laws if law not in explanation.groups]:
            yield f"--allow can let in: {', '.join(laws)}."
    elif explanation.status != "feasible" and not explanation.repairs:
        yield "No repair was found in time."
    if explanation.head_count:
        yield f"With no rule changed: {repair_sentence(explanation, explanation.head_count)}."
    if explanation.complete and explanation.repairs:
        yield "These are all the minimal conflicts and repairs."
