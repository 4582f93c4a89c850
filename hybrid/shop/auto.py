"""The tuned path. `docs/methods.md` tells how its searches fit together."""

from dataclasses import replace

from formulations.shop.floor import Floor
from formulations.shop.indexed import IndexedShop
from formulations.shop.obstacles import obstacle
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.workshop import shifts_for
from hybrid.drivers.lexicographic import run_stage
from hybrid.drivers.race import Search, race
from hybrid.drivers.stage import Stage
from hybrid.native import Ints
from hybrid.shop.benders import Benders
from hybrid.shop.bounding import bound_by_lp, cheapest_shifts_bound
from hybrid.shop.dispatch import dispatch
from hybrid.shop.machines_first import MachinesFirst
from hybrid.shop.market import Market
from hybrid.shop.segment_search import SegmentSearch, segment_length
from hybrid.shop.shortfall import shorten_with_outsiders
from hybrid.shop.sizes import LIKELY_PROVEN_PAIRS, MOST_PAIRS, PROVABLE_PAIRS
from hybrid.shop.window_search import Effort, WindowSearch
from relaxations.timetable import PriceCut

_MOST_PROVERS = 4
_INHERITED_CUTS = 60
_SEGMENTS_WORTH_CUTTING = 1.2
_SEGMENTS_WORTH_PROVING = 4  # a proof needs the prices of the whole plan, so it bears with a slower LP
_SHARE_BEFORE_RESTAFFING = 0.9


class Auto:
    def __init__(self, shop: Shop) -> None:
        self._shop = IndexedShop(shop)
        self._machines = MachinesFirst(self._shop.floor)
        self._cuts: list[PriceCut] = []

    def minimise(self, stage: Stage) -> None:
        del self._cuts[:-_INHERITED_CUTS]
        if reason := obstacle(self._shop, stage.caps):
            stage.exhaust(reason)
        elif stage.objective == "cost":
            self._cheapen(stage)
        elif stage.followed or stage.takes_any_plan or not self._shop.needs or stage.is_capped("cost"):
            self._shorten(stage)
        else:
            self._shorten(
                Stage(stage.ledger, "makespan", stage.caps, stage.budget, stage.share * _SHARE_BEFORE_RESTAFFING)
            )
            stage.refresh()
            self._restaff(stage)

    def _shorten(self, stage: Stage) -> None:
        """The machines first. The crew joins the search only if their best schedule cannot be staffed."""
        shop, machines = self._shop, self._machines
        if stage.best:
            machines.record(stage, shop.starts_of(stage.best.plan))
        seen: Ints | None = None
        staffed: Ints | None = None
        crew_joined = False

        def staff(*, final: bool = False) -> Search | None:
            nonlocal seen, staffed, crew_joined
            with stage.ledger.lock:
                starts, steady = machines.starts, machines.starts is seen or machines.settled or final
                seen = starts
                # While the schedule improves at every turn, staffing each would slow that down.
                if starts is None or starts is staffed or (staffed is not None and not steady):
                    return None
                staffed = starts
            if shop.floor.makespan(starts) <= stage.limit and (plan := dispatch(shop, starts)):
                stage.offer(plan)
            with stage.ledger.lock:
                if crew_joined or shop.floor.makespan(starts) > stage.limit:
                    return None
                crew_joined = True
            return self._shorten_with_crew(stage)

        race(stage, [machines.search(stage, staff)])
        if not stage.settled:
            staff(final=True)

    def _shorten_with_crew(self, stage: Stage) -> Search:
        floor = self._shop.floor.within(stage.limit)
        if not floor.has_room:
            stage.exhaust()
        # Beyond its usual size the proof is a long shot, but only it can show that a shop has no plan.
        elif floor.pair_count <= (PROVABLE_PAIRS if stage.best else MOST_PAIRS // 10):
            market = Market(self._shop, stage, shifts_for(self._shop, floor), self._cuts)
            yield from _provers(market, floor, self._shorten_by_neighbourhoods(stage, floor))
        else:
            yield from self._shorten_by_neighbourhoods(stage, floor)

    def _shorten_by_neighbourhoods(self, stage: Stage, floor: Floor) -> Search:
        yield bound_by_lp(self._shop, floor, stage)
        if all(most for _, most in self._shop.crew.limits):
            yield from shorten_with_outsiders(self._shop, self._machines, stage)

    def _restaff(self, stage: Stage) -> None:
        """Nobody asked for the cost, but a greedy timetable would look careless."""
        if stage.best:
            polishing = Stage(stage.ledger, "cost", stage.best.steps, replace(stage.budget, threads=1), quiet=True)
            floor, draft = self._shop.floor.within(polishing.caps["makespan"]), self._shop.draft_of(stage.best.plan)
            race(polishing, [SegmentSearch(self._shop, floor, polishing, draft).restaff()])

    def _cheapen(self, stage: Stage) -> None:
        shop, within_time = self._shop, {"makespan": stage.caps["makespan"]}
        floor = shop.floor.within(stage.caps["makespan"])
        stage.prove(cheapest_shifts_bound(shop, floor))
        if stage.remaining and not stage.ledger.best(["cost"], within_time):
            run_stage(self, Stage(stage.ledger, "makespan", within_time, stage.budget, share=0, followed=True))
            stage.refresh()
        if stage.remaining and (start := stage.ledger.best(["cost"], within_time)):
            race(stage, [self._cheapen_from(stage, floor, start.plan)])

    def _cheapen_from(self, stage: Stage, floor: Floor, plan: ShopPlan) -> Search:
        shop, threads = self._shop, stage.budget.threads
        market = Market(shop, stage, shifts_for(shop, floor), self._cuts)
        provable = floor.pair_count <= PROVABLE_PAIRS
        most_segments = _SEGMENTS_WORTH_PROVING if floor.pair_count <= LIKELY_PROVEN_PAIRS else _SEGMENTS_WORTH_CUTTING
        if market.shift_count > most_segments * segment_length(shop.crew):
            yield bound_by_lp(shop, floor, stage)
            segments = SegmentSearch(shop, floor, stage, shop.draft_of(plan))
            yield from segments.restaff()
            yield from (segments.search() for _ in range(threads))
            if provable:
                yield Benders(market, floor).search(0)
        elif provable:
            yield from _provers(market, floor, self._windows(market, floor, plan, polite=True))
        else:
            yield from self._windows(market, floor, plan, polite=False)

    def _windows(self, market: Market, floor: Floor, start: ShopPlan, *, polite: bool) -> Search:
        """A polite search takes one thread, and leaves the others and the first rounding to the provers."""
        yield bound_by_lp(self._shop, floor, market.stage)
        effort, budget, timetabler = Effort.suiting(floor), market.stage.budget, market.timetabler()
        if not market.latest_leader:
            market.quote(timetabler, self._shop.starts_of(start))
        if floor.can_move:
            for seed in range(budget.seed, budget.seed + (1 if polite else budget.threads)):
                yield WindowSearch(market, floor, market.timetabler(), effort, seed).search(polite=polite)
        if not polite:
            yield from market.round_leader(timetabler)


def _provers(market: Market, floor: Floor, reinforcement: Search) -> Search:
    benders = Benders(market, floor)
    if floor.pair_count <= LIKELY_PROVEN_PAIRS:
        yield benders.search(0, reinforcement)
    else:  # a prover can spend so long in its LPs that it never does enough work to call for help
        yield from (benders.search(0), reinforcement)
    for index in range(1, min(_MOST_PROVERS, market.stage.budget.threads) if floor.pair_count <= PROVABLE_PAIRS else 1):
        yield benders.search(index)
