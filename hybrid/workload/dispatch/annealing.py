"""Simulated annealing over priorities. A move swaps the urgency of two tasks on a chain of waits behind a late job."""

import math

from hybrid.native import Ints, Library, RandomGenerator, Struct, below, compiled, uniform
from hybrid.workload.dispatch.allowance import NEVER
from hybrid.workload.dispatch.simulation import NONE, Simulation, simulate

LIBRARY = Library("hybrid.workload.dispatch", usual_seconds=5)


class Annealing(Struct):
    """The state of the annealing: the current schedule, and the best priorities so far."""

    simulation: Simulation
    rng: RandomGenerator
    first_task: Ints  # by operator, into `tasks`
    tasks: Ints
    ready: Ints  # of the current schedule
    end: Ints
    lateness: int
    goal: int  # a job that ends after it is late
    temperature: float
    best_makespan: int
    best_priority: Ints


@LIBRARY.entry
def run_once(s: Simulation, until: int) -> int:
    """`simulate`, as machine code for Python to call."""
    return simulate(s, until)


@compiled
def _lateness(a: Annealing, end: Ints) -> int:
    total = 0
    for task in range(len(end)):
        total += max(0, end[task] - a.goal) * a.simulation.is_last[task]
    return total


@compiled
def _accept(a: Annealing, makespan: int) -> None:
    """Priorities become twice the ends, which leaves room between them and keeps them in step along each job."""
    s, is_best = a.simulation, makespan < a.best_makespan
    a.best_makespan = min(a.best_makespan, makespan)
    for task in range(len(a.end)):
        if is_best:
            a.best_priority[task] = s.priority[task]
        a.ready[task], a.end[task], s.priority[task] = s.ready[task], s.end[task], 2 * s.end[task]
    a.lateness = _lateness(a, a.end)


@compiled
def _late_task(a: Annealing) -> int:
    chosen, seen = NONE, 0
    for task in range(len(a.end)):
        if a.simulation.is_last[task] and a.end[task] > a.goal:
            seen += 1
            chosen = task if below(a.rng, seen) == 0 else chosen
    return chosen


@compiled
def _blocker(a: Annealing, task: int) -> int:
    """One of the operator's tasks that ended while this one was ready."""
    operator, chosen, seen = a.simulation.operator[task], NONE, 0
    for index in range(a.first_task[operator], a.first_task[operator + 1]):
        other = a.tasks[index]
        if a.ready[task] < a.end[other] < a.end[task]:
            seen += 1
            chosen = other if below(a.rng, seen) == 0 else chosen
    return chosen


@compiled
def _pick(a: Annealing) -> tuple[int, int]:
    task, waiter, blocker, seen = _late_task(a), NONE, NONE, 0
    while task != NONE:
        other = _blocker(a, task)
        if other != NONE:
            seen += 1
            if below(a.rng, seen) == 0:
                waiter, blocker = task, other
        if other != NONE and (a.ready[other] < a.ready[task] or below(a.rng, 4) == 0):
            task = other
        else:
            task = NONE if task == 0 or a.simulation.is_last[task - 1] else task - 1
    return waiter, blocker


@LIBRARY.entry
def anneal(a: Annealing, moves: int) -> None:
    """From the simulation's priorities, until no job is late."""
    s = a.simulation
    makespan = simulate(s, NEVER - 1)
    if makespan == NEVER:
        return
    _accept(a, makespan)
    for _ in range(moves):
        if not a.lateness:
            return
        waiter, blocker = _pick(a)
        if waiter == NONE:
            continue
        moved = waiter if below(a.rng, 2) else blocker
        s.priority[moved] = 2 * a.end[blocker] - 1 if moved == waiter else 2 * a.end[waiter] + 1
        allowed = a.lateness - int(a.temperature * math.log(uniform(a.rng)))
        makespan = simulate(s, a.goal + allowed)
        if makespan != NEVER and _lateness(a, s.end) <= allowed:
            _accept(a, makespan)
        else:
            s.priority[moved] = 2 * a.end[moved]
