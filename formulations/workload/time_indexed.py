"""The LP relaxation of the unit model: the share of each unit of time that each task takes."""

from collections import defaultdict

import numpy as np

from formulations.modelling.integer_program import IntegerProgram
from formulations.modelling.relaxation import Label, LinkedLp
from formulations.workload.indexed import IndexedWorkload


def time_indexed_lp(workload: IndexedWorkload, horizon: int) -> LinkedLp:
    """A task starts at most, and ends at least, half its length from the mean of the times at which it runs."""
    program, shares = IntegerProgram(), defaultdict[tuple[int, int], list[int]](list)
    makespan = program.column(horizon, lower=workload.makespan_bound)
    labels: dict[int, Label] = {makespan: ("makespan",)}
    starts = [program.column(horizon) for _ in range(len(workload))]
    for task, length in enumerate(workload.duration):
        runs = {program.column(1): time for time in range(workload.head[task], horizon - workload.tail[task])}
        name = workload.workload.jobs[workload.job[task]].name, workload.step[task]
        labels |= {starts[task]: ("start", *name)} | {column: ("works", *name, time) for column, time in runs.items()}
        for column, time in runs.items():
            shares[workload.operator[task], time].append(column)
        program.row(dict.fromkeys(runs, 1), length, length)
        program.row({**runs, starts[task]: -length}, low=length * (length - 1) // 2)
        following = starts[task + 1] if task in workload.following else makespan
        program.row({**runs, following: -length}, high=-length * (length + 1) // 2)
    for columns in shares.values():
        program.row(dict.fromkeys(columns, 1), high=1)
    for operator in range(len(workload.operators)):
        for start, end, most in workload.limits_until(operator, horizon):
            program.row({column: 1 for time in range(start, end) for column in shares[operator, time]}, high=most)
    unlinked = np.zeros(0, np.int64)
    return LinkedLp(program.relaxed(makespan), unlinked, unlinked, lambda: labels)
