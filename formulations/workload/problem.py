"""The workload, as solver-free data."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import (
    LARGEST_TOTAL,
    Name,
    Positive,
    Problem,
    Record,
    Whole,
    duplicate_names,
    objective_faults,
    reversed_interval,
)
from formulations.workload.plan import WorkloadPlan

OBJECTIVES = ("makespan",)
MOST_PIECES = 500_000


class Task(Record):
    """Work of some duration for one operator. It may be interrupted at whole times."""

    operator: Name
    duration: Whole


class Job(Record):
    """Tasks that run in order."""

    name: Name
    tasks: tuple[Task, ...]

    def faults(self) -> Iterator[Fault]:
        """A job needs a task."""
        if not self.tasks:
            yield Fault("/tasks", "a job needs at least one task")


class Limit(Record):
    """The operator works at most `max_work` from `start` to `end`."""

    operator: Name
    start: Whole
    end: Whole
    max_work: Whole

    def faults(self) -> Iterator[Fault]:
        """A limit must end after it starts."""
        return reversed_interval(self.start, self.end)


class RollingLimit(Record):
    """The operator works at most `max_work` in every interval of length `window`."""

    operator: Name
    window: Positive
    max_work: Whole


class Workload(Problem[WorkloadPlan]):
    """A preemptive job shop with limits on each operator's work. Its objective is the makespan."""

    kind: Literal["workload"] = "workload"
    jobs: tuple[Job, ...]
    limits: tuple[Limit, ...] = ()
    rolling_limits: tuple[RollingLimit, ...] = ()

    @property
    def tasks(self) -> list[Task]:
        """The tasks of all jobs."""
        return [task for job in self.jobs for task in job.tasks]

    @property
    def operators(self) -> list[str]:
        """The operators' names, in order of first use."""
        return list(dict.fromkeys(task.operator for task in self.tasks))

    @cached_property
    def _forced_rests(self) -> tuple[int, int]:
        """The most rests that the rolling limits can force on the tasks, and their total length."""
        rules = defaultdict[str, list[RollingLimit]](list)
        for rule in self.rolling_limits:
            rules[rule.operator] += [rule] if 0 < rule.max_work < rule.window else []
        rests = [(-(-t.duration // rule.max_work), rule.window) for t in self.tasks for rule in rules[t.operator]]
        return sum(count for count, _ in rests), sum(count * window for count, window in rests)

    @cached_property
    def horizon(self) -> int:
        """A time that no shortest schedule passes: one task at a time, after the last limit, with every rest."""
        work = sum(task.duration for task in self.tasks)
        return max((limit.end for limit in self.limits), default=0) + work + self._forced_rests[1]

    def faults(self) -> Iterator[Fault]:
        """Names that are repeated or unknown, and sizes beyond what can be solved."""
        yield from objective_faults(self.objective, OBJECTIVES, "/objective")
        yield from duplicate_names("jobs", (job.name for job in self.jobs))
        if not self.jobs:
            yield Fault("/jobs", "a workload needs at least one job")
        operators = dict.fromkeys(self.operators)
        for field in ("limits", "rolling_limits"):
            for index, limit in enumerate(getattr(self, field)):
                if limit.operator not in operators:
                    yield Fault(pointer(field, index, "operator"), unknown("operator", limit.operator, operators))
        if self._forced_rests[0] > MOST_PIECES:
            yield Fault("/rolling_limits", f"these could cut the work into more than {MOST_PIECES} pieces")
        elif self.horizon > LARGEST_TOTAL:
            yield Fault("", f"the horizon, {self.horizon}, is above {LARGEST_TOTAL}; use a longer unit of time")
