"""The `branch-and-cut` method: circulation models in SCIP, each remembering no more than its question needs."""

import logging
from collections.abc import Callable, Iterator, Mapping

from formulations.core.errors import InputError
from formulations.roster.circulation import Circulation
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory
from formulations.roster.network import TooLargeError
from formulations.roster.prechecks import precheck
from formulations.roster.problem import Roster
from hybrid.multiobjective.front import Frontier
from hybrid.roster.models import TOO_LARGE, Models
from hybrid.roster.params import PARAMS
from hybrid.search.archive import WEIGHTED_SUM
from hybrid.search.budget import Budget
from hybrid.search.probing import bound_destructively
from hybrid.search.stage import Stage

WORKING, GAP, SPREAD = "working_weekends", "weekend_gap", "weekend_spread"


class BranchAndCut:
    """Minimises over circulation models. `further` adds to a model the columns of objectives beyond the roster's."""

    def __init__(
        self,
        roster: Roster,
        models: Models | None = None,
        further: Mapping[str, Callable[[Circulation], int]] | None = None,
    ) -> None:
        self._roster, self._weeks, self._further = roster, roster.weeks, further or {}
        self._models = models or Models(IndexedRoster.of(roster))

    def minimise(self, stage: Stage) -> None:
        try:
            self.search(stage)
        except TooLargeError:
            if not stage.archive.candidates:
                raise InputError(TOO_LARGE) from None
            from hybrid.roster.cp_sat import CpSat  # OR-Tools loads slowly

            logging.getLogger("hybrid").warning("The graph is too large for branch-and-cut, so cp-sat goes on.")
            CpSat(self._roster).minimise(stage)

    def explore(self, frontier: Frontier, budget: Budget) -> None:
        frontier.explore(self, budget, side_by_side=True)

    def search(self, stage: Stage) -> None:
        """Like `minimise`, but raise `TooLargeError` if the graph is too large."""
        if not stage.remaining:
            return
        if reason := precheck(self._models.roster):
            stage.prove_infeasible(reason)
        elif not stage.caps[GAP]:
            stage.prove_infeasible()
        elif stage.objective == GAP:
            self._minimise_gap(stage)
        elif stage.objective == SPREAD:
            self._minimise_spread(stage)
        else:
            self._minimise_sum(stage)

    def _part(self, part: Stage) -> Stage:
        self.search(part)
        return part

    def _minimise_gap(self, stage: Stage) -> None:
        """With few free weekends the gaps cannot be short: that gives the bound to raise from."""
        fewest = self._part(stage.part(WORKING, {GAP: self._weeks + 1}, PARAMS.first_part_share / 2))
        free = self._weeks - fewest.bound
        stage.prove(-(-self._weeks // free) if free > 0 else self._weeks + 1, objective=GAP)

        def probe(gap: int, budget: Budget) -> None:
            self.search(stage.part(WORKING, {GAP: gap}, 0, budget))

        bound_destructively(stage, probe)

    def _minimise_spread(self, stage: Stage) -> None:
        """One working weekend more outweighs any streaks, so their number comes first."""
        for share in (PARAMS.first_part_share, 1.0):
            fewest = self._part(stage.part(WORKING, {}, share))
            stage.prove(self._weeks**2 * fewest.bound, objective=SPREAD)
            if fewest.best and (working := fewest.best.steps[WORKING]) < self._weeks:
                self._refine(stage, working, squares=self._weeks**2, proving=fewest.settled)
            if fewest.settled:
                return

    def _minimise_sum(self, stage: Stage) -> None:
        """A cap on the spread asks for fewer working weekends than some number, or as many with short streaks."""
        working, squares = divmod(stage.caps[SPREAD], self._weeks**2)
        if stage.caps[WORKING] < working or working == self._weeks or squares >= working**2:
            self._refine(stage, working)
            return
        for share in (PARAMS.first_part_share, 1.0):
            fewer = self._part(stage.part(stage.objective, {WORKING: working - 1}, share))
            self._refine(stage, working, squares, proving=fewer.settled)
            if fewer.settled:
                return

    def _refine(self, stage: Stage, working: int, squares: int | None = None, *, proving: bool = True) -> None:
        """Solve with ever longer memories, until a roster meets a relaxation's bound or the model is exact."""
        gap, working = stage.caps[GAP], min(working, stage.caps[WORKING])
        longest = min(gap - 1, working) if gap <= self._weeks or squares is not None else 0
        measuring = stage.involves("length_deviation") or stage.involves("long_nights")
        models = self._models if measuring else self._models.unmeasured
        for streak in self._streak_memories(longest, working):
            if not stage.remaining:
                return
            exact = streak == longest and (gap <= self._weeks or squares is not None)
            if streak and not exact and squares is None:
                # A tighter cap has a small graph, and its best roster is often good enough.
                self._part(stage.part(stage.objective, {GAP: streak + 1, stage.objective: stage.cutoff}))
                continue
            for weeks in self._rest_memories():
                if stage.remaining and (model := models.build(Memory(streak, exact, weeks), stage)):
                    objective, offset = self._limited(model, stage, working, squares)
                    models.solve(model, stage, objective, offset=offset, proving=proving)

    def _streak_memories(self, longest: int, working: int) -> Iterator[int]:
        """The ever longer streaks of working weekends to remember."""
        yield 0
        streak = max(1, -(-working // max(1, self._weeks - working)))
        while 3 * streak < 2 * longest:
            yield streak
            streak += 1 + streak // 2
        if longest:
            yield longest

    def _rest_memories(self) -> list[int]:
        span = self._roster.weekly_rest.span if self._roster.weekly_rest else 0
        return [1, span] if span > PARAMS.short_span else [span]

    def _limited(self, model: Circulation, stage: Stage, working: int, squares: int | None) -> tuple[int, int]:
        """Add the stage's caps. Return its objective's column, and what to add to that."""
        program, totals = model.program, model.totals | {name: add(model) for name, add in self._further.items()}
        if stage.archive.sum_weights:
            terms = {totals[name]: weight for name, weight in stage.archive.sum_weights.items()}
            totals[WEIGHTED_SUM] = program.total(terms, stage.caps[WEIGHTED_SUM])
        for name, column in totals.items():
            program.limit(column, stage.caps[name])
        program.limit(totals[WORKING], working)
        if stage.caps[GAP] <= self._weeks:
            model.limit_gap(stage.caps[GAP])
        if squares is not None:
            program.limit(streaks := model.squared_streaks(), squares)
            totals[SPREAD] = streaks
        return totals[stage.objective], self._weeks**2 * working if stage.objective == SPREAD else 0
