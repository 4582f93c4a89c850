"""The workload: preemptive jobs under limits on each operator's work."""

from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Job, Limit, RollingLimit, Task, Workload
from hybrid.workload.generator import generate

__all__ = ["Job", "Limit", "RollingLimit", "Task", "Workload", "WorkloadPlan", "generate"]
