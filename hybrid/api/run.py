"""One call of the API on one problem: its method, its budget and its archive, and the results made from them."""

import logging
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from formulations.core.notices import inferred_unit, notices_of
from formulations.core.records import Problem, Record
from hybrid.api.gate import first_breach, require_valid
from hybrid.api.reporting import Leaders, reporting
from hybrid.api.restrictions import earlier_plan, restricted
from hybrid.api.settings import Settings, budget_of, kind_of, method_of, require_supported
from hybrid.multiobjective.lexicographic import Goal, Outcome, minimise_in_order
from hybrid.results import Number, Progress, Result, Status
from hybrid.search.archive import WEIGHTED_SUM, Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.compiling import with_compiled
from hybrid.search.interrupts import run_interruptibly
from hybrid.search.kind import COMPLETE_METHOD
from hybrid.search.persistence import Persistent
from hybrid.search.stage import Method

_log = logging.getLogger("hybrid")


class Run:
    """One call of the API. `given` is the user's problem, and `problem` is that one under the settings.

    `asked` holds the objectives that the caller has named, in any argument.
    """

    def __init__(
        self,
        problem: Problem[Any],
        settings: Settings,
        budget: Budget | None = None,
        sum_weights: Mapping[str, int] | None = None,
        *,
        asked: Collection[str] = (),
    ) -> None:
        self._began = time.monotonic()
        self.kind = kind_of(problem)
        self.method, self._entry, self._options = method_of(self.kind, settings)
        self.budget = budget or budget_of(settings)
        self.restrict = partial(restricted, settings=settings, asked=asked)
        self.given = problem
        self.problem = self.restrict(problem)
        require_supported(self.kind, self.method, self.problem)
        self._progress = settings.get("progress")
        self._on_plan = settings.get("on_plan")
        self.archive = Archive(
            self.kind.scales(self.problem), partial(self.kind.measure, self.problem), self._report, sum_weights
        )
        start = earlier_plan(problem, settings)
        self.notices = notices_of(problem, start)
        self._earlier = start or self.kind.previous(problem)
        self.stores_changes = self._earlier is not None and self.kind.stores_changes(self.problem)
        if start:
            self._start_from(start)

    def _start_from(self, earlier: Record) -> None:
        """Put an earlier plan in the archive. It is repaired if it breaks a rule, or ends later than any plan need."""
        is_valid = not first_breach(earlier, self.problem, self.given, {})
        if is_valid and self.archive.add(earlier).within(self.archive.box({})):
            return
        repaired = self.kind.repaired(self.problem, earlier) if self.kind.repaired else None
        if repaired and not first_breach(repaired, self.problem, self.given, {}):
            self.archive.add(repaired)

    @property
    def seconds(self) -> float:
        """The wall time since the run began."""
        return round(time.monotonic() - self._began, 3)

    @property
    def stats(self) -> dict[str, int]:
        """What the method has counted."""
        with self.archive.lock:
            return dict.fromkeys(self._entry.stats, 0) | dict(self.archive.stats)

    def drive(self, driver: Callable[[Method, Budget], object]) -> None:
        """Run a driver with the method for this problem."""
        self.drive_with(lambda build, budget: driver(build(self.problem), budget))

    def drive_with(self, driver: Callable[[Callable[[Any], Method], Budget], object]) -> None:
        """Run a driver with a function that builds the method for any problem of this kind.

        The driver may be called again, when compiled code becomes ready or turns out never to be.
        """
        entry = self._entry

        def by_method() -> None:
            driver(partial(self._built, partial(entry.build, **self._options)), self.budget)

        def by_fallback(budget: Budget) -> None:
            if not budget.remaining:  # even loading it would overrun the limit
                return
            if not entry.fallback:  # a result must not pass for that of a paper's method which did not run
                self.method = COMPLETE_METHOD
                self._entry = self.kind.methods[COMPLETE_METHOD]
            driver(partial(self._built, entry.fallback or self._entry.build), budget)

        def work() -> None:
            with_compiled(entry.libraries(), self.budget, by_method, by_fallback, interim=entry.fallback is not None)

        run_interruptibly(work, self.budget)

    @property
    def persists(self) -> bool:
        """Whether the search goes on until it has a proof or no time. Only a paper's heuristic may end sooner."""
        return not self._entry.may_finish

    def _built(self, build: Callable[[Any], Method], problem: Problem[Any]) -> Method:
        if not self.persists:
            return build(problem)
        complete = self.kind.methods[COMPLETE_METHOD]
        can_succeed = complete is not self._entry and not any(complete.unsupported(problem))
        return Persistent(build(problem), partial(complete.build, problem) if can_succeed else None)

    def minimise(self, goal: Goal) -> Result[Any]:
        """Search for the best plan by the goal's order of objectives."""
        archive = self.archive
        return self.search(
            goal, lambda method, budget: minimise_in_order(goal, method, archive, budget), lambda: goal.outcome(archive)
        )

    def search(
        self, goal: Goal, driver: Callable[[Method, Budget], object], outcome: Callable[[], Outcome]
    ) -> Result[Any]:
        """Run a driver for a goal. `outcome` says at any moment what it has found."""
        with self.reporting(lambda: [outcome()], goal.caps):
            self.drive(driver)
        best = outcome().best
        if best:
            best = self.tidied(best, [*goal.order, *goal.caps])
        # Tidying may have improved an objective, so the bounds and the proof are taken after it.
        final = outcome()
        meets_bounds = best is None or all(best.steps[name] == bound for name, bound in final.bounds.items())
        return self.result(Outcome(best, final.bounds, final.proven and meets_bounds), goal.caps)

    def reporting(self, leaders: Leaders, caps: Caps) -> AbstractContextManager[None]:
        """A block during which the setting `on_plan`, if it is given, gets each plan that comes to lead."""
        on_plan = self._on_plan
        if on_plan is None:
            return nullcontext()

        def report(outcome: Outcome) -> None:
            result = self.result(replace(outcome, proven=False), caps, advised=False)
            on_plan(replace(result, notices=self.notices))

        return reporting(self.archive, leaders, report, self.budget)

    def tidied(self, candidate: Candidate, objectives: Iterable[str]) -> Candidate:
        """The plan made neater to show, unless that makes it worse in one of these objectives or breaks a rule."""
        if not self.kind.tidied:
            return candidate
        caps = {name: candidate.steps[name] for name in objectives}
        neat = self.kind.tidied(self.problem, candidate.plan, caps)
        if breach := first_breach(neat, self.problem, self.given, caps):
            _log.debug("The plan stays untidied, since in the tidied one %s.", breach)
            return candidate
        return self.archive.add(neat)

    def values(self, steps: Mapping[str, int]) -> dict[str, Number]:
        """Steps of objectives as the values that users see."""
        return {name: self.archive.scales[name].value(count) for name, count in steps.items() if name != WEIGHTED_SUM}

    def result(self, outcome: Outcome, caps: Caps, *, advised: bool = True) -> Result[Any]:
        """An outcome as a result, once its plan has passed the last check against the rules and the user's caps."""
        best = outcome.best
        status = status_of(bool(best), proven=outcome.proven)
        if best:
            require_valid(best.plan, self.problem, self.given, caps, f"the method {self.method}")
        return Result(
            kind=self.kind.name,
            status=status,
            objectives=self.values(best.steps) if best else {},
            bounds=self.values(outcome.bounds),
            plan=best.plan if best else None,
            seconds=self.seconds,
            method=self.method,
            stats=self.stats,
            reason=self.archive.reason if status == "infeasible" else None,
            advice=self.kind.advice(self.problem, best.plan) if best and advised and self.kind.advice else {},
            interrupted=self.budget.interrupted and not outcome.proven,
            changes=self.kind.changes(self.given, self._earlier, best.plan) if best and self._earlier else None,
            time_unit=inferred_unit(self.given),
            _stores_changes=self.stores_changes,
        )

    def _report(self, objective: str, steps: int | None, bound: int) -> None:
        if self._progress:
            scale = self.archive.scales[objective]
            value = None if steps is None else scale.value(steps)
            self._progress(Progress(objective, value, scale.value(bound), self.seconds))


def status_of(found: bool, *, proven: bool) -> Status:
    """The status for whether a plan was found, and whether the search ended in a proof."""
    if found:
        return "optimal" if proven else "feasible"
    return "infeasible" if proven else "unknown"
