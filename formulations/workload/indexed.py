"""A workload by number, without its empty tasks and the limits that cannot bind."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from formulations.core.wording import Wording
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.timeline import Span, joined
from relaxations.capacity import Limit, Rolling
from relaxations.jackson import jackson_bound

Pieces = Sequence[Sequence[Span]]  # by task


class IndexedWorkload:
    """Tasks, operators and limits in lists. The tasks of one job stand together, in order."""

    def __init__(self, workload: Workload) -> None:
        self.workload, self.operators = workload, workload.operators
        number = {name: index for index, name in enumerate(self.operators)}
        tasks = [
            (j, step, task)
            for j, job in enumerate(workload.jobs)
            for step, task in enumerate(job.tasks)
            if task.duration
        ]
        self.job, self.step = [job for job, _, _ in tasks], [step for _, step, _ in tasks]
        self.operator, self.duration = [number[t.operator] for *_, t in tasks], [t.duration for *_, t in tasks]
        self.tasks_of: list[list[int]] = [[] for _ in number]
        for task, operator in enumerate(self.operator):
            self.tasks_of[operator].append(task)
        self.limits: list[list[Limit]] = [[] for _ in number]
        for limit in (limit for limit in workload.limits if limit.max_work < limit.end - limit.start):
            self.limits[number[limit.operator]].append(Limit(limit.start, limit.end, limit.max_work))
        self.rolling: list[list[Rolling]] = [[] for _ in number]
        for rule in (rule for rule in workload.rolling_limits if rule.max_work < rule.window):
            if self.tasks_of[number[rule.operator]]:
                self.rolling[number[rule.operator]].append(Rolling(rule.window, rule.max_work))

    def __len__(self) -> int:
        return len(self.job)

    @cached_property
    def following(self) -> dict[int, int]:
        """For each task but the last of its job, the next one."""
        return {task: task + 1 for task, (job, next_job) in enumerate(pairwise(self.job)) if job == next_job}

    @cached_property
    def head(self) -> list[int]:
        """The job's work before each task."""
        return _before_each(zip(self.job, self.duration, strict=True))

    @cached_property
    def tail(self) -> list[int]:
        """The job's work after each task."""
        return _before_each(zip(self.job[::-1], self.duration[::-1], strict=True))[::-1]

    @cached_property
    def makespan_bound(self) -> int:
        """Jackson's preemptive bound on the makespan, with no regard to the limits."""
        triples = list(zip(self.head, self.duration, self.tail, strict=True))
        return max(jackson_bound(triples[task] for task in mine) for mine in self.tasks_of)

    @property
    def pair_count(self) -> int:
        """The number of pairs of tasks that share an operator."""
        return sum(len(mine) * (len(mine) - 1) // 2 for mine in self.tasks_of)

    @property
    def precheck(self) -> str | None:
        """Why there is no plan, or None if there is one."""
        for name, rules in zip(self.operators, self.rolling, strict=True):
            for rule in (rule for rule in rules if not rule.max_work):
                return f"{name} has work to do, but may work 0 in any {Wording(self.workload).duration(rule.window)}"
        return None

    def limits_until(self, operator: int, horizon: int, every: int = 1) -> list[Limit]:
        """An operator's limits up to the horizon, with a window of each rolling limit at `every` time."""
        windows = (Limit(t, t + r.window, r.max_work) for r in self.rolling[operator] for t in range(0, horizon, every))
        clipped = (limit._replace(end=min(limit.end, horizon)) for limit in (*self.limits[operator], *windows))
        return [limit for limit in clipped if limit.rest > 0]

    def plan(self, pieces: Pieces) -> WorkloadPlan:
        """The plan in which each task has these pieces."""
        jobs = [[list[Span]() for _ in job.tasks] for job in self.workload.jobs]
        for job, step, mine in zip(self.job, self.step, pieces, strict=True):
            jobs[job][step] = joined(mine)
        return WorkloadPlan.parse(
            {"pieces": {job.name: mine for job, mine in zip(self.workload.jobs, jobs, strict=True)}}
        )

    def pieces_of(self, plan: WorkloadPlan) -> list[list[Span]]:
        """Each task's pieces in a plan."""
        jobs = [plan.pieces[job.name] for job in self.workload.jobs]
        return [joined((a, b) for a, b in jobs[job][step]) for job, step in zip(self.job, self.step, strict=True)]


def _before_each(tasks: Iterable[tuple[int, int]]) -> list[int]:
    jobs = ([duration for _, duration in job] for _, job in groupby(tasks, key=lambda task: task[0]))
    return [done for durations in jobs for done in accumulate(durations[:-1], initial=0)]
