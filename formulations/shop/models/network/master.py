"""The Benders master for any shop: a network's schedule and the head counts that it takes, under the objectives."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, LinearRow, Stretch
from formulations.modelling.literals import (
    FALSE,
    TRUE,
    at_least,
    at_most,
    off,
    on,
    term_of,
    value_of,
)
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import NONE, Bools, Network
from formulations.shop.data.schedule import Schedule
from formulations.shop.models.integrated import add_timetable_rows
from formulations.shop.models.network import redundant
from formulations.shop.models.network.machines import MachineOrders
from formulations.shop.models.network.operations import add_operations
from formulations.shop.models.network.staffing import Staffing
from formulations.shop.objectives import OBJECTIVES
from relaxations.lp import UNBOUNDED, Ints
from relaxations.timetable import BendersCut


class NetworkMaster:
    """The model of a network that has room. It measures the objectives named in `caps`, and keeps each within its cap.

    The timetable is left to cuts, unless `with_timetable` asks for its rows, as the objective `moves` needs.
    """

    def __init__(self, shop: IndexedShop, network: Network, caps: Mapping[str, int], *, with_timetable: bool) -> None:
        self.shop, self.network, self.model = shop, network, ConstraintModel()
        model = self.model
        self.operations = add_operations(model, network)
        orders = MachineOrders(model, network, self.operations)
        self._earlier = orders.earlier
        self.orders = np.array(orders.booleans, np.int64).reshape(-1, 3)
        self.staffing = Staffing(model, network, self.operations, shop.crew.able)
        redundant.add_machine_capacity(model, network, self.operations, self.staffing)
        redundant.add_pool_capacity(model, network, self.operations, self.staffing)
        self.totals = np.array(
            redundant.add_head_count_totals(model, network, self.operations, self.staffing), np.int64
        )
        self.cost = model.budget = model.integer(0, caps["cost"])
        self.works: Ints | None = None
        if with_timetable:
            self.works = add_timetable_rows(model, shop.crew, self.staffing.demand.ravel(), self.cost, exact=False)
        self._stays: list[tuple[int, int]] = []  # a Boolean, and the operation that it keeps in its previous place
        self.objectives: Mapping[str, int] = {name: OBJECTIVES[name].add_to(shop.shop, self) for name in caps}
        for name, cap in caps.items():
            model.any_of(at_most(self.objectives[name], cap))

    # The terms of the objectives.

    def latest_end(self) -> int:
        """A variable no lower than any end."""
        windows = self.network.windows
        makespan = self.model.integer(int(windows.earliest_end.max()), int(windows.latest_end.max()))
        for index, operation in enumerate(self.operations):
            if not self.network.successors[index]:
                end, offset = operation.finish
                self.model.precede(end, makespan, offset)
        redundant.add_machine_loads(self.model, self.network, self.operations, makespan)
        return makespan

    def time_past(self, job: int, time: int) -> int:
        """A variable no lower than how long after this time the job ends."""
        past = self.model.integer(0, max(0, int(self.network.windows.latest_end[self.network.job == job].max()) - time))
        for end, offset in self._last_ends(job):
            self.model.precede(end, past, offset - time)
        return past

    def ends_after(self, job: int, time: int) -> int:
        """A Boolean that is on if the job ends after this time."""
        late = self.model.boolean()
        for end, offset in self._last_ends(job):
            self.model.any_of(on(late), at_most(end, time - offset))
        return late

    def crew_cost(self) -> int:
        """The variable that limits the cuts, or the timetable's cost."""
        return self.cost

    def moves(self) -> int:
        """A variable no lower than the previous places and assignments that are not kept."""
        model, network, unavoidable = self.model, self.network, self.shop.unavoidable_moves
        assert self.works is not None
        kept = self.works[self.shop.staff.previous[self.shop.crew.slots[:3]] > 0].tolist()
        for index in np.flatnonzero(network.previous_mode != NONE).tolist():
            stays = model.boolean()
            model.any_of(off(stays), self.operations[index].chosen.get(network.previous_mode.item(index), FALSE))
            self.staffing.require_start(index, network.previous_start.item(index), on(stays))
            self._stays.append((stays, index))
            kept.append(stays)
        moves = model.integer(unavoidable, unavoidable + len(kept))
        model.sum_at_least([(1, term) for term in (*kept, moves)], unavoidable + len(kept))
        return moves

    def weighted_sum(self, terms: Sequence[tuple[int, int]]) -> int:
        """A variable no lower than the sum."""
        total = self.model.integer(0, sum(weight * self.model.bounds(term)[1] for weight, term in terms))
        self.model.sum_at_most([*terms, (-1, total)], 0)
        return total

    def _last_ends(self, job: int) -> list[tuple[int, int]]:
        """The ends of the job's operations that no other of the job follows."""
        network = self.network
        return [
            self.operations[index].finish
            for index in np.flatnonzero(network.job == job).tolist()
            if all(network.job[after] != job for after, _ in network.successors[index])
        ]

    # Between the model's variables and schedules.

    def schedule_at(self, lower: Ints) -> Schedule:
        """The schedule of a solution. Each operation and set-up is worked as soon as its staffed stretches allow."""
        network, values = self.network, lower.tolist()
        modes = [
            next(mode for mode, chosen in operation.chosen.items() if values[term_of(chosen)] >= value_of(chosen))
            for operation in self.operations
        ]
        starts = [values[operation.start] for operation in self.operations]
        durations, machines = network.modes.duration[modes].tolist(), network.modes.machine[modes].tolist()
        pieces: list[list[tuple[int, int]]] = [[] for _ in modes]
        setups: list[list[tuple[int, int]]] = [[] for _ in modes]
        last: dict[int, int] = {}
        for index in sorted(np.flatnonzero(durations).tolist(), key=starts.__getitem__):
            mode, machine, operation = modes[index], machines[index], self.operations[index]
            pieces[index] = _pieces(self.staffing.stretches[mode], values, starts[index], durations[index])
            if network.setups and operation.has_setup:
                length = (
                    network.setups.between(machine, last[machine], index)
                    if machine in last
                    else network.setups.first.item(mode)
                )
                setups[index] = _pieces(
                    self.staffing.setup_stretches[mode], values, values[operation.setup_start], length
                )
            last[machine] = index
        return Schedule.of(network, modes, starts, pieces, setups)

    def people_at(self, lower: Ints) -> Ints | None:
        """The timetable of a solution, by team, activity and shift, if the model has its rows."""
        return None if self.works is None else self.shop.crew.spread(lower[self.works])

    def phases(self, schedule: Schedule) -> tuple[Ints, Ints]:
        """Variables, and their values in a schedule. The totals are left out, since a proof tries them low first."""
        network, staffing, values = self.network, self.staffing, {}
        machine, start = network.modes.machine[schedule.mode], schedule.start
        for operation, mode in zip(self.operations, schedule.mode.tolist(), strict=True):
            for each, chosen in operation.chosen.items():
                values[term_of(chosen) & ~1] = (each == mode) != (term_of(chosen) & 1)
        for stays, index in self._stays:
            values[stays] = (schedule.mode[index], start[index]) == (
                network.previous_mode[index],
                network.previous_start[index],
            )
        needs: dict[tuple[int, int, int], int] = {}
        worked = set()
        for is_setup, rows in enumerate((schedule.pieces, schedule.setups)):
            for index, begins, _, shift in rows.tolist():
                stretch = network.open_time[machine[index]].stretch_at(begins)
                worked.add((index, is_setup, stretch and stretch.start))
                for activity, need in network.modes.needs_of(schedule.mode[index]):
                    place = activity, machine.item(index), shift
                    needs[place] = max(need, needs.get(place, 0))
        for level, booleans in staffing.levels.items():
            for shift, boolean in booleans.items():
                values[boolean] = needs.get((level.activity, level.machine, shift), 0) >= level.need
        values |= {row[0]: row[1:] in worked for row in staffing.worked}
        order, first, second = self.orders.T
        in_order = (machine[first] == machine[second]) & (start[first] < start[second])
        values |= {self.operations[index].start: start.item(index) for index in self._in_pools}
        demand = schedule.demand(network)
        return (
            np.concatenate([list(values), order, staffing.demand.ravel()]).astype(np.int64),
            np.concatenate([list(values.values()), in_order, demand.ravel()]).astype(np.int64),
        )

    @cached_property
    def _in_pools(self) -> list[int]:
        """The operations that may need people of a pool."""
        mode, activity, _ = self.network.modes.needs.T
        return np.unique(self.network.modes.operation[mode[self.network.pooled[activity]]]).tolist()

    @property
    def times(self) -> Ints:
        """The starts and ends of the operations and their set-ups."""
        terms = {
            term for each in self.operations for term in (each.start, each.finish[0], each.setup_start, each.setup_end)
        }
        return np.array(sorted(terms), np.int64)

    @property
    def pooled_starts(self) -> Ints:
        """The starts that the orders on the machines do not settle, since their operations compete for people."""
        return np.array([self.operations[index].start for index in self._in_pools], np.int64)

    def keeping(self, schedule: Schedule, free: Bools) -> list[int]:
        """Literals that keep the operations which are not free on their machines, and in their order there.

        Those before the first free one keep their starts too, if they need a pool.
        """
        network, literals, last = self.network, [], dict[int, int]()
        opens = schedule.start[free].min()
        for index in np.argsort(schedule.start, kind="stable").tolist():
            mode = schedule.mode.item(index)
            if free[index]:
                continue
            literals.append(self.operations[index].chosen.get(mode, TRUE))
            if network.modes.duration[mode]:
                machine = network.modes.machine.item(mode)
                literals.append(self._earlier.get((last.get(machine, NONE), index), TRUE))
                last[machine] = index
        for index in self._in_pools:
            if schedule.start[index] < opens:
                literals.append(at_most(self.operations[index].start, schedule.start.item(index)))
        return [literal for literal in literals if literal != TRUE]

    def keeping_head_counts(self, schedule: Schedule, free: Bools, margin: int) -> list[int]:
        """Literals that allow more people only to the free operations' activities, and near their shifts."""
        network, demand = self.network, self.staffing.demand
        mode, activity, _ = network.modes.needs.T
        shifts = schedule.pieces[free[schedule.pieces[:, 0]], 3]
        kept = np.ones(demand.shape, bool)
        if len(shifts):
            near = slice(max(0, shifts.min() - margin), shifts.max() + margin + 1)
            kept[activity[free[network.modes.operation[mode]]], near] = False
        return list(map(at_most, demand[kept].tolist(), schedule.demand(network)[kept].tolist()))

    def choices_of(self, free: Bools) -> Ints:
        """The Booleans that order a free operation with another."""
        return self.orders[free[self.orders[:, 1]] | free[self.orders[:, 2]], 0]

    # What the timetable says back.

    def row_of(self, cut: BendersCut, root: Ints) -> LinearRow:
        """The cut in this model's variables. Each activity's cheapest undecided shift prices its total."""
        demand = self.staffing.demand
        undecided = root[demand] + root[demand ^ 1] < 0
        cheapest = np.where(undecided, cut.prices, UNBOUNDED).min(axis=1) * undecided.any(axis=1)
        return LinearRow(
            np.concatenate([(cut.prices - cheapest[:, None]).ravel(), cheapest, [-cut.scale]]),
            np.concatenate([demand.ravel(), self.totals, [self.cost]]),
            -cut.constant,
        )

    def nogood(self, schedule: Schedule, least: int) -> list[int]:
        """A clause: the head counts of this schedule, and any higher ones, cost at least so much."""
        demand = schedule.demand(self.network)
        fewer = map(at_most, self.staffing.demand[demand > 0].tolist(), (demand[demand > 0] - 1).tolist())
        return [*fewer, at_least(self.cost, least)]


def _pieces(stretches: Sequence[Stretch], values: list[int], start: int, work: int) -> list[tuple[int, int]]:
    """Work done from `start` on, in the stretches that are staffed."""
    pieces = []
    for opens, closes, staff in stretches:
        if work and start < closes and values[staff] > 0:
            begins = max(start, opens)
            pieces.append((begins, min(closes, begins + work)))
            work -= pieces[-1][1] - begins
    return pieces
