"""The tuned path: branch-and-cut, joined by a second search when it does not end at once."""

import threading
from dataclasses import replace
from functools import partial

from formulations.roster.indexed import IndexedRoster
from formulations.roster.network import TooLargeError
from formulations.roster.problem import Roster
from formulations.roster.rules import measure, scales
from hybrid.multiobjective.front import Frontier
from hybrid.roster.branch_and_cut import WORKING, BranchAndCut
from hybrid.roster.models import Models
from hybrid.roster.params import PARAMS
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage, run_stage


class Auto:
    """The roster's `auto` method."""

    def __init__(self, roster: Roster) -> None:
        self._roster, self._exact = roster, BranchAndCut(roster, Models(IndexedRoster.of(roster), tuned=True))
        self._by_scip = BranchAndCut(roster)
        self._without_rest = roster.replace(weekly_rest=None) if roster.weekly_rest else None

    def _try_without_rest(self, stage: Stage) -> None:
        """Solve once without the weekly rest. If there is no roster even so, the plain graph proves it far sooner."""
        without_rest, self._without_rest = self._without_rest, None
        if without_rest and not stage.archive.candidates:
            archive = Archive(scales(without_rest), partial(measure, without_rest))
            loose = stage.within(archive, WORKING, {}, share=0, budget=stage.budget.share(PARAMS.without_rest_share))
            Auto(without_rest).minimise(loose)
            if loose.settled and not loose.best:
                stage.prove_infeasible(archive.reason)

    def minimise(self, stage: Stage) -> None:
        self._try_without_rest(stage)
        ended = threading.Event()

        def first() -> Search:
            try:
                self._branch_and_cut(self._exact, stage)
            finally:
                ended.set()
            yield None

        def second() -> Search:
            if not ended.wait(PARAMS.head_start_seconds):
                reseeded = replace(stage.budget, seed=stage.budget.seed ^ 0xFFFF)
                own_stage = stage.part(stage.objective, {}, budget=reseeded)
                if self._roster.weeks <= PARAMS.few_rows or self._roster.employees <= PARAMS.few_crews:
                    self._cp_sat(own_stage)
                else:
                    self._branch_and_cut(self._by_scip, own_stage)
            yield None

        run_portfolio(stage, [first(), second()])

    def _branch_and_cut(self, method: BranchAndCut, stage: Stage) -> None:
        try:
            method.search(stage)
        except TooLargeError:
            self._cp_sat(stage)

    def _cp_sat(self, stage: Stage) -> None:
        from hybrid.roster.cp_sat import CpSat

        run_stage(CpSat(self._roster), stage.part(stage.objective, {}, budget=replace(stage.budget, threads=1)))

    def explore(self, frontier: Frontier, budget: Budget) -> None:
        """If the exact steps do not finish, annealing fills in between their points."""
        from hybrid.roster.annealing import LIBRARY
        from hybrid.roster.pareto_annealing import ParetoAnnealing

        frontier.explore(self, budget.share(PARAMS.exact_front_share), side_by_side=True)
        can_anneal = LIBRARY.is_built or budget.remaining > 2 * LIBRARY.usual_seconds
        if not frontier.is_complete and frontier.points() and can_anneal and compile_within([LIBRARY], budget):
            ParetoAnnealing(self._roster).anneal(frontier.archive, frontier.names, frontier.caps, budget)
        else:
            frontier.explore(self, budget, side_by_side=True)
