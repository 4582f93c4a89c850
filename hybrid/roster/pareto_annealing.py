"""The `annealing` method: rosters from branch-and-cut, and then Pareto simulated annealing."""

import math
import random
from collections.abc import Sequence
from itertools import product

from formulations.roster.indexed import IndexedRoster
from formulations.roster.problem import OBJECTIVES, SUMS, Roster
from hybrid.multiobjective.front import Frontier
from hybrid.roster.annealing import Annealer
from hybrid.roster.branch_and_cut import WORKING, BranchAndCut
from hybrid.search.archive import WEIGHTED_SUM, Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage, run_stage

_START_SHARE = 0.02
_DAYS_PER_SLICE = 20_000_000  # iterations x generating solutions x days
_MOST_PER_SLICE = 2000
_WRAP_UP_SECONDS_PER_DAY = 4e-6  # to measure, check and print a day of an archived roster


class ParetoAnnealing:
    """Mugdan's Pareto simulated annealing. It keeps the head counts of the rosters that it starts from."""

    def __init__(
        self,
        roster: Roster,
        *,
        search: str = "",
        weight_update: str = "weight",
        restart_after: int = 100_000,
        generators: int = 8,
        iterations: float = math.inf,
    ) -> None:
        self._roster, self._left = IndexedRoster.of(roster), iterations
        self._paper = search == "paper"
        self._weight_update, self._restart_after, self._generators = weight_update, restart_after, generators

    def minimise(self, stage: Stage) -> None:
        names = list(stage.archive.sum_weights) if stage.objective == WEIGHTED_SUM else [stage.objective]
        self._start(stage.archive, names, stage.caps, stage.budget)
        if stage.remaining:
            self.anneal(stage.archive, names, stage.caps, stage.time)

    def explore(self, frontier: Frontier, budget: Budget) -> None:
        self._start(frontier.archive, frontier.names, frontier.caps, budget)
        self.anneal(frontier.archive, frontier.names, frontier.caps, budget)

    def _start(self, archive: Archive, names: Sequence[str], caps: Caps, budget: Budget) -> None:
        """The thesis's branch-and-cut frees weekends. By default each sum is minimised too, with them and without."""
        exact = BranchAndCut(self._roster.roster)
        run_stage(exact, Stage(archive, WORKING, caps, budget, _START_SHARE, quiet=True))
        if self._paper or len(names) == 1 or not (freest := archive.best([WORKING], caps)):
            return
        sums = [name for name in names if name in SUMS and name != WORKING]
        for name, within in product(sums, [caps, {**caps, WORKING: freest.steps[WORKING]}]):
            run_stage(exact, Stage(archive, name, within, budget, _START_SHARE, quiet=True))

    def anneal(self, archive: Archive, names: Sequence[str], caps: Caps, budget: Budget) -> None:
        """Anneal from the archive's rosters, and add what is found to it."""
        if not (plans := [candidate.plan for candidate in archive.within(caps)]):
            return
        annealer = Annealer(
            self._roster,
            names,
            [archive.scales[name].value(caps[name]) for name in OBJECTIVES],
            seed=budget.seed,
            generators=self._generators,
            weight_update=self._weight_update,
            restart_after=self._restart_after,
            paper=self._paper,
        )
        random.Random(budget.seed).shuffle(plans)
        annealer.start_from(plans[: annealer.capacity])
        days = 7 * self._roster.weeks
        time_slice = max(1, min(_MOST_PER_SLICE, _DAYS_PER_SLICE // (days * self._generators)))
        while self._left and budget.remaining > annealer.archived * days * _WRAP_UP_SECONDS_PER_DAY:
            annealer.iterate(count := int(min(time_slice, self._left)))
            archive.count(iterations=count)
            self._left -= count
        for plan in annealer.archive():
            archive.add(plan)
