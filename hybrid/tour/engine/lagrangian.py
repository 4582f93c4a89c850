"""An augmented Lagrangian heuristic for covering the tasks with few people, where only overlap limits a person.

The rows that fill each task and that limit the employees used move into the objective, each with a multiplier and a
quadratic penalty. What remains for one person is weighted interval scheduling, which a dynamic program solves. In a
sweep each person in turn takes their best tasks given the others', and then the multipliers follow the violations.
It finds the covers that leave almost no idle time, which ejections and trades seldom reach.
"""

from hybrid.native import Floats, Ints, RandomGenerator, Struct, compiled, uniform
from hybrid.tour.engine.schedule import LIBRARY, Goal


class Lagrangian(Struct):
    """The multipliers, and what each person has chosen. A *choice* is a task that a person is able to do."""

    goal: Goal
    rng: RandomGenerator
    unfillable: int
    penalty: float  # the weight of the quadratic terms
    step: float  # of the multipliers, as a share of the penalty
    noise: float  # on a task's profit, as a share of the penalty
    # By person.
    first_choice: Ints  # where their choices begin; these are in order of the tasks' ends
    is_pinned: Ints  # they are used whatever they choose
    is_used: Ints
    # By choice.
    task: Ints
    earlier: Ints  # how many of the person's choices end by its start
    is_chosen: Ints
    # By task.
    lacking: Ints  # places less the people who chose it; below 0 if too many did
    price: Floats
    wage: float  # the multiplier of the limit on the employees used
    employees_used: int
    best_profit: Floats  # for one person, by the number of their first choices that may be taken


@compiled
def _choose_again(state: Lagrangian, person: int) -> None:
    """Give a person the most profitable tasks that do not overlap, or none if that does not earn their wage."""
    first, best = state.first_choice[person], state.best_profit
    count = state.first_choice[person + 1] - first
    for index in range(count):
        choice = first + index
        task = state.task[choice]
        state.lacking[task] += state.is_chosen[choice]
        state.is_chosen[choice] = 0
        shortage = state.lacking[task] - 0.5 + state.noise * (uniform(state.rng) - 0.5)
        profit = state.price[task] + state.penalty * shortage
        best[index + 1] = max(best[index], best[state.earlier[choice]] + profit)
    state.employees_used -= state.is_used[person]
    cost = state.wage + state.penalty * (state.employees_used - state.goal.employees_used + 0.5)
    state.is_used[person] = 1 if state.is_pinned[person] or best[count] > max(cost, 0.0) else 0
    state.employees_used += state.is_used[person]
    index = count if state.is_used[person] else 0
    while index > 0:
        if best[index] == best[index - 1]:
            index -= 1
        else:
            state.is_chosen[first + index - 1] = 1
            state.lacking[state.task[first + index - 1]] -= 1
            index = state.earlier[first + index - 1]


@LIBRARY.entry
def sweep(state: Lagrangian, sweeps: int) -> bool:
    """Make up to so many sweeps. Return True as soon as the choices meet the goal, once the surplus is dropped."""
    step = state.step * state.penalty
    for _ in range(sweeps):
        for person in range(len(state.is_used)):
            _choose_again(state, person)
        unassigned = state.unfillable
        for task in range(len(state.price)):
            state.price[task] = max(0.0, state.price[task] + step * state.lacking[task])
            unassigned += max(0, state.lacking[task])
        state.wage = max(0.0, state.wage + step * (state.employees_used - state.goal.employees_used))
        if unassigned <= state.goal.unassigned and state.employees_used <= state.goal.employees_used:
            return True
    return False
