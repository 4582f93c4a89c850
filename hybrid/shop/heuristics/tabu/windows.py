"""Tabu search on a very large shop, one window of time after another.

An iteration takes time in proportion to the number of operations. In a window, the operations before it only set
releases and those after it deadlines, so a search there is exact and many times faster.
"""

import numpy as np

from hybrid.native import Ints
from hybrid.shop.heuristics.tabu.graph import NONE, Graph
from hybrid.shop.heuristics.tabu.problem import TabuProblem


def window_problem(problem: TabuProblem, graph: Graph, inside: Ints) -> TabuProblem:
    """The problem of some operations that stand together in a topological order. They keep their modes."""
    number = np.full(len(problem.job), NONE)
    number[inside] = np.arange(len(inside))
    release, deadline = graph.release[inside], graph.deadline[inside]
    before, after, delay = problem.arcs.T
    entering, leaving = (number[before] < 0) & (number[after] >= 0), (number[before] >= 0) & (number[after] < 0)
    np.maximum.at(release, number[after[entering]], (graph.end[before] + delay)[entering])
    np.minimum.at(deadline, number[before[leaving]], -(graph.tail[after] + delay)[leaving])
    machine = np.unique(graph.mode_machine[graph.mode[inside]], return_inverse=True)[1]
    earlier, later = graph.machine_before[inside], graph.machine_after[inside]
    is_first, is_last = (earlier != NONE) & (number[earlier] < 0), (later != NONE) & (number[later] < 0)
    free_from, free_until = np.zeros(len(inside), np.int64), np.full(len(inside), deadline.max())
    free_from[machine[is_first]] = graph.end[earlier[is_first]]
    free_until[machine[is_last]] = -graph.tail[later[is_last]]
    deadline = np.minimum(deadline, free_until[machine])
    within = (number[before] >= 0) & (number[after] >= 0)
    return TabuProblem(
        real_count=len(inside),
        job=np.unique(problem.job[inside], return_inverse=True)[1],
        rank=np.arange(len(inside)),
        release=np.maximum(release, free_from[machine]),
        latest_start=deadline - graph.duration[inside],
        latest_end=deadline,
        arcs=np.column_stack([number[before[within]], number[after[within]], delay[within]]),
        mode_operation=np.arange(len(inside)),
        mode_machine=machine,
        mode_duration=graph.duration[inside],
    )
