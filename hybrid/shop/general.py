"""The searches of `auto` for a shop with any fields, which work on its network."""

from collections.abc import Mapping
from fractions import Fraction

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.models.work_content import WorkContent
from formulations.shop.objectives import OBJECTIVES
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop import params
from hybrid.shop.benders.load_bound import bound_by_loads
from hybrid.shop.benders.network_search import model_size, provers
from hybrid.shop.heuristics.ruin_recreate.search import RuinRecreate
from hybrid.shop.heuristics.ruin_recreate.weighted import WeightedRuinRecreate
from hybrid.shop.heuristics.tabu.flexible import tabu_searches
from relaxations.lp import LpStatus
from relaxations.timetable import BendersCut


class GeneralSearches:
    """`cuts` is read and added to."""

    def __init__(self, shop: IndexedShop, cuts: list[BendersCut]) -> None:
        self._shop, self._cuts = shop, cuts
        self._first: RuinRecreate | None = None  # of the latest stage
        self._stages = 0

    def model_size(self, stage: Stage) -> int:
        """Of the kernel's model for a plan that would be worth finding."""
        return model_size(self._shop.within(stage.wanted))

    def first_plan(self, stage: Stage) -> Search:
        """Bound the objective by each job alone, and anneal briefly. It comes before the stage's other searches."""
        shop, network = self._shop.shop, self._shop.within(stage.caps)
        self._first = None
        self._stages += 1
        if not network.has_room:
            stage.prove_infeasible()
            return
        bound = OBJECTIVES[stage.objective].bound(shop, network.job_ends(network.windows.earliest_end))
        stage.prove(self._shop.unavoidable_moves if stage.objective == "moves" else bound, objective=stage.objective)
        self._first = RuinRecreate(self._shop, network, stage, self._seed(stage, 0))
        yield from self._first.begin()

    def _seed(self, stage: Stage, index: int) -> int:
        return stage.budget.seed + 1000 * self._stages + index

    def annealing(self, stage: Stage) -> Search:
        """Ruin and recreate, in every thread."""
        return self._annealing(stage, stage.budget.threads, back_off=False)

    def annealing_with_back_off(self, stage: Stage) -> Search:
        """Ruin and recreate beside the provers. It passes up more and more of its slices while it gains nothing."""
        return self._annealing(stage, params.helper_count(stage.budget.threads), back_off=True)

    def _annealing(self, stage: Stage, searches: int, *, back_off: bool) -> Search:
        if first := self._first:
            for index in range(1, min(searches, params.MOST_ANNEALINGS)):
                other = RuinRecreate(self._shop, first.network, stage, self._seed(stage, index))
                yield other.search(back_off=back_off)
            yield from first.search(back_off=back_off)

    def weighted_annealing(self, stage: Stage, rates: Mapping[str, Fraction]) -> Search:
        """Ruin and recreate on a weighted sum, in every thread."""
        network = self._shop.within(stage.caps)
        for index in range(min(stage.budget.threads, params.MOST_ANNEALINGS) if network.has_room else 0):
            annealing = WeightedRuinRecreate(self._shop, network, stage, self._seed(stage, index), rates)
            yield annealing.search(back_off=False)

    def tabu(self, stage: Stage) -> Search:
        """Tabu search, in every thread."""
        return tabu_searches(self._shop, stage, stage.budget.threads)

    def tabu_with_back_off(self, stage: Stage) -> Search:
        """Tabu search beside the provers."""
        return tabu_searches(self._shop, stage, params.helper_count(stage.budget.threads), back_off=True)

    def provers(self, stage: Stage) -> Search:
        """Benders decomposition, in the kernel."""
        return provers(self._shop, stage, params.prover_count(stage.budget.threads), self._cuts)

    def provers_in_half_the_threads(self, stage: Stage) -> Search:
        """The same, where a proof is less likely than a better plan."""
        return provers(self._shop, stage, max(1, min(stage.budget.threads // 2, params.MOST_PROVERS)), self._cuts)

    def prover_while_there_is_no_plan(self, stage: Stage) -> Search:
        """Beyond its usual size the proof is a long shot, but only it can show that a shop has no plan."""
        for _ in range(params.SLICES_BEFORE_LAST_RESORT):
            if stage.best:
                return
            yield None
        if self.model_size(stage) <= params.LARGEST_SIZE:
            for prover in provers(self._shop, stage, 1, self._cuts, neighbourhoods=False):
                yield _until_a_plan(stage, prover) if prover else None

    def load_bound(self, stage: Stage) -> Search:
        """Bound the makespan by the machines' loads."""
        network = self._shop.within(stage.wanted)
        if network.has_room:
            yield from bound_by_loads(network, stage)

    def work_content_bound(self, stage: Stage) -> Search:
        """Bound the cost by an LP. It may also show that the crew, or the cap on cost, is too small for the work."""
        shop, network = self._shop, self._shop.within(stage.caps)
        is_wanted = stage.objective == "cost" or not stage.best
        columns = len(shop.crew.slots.cost) + len(shop.machines) * network.shift_count
        if not (is_wanted and network.has_room and len(network.modes.needs) and columns <= params.MOST_LP_COLUMNS):
            return
        relaxation = WorkContent(shop, network).lp()
        for _ in range(params.MOST_LP_ROUNDS):
            # Its slices are far shorter than an annealer's on a large shop, so it takes several at a time.
            slices = 0
            while (status := relaxation.lp.solve_slice()) is None:
                slices += 1
                if not (slices % params.LP_SLICES_AT_ONCE and stage.remaining):
                    yield None
            bound = relaxation.lp.bound(status)
            if stage.objective == "cost":
                stage.prove(bound, objective="cost")
            elif bound > stage.caps["cost"]:
                stage.prove_infeasible()
            if status is not LpStatus.OPTIMAL or not relaxation.add_violated():
                return
            yield None


def _until_a_plan(stage: Stage, search: Search) -> Search:
    for newcomer in search:
        yield newcomer
        if stage.best:
            return
