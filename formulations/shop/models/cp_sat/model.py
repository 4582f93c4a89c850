"""The model itself: variables for the operations, and then one method for each rule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT, LiteralT

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import NONE, Network
from formulations.shop.data.schedule import Schedule
from formulations.shop.data.timeline import Interval, Stretch, joined
from formulations.shop.models.cp_sat.sequences import NOTHING, Change, changes, setup_times
from formulations.shop.models.cp_sat.timetable import Level, Timetable
from formulations.shop.models.cp_sat.work import PausableWork
from relaxations.energetic import shift_covers
from relaxations.lp import Ints
from relaxations.timetable import Crew


class CpSatModel:
    """Every plan of a shop within a network's windows, which must have room. It offers the objectives their `Terms`."""

    def __init__(self, shop: IndexedShop, network: Network, crew: Crew) -> None:
        self._shop, self.network = shop, network
        self.model = CpModel()
        self._timetable = Timetable(self.model, crew, list(shop.shop.timeline.shifts), shop.staff.previous)
        self.starts: list[IntVar] = []
        self._ends: list[LinearExpr] = []
        self._chosen: dict[int, IntVar] = {}  # by usable mode
        self._spans: dict[int, IntervalVar] = {}  # by mode that occupies its machine
        self._work: dict[int, PausableWork] = {}  # by mode that may pause
        self._setups: dict[int, tuple[IntVar, PausableWork]] = {}  # by mode: when its set-up starts, and its parts
        for operation in range(len(network)):
            self._add_operation(operation)
        self._add_precedences()
        for machine in range(len(network.open_time)):
            self._add_machine(machine)
            self._add_sequence(machine)
            self._add_demand(machine)
        self._add_recorded_demand()
        self._timetable.close()

    # Operations

    def _add_operation(self, operation: int) -> None:
        model, windows = self.model, self.network.windows
        modes = self.network.modes_of(operation)
        durations = self.network.modes.duration[modes].tolist()
        start = model.new_int_var(windows.earliest_start.item(operation), windows.latest_start.item(operation), "")
        chosen = [model.new_int_var(int(len(modes) == 1), 1, "") for _ in modes]
        model.add_exactly_one(chosen)
        self._chosen |= zip(modes, chosen, strict=True)
        self.starts.append(start)
        if len(set(durations)) == 1 and not any(map(self._may_pause, modes)):
            self._ends.append(start + durations[0])
        else:
            end = model.new_int_var(windows.earliest_end.item(operation), windows.latest_end.item(operation), "")
            model.add(end >= start + LinearExpr.weighted_sum(chosen, durations))
            self._ends.append(end)
        for mode in modes:
            if self._may_pause(mode):
                self._add_pausable_mode(operation, mode)
            else:
                self._add_unbroken_mode(operation, mode)

    def _stretches(self, mode: int) -> list[Stretch]:
        """The open time of a mode's machine within the operation's window."""
        return self.network.open_time[self.network.modes.machine[mode]].parts(*self._window(mode))

    def _may_pause(self, mode: int) -> bool:
        modes = self.network.modes
        is_pausable = self.network.pausable[modes.operation[mode]] and modes.duration[mode] > 1
        return bool(is_pausable) and len(self._stretches(mode)) > 1

    def _add_unbroken_mode(self, operation: int, mode: int) -> None:
        start, chosen, duration = self.starts[operation], self._chosen[mode], self.network.modes.duration.item(mode)
        if isinstance(self._ends[operation], IntVar):
            self.model.add(self._ends[operation] == start + duration).only_enforce_if(chosen)
        if duration:
            self._restrict_start(operation, mode, duration)
            self._spans[mode] = self.model.new_optional_fixed_size_interval_var(start, duration, chosen, "")

    def _add_pausable_mode(self, operation: int, mode: int) -> None:
        model, windows = self.model, self.network.windows
        start, end, chosen = self.starts[operation], self._ends[operation], self._chosen[mode]
        duration = self.network.modes.duration.item(mode)
        longest = windows.latest_end.item(operation) - windows.earliest_start.item(operation)
        size = model.new_int_var(duration, longest, "")
        self._restrict_start(operation, mode, 1)
        self._spans[mode] = model.new_optional_interval_var(start, size, end, chosen, "")
        self._work[mode] = PausableWork(model, self._stretches(mode), (start, end), duration * chosen, duration)
        if windows.earliest_start[operation] == windows.latest_start[operation]:
            self._require_work_at(mode, windows.earliest_start.item(operation), chosen)

    def _restrict_start(self, operation: int, mode: int, unbroken: int) -> None:
        """An operation starts where this much open time follows. One that goes on after a pause starts at an edge."""
        blocks = [(opens, closes) for opens, closes in joined(self._stretches(mode)) if closes - opens >= unbroken]
        starts = Domain.from_intervals([[opens, closes - unbroken] for opens, closes in blocks])
        if self.network.resumed[operation] and not self._resumes_setup(mode):
            starts = starts.intersection_with(self._edges(mode))
        self.model.add_linear_expression_in_domain(self.starts[operation], starts).only_enforce_if(self._chosen[mode])

    def _resumes_setup(self, mode: int) -> bool:
        network = self.network
        return bool(network.resumed[network.modes.operation[mode]] and network.setups and network.setups.first[mode])

    def _edges(self, mode: int) -> Domain:
        open_time = self.network.open_time[self.network.modes.machine[mode]]
        return Domain.from_values([stretch.start for stretch in open_time.stretches])

    def _require_work_at(self, mode: int, time: int, condition: IntVar) -> None:
        """The span of pausable work may begin before its first piece. Where the start matters, it may not."""
        part = self._work[mode].part_at(time)
        self.model.add_bool_or([part.is_worked] if part else []).only_enforce_if(condition)

    def _add_precedences(self) -> None:
        for before, after, delay in self.network.arcs.tolist():
            self.model.add(self.starts[after] >= self._ends[before] + delay)

    # Machines

    def _add_machine(self, machine: int) -> None:
        """One operation at a time, and first the one that holds the machine already."""
        model, network = self.model, self.network
        modes = network.on_machine[machine].tolist()
        spans = [self._spans[mode] for mode in modes]
        if not any(mode in self._work for mode in modes):  # then closed time is as good as work, and propagates more
            gaps = pairwise(network.open_time[machine].blocks)
            spans += [model.new_fixed_size_interval_var(stop, again - stop, "") for (_, stop), (again, _) in gaps]
        model.add_no_overlap(spans)
        lead = network.lead.item(machine)
        for mode in modes if lead != NONE else ():
            operation = network.modes.operation.item(mode)
            if operation != lead:
                model.add(self.starts[operation] >= self._ends[lead]).only_enforce_if(self._chosen[mode])

    def _add_sequence(self, machine: int) -> None:
        """A circuit through the machine's operations, whose arcs say what each set-up takes."""
        times = setup_times(self.network, machine)
        if times is None:
            return
        model, modes = self.model, self.network.on_machine[machine].tolist()
        depot = len(modes)
        is_idle = model.new_bool_var("")
        arcs: list[tuple[int, int, LiteralT]] = [(depot, depot, is_idle)]
        for position, ways in enumerate(changes(self.network, machine, times)):
            follows = [model.new_bool_var("") for _ in ways]
            chosen = self._chosen[modes[position]]
            model.add_implication(chosen, ~is_idle)
            arcs += [(position, position, ~chosen), (position, depot, model.new_bool_var(""))]
            for way, literal in zip(ways, follows, strict=True):
                arcs.append((depot if way.before == NOTHING else way.before, position, literal))
            self._add_setup(modes, modes[position], ways, follows)
        model.add_circuit(arcs)

    def _add_setup(self, modes: list[int], mode: int, ways: list[Change], follows: list[IntVar]) -> None:
        """The set-up lies between the end of the operation before and this one's start."""
        model, network = self.model, self.network
        operation = network.modes.operation.item(mode)
        start, latest = self.starts[operation], network.windows.latest_start.item(operation)
        earlier = [NONE if way.before == NOTHING else network.modes.operation.item(modes[way.before]) for way in ways]
        for before, way, literal in zip(earlier, ways, follows, strict=True):
            if before != NONE:
                model.add(start >= self._ends[before] + way.setup).only_enforce_if(literal)
        setups = [way.setup for way in ways]
        if not any(setups):
            return
        earliest = min(0 if before == NONE else network.windows.earliest_end.item(before) for before in earlier)
        begins = model.new_int_var(earliest, latest, "")
        ends = model.new_int_var(earliest, latest, "") if self._draws_on_pool(mode) else start
        length = LinearExpr.weighted_sum(follows, setups)
        model.add(begins + length <= ends).only_enforce_if(self._chosen[mode])
        model.add(ends <= start).only_enforce_if(self._chosen[mode])
        for before, setup, literal in zip(earlier, setups, follows, strict=True):
            if before != NONE and setup:
                model.add(begins >= self._ends[before]).only_enforce_if(literal)
        if self._resumes_setup(mode):
            model.add_linear_expression_in_domain(begins, self._edges(mode))
        stretches = network.open_time[network.modes.machine[mode]].parts(earliest, latest)
        self._setups[mode] = begins, PausableWork(model, stretches, (begins, ends), length, max(setups))

    # Demand

    def _draws_on_pool(self, mode: int) -> bool:
        return any(self.network.pooled[activity] for activity, _ in self.network.modes.needs_of(mode))

    def _pausable_work(self, mode: int) -> Iterator[PausableWork]:
        if mode in self._work:
            yield self._work[mode]
        if mode in self._setups:
            yield self._setups[mode][1]

    def _add_demand(self, machine: int) -> None:
        levels: dict[Level, list[int]] = defaultdict(list)
        for mode in self.network.on_machine[machine].tolist():
            if self._draws_on_pool(mode):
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
        for activity, need in needs if mode not in self._work else ():
            timetable.draw_on_pool(activity, need, self._spans[mode], [part.shift for part in self._stretches(mode)])
        for work in self._pausable_work(mode):
            for part, interval in zip(work.parts, work.exact_intervals(), strict=True):
                for activity, need in needs:
                    timetable.draw_on_pool(activity, need, interval, [part.stretch.shift])
                    timetable.count_pool_work(activity, part.stretch.shift, need * part.amount)

    def _add_presence(self, mode: int, level: Level) -> None:
        """No work lies in a shift in which its level is not staffed."""
        model, staffed = self.model, self._timetable.staffed
        for work in self._pausable_work(mode):
            for part in work.parts:
                model.add_implication(part.is_worked, staffed(level, part.stretch.shift))
        if mode in self._work:
            return
        start, duration = self.starts[self.network.modes.operation[mode]], self.network.modes.duration.item(mode)
        for opens, closes, shift in self._stretches(mode):
            clear = model.add_linear_expression_in_domain(start, Domain(opens - duration + 1, closes - 1).complement())
            clear.only_enforce_if(self._chosen[mode], ~staffed(level, shift))

    def _add_capacity(self, level: Level, modes: list[int]) -> None:
        """For the LP: a level's work fits into its staffed time, in each stretch and in all."""
        network, staffed = self.network, self._timetable.staffed
        open_time = network.open_time[level.machine]
        amounts: dict[Stretch | None, list[IntVar]] = defaultdict(list)
        for mode in modes:
            for work in self._pausable_work(mode):
                for part in work.parts:
                    amounts[open_time.stretch_at(part.stretch.start)].append(part.amount)
        capacity = {
            stretch: (stretch.end - stretch.start) * staffed(level, stretch.shift) for stretch in amounts if stretch
        }
        for stretch, staffed_time in capacity.items():
            self.model.add(LinearExpr.sum(amounts[stretch]) <= staffed_time)
        unbroken = [mode for mode in modes if mode not in self._work]
        if not unbroken or self._shop.is_classical:
            return
        for window in {self._window(mode) for mode in unbroken}:
            for number in open_time.overlapping(*window):
                stretch = open_time.stretches[number]
                capacity[stretch] = (stretch.end - stretch.start) * staffed(level, stretch.shift)
        work_done: list[LinearExprT] = [amount for parts in amounts.values() for amount in parts]
        work_done += [network.modes.duration.item(mode) * self._chosen[mode] for mode in unbroken]
        self.model.add(LinearExpr.sum(work_done) <= LinearExpr.sum(list(capacity.values())))

    def _window(self, mode: int) -> Interval:
        operation, windows = self.network.modes.operation[mode], self.network.windows
        return windows.earliest_start.item(operation), windows.latest_end.item(operation)

    def _add_covers(self, level: Level, modes: list[int]) -> None:
        """For the LP, where shifts are uniform: windows of shifts, and how many of them the certain work fills."""
        network, length = self.network, self._shop.shop.shift_length
        certain = [
            mode
            for mode in modes
            if mode not in self._work and len(network.modes_of(network.modes.operation[mode])) == 1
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

    # The objectives' terms

    def _last_ends(self, job: int) -> list[LinearExprT]:
        """Of the job's operations that no other of its own follows."""
        network = self.network
        operations = range(*np.searchsorted(network.job, [job, job + 1]).tolist())
        return [self._ends[i] for i in operations if all(after not in operations for after, _ in network.successors[i])]

    def latest_end(self) -> LinearExprT:
        windows = self.network.windows
        makespan = self.model.new_int_var(int(windows.earliest_end.max()), int(windows.latest_end.max()), "")
        for end, successors in zip(self._ends, self.network.successors, strict=True):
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
        kept = [self._stays(operation) for operation in counted if network.previous_mode[operation] in self._chosen]
        kept += [people for slot, people in self._timetable.people.items() if previous[slot]]
        return self._shop.unavoidable_moves + len(counted) + int(previous.sum()) - LinearExpr.sum(kept)

    def _stays(self, operation: int) -> IntVar:
        """True only if an operation has its previous machine and start."""
        mode, start = self.network.previous_mode.item(operation), self.network.previous_start.item(operation)
        stays = self.model.new_bool_var("")
        self.model.add_implication(stays, self._chosen[mode])
        self.model.add(self.starts[operation] == start).only_enforce_if(stays)
        if mode in self._work:
            self._require_work_at(mode, start, stays)
        return stays

    def weighted_sum(self, terms: Sequence[tuple[int, LinearExprT]]) -> LinearExprT:
        return LinearExpr.weighted_sum([term for _, term in terms], [weight for weight, _ in terms])

    # Solutions

    def decisions(self, schedule: Schedule, people: Ints) -> list[tuple[IntVar, int]]:
        """The main variables with their values in a plan. Once they are fixed, the others are easy to find."""
        values = list(zip(self.starts, schedule.start.tolist(), strict=True))
        ends = zip(self._ends, schedule.end.tolist(), strict=True)
        values += [(end, time) for end, time in ends if isinstance(end, IntVar)]
        modes = set(schedule.mode.tolist())
        values += [(chosen, int(mode in modes)) for mode, chosen in self._chosen.items()]
        return values + [(variable, people.item(slot)) for slot, variable in self._timetable.people.items()]

    def read(self, values: Ints) -> tuple[Schedule, Ints]:
        """The schedule and the people, from the values of all variables."""
        modes = [mode for mode, chosen in self._chosen.items() if values[chosen.index]]
        starts = [values.item(start.index) for start in self.starts]
        pieces, setups = [], []
        for mode, start in zip(modes, starts, strict=True):
            whole = [(start, start + self.network.modes.duration.item(mode))]
            pieces.append(self._work[mode].pieces(values, start, self.network.horizon) if mode in self._work else whole)
            setups.append(self._read_setup(values, mode, start))
        return Schedule.of(self.network, modes, starts, pieces, setups), self._timetable.read(values)

    def _read_setup(self, values: Ints, mode: int, start: int) -> list[Interval]:
        """As late as it can be, unless it goes on from an edge."""
        if mode not in self._setups:
            return []
        begins, work = self._setups[mode]
        return work.pieces(values, values.item(begins.index), start, backwards=not self._resumes_setup(mode))
