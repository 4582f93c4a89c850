"""The searches of `auto` for a classical shop, in which a schedule is no more than its starts."""

from dataclasses import replace

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import shifts_for
from formulations.shop.plan import ShopPlan
from hybrid.native import Ints
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage
from hybrid.shop import params
from hybrid.shop.benders.bounds import bound_by_lp
from hybrid.shop.benders.cut_pool import CutPool
from hybrid.shop.benders.machines_first import MachinesFirst
from hybrid.shop.benders.search import Benders
from hybrid.shop.heuristics.dispatch import dispatch
from hybrid.shop.lns.elastic_staff import shorten_with_elastic_staff
from hybrid.shop.lns.segment_search import SegmentSearch, segment_length
from hybrid.shop.lns.window_search import Effort, WindowSearch
from relaxations.timetable import BendersCut


class ClassicalSearches:
    """They keep the machines' own best schedule from stage to stage. `cuts` is read and added to."""

    def __init__(self, shop: IndexedShop, cuts: list[BendersCut]) -> None:
        self._shop, self._cuts = shop, cuts
        self._machines = MachinesFirst(shop.job_shop)
        self._seen: Ints | None = None  # the machines' schedule at the last look
        self._staffed: Ints | None = None  # the last one that was given a crew
        self._crew_has_joined = False

    def machines_first(self, stage: Stage) -> Search:
        """The makespan of the machines alone. The crew joins the search only if their schedule cannot be staffed."""
        self._seen = self._staffed = None
        self._crew_has_joined = False
        if stage.best:
            self._machines.record(stage, self._shop.starts_of(stage.best.plan))
        yield from self._machines.search(stage, lambda: self._staff(stage))

    def finish_makespan(self, stage: Stage) -> None:
        """After `machines_first`: staff its last schedule, if that is still to do."""
        if not stage.settled:
            self._staff(stage, final=True)

    def _staff(self, stage: Stage, *, final: bool = False) -> Search | None:
        """Offer the machines' schedule with a greedy crew. If that fails, return the search that plans both."""
        shop, machines = self._shop, self._machines
        with stage.archive.lock:
            starts = machines.starts
            if starts is None and machines.settled:
                stage.prove_infeasible()
            is_steady = starts is self._seen or machines.settled or final
            self._seen = starts
            # While the schedule improves in every slice, staffing each would slow that down.
            if starts is None or starts is self._staffed or (self._staffed is not None and not is_steady):
                return None
            self._staffed = starts
        if shop.job_shop.makespan(starts) <= stage.cutoff and (plan := dispatch(shop, starts)):
            stage.offer(plan)
        with stage.archive.lock:
            if self._crew_has_joined or shop.job_shop.makespan(starts) > stage.cutoff:
                return None
            self._crew_has_joined = True
        return self._shorten_with_crew(stage)

    def _shorten_with_crew(self, stage: Stage) -> Search:
        job_shop = self._shop.job_shop.within(stage.cutoff)
        if not job_shop.has_room:
            stage.prove_infeasible()
        # Beyond its usual size the proof is a long shot, but only it can show that a shop has no plan.
        elif job_shop.pair_count <= (params.PROVABLE_PAIRS if stage.best else params.MOST_PAIRS // 10):
            yield from _provers(self._pool(stage, job_shop), job_shop, self._shorten_by_segments(stage, job_shop))
        else:
            yield from self._shorten_by_segments(stage, job_shop)

    def _shorten_by_segments(self, stage: Stage, job_shop: JobShop) -> Search:
        yield bound_by_lp(self._shop, job_shop, stage)
        if all(most for _, most in self._shop.crew.limits):
            yield from shorten_with_elastic_staff(self._shop, self._machines, stage)

    def restaff(self, stage: Stage) -> None:
        """Give the best plan a cheap timetable. Nobody asked for the cost, but a greedy one would look careless."""
        if stage.best:
            polishing = Stage(stage.archive, "cost", stage.best.steps, replace(stage.budget, threads=1), quiet=True)
            solution = self._shop.solution_of(stage.best.plan)
            run_portfolio(
                polishing, [SegmentSearch(self._shop, self._job_shop(polishing), polishing, solution).restaff()]
            )

    def is_long(self, stage: Stage) -> bool:
        """Whether the stage's plans have so many shifts that they are better improved a segment at a time."""
        job_shop = self._job_shop(stage)
        is_small = job_shop.pair_count <= params.LIKELY_PROVEN_PAIRS
        most_segments = params.SEGMENTS_WORTH_PROVING if is_small else params.SEGMENTS_WORTH_CUTTING
        return shifts_for(self._shop, job_shop) > most_segments * segment_length(self._shop.crew)

    def segments(self, stage: Stage) -> Search:
        """The cost, one run of shifts at a time in every thread; with one prover, if a proof is within reach."""
        job_shop = self._job_shop(stage)
        yield bound_by_lp(self._shop, job_shop, stage)
        segments = SegmentSearch(self._shop, job_shop, stage, self._shop.solution_of(cheapest_in_time(stage)))
        yield from segments.restaff()
        yield from (segments.search() for _ in range(stage.budget.threads))
        if job_shop.pair_count <= params.PROVABLE_PAIRS:
            yield Benders(self._pool(stage, job_shop), job_shop).search(0)

    def provers_and_windows(self, stage: Stage) -> Search:
        """The cost by Benders decomposition, helped by searches of time windows that back off."""
        job_shop = self._job_shop(stage)
        pool = self._pool(stage, job_shop)
        yield from _provers(pool, job_shop, self._windows(pool, job_shop, cheapest_in_time(stage), back_off=True))

    def windows(self, stage: Stage) -> Search:
        """The cost, one window of time at a time in every thread."""
        job_shop = self._job_shop(stage)
        yield from self._windows(self._pool(stage, job_shop), job_shop, cheapest_in_time(stage), back_off=False)

    def _windows(self, pool: CutPool, job_shop: JobShop, start: ShopPlan, *, back_off: bool) -> Search:
        """With back-off, the searches leave most threads and the first rounding to the provers."""
        yield bound_by_lp(self._shop, job_shop, pool.stage)
        effort, budget, subproblem = Effort.suiting(job_shop), pool.stage.budget, pool.subproblem()
        if not pool.latest_incumbent:
            pool.evaluate(subproblem, self._shop.starts_of(start))
        if job_shop.can_move:
            count = params.helper_count(budget.threads) if back_off else budget.threads
            for seed in range(budget.seed, budget.seed + count):
                yield WindowSearch(pool, job_shop, pool.subproblem(), effort, seed).search(back_off=back_off)
        if not back_off:
            yield from pool.round_incumbent(subproblem)

    def _job_shop(self, stage: Stage) -> JobShop:
        return self._shop.job_shop.within(stage.caps["makespan"])

    def _pool(self, stage: Stage, job_shop: JobShop) -> CutPool:
        return CutPool(self._shop, stage, shifts_for(self._shop, job_shop), self._cuts)


def cheapest_in_time(stage: Stage) -> ShopPlan:
    """The cheapest known plan within the stage's cap on the makespan. There must be one."""
    start = stage.archive.best(["cost"], {"makespan": stage.caps["makespan"]})
    assert start
    return start.plan


def _provers(pool: CutPool, job_shop: JobShop, reinforcement: Search) -> Search:
    benders = Benders(pool, job_shop)
    if job_shop.pair_count <= params.LIKELY_PROVEN_PAIRS:
        yield benders.search(0, reinforcement)
    else:  # a prover can spend so long in its LPs that it never does enough work to call for help
        yield from (benders.search(0), reinforcement)
    if job_shop.pair_count <= params.PROVABLE_PAIRS:
        yield from (benders.search(index) for index in range(1, params.prover_count(pool.stage.budget.threads)))
