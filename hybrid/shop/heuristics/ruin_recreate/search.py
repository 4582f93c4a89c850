"""Ruin and recreate as a member of a portfolio: its weights, its cooling, and its exchange of plans with the stage."""

import time
from collections.abc import Mapping

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import NONE, Network
from hybrid.native import Ints
from hybrid.search.archive import Candidate
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.heuristics.ruin_recreate import state
from hybrid.shop.heuristics.ruin_recreate.editor import PlanEditor
from hybrid.shop.params import FOR_COST, FOR_TIME, RuinRecreateParams

TOTALS = {
    "makespan": state.MAKESPAN,
    "cost": state.COST,
    "tardiness": state.TARDINESS,
    "late_jobs": state.LATE_JOBS,
    "moves": state.MOVES,
}

KEEP_PLACES = 1000.0  # a weight for moves that outweighs all else

_WORK_PER_SLICE = 300_000  # about 15 ms
_OFFERING_SHARE = 0.05  # of the time; making and measuring a large plan takes many slices


def set_weights(editor: PlanEditor, weights: Mapping[str, float], params: RuinRecreateParams) -> None:
    """Score plans by these weights, in which 1 is for a typical operation's duration or a typical shift's pay."""
    search = editor.search
    editor.tune(params)
    duration = search.typical_duration
    search.weight[:] = 0
    for name, weight in weights.items():
        search.weight[TOTALS[name]] = weight / search.unit[TOTALS[name]]
    search.weight[state.COST] = max(search.weight[state.COST], params.least_cost_weight / search.unit[state.COST])
    search.weight[state.OVERRUN], search.weight[state.MAKESPAN] = search.weight[state.MAKESPAN], 0
    search.weight[state.TARDINESS] += search.weight[state.LATE_JOBS] * params.late_job_tardiness / duration
    search.weight[state.FLOW] = params.flow_weight / duration
    search.time_rate = params.time_rate / duration
    search.machine_rate = params.machine_rate / duration


def first_keys(editor: PlanEditor) -> Ints:
    """The order of a first plan: as in the previous plan if moves count, and else the most urgent job first."""
    network, operations = editor.network, editor.search.operations
    windows = network.windows
    if editor.search.weight[state.MOVES]:
        return np.where(network.previous_mode == NONE, network.horizon + windows.earliest_start, network.previous_start)
    wanted_by = np.minimum(operations.due[network.job], windows.latest_end)
    is_dated = wanted_by < network.horizon
    return np.where(is_dated, wanted_by, network.horizon + windows.latest_start)


class RuinRecreate:
    """One annealing search for one stage.

    A cap that the plan keeps is never broken again. It also has a price, which rises while the cap binds, so that what
    the cap allows is spent where it gains most. A cap that the plan breaks is minimised first.
    """

    def __init__(self, shop: IndexedShop, network: Network, stage: Stage, seed: int) -> None:
        self.network, self._stage = network, stage
        self._editor = PlanEditor(shop, network, seed)
        self._search = self._editor.search
        self._search.objective = TOTALS[stage.objective]
        self._goal = {stage.objective: 1.0}  # the weights of what is minimised, once the plan keeps the caps
        self._prices = {name: 1.0 for name in stage.caps if name != stage.objective and stage.is_capped(name)}
        for name, cap in stage.caps.items():
            self._search.cap[TOTALS[name]] = cap
        self._params: RuinRecreateParams = FOR_TIME
        self._seconds = 0.0  # that the last cooling took
        self._offered: list[int] = []
        self._offer_after = 0.0

    def begin(self) -> Search:
        """Take a known plan or construct one, and cool once, quickly."""
        try:
            if not self._adopt_start():
                counts_moves = "moves" in self._prices or "moves" in self._goal
                set_weights(self._editor, {"tardiness": 1.0, "moves": KEEP_PLACES * counts_moves}, FOR_TIME)
                yield from self._editor.construct(first_keys(self._editor))
            self._offer()
            if self._is_loaded:
                yield from self._cool(self._params.first_work * len(self.network))
        finally:
            self._offer()

    def search(self, *, back_off: bool) -> Search:
        """Cool again and again, ever more slowly.

        With back-off, it passes up more and more of its slices while it gains nothing. Without, the last cooling takes
        all the time that is left.
        """
        if not self._is_loaded:
            yield from self.begin()
        work, passes = self._params.first_work * len(self.network), 0
        try:
            while self._is_loaded:
                self._adopt_better()
                growth, cutoff = self._params.growth, self._stage.cutoff
                work = int(work * growth)
                seconds = self._seconds * growth * (1 + growth) * self._params.last_cooling
                for _ in self._cool(state.NEVER if not back_off and self._stage.remaining < seconds else work):
                    yield from [None] * (1 + passes)
                self._offer()
                passes = passes + self._params.back_off if back_off and self._stage.cutoff == cutoff else 0
        finally:
            self._offer()

    @property
    def _is_loaded(self) -> bool:
        """Whether there is a plan to work on, whole or not."""
        return self._search.best_totals[state.UNPLACED] != state.NEVER

    def _cool(self, work: int) -> Search:
        """From hot to cold over this much work, or over the time that is left if that is less."""
        search, first_work = self._search, self._search.work
        seconds, progress = self._stage.remaining * 0.98, 0.0
        began = time.monotonic()
        while progress < 1:
            self._adjust_weights(progress)
            hot, cold = self._params.first_temperature, self._params.last_temperature
            search.temperature = hot * (cold / hot) ** progress
            self._editor.anneal(min(_WORK_PER_SLICE, work // self._params.least_steps))
            if time.monotonic() >= self._offer_after:
                self._offer()
            yield None
            progress = max((search.work - first_work) / work, (time.monotonic() - began) / max(seconds, 1e-9))
        self._seconds = time.monotonic() - began

    def _adjust_weights(self, progress: float) -> None:
        search, stage = self._search, self._stage
        broken = [name for name, cap in stage.caps.items() if search.accepted[TOTALS[name]] > cap]
        for name in self._prices:
            total = TOTALS[name]
            reserve = self._params.cap_reserve * (1 - progress) * search.unit[total]
            is_binding = search.accepted[total] > stage.caps[name] - reserve
            factor = self._params.price_step if is_binding else 1 / self._params.price_step
            self._prices[name] = min(
                self._params.most_price, max(self._params.least_price, self._prices[name] * factor)
            )
        for name, cap in stage.caps.items():
            search.limit[TOTALS[name]] = state.NEVER if name in broken else cap
        # The network's windows already hold the cap on the makespan.
        weights = {name: price for name, price in self._prices.items() if name != "makespan"}
        if broken or search.accepted[state.UNPLACED]:
            weights = {name: min(price, self._params.least_price) for name, price in weights.items()}
            weights |= dict.fromkeys(broken, 1.0)
        else:
            weights |= self._goal
        self._params = FOR_COST if "cost" in (broken or self._goal) else FOR_TIME
        set_weights(self._editor, weights, self._params)
        if "makespan" in self._goal:
            best = self._best_known()
            search.target = min(search.best_totals[state.MAKESPAN], best.steps["makespan"] if best else state.NEVER) - 1
            search.target -= int(self._params.target_margin * (1 - progress) * search.typical_duration)
            self._editor.take_stock()

    def _adopt_start(self) -> bool:
        """Load the stage's best plan, or else the known plan that comes nearest to its caps."""
        stage = self._stage

        def excess(candidate: Candidate) -> float:
            return sum(max(0, candidate.steps[name] - cap) / (cap + 1) for name, cap in stage.caps.items())

        best = self._best_known()
        starts = [best] if best else sorted(stage.archive.candidates, key=excess)[:3]
        return any(self._editor.load(start.plan) for start in starts)

    def _best_known(self) -> Candidate | None:
        """The best plan of any search within the caps."""
        return self._stage.best

    def _adopt_better(self) -> None:
        """Go on from the best plan of any search."""
        best, objective = self._stage.best, self._stage.objective
        is_better = best and (not self._is_within_caps() or best.steps[objective] < self._value())
        if not (best and is_better and self._editor.load(best.plan)):
            self._editor.restore_best()

    def _value(self) -> int:
        return int(self._search.best_totals[self._search.objective])

    def _is_within_caps(self) -> bool:
        search = self._search
        return self._editor.has_plan and bool((search.best_totals[: state.OBJECTIVE_COUNT] <= search.cap).all())

    def _is_wanted(self) -> bool:
        return not self._stage.best or (self._is_within_caps() and self._value() <= self._stage.cutoff)

    def _offer(self) -> None:
        """Hand the best plan to the stage, if it is new and the stage has none as good."""
        totals = self._search.best_totals.tolist()
        if self._editor.has_plan and self._is_wanted() and totals != self._offered:
            began = time.monotonic()
            self._offered = totals
            self._stage.offer(self._editor.best_plan())
            self._offer_after = began + (time.monotonic() - began) / _OFFERING_SHARE
