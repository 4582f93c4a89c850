"""The methods of Terrien and Briand: `all-limits`, `iterative`, and their baseline `unit`."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from formulations.core.errors import InputError
from formulations.modelling.literals import at_most
from formulations.workload.indexed import IndexedWorkload
from formulations.workload.problem import Workload
from formulations.workload.timeline import Span, Timeline
from formulations.workload.windows import RestModel
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.search.stage import Stage
from hybrid.workload.first_plan import begin
from hybrid.workload.realising import pieces_within
from relaxations.capacity import Limit

_MOST_WINDOWS = 50_000
_MOST_UNITS = 200_000


def most_violated(excesses: Iterable[tuple[int, Limit]]) -> list[Limit]:
    """The paper's choice: the most violated limit, then the most violated that overlaps none chosen, and so on."""
    chosen: list[Limit] = []
    for excess, limit in sorted(excesses, key=lambda pair: -pair[0]):
        if excess > 0 and all(limit.end <= other.start or other.end <= limit.start for other in chosen):
            chosen.append(limit)
    return chosen


def _require_size(what: str, count: int, most: int) -> None:
    if count > most:
        raise InputError(f"this workload has {count} {what}, and only the method auto takes more than {most}")


class Terrien:
    """The paper's model with rests. If `lazy`, a limit joins the model only once a schedule breaks it."""

    def __init__(self, problem: Workload, *, lazy: bool) -> None:
        self._workload, self._lazy = IndexedWorkload(problem), lazy

    def minimise(self, stage: Stage) -> None:
        """Search with the active limits, and start again whenever more become active."""
        workload = self._workload
        begin(workload, stage)
        if not stage.remaining:
            return
        _require_size("windows of rolling limits", stage.cutoff * sum(map(len, workload.rolling)), _MOST_WINDOWS)
        limits = [workload.limits_until(operator, stage.cutoff) for operator in range(len(workload.operators))]
        active = [most_violated((limit.rest, limit) for limit in mine) if self._lazy else mine for mine in limits]
        stage.archive.count(limits=sum(map(len, limits)), active_limits=sum(map(len, active)))
        while stage.remaining:
            stage.archive.count(iterations=1)
            for mine, more in zip(active, self._search(stage, limits, active), strict=False):
                mine.extend(more)
                stage.archive.count(active_limits=len(more))

    def _search(self, stage: Stage, limits: list[list[Limit]], active: list[list[Limit]]) -> list[list[Limit]]:
        """Improve on the best plan, until a schedule breaks limits that are not active. Return those to activate."""
        model = RestModel(self._workload, stage.cutoff, active)
        solver = Solver(model.model, seed=stage.budget.seed)
        solver.branch_on(np.array(model.ends + [rest.extra for rests in model.rests for rest in rests]), activity=0.0)
        solver.kernel.branching.halves = 1
        solver.set_phase(*model.times_in(self._workload.pieces_of(stage.archive.candidates[-1].plan)))
        while stage.remaining:
            stop = solver.search(TIME_SLICE)
            if stop is Stop.INFEASIBLE:
                stage.prove_infeasible()
            elif stop is Stop.SOLVED:
                pieces = self._jackson(model, solver)
                worked = [Timeline(span for task in mine for span in pieces[task]) for mine in self._workload.tasks_of]
                broken = [
                    most_violated((line.work(limit.start, limit.end) - limit.max_work, limit) for limit in mine)
                    for line, mine in zip(worked, limits, strict=True)
                ]
                if any(broken):
                    return broken
                stage.offer(self._workload.plan(pieces))
                solver.set_phase(terms := np.arange(0, len(solver.lower), 2), solver.lower[terms])
                solver.require(at_most(model.makespan, stage.cutoff))
        return []

    def _jackson(self, model: RestModel, solver: Solver) -> list[list[Span]]:
        value, pieces = solver.lower.tolist(), dict[int, list[Span]]()
        for operator, tasks in enumerate(self._workload.tasks_of):
            windows = [(value[w.start], w.duration, value[w.end]) for w in model.windows_of(operator)]
            rests = [(value[rest.start], value[rest.extra], value[rest.end]) for rest in model.rests[operator]]
            pieces.update(zip(tasks, pieces_within(windows, rests), strict=True))
        return [pieces[task] for task in range(len(pieces))]


class Unit:
    """The paper's baseline in CP-SAT, with an interval for each unit of work."""

    def __init__(self, problem: Workload) -> None:
        self._workload = IndexedWorkload(problem)

    def minimise(self, stage: Stage) -> None:
        """Solve the model from a greedy plan."""
        from formulations.workload.unit import UnitModel  # OR-Tools loads slowly
        from hybrid.backends.cp_sat import minimise_with_cp_sat

        workload = self._workload
        begin(workload, stage)
        if stage.remaining:
            limited = sum(bool(mine or rules) for mine, rules in zip(workload.limits, workload.rolling, strict=True))
            _require_size("units of work and rest", sum(workload.duration) + limited * stage.cutoff, _MOST_UNITS)
            model, count = UnitModel(workload, stage.cutoff), len(workload.workload.limits)
            stage.archive.count(iterations=1, limits=count, active_limits=count)
            model.hint(workload.pieces_of(stage.archive.candidates[-1].plan))
            minimise_with_cp_sat(stage, model.model, {"makespan": model.makespan}, model.read)


class Fallback(Unit):
    """For `auto`, until that is compiled. A workload that is too large for the unit model keeps its greedy plan."""

    def minimise(self, stage: Stage) -> None:
        """Solve the unit model if it is small enough."""
        with suppress(InputError):
            super().minimise(stage)
