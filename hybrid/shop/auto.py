"""The tuned path: which searches work on a stage, as one table. `docs/methods.md` tells what each does."""

from collections.abc import Callable, Collection, Mapping
from enum import Flag, auto
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.objectives import OBJECTIVES
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage, run_stage
from hybrid.shop import params
from hybrid.shop.benders.bounds import cheapest_shifts_bound
from hybrid.shop.classical import ClassicalSearches
from hybrid.shop.general import GeneralSearches
from hybrid.shop.heuristics.tabu.flexible import is_flexible
from relaxations.timetable import BendersCut


class Shape(Flag):
    """What sort of shop a stage has."""

    SHORT_CLASSICAL = auto()
    LONG_CLASSICAL = auto()  # its timetable LP is too slow to solve whole
    FLEXIBLE = auto()  # the makespan of machines that are always open, with alternatives, assemblies or waits
    MACHINE_SHOP = auto()  # any other

    CLASSICAL = SHORT_CLASSICAL | LONG_CLASSICAL
    GENERAL = FLEXIBLE | MACHINE_SHOP


class Size(Flag):
    """How likely the kernel is to finish a proof."""

    SMALL = auto()
    MEDIUM = auto()
    LARGE = auto()

    ANY = SMALL | MEDIUM | LARGE


class Row(NamedTuple):
    """A search, and the stages that it joins."""

    shape: Shape
    objectives: Collection[str]
    size: Size
    search: Callable[[Any, Stage], Search]  # a method of the searches for that shape


ALL = tuple(OBJECTIVES)

SEARCHES = (
    Row(Shape.CLASSICAL, ["makespan"], Size.ANY, ClassicalSearches.machines_first),
    Row(Shape.SHORT_CLASSICAL, ["cost"], Size.SMALL | Size.MEDIUM, ClassicalSearches.provers_and_windows),
    Row(Shape.SHORT_CLASSICAL, ["cost"], Size.LARGE, ClassicalSearches.windows),
    Row(Shape.LONG_CLASSICAL, ["cost"], Size.ANY, ClassicalSearches.segments),
    Row(Shape.GENERAL, ALL, Size.SMALL, GeneralSearches.provers),
    Row(Shape.GENERAL, ALL, Size.MEDIUM, GeneralSearches.provers_in_half_the_threads),
    Row(Shape.GENERAL, ALL, Size.LARGE, GeneralSearches.prover_while_there_is_no_plan),
    Row(Shape.MACHINE_SHOP, ALL, Size.SMALL, GeneralSearches.annealing_with_back_off),
    Row(Shape.MACHINE_SHOP, ALL, Size.MEDIUM | Size.LARGE, GeneralSearches.annealing),
    Row(Shape.FLEXIBLE, ["makespan"], Size.SMALL, GeneralSearches.tabu_with_back_off),
    Row(Shape.FLEXIBLE, ["makespan"], Size.MEDIUM | Size.LARGE, GeneralSearches.tabu),
    Row(Shape.GENERAL, ["makespan"], Size.ANY, GeneralSearches.load_bound),
    Row(Shape.MACHINE_SHOP, ALL, Size.ANY, GeneralSearches.work_content_bound),
)


class Auto:
    """Runs every search of the table that fits a stage, in one portfolio."""

    def __init__(self, shop: Shop) -> None:
        self._shop = IndexedShop(shop)
        self._cuts: list[BendersCut] = []

    @cached_property
    def _classical(self) -> ClassicalSearches:
        return ClassicalSearches(self._shop, self._cuts)

    @cached_property
    def _general(self) -> GeneralSearches:
        return GeneralSearches(self._shop, self._cuts)

    def minimise(self, stage: Stage) -> None:
        del self._cuts[: -params.INHERITED_CUTS]
        if reason := precheck(self._shop, stage.caps):
            stage.prove_infeasible(reason)
        elif not self._shop.is_classical:
            run_portfolio(stage, [self._general_searches(stage)])
        elif stage.objective == "cost":
            self._minimise_classical_cost(stage)
        else:
            self._minimise_classical_makespan(stage)

    def improve_sum(self, stage: Stage, rates: Mapping[str, Fraction]) -> None:
        """Look for plans with a low weighted sum of objectives, and prove nothing."""
        if not precheck(self._shop, stage.caps):
            run_portfolio(stage, [self._general.weighted_annealing(stage, rates)])

    def _searches(self, stage: Stage, shape: Shape, size: Size) -> list[Search]:
        rows = [row for row in SEARCHES if shape & row.shape and stage.objective in row.objectives and size & row.size]
        searches = self._classical if shape & Shape.CLASSICAL else self._general
        return [row.search(searches, stage) for row in rows]

    def _general_searches(self, stage: Stage) -> Search:
        """A first plan comes first, since the windows that it leaves decide the size of a proof."""
        yield from self._general.first_plan(stage)
        shape = Shape.FLEXIBLE if is_flexible(self._shop, stage) else Shape.MACHINE_SHOP
        size = _size(self._general.model_size(stage), params.LIKELY_PROVEN_SIZE, params.PROVABLE_SIZE)
        yield from self._searches(stage, shape, size)

    def _minimise_classical_makespan(self, stage: Stage) -> None:
        cost_is_ignored = not (stage.followed or stage.takes_any_plan or stage.is_capped("cost"))
        restaffs = cost_is_ignored and bool(self._shop.needs)
        shortening = stage
        if restaffs:
            share = stage.share * params.SHARE_BEFORE_RESTAFFING
            shortening = Stage(stage.archive, "makespan", stage.caps, stage.budget, share)
        run_portfolio(shortening, self._searches(shortening, Shape.CLASSICAL, Size.ANY))
        self._classical.finish_makespan(shortening)
        stage.refresh()
        if restaffs:
            self._classical.restaff(stage)

    def _minimise_classical_cost(self, stage: Stage) -> None:
        """The searches start from a plan that is short enough, whatever it costs."""
        in_time = {"makespan": stage.caps["makespan"]}
        job_shop = self._shop.job_shop.within(stage.caps["makespan"])
        stage.prove(cheapest_shifts_bound(self._shop, job_shop), objective="cost")
        if stage.remaining and not stage.archive.within(in_time):
            run_stage(self, Stage(stage.archive, "makespan", in_time, stage.budget, share=0, followed=True))
            stage.refresh()
        if stage.remaining and stage.archive.within(in_time):
            shape = Shape.LONG_CLASSICAL if self._classical.is_long(stage) else Shape.SHORT_CLASSICAL
            size = _size(job_shop.pair_count, params.LIKELY_PROVEN_PAIRS, params.PROVABLE_PAIRS)
            run_portfolio(stage, self._searches(stage, shape, size))


def _size(measure: int, most_if_small: int, most_if_medium: int) -> Size:
    if measure <= most_if_small:
        return Size.SMALL
    return Size.MEDIUM if measure <= most_if_medium else Size.LARGE
