"""The tuned path. `docs/methods.md` tells how its searches fit together."""

from dataclasses import replace

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import shifts_for
from formulations.shop.plan import ShopPlan
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.native import Ints
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage, run_stage
from hybrid.shop.benders.bounds import bound_by_lp, cheapest_shifts_bound
from hybrid.shop.benders.cut_pool import CutPool
from hybrid.shop.benders.machines_first import MachinesFirst
from hybrid.shop.benders.search import Benders
from hybrid.shop.heuristics.dispatch import dispatch
from hybrid.shop.lns.elastic_staff import shorten_with_elastic_staff
from hybrid.shop.lns.segment_search import SegmentSearch, segment_length
from hybrid.shop.lns.window_search import Effort, WindowSearch
from hybrid.shop.params import LIKELY_PROVEN_PAIRS, MOST_PAIRS, PROVABLE_PAIRS
from relaxations.timetable import BendersCut

_MOST_PROVERS = 4
_INHERITED_CUTS = 60
_SEGMENTS_WORTH_CUTTING = 1.2
_SEGMENTS_WORTH_PROVING = 4  # a proof needs the prices of the whole plan, so it bears with a slower LP
_SHARE_BEFORE_RESTAFFING = 0.9


class Auto:
    def __init__(self, shop: Shop) -> None:
        self._shop = IndexedShop(shop)
        self._machines = MachinesFirst(self._shop.job_shop)
        self._cuts: list[BendersCut] = []

    def minimise(self, stage: Stage) -> None:
        del self._cuts[:-_INHERITED_CUTS]
        if reason := precheck(self._shop, stage.caps):
            stage.prove_infeasible(reason)
        elif stage.objective == "cost":
            self._cheapen(stage)
        elif stage.followed or stage.takes_any_plan or not self._shop.needs or stage.is_capped("cost"):
            self._shorten(stage)
        else:
            self._shorten(
                Stage(stage.archive, "makespan", stage.caps, stage.budget, stage.share * _SHARE_BEFORE_RESTAFFING)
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
            with stage.archive.lock:
                starts, steady = machines.starts, machines.starts is seen or machines.settled or final
                seen = starts
                # While the schedule improves at every turn, staffing each would slow that down.
                if starts is None or starts is staffed or (staffed is not None and not steady):
                    return None
                staffed = starts
            if shop.job_shop.makespan(starts) <= stage.cutoff and (plan := dispatch(shop, starts)):
                stage.offer(plan)
            with stage.archive.lock:
                if crew_joined or shop.job_shop.makespan(starts) > stage.cutoff:
                    return None
                crew_joined = True
            return self._shorten_with_crew(stage)

        run_portfolio(stage, [machines.search(stage, staff)])
        if not stage.settled:
            staff(final=True)

    def _shorten_with_crew(self, stage: Stage) -> Search:
        job_shop = self._shop.job_shop.within(stage.cutoff)
        if not job_shop.has_room:
            stage.prove_infeasible()
        # Beyond its usual size the proof is a long shot, but only it can show that a shop has no plan.
        elif job_shop.pair_count <= (PROVABLE_PAIRS if stage.best else MOST_PAIRS // 10):
            pool = CutPool(self._shop, stage, shifts_for(self._shop, job_shop), self._cuts)
            yield from _provers(pool, job_shop, self._shorten_by_neighbourhoods(stage, job_shop))
        else:
            yield from self._shorten_by_neighbourhoods(stage, job_shop)

    def _shorten_by_neighbourhoods(self, stage: Stage, job_shop: JobShop) -> Search:
        yield bound_by_lp(self._shop, job_shop, stage)
        if all(most for _, most in self._shop.crew.limits):
            yield from shorten_with_elastic_staff(self._shop, self._machines, stage)

    def _restaff(self, stage: Stage) -> None:
        """Nobody asked for the cost, but a greedy timetable would look careless."""
        if stage.best:
            polishing = Stage(stage.archive, "cost", stage.best.steps, replace(stage.budget, threads=1), quiet=True)
            job_shop, solution = (
                self._shop.job_shop.within(polishing.caps["makespan"]),
                self._shop.solution_of(stage.best.plan),
            )
            run_portfolio(polishing, [SegmentSearch(self._shop, job_shop, polishing, solution).restaff()])

    def _cheapen(self, stage: Stage) -> None:
        shop, within_time = self._shop, {"makespan": stage.caps["makespan"]}
        job_shop = shop.job_shop.within(stage.caps["makespan"])
        stage.prove(cheapest_shifts_bound(shop, job_shop))
        if stage.remaining and not stage.archive.best(["cost"], within_time):
            run_stage(self, Stage(stage.archive, "makespan", within_time, stage.budget, share=0, followed=True))
            stage.refresh()
        if stage.remaining and (start := stage.archive.best(["cost"], within_time)):
            run_portfolio(stage, [self._cheapen_from(stage, job_shop, start.plan)])

    def _cheapen_from(self, stage: Stage, job_shop: JobShop, plan: ShopPlan) -> Search:
        shop, threads = self._shop, stage.budget.threads
        pool = CutPool(shop, stage, shifts_for(shop, job_shop), self._cuts)
        provable = job_shop.pair_count <= PROVABLE_PAIRS
        most_segments = (
            _SEGMENTS_WORTH_PROVING if job_shop.pair_count <= LIKELY_PROVEN_PAIRS else _SEGMENTS_WORTH_CUTTING
        )
        if pool.shift_count > most_segments * segment_length(shop.crew):
            yield bound_by_lp(shop, job_shop, stage)
            segments = SegmentSearch(shop, job_shop, stage, shop.solution_of(plan))
            yield from segments.restaff()
            yield from (segments.search() for _ in range(threads))
            if provable:
                yield Benders(pool, job_shop).search(0)
        elif provable:
            yield from _provers(pool, job_shop, self._windows(pool, job_shop, plan, back_off=True))
        else:
            yield from self._windows(pool, job_shop, plan, back_off=False)

    def _windows(self, pool: CutPool, job_shop: JobShop, start: ShopPlan, *, back_off: bool) -> Search:
        """With back-off, a search takes one thread, and leaves the others and the first rounding to the provers."""
        yield bound_by_lp(self._shop, job_shop, pool.stage)
        effort, budget, subproblem = Effort.suiting(job_shop), pool.stage.budget, pool.subproblem()
        if not pool.latest_incumbent:
            pool.evaluate(subproblem, self._shop.starts_of(start))
        if job_shop.can_move:
            for seed in range(budget.seed, budget.seed + (1 if back_off else budget.threads)):
                yield WindowSearch(pool, job_shop, pool.subproblem(), effort, seed).search(back_off=back_off)
        if not back_off:
            yield from pool.round_incumbent(subproblem)


def _provers(pool: CutPool, job_shop: JobShop, reinforcement: Search) -> Search:
    benders = Benders(pool, job_shop)
    if job_shop.pair_count <= LIKELY_PROVEN_PAIRS:
        yield benders.search(0, reinforcement)
    else:  # a prover can spend so long in its LPs that it never does enough work to call for help
        yield from (benders.search(0), reinforcement)
    for index in range(
        1, min(_MOST_PROVERS, pool.stage.budget.threads) if job_shop.pair_count <= PROVABLE_PAIRS else 1
    ):
        yield benders.search(index)
