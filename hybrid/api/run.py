"""One call of the API on one problem: its method, its budget and its archive, and the results made from them."""

import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from formulations.core.records import Problem
from hybrid.api.settings import Settings, budget_of, kind_of, method_of, restricted
from hybrid.multiobjective.lexicographic import Goal, Outcome, minimise_in_order
from hybrid.results import Number, Progress, Result, Status
from hybrid.search.archive import WEIGHTED_SUM, Archive
from hybrid.search.budget import Budget
from hybrid.search.compiling import with_compiled
from hybrid.search.stage import Method


class Run:
    def __init__(
        self,
        problem: Problem[Any],
        settings: Settings,
        budget: Budget | None = None,
        sum_weights: Mapping[str, int] | None = None,
    ) -> None:
        self._began = time.monotonic()
        self.kind = kind_of(problem)
        self.method, self._entry, self._options = method_of(self.kind, settings)
        self.budget = budget or budget_of(settings)
        self.problem, earlier = restricted(self.kind, problem, settings)
        self._progress = settings.get("progress")
        self.archive = Archive(
            self.kind.scales(self.problem), partial(self.kind.measure, self.problem), self._report, sum_weights
        )
        if earlier and self.kind.violations(self.problem, earlier):
            earlier = self.kind.repaired(self.problem, earlier) if self.kind.repaired else None
        if earlier:
            self.archive.add(earlier)

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self._began, 3)

    @property
    def stats(self) -> dict[str, int]:
        return dict.fromkeys(self._entry.stats, 0) | dict(self.archive.stats)

    def drive(self, driver: Callable[[Method, Budget], object]) -> None:
        self.drive_with(lambda build, budget: driver(build(self.problem), budget))

    def drive_with(self, driver: Callable[[Callable[[Any], Method], Budget], object]) -> None:
        """Run a driver on another thread, so that Ctrl-C reaches this one and ends the search in good order."""
        entry, errors, done = self._entry, list[BaseException](), threading.Event()

        def by_method() -> None:
            driver(partial(entry.build, **self._options), self.budget)

        def by_fallback(budget: Budget) -> None:
            if entry.fallback:
                driver(entry.fallback, budget)

        def work() -> None:
            try:
                with_compiled(entry.libraries(), self.budget, by_method, by_fallback if entry.fallback else None)
            except BaseException as error:  # noqa: BLE001 - raised again below
                errors.append(error)
            finally:
                done.set()

        threading.Thread(target=work, name="hybrid", daemon=True).start()
        try:
            done.wait()
        except BaseException as error:
            self.budget.interrupt()
            done.wait()
            if not isinstance(error, KeyboardInterrupt):
                raise
        if errors:
            raise errors[0]

    def minimise(self, goal: Goal) -> Result[Any]:
        self.drive(lambda method, budget: minimise_in_order(goal, method, self.archive, budget))
        return self.result(goal.outcome(self.archive))

    def values(self, steps: Mapping[str, int]) -> dict[str, Number]:
        return {name: self.archive.scales[name].value(count) for name, count in steps.items() if name != WEIGHTED_SUM}

    def result(self, outcome: Outcome, *, advised: bool = True) -> Result[Any]:
        best, status = outcome.best, status_of(bool(outcome.best), proven=outcome.proven)
        if best and self.kind.tidied:
            best = self.archive.add(self.kind.tidied(self.problem, best.plan))
        if best and (broken := self.kind.violations(self.problem, best.plan)):
            raise RuntimeError(f"the method {self.method} made a plan that breaks a rule: {broken[0].message}")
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
        )

    def _report(self, objective: str, steps: int | None, bound: int) -> None:
        if self._progress:
            scale = self.archive.scales[objective]
            value = None if steps is None else scale.value(steps)
            self._progress(Progress(objective, value, scale.value(bound), self.seconds))


def status_of(found: bool, *, proven: bool) -> Status:
    if found:
        return "optimal" if proven else "feasible"
    return "infeasible" if proven else "unknown"
