"""Exact solves for a tour with `previous` assignments, which stay small however long the tour is.

Most moves are forced by an absence. The others lie in a few stretches of days, and only those need a proof.
"""

import random
from collections.abc import Iterator

import numpy as np

from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.problem import MOVES
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.tour import exact
from hybrid.tour.params import AUTO as PARAMS
from relaxations.lp import Ints


def minimise_moves(tour: IndexedTour, stage: Stage, draw: random.Random) -> Search:
    """Run rounds of growing effort: bounds from windows, the whole model, and better plans from windows.

    The LP of the moves is nearly integral, so each solve gets enough effort for its root.
    """
    for round_ in range(PARAMS.replanning_rounds):
        growth, is_provable = PARAMS.effort_growth**round_, tour.choices <= PARAMS.provable_moves
        if not is_provable or stage.cutoff - stage.bound < PARAMS.near_proof:
            yield from prove_moves(tour, stage, growth)
        if is_provable:
            exact.prove(tour, stage, growth * _root_effort(tour.choices), round_)
            yield None
        yield from reduce_moves(tour, stage, draw, round_)


def prove_moves(tour: IndexedTour, stage: Stage, growth: float) -> Search:
    """Bound the moves in ever wider windows around the best plan's own."""
    for reach in PARAMS.replanning_days:
        if not stage.best:
            return
        caps, further = stage.wanted, 0
        for tasks in list(_windows(tour, stage, tour.owners_of(stage.best.plan), reach)):
            effort = growth * _root_effort(tour.takers[tasks].sum())
            needed = exact.bound_on_tasks(tour, stage, MOVES, tasks, effort) - tour.forced_moves
            further += max(0, needed)  # the windows share no task, so their moves add up
            stage.archive.rule_out(
                {"unassigned": caps["unassigned"], MOVES: min(tour.forced_moves + further - 1, caps[MOVES])}
            )
            yield None


def _root_effort(choices: int) -> float:
    """Return an effort with which CP-SAT gets through the root LP of a model of this size."""
    return max(PARAMS.first_effort, choices / PARAMS.choices_per_root_effort)


def reduce_moves(tour: IndexedTour, stage: Stage, draw: random.Random, round_: int) -> Search:
    """Solve again, for everybody, a window of days around each of the best plan's moves, until none gains any more.

    The windows widen from round to round.
    """
    days, everybody = tour.day[: len(tour)], np.ones(len(tour.people), bool)
    reach, done = PARAMS.window_days * (2 + round_) // 2, np.zeros(len(tour), bool)
    while stage.best:
        owners, before = tour.owners_of(stage.best.plan), stage.cutoff
        centres = [task for task in _lost_tasks(tour, owners).tolist() if not done[task]]
        if not centres:
            return
        distance = abs(days - days[draw.choice(centres)])
        choices = int(tour.takers[distance <= reach].sum())
        if choices <= PARAMS.provable:
            effort = (1 + round_) * _root_effort(choices)
            exact.solve_part(tour, stage, owners, distance <= reach, everybody, effort, draw.randrange(1000))
            yield None
        if stage.cutoff < before:
            done &= distance > 2 * reach
        done |= distance <= reach // 2


def _lost_tasks(tour: IndexedTour, owners: Ints) -> Ints:
    """Return the task of each move that is not forced."""
    count, (tasks, people), (had_tasks, had_people) = len(tour.people), tour.pairs_of(owners), tour.previous
    return had_tasks[~np.isin(had_tasks * count + had_people, tasks * count + people)]


def _windows(tour: IndexedTour, stage: Stage, owners: Ints, reach: int) -> Iterator[Flags]:
    """List disjoint sets of tasks: the weeks that hold a move or an open place, and some days on either side.

    If places may stay open, there is one set, since each window alone could use up that allowance.
    """
    days = tour.day[: len(tour)]
    near = np.zeros(7 * tour.tour.weeks, bool)
    for week in np.unique(days[np.concatenate([_lost_tasks(tour, owners), tour.open_tasks(owners)])] // 7):
        near[max(0, 7 * week - reach) : 7 * week + 7 + reach] = True
    window = np.cumsum(~near) * (stage.caps["unassigned"] == tour.unfillable)  # by day, where it is near
    taken = np.zeros(len(tour), bool)
    for number in np.unique(window[near]):
        tasks = tour.whole_bundles((near & (window == number))[days]) & ~taken
        taken |= tasks
        if 0 < tour.takers[tasks].sum() <= PARAMS.provable:
            yield tasks


def redistribute_cover(tour: IndexedTour, stage: Stage, effort: float) -> None:
    """Give out again the places that their previous people do not have.

    If the caps allow only the forced moves, every plan keeps all the other pairs, and so this is a proof.
    """
    if not stage.best:
        return
    owners, count = tour.owners_of(stage.best.plan), len(tour.people)
    kept = np.isin(tour.task_at * count + owners, tour.previous[0] * count + tour.previous[1]) & (owners != NOBODY)
    kept |= tour.pinned_owners != NOBODY
    bundles = tour.bundle[tour.task_at]
    is_grouped = np.bincount(tour.bundle, minlength=len(tour))[bundles] > 1
    kept |= is_grouped & np.isin(bundles, bundles[kept])
    if tour.takers[np.unique(tour.task_at[~kept])].sum() <= PARAMS.provable:
        everybody, is_whole = np.ones(count, bool), stage.caps[MOVES] == tour.forced_moves
        bound = exact.solve_places(tour, stage, owners, ~kept, everybody, effort, stage.budget.seed)
        if is_whole:
            stage.prove(bound, objective=stage.objective)
