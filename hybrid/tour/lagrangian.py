"""The augmented Lagrangian heuristic as a member of a portfolio."""

import numpy as np

from formulations.tour.indexed import IndexedTour
from hybrid.native import floats, ints, seeded_generator
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.tour.engine.lagrangian import Lagrangian, sweep
from hybrid.tour.engine.schedule import Goal
from hybrid.tour.params import LAGRANGIAN as PARAMS
from hybrid.tour.relax import caps_moves
from hybrid.tour.schedules import set_goal
from relaxations.lp import Ints


def suits_lagrangian(tour: IndexedTour, stage: Stage) -> bool:
    """Say whether the heuristic sees all that matters: it knows no rules, groups, equity or moves."""
    if tour.tour.rules or any(task.together for task in tour.tasks) or not 0 < tour.choices <= PARAMS.most_choices:
        return False
    return stage.objective in ("unassigned", "employees_used") and not (stage.is_capped("equity") or caps_moves(stage))


def lagrangian_search(tour: IndexedTour, stage: Stage) -> Search:
    """Search without end, a slice at a time. The penalty rises until the choices settle, and then starts again."""
    state = _new_state(tour, stage)
    mean, (low, high) = float(tour.minutes.mean()), PARAMS.penalties
    sweeps, done = max(1, min(PARAMS.most_sweeps_per_slice, PARAMS.choices_per_slice // tour.choices)), 0
    while True:
        set_goal(state.goal, stage.wanted)
        state.penalty = mean * (low + (high - low) * (done / PARAMS.sweeps_per_rise % 1))
        if sweep(state, sweeps):
            stage.offer(tour.plan(_owners(tour, state)))
        done += sweeps
        yield None


def _new_state(tour: IndexedTour, stage: Stage) -> Lagrangian:
    """Start with each task priced at its minutes, and the wage a little below a fair share of those."""
    people, (pinned_tasks, pinned_people) = len(tour.people), tour.pins
    able, tasks, earlier = tour.able.copy(), [], []
    able[tour.pins] = False
    by_end = np.argsort(tour.end[: len(tour)], kind="stable")
    for person in range(people):
        mine = by_end[able[by_end, person]]
        tasks.append(mine)
        earlier.append(np.searchsorted(tour.end[mine], tour.start[mine], side="right"))
    state = Lagrangian(goal=Goal(), rng=seeded_generator(stage.budget.seed), step=PARAMS.step, noise=PARAMS.noise)
    state.first_choice = np.cumsum([0, *map(len, tasks)])
    state.task, state.earlier = np.concatenate(tasks), np.concatenate(earlier)
    state.is_chosen, state.best_profit = ints(len(state.task)), floats(len(tour) + 1)
    state.is_pinned, state.is_used = np.bincount(pinned_people, minlength=people), ints(people)
    state.unfillable, state.lacking = (
        tour.unfillable,
        tour.place_counts - np.bincount(pinned_tasks, minlength=len(tour)),
    )
    state.price = tour.minutes.astype(float)
    state.wage = PARAMS.first_wage * float(tour.minutes @ tour.place_counts) / max(1, stage.wanted["employees_used"])
    return state


def _owners(tour: IndexedTour, state: Lagrangian) -> Ints:
    """Turn the choices into a solution: each task takes its pinned people, and then others while it has places."""
    chosen = np.flatnonzero(state.is_chosen)
    tasks = np.concatenate([tour.pins[0], state.task[chosen]])
    people = np.concatenate([tour.pins[1], np.searchsorted(state.first_choice, chosen, side="right") - 1])
    order = np.argsort(tasks, kind="stable")
    tasks, people = tasks[order], people[order]
    has_place = np.arange(len(tasks)) - np.searchsorted(tasks, tasks) < tour.place_counts[tasks]
    return tour.owners_from(tasks[has_place], people[has_place])
