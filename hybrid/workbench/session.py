"""The work on one problem: each thing that the planner can do, as a step of its history."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from formulations.core.records import Problem
from formulations.core.wording import Wording
from hybrid import InputError, Result, check
from hybrid.workbench import searches
from hybrid.workbench.edits import replay, without_undone
from hybrid.workbench.edits.edit import Edit
from hybrid.workbench.edits.repairs import MakeRepair
from hybrid.workbench.edits.times import Time, end_in, kept
from hybrid.workbench.history import History
from hybrid.workbench.params import Options
from hybrid.workbench.planner import Changing, Planner
from hybrid.workbench.store import Store
from hybrid.workbench.versions import Origin, Version, digest_of

_NOTICES = "notices"  # a note: the place and cause of each notice from the last reading
_DIGEST = "digest"  # a note: that of the problem as it was last read


class Session:
    """A problem's history and its searches. The methods are called with the lock held."""

    def __init__(self, name: str, stored_at: Path, options: Options, changing: Changing) -> None:
        self.name = name
        self.store = Store(stored_at)
        self.history = History(self.store)
        self.planner = Planner(self.history, options, changing)
        self.dropped: list[str] = []  # the edits that the last step could not keep, each with the cause

    @property
    def notices(self) -> list[tuple[str, str]]:
        """The place and cause of what was guessed or passed over when the file was last read."""
        return self.history.notes.get(_NOTICES, [])

    @property
    def is_behind_file(self) -> bool:
        """Whether the current version rests on an earlier reading of the file, as after an undo."""
        return self.history.current.digest != self.history.notes[_DIGEST]

    def take_source(self, source: Problem[Any], *, only_if_new: bool = False) -> None:
        """Go on with the problem as it has been read, and make the edits again.

        With `only_if_new`, a problem that is as it was last read leaves even an earlier version as it is.
        """
        history = self.history
        digest = digest_of(source)
        is_known = only_if_new and digest == history.notes.get(_DIGEST)
        history.notes |= {_DIGEST: digest, _NOTICES: [(notice.place, notice.cause) for notice in source.notices]}
        if history.is_empty:
            history.push("Open the file", Version(source=source, digest=digest, problem=source))
            self.planner.plan()
        elif is_known or digest == history.current.digest:
            history.save()
        else:
            self._rebuild("Read the saved file", history.current.edits, source=source, digest=digest)

    def make(self, edit: Edit[Any]) -> None:
        """Make an edit, and re-plan."""
        version = self.history.current
        edit = edit.settled_in(version.problem)
        problem = edit.apply_to(version.problem)
        if problem == version.problem:
            raise InputError("that would change nothing")
        others = [each for each in version.edits if each.target != edit.target]
        if len(others) < len(version.edits):
            self._rebuild(edit.words, [*others, edit])
        else:
            self._replan(edit.words, problem=problem, edits=(*version.edits, edit))

    def remove(self, index: int) -> None:
        """Take back one edit, and keep those after it."""
        edits = list(self.history.current.edits)
        removed = edits.pop(_position(index, edits, "change"))
        self._rebuild(f"Take back: {removed.words}", edits)

    def discard(self) -> None:
        """Take back all edits."""
        self._rebuild("Take back all changes", (), frozen_until=None)

    def repair(self, index: int) -> None:
        """Make a repair that `explain` has found. If re-planning finds no plan, the one that proves it stands."""
        version = self.history.current
        repairs = searches.repairs_in(version.explanation)
        repair = repairs[_position(index, repairs, "repair")]
        edit = MakeRepair.of(version.problem, repair)
        problem = edit.apply_to(version.problem)
        edits = (*version.edits, edit)
        simpler, fewer, _ = replay(version.source, without_undone(version.source, edits, problem))
        if check(simpler, repair.plan).valid:
            problem = simpler
            edits = fewer
        self._replan(edit.words, problem=problem, edits=edits, fallback=searches.result_of(repair, problem))

    def freeze(self, until: Time | None) -> None:
        """From now on keep what the plan does before a time, or with None let all of it move again."""
        version = self.history.current
        if until is None and not version.planned:
            self._replan("Unfreeze the past", problem=version.problem, frozen_until=None)
            return
        if not (searches.can_freeze(version.problem) and version.planned):
            raise InputError("only the plan of a shop or a tour can be frozen")
        result = version.planned.result
        if version.frozen_until is not None:  # its proofs may rest on the past that was frozen
            result = replace(result, status="feasible", bounds={})
        label = "Unfreeze the past"
        if until is not None:
            time = end_in(version.problem, until)
            label = f"Freeze the plan until {Wording(version.problem).time(time)}"
            until = kept(version.problem, time)
        self._push(label, replace(version, frozen_until=until, result=result, earlier=None))

    def put_moves_first(self, is_on: bool) -> None:
        """Choose how later changes are re-planned."""
        self.history.amend(moves_first=is_on)
        self.history.save()

    def optimise(self) -> None:
        """Search for a better plan, however much it moves."""
        version = self.history.current
        fields: dict[str, Any] = {"origin": "solve", "moves_first": False, "explanation": None}
        if version.planned:
            self._push("Optimise", replace(version, earlier=version.planned, result=None, **fields))
        else:
            self.planner.abandon()
            self.history.amend(result=None, **fields)
        self.planner.plan()

    def explain(self, *, with_laws: bool) -> None:
        """Ask again why there is no plan."""
        if self.history.current.planned:
            raise InputError("there is a plan, so there is nothing to explain")
        self.planner.explain(with_laws=with_laws)

    def explore(self) -> None:
        """Search for the front."""
        if not searches.front_objectives(self.history.current.problem):
            raise InputError("a front needs two objectives, and this problem has one")
        self.planner.explore()

    def take_point(self, values: Sequence[float]) -> None:
        """Make the point of the front that has these values the plan.

        Later changes then move as little as they can, since a steady plan would give up the trade-off.
        """
        front = self.planner.front
        version = self.history.current
        for point in front.points if front else ():
            if [point.objectives[name] for name in searches.front_objectives(version.problem)] == list(values):
                taken = replace(version, result=point, earlier=version.latest, origin="front", explanation=None)
                self._push("Take a point of the front", replace(taken, moves_first=True, is_rough=False))
                return
        raise InputError("that point has been beaten by another; choose again")

    def keep(self, name: str) -> None:
        """Keep the current plan as a scenario."""
        if not self.history.current.planned:
            raise InputError("there is no plan to keep")
        self.history.keep(name, self.history.current)

    def restore(self, name: str) -> None:
        """Go on from a scenario."""
        self._push(f"Go back to {name}", replace(self.history.scenario(name), earlier=None))

    def undo(self) -> None:
        """Go back to the version before the last step, with the plan that it had."""
        if self.history.to_undo is not None:
            self._leave()
        self.history.undo()
        self.planner.resume()

    def redo(self) -> None:
        """Go forward again."""
        if self.history.to_redo is not None:
            self._leave()
        self.history.redo()
        self.planner.resume()

    def _rebuild(self, label: str, edits: Iterable[Edit[Any]], **fields: Any) -> None:
        problem, made, misfits = replay(fields.get("source", self.history.current.source), edits)
        self._replan(label, problem=problem, edits=made, **fields)
        self.dropped = misfits

    def _replan(self, label: str, *, problem: Problem[Any], fallback: Result[Any] | None = None, **fields: Any) -> None:
        version = self.history.current
        if _frame_of(problem) != _frame_of(version.problem):
            version = Version(source=problem, digest="", problem=problem)
        origin: Origin = "replan" if version.latest and searches.counts_moves(problem) else "solve"
        version = replace(version, result=None, explanation=None, earlier=version.latest)
        self._push(label, replace(version, problem=problem, origin=origin, **fields))
        self.planner.plan(fallback)

    def _push(self, label: str, version: Version) -> None:
        before = self.history.current
        is_same_question = version.problem is before.problem and version.frozen_until == before.frozen_until
        front = self.planner.front if is_same_question else None
        self._leave()
        self.history.push(label, version)
        self.planner.front = front

    def _leave(self) -> None:
        self.planner.abandon()
        self.planner.front = None
        self.dropped = []


def _frame_of(problem: Problem[Any]) -> tuple[object, ...]:
    """What a plan's numbers mean. Once that changes, the earlier plan is nothing to start from."""
    dates = problem.dates
    return problem.kind, dates and dates.origin, problem.time_unit or 60


def _position(index: int, items: Sequence[object], what: str) -> int:
    if not 0 <= index < len(items):
        raise InputError(f"there is no {what} {index}")
    return index
