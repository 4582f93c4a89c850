"""What links the two sides of the model: the people that the work takes in each shift."""

from collections import defaultdict

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr, LinearExprT

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.timeline import Stretch
from formulations.shop.models.cp_sat.machines import Machines
from formulations.shop.models.cp_sat.timetable import Level, Timetable
from relaxations.energetic import shift_covers


class Demand:
    """Tells the timetable what the machines' work needs."""

    def __init__(self, shop: IndexedShop, machines: Machines, timetable: Timetable) -> None:
        self._shop, self._machines, self._timetable = shop, machines, timetable
        self.model, self.network = machines.model, machines.network

    def add(self) -> None:
        """Add the demand of all work, planned and recorded."""
        for machine in range(len(self.network.open_time)):
            self._add_machine(machine)
        self._add_recorded_demand()

    def _add_machine(self, machine: int) -> None:
        levels: dict[Level, list[int]] = defaultdict(list)
        for mode in self.network.on_machine[machine].tolist():
            if self._machines.draws_on_pool(mode):
                self._add_pool_demand(mode)
            for activity, need in self.network.modes.needs_of(mode):
                if not self.network.pooled[activity]:
                    self._add_presence(mode, Level(machine, activity, need))
                    levels[Level(machine, activity, need)].append(mode)
        for level in levels:
            as_high = (other for other in levels if other.activity == level.activity and other.need >= level.need)
            modes = [mode for other in as_high for mode in levels[other]]
            self._add_capacity(level, modes)
            self._add_covers(level, modes)

    def _add_pool_demand(self, mode: int) -> None:
        timetable = self._timetable
        needs = [
            (activity, need) for activity, need in self.network.modes.needs_of(mode) if self.network.pooled[activity]
        ]
        for activity, need in needs if mode not in self._machines.work else ():
            timetable.draw_on_pool(
                activity, need, self._machines.spans[mode], [part.shift for part in self._machines.stretches(mode)]
            )
        for work in self._machines.pausable_work(mode):
            for part, interval in zip(work.parts, work.exact_intervals(), strict=True):
                for activity, need in needs:
                    timetable.draw_on_pool(activity, need, interval, [part.stretch.shift])
                    timetable.count_pool_work(activity, part.stretch.shift, need * part.amount)

    def _add_presence(self, mode: int, level: Level) -> None:
        """No work lies in a shift in which its level is not staffed."""
        model, staffed = self.model, self._timetable.staffed
        for work in self._machines.pausable_work(mode):
            for part in work.parts:
                model.add_implication(part.is_worked, staffed(level, part.stretch.shift))
        if mode in self._machines.work:
            return
        start, duration = (
            self._machines.starts[self.network.modes.operation[mode]],
            self.network.modes.duration.item(mode),
        )
        for opens, closes, shift in self._machines.stretches(mode):
            clear = model.add_linear_expression_in_domain(start, Domain(opens - duration + 1, closes - 1).complement())
            clear.only_enforce_if(self._machines.chosen[mode], ~staffed(level, shift))

    def _add_capacity(self, level: Level, modes: list[int]) -> None:
        """For the LP: a level's work fits into its staffed time, in each stretch and in all."""
        network, staffed = self.network, self._timetable.staffed
        open_time = network.open_time[level.machine]
        amounts: dict[Stretch | None, list[IntVar]] = defaultdict(list)
        for mode in modes:
            for work in self._machines.pausable_work(mode):
                for part in work.parts:
                    amounts[open_time.stretch_at(part.stretch.start)].append(part.amount)
        capacity = {
            stretch: (stretch.end - stretch.start) * staffed(level, stretch.shift) for stretch in amounts if stretch
        }
        for stretch, staffed_time in capacity.items():
            self.model.add(LinearExpr.sum(amounts[stretch]) <= staffed_time)
        unbroken = [mode for mode in modes if mode not in self._machines.work]
        if not unbroken or self._shop.is_classical:
            return
        for window in {self._machines.window(mode) for mode in unbroken}:
            for number in open_time.overlapping(*window):
                stretch = open_time.stretches[number]
                capacity[stretch] = (stretch.end - stretch.start) * staffed(level, stretch.shift)
        work_done: list[LinearExprT] = [amount for parts in amounts.values() for amount in parts]
        work_done += [network.modes.duration.item(mode) * self._machines.chosen[mode] for mode in unbroken]
        self.model.add(LinearExpr.sum(work_done) <= LinearExpr.sum(list(capacity.values())))

    def _add_covers(self, level: Level, modes: list[int]) -> None:
        """For the LP, where shifts are uniform: windows of shifts, and how many of them the certain work fills."""
        network, length = self.network, self._shop.shop.shift_length
        certain = [
            mode
            for mode in modes
            if mode not in self._machines.work and len(network.modes_of(network.modes.operation[mode])) == 1
        ]
        if not (length and certain):
            return
        operations = network.modes.operation[certain]
        windows = network.windows.earliest_start[operations], network.windows.latest_start[operations]
        for first, end, count in shift_covers(*windows, network.modes.duration[certain], length):
            staffed = [self._timetable.staffed(level, shift) for shift in range(first, end)]
            self.model.add(LinearExpr.sum(staffed) >= count)

    def _add_recorded_demand(self) -> None:
        for machine, activity, need, start, end, shift in self.network.recorded.tolist():
            if self.network.pooled[activity]:
                interval = self.model.new_fixed_size_interval_var(start, end - start, "")
                self._timetable.draw_on_pool(activity, need, interval, [shift])
            else:
                self.model.add_bool_or([self._timetable.staffed(Level(machine, activity, need), shift)])
