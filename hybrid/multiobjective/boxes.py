"""Growing an infeasible region until it is maximal, and shrinking one that holds a plan until it is minimal.

Halving the list of objectives finds the few that matter in a logarithmic number of searches.
"""

from collections.abc import Sequence

from hybrid.search.archive import Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage

_SEARCH_SHARE = 0.15  # of the time left, for one search
_LEAST_SECONDS = 0.3  # a shorter search would mostly build its model, and then have to be done again


def search_in(
    archive: Archive, box: Caps, name: str, method: Method, budget: Budget, *, minimising: bool = False
) -> Stage:
    """Look briefly for any plan within a box of caps, or if `minimising` for the best by the named objective."""
    brief = budget.at_most(max(_LEAST_SECONDS, _SEARCH_SHARE * budget.remaining))
    stage = Stage(archive, name, box, brief, float(minimising), quiet=True)
    run_stage(method, stage)
    return stage


def grow(
    archive: Archive, box: dict[str, int], tops: Sequence[Caps], method: Method, budget: Budget, *, gradual: bool = True
) -> bool:
    """Widen an infeasible region to each of `tops` that it can, or if `gradual` towards it. False if undecided."""
    tops = [top for top in tops if any(level > box[name] for name, level in top.items())]
    if not tops:
        return True
    wider, name = box | {name: level for top in tops for name, level in top.items()}, next(iter(tops[0]))
    by_steps = gradual and len(tops) == 1
    stage = search_in(archive, wider, name, method, budget, minimising=by_steps)
    if archive.is_infeasible(wider):
        box |= wider
        return True
    if by_steps:
        box[name] = max(box[name], stage.bound - 1)
        return stage.settled
    if len(tops) == 1:
        return stage.best is not None
    halves = tops[: len(tops) // 2], tops[len(tops) // 2 :]
    return all([grow(archive, box, half, method, budget, gradual=gradual) for half in halves])  # noqa: C419 - both run


def shrink(archive: Archive, box: dict[str, int], names: Sequence[str], method: Method, budget: Budget) -> bool:
    """Lower each of these in turn as far as the box still holds a plan. False if undecided."""
    if not (names := [name for name in names if box[name]]):
        return True
    lower = box | dict.fromkeys(names, 0)
    if search_in(archive, lower, names[0], method, budget).best:
        box |= lower
        return True
    if len(names) == 1:
        stage = search_in(archive, box, names[0], method, budget, minimising=True)
        box[names[0]] = min(box[names[0]], stage.cutoff + 1)
        return stage.settled
    halves = names[: len(names) // 2], names[len(names) // 2 :]
    return all([shrink(archive, box, half, method, budget) for half in halves])  # noqa: C419 - both run
