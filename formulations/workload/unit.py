"""The paper's baseline, Appendix A, in OR-Tools: an interval for each unit of work, and an optional one for rest."""

from ortools.sat.python import cp_model

from formulations.workload.indexed import IndexedWorkload, Pieces
from formulations.workload.plan import WorkloadPlan
from relaxations.lp import Ints


class UnitModel:
    """Rests belong to times and not to limits, so that overlapping limits can share them."""

    def __init__(self, workload: IndexedWorkload, horizon: int) -> None:
        self._workload, self._horizon, self.model = workload, horizon, cp_model.CpModel()
        self.makespan = self.model.new_int_var(0, horizon, "")
        self._units = [[self.model.new_int_var(0, horizon, "") for _ in range(length)] for length in workload.duration]
        self._add_order()
        for operator, tasks in enumerate(workload.tasks_of):
            work = [self.model.new_fixed_size_interval_var(unit, 1, "") for task in tasks for unit in self._units[task]]
            self.model.add_no_overlap(work + self._add_rests(operator))

    def _add_order(self) -> None:
        """(C2) and (C3)."""
        for task, units in enumerate(self._units):
            then = self._units[task + 1][0] if task in self._workload.following else self.makespan
            for unit, following in zip(units, [*units[1:], then], strict=True):
                self.model.add(following >= unit + 1)

    def _add_rests(self, operator: int) -> list[cp_model.IntervalVar]:
        """(C1) and (C5)."""
        limits = self._workload.limits_until(operator, self._horizon)
        times = sorted({time for limit in limits for time in range(limit.start, limit.end)})
        resting = {time: self.model.new_bool_var("") for time in times}
        for limit in limits:
            self.model.add(sum(resting[time] for time in range(limit.start, limit.end)) >= limit.rest)
        return [self.model.new_optional_fixed_size_interval_var(time, 1, rests, "") for time, rests in resting.items()]

    def hint(self, pieces: Pieces) -> None:
        """Suggest a schedule to the solver."""
        for units, mine in zip(self._units, pieces, strict=True):
            for unit, time in zip(units, (time for span in mine for time in range(*span)), strict=True):
                self.model.add_hint(unit, time)

    def read(self, solution: Ints) -> WorkloadPlan:
        """The plan in a solution."""
        times = solution.tolist()
        return self._workload.plan([[(times[u.index], times[u.index] + 1) for u in units] for units in self._units])
