"""The model as a whole: its parts, the objectives' terms, and the way between solutions and plans."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import NONE, Network
from formulations.shop.data.schedule import Schedule
from formulations.shop.data.timeline import Interval
from formulations.shop.models.cp_sat.demand import Demand
from formulations.shop.models.cp_sat.machines import Machines
from formulations.shop.models.cp_sat.timetable import Timetable
from relaxations.lp import Ints
from relaxations.timetable import Crew


class CpSatModel:
    """Every plan of a shop within a network's windows, which must have room. It offers the objectives their `Terms`."""

    def __init__(self, shop: IndexedShop, network: Network, crew: Crew) -> None:
        self._shop, self.network = shop, network
        self.model = CpModel()
        self._timetable = Timetable(self.model, crew, list(shop.shop.timeline.shifts), shop.staff.previous)
        self._machines = Machines(self.model, network)
        self.starts = self._machines.starts
        Demand(shop, self._machines, self._timetable).add()
        self._timetable.close()

    # The objectives' terms

    def _last_ends(self, job: int) -> list[LinearExprT]:
        """Of the job's operations that no other of its own follows."""
        network = self.network
        operations = range(*np.searchsorted(network.job, [job, job + 1]).tolist())
        return [
            self._machines.ends[i]
            for i in operations
            if all(after not in operations for after, _ in network.successors[i])
        ]

    def latest_end(self) -> LinearExprT:
        windows = self.network.windows
        makespan = self.model.new_int_var(int(windows.earliest_end.max()), int(windows.latest_end.max()), "")
        for end, successors in zip(self._machines.ends, self.network.successors, strict=True):
            if not successors:
                self.model.add(makespan >= end)
        return makespan

    def time_past(self, job: int, time: int) -> LinearExprT:
        past = self.model.new_int_var(0, max(0, self.network.horizon - time), "")
        for end in self._last_ends(job):
            self.model.add(past >= end - time)
        return past

    def ends_after(self, job: int, time: int) -> LinearExprT:
        is_late = self.model.new_bool_var("")
        for end in self._last_ends(job):
            self.model.add(end <= time).only_enforce_if(~is_late)
        return is_late

    def crew_cost(self) -> LinearExprT:
        return self._timetable.cost()

    def moves(self) -> LinearExprT:
        network, previous = self.network, self._shop.staff.previous
        counted = np.flatnonzero(network.previous_mode != NONE).tolist()
        kept = [
            self._stays(operation) for operation in counted if network.previous_mode[operation] in self._machines.chosen
        ]
        kept += [people for slot, people in self._timetable.people.items() if previous[slot]]
        return self._shop.unavoidable_moves + len(counted) + int(previous.sum()) - LinearExpr.sum(kept)

    def _stays(self, operation: int) -> IntVar:
        """True only if an operation has its previous machine and start."""
        mode, start = self.network.previous_mode.item(operation), self.network.previous_start.item(operation)
        stays = self.model.new_bool_var("")
        self.model.add_implication(stays, self._machines.chosen[mode])
        self.model.add(self._machines.starts[operation] == start).only_enforce_if(stays)
        if mode in self._machines.work:
            self._machines.require_work_at(mode, start, stays)
        return stays

    def weighted_sum(self, terms: Sequence[tuple[int, LinearExprT]]) -> LinearExprT:
        return LinearExpr.weighted_sum([term for _, term in terms], [weight for weight, _ in terms])

    # Solutions

    def decisions(self, schedule: Schedule, people: Ints) -> list[tuple[IntVar, int]]:
        """The main variables with their values in a plan. Once they are fixed, the others are easy to find."""
        values = list(zip(self._machines.starts, schedule.start.tolist(), strict=True))
        ends = zip(self._machines.ends, schedule.end.tolist(), strict=True)
        values += [(end, time) for end, time in ends if isinstance(end, IntVar)]
        modes = set(schedule.mode.tolist())
        values += [(chosen, int(mode in modes)) for mode, chosen in self._machines.chosen.items()]
        return values + [(variable, people.item(slot)) for slot, variable in self._timetable.people.items()]

    def read(self, values: Ints) -> tuple[Schedule, Ints]:
        """The schedule and the people, from the values of all variables."""
        modes = [mode for mode, chosen in self._machines.chosen.items() if values[chosen.index]]
        starts = [values.item(start.index) for start in self._machines.starts]
        pieces, setups = [], []
        for mode, start in zip(modes, starts, strict=True):
            whole = [(start, start + self.network.modes.duration.item(mode))]
            pieces.append(
                self._machines.work[mode].pieces(values, start, self.network.horizon)
                if mode in self._machines.work
                else whole
            )
            setups.append(self._read_setup(values, mode, start))
        return Schedule.of(self.network, modes, starts, pieces, setups), self._timetable.read(values)

    def _read_setup(self, values: Ints, mode: int, start: int) -> list[Interval]:
        """As late as it can be, unless it goes on from an edge."""
        if mode not in self._machines.setups:
            return []
        begins, work = self._machines.setups[mode]
        return work.pieces(values, values.item(begins.index), start, backwards=not self._machines.resumes_setup(mode))
