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
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage, run_stage

_HEAD_START_SECONDS = 0.3
_FEW_ROWS = 10  # up to here the direct model is small, and connectivity is what makes branch-and-cut slow
_RESTLESS_SHARE, _EXACT_SHARE = 0.2, 0.92


class Auto:
    def __init__(self, roster: Roster) -> None:
        self._roster, self._exact = roster, BranchAndCut(roster, Models(IndexedRoster.of(roster), tuned=True))
        self._by_scip = BranchAndCut(roster)
        self._restless = roster.replace(weekly_rest=None) if roster.weekly_rest else None

    def _try_without_rest(self, stage: Stage) -> None:
        """Once. If there is no roster even so, the plain graph proves it far sooner."""
        restless, self._restless = self._restless, None
        if restless and not stage.archive.candidates:
            archive = Archive(scales(restless), partial(measure, restless))
            loose = stage.within(archive, WORKING, {}, share=0, budget=stage.budget.share(_RESTLESS_SHARE))
            Auto(restless).minimise(loose)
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
            if not ended.wait(_HEAD_START_SECONDS):
                rival = stage.part(stage.objective, {}, budget=replace(stage.budget, seed=stage.budget.seed ^ 0xFFFF))
                if self._roster.employees <= _FEW_ROWS:
                    self._cp_sat(rival)
                else:
                    self._branch_and_cut(self._by_scip, rival)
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

        frontier.explore(self, budget.share(_EXACT_SHARE), side_by_side=True)
        can_anneal = LIBRARY.is_built or budget.remaining > 2 * LIBRARY.usual_seconds
        if not frontier.is_complete and frontier.points() and can_anneal and compile_within([LIBRARY], budget):
            ParetoAnnealing(self._roster).anneal(frontier.archive, frontier.names, frontier.caps, budget)
        else:
            frontier.explore(self, budget, side_by_side=True)
