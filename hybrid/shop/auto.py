"""The tuned path: the machines first, then Benders cuts for the crew."""

from formulations.shop.indexed import IndexedShop
from formulations.shop.obstacles import obstacle
from formulations.shop.problem import Shop
from hybrid.drivers.race import Search, race
from hybrid.drivers.stage import Stage
from hybrid.native import Ints
from hybrid.shop.benders import Benders
from hybrid.shop.dispatch import dispatch
from hybrid.shop.machines_first import MachinesFirst
from hybrid.shop.market import Market
from relaxations.timetable import PriceCut


class Auto:
    def __init__(self, shop: Shop) -> None:
        self._shop = IndexedShop(shop)
        self._machines = MachinesFirst(self._shop.floor)
        self._cuts: list[PriceCut] = []

    def minimise(self, stage: Stage) -> None:
        if reason := obstacle(self._shop, stage.caps):
            stage.exhaust(reason)
        elif stage.objective == "makespan":
            self._shorten(stage)
        else:
            race(stage, [self._exact(stage)])

    def _shorten(self, stage: Stage) -> None:
        staffed: list[Ints | None] = [None]

        def staff() -> None:
            if (starts := self._machines.starts) is not staffed[0] and starts is not None:
                staffed[0] = starts
                if plan := dispatch(self._shop, starts):
                    stage.offer(plan)

        race(stage, [self._machines.search(stage, staff)])
        if stage.remaining:
            race(stage, [self._exact(stage)])

    def _exact(self, stage: Stage) -> Search:
        floor = self._shop.floor.within(stage.wanted["makespan"])
        benders = Benders(Market(self._shop, stage, self._shop.shifts_for(floor), self._cuts), floor)
        for index in range(stage.budget.threads):
            yield benders.search(benders.solver(index))
