"""The machines' side of the model: the operations, their precedences, and each machine's sequence."""

from collections.abc import Iterator
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LiteralT

from formulations.shop.data.network import NONE, Network
from formulations.shop.data.timeline import Interval, Stretch, joined
from formulations.shop.models.cp_sat.sequences import NOTHING, Change, changes, setup_times
from formulations.shop.models.cp_sat.work import PausableWork


class Machines:
    """Every schedule within a network's windows, which must have room."""

    def __init__(self, model: CpModel, network: Network) -> None:
        self.model, self.network = model, network
        self.starts: list[IntVar] = []
        self.ends: list[LinearExpr] = []
        self.chosen: dict[int, IntVar] = {}  # by usable mode
        self.spans: dict[int, IntervalVar] = {}  # by mode that occupies its machine
        self.work: dict[int, PausableWork] = {}  # by mode that may pause
        self.setups: dict[int, tuple[IntVar, PausableWork]] = {}  # by mode: when its set-up starts, and its parts
        for operation in range(len(network)):
            self._add_operation(operation)
        self._add_precedences()
        for machine in range(len(network.open_time)):
            self._add_machine(machine)
            self._add_sequence(machine)

    def draws_on_pool(self, mode: int) -> bool:
        """Whether a mode needs people of a pooled activity."""
        return any(self.network.pooled[activity] for activity, _ in self.network.modes.needs_of(mode))

    def pausable_work(self, mode: int) -> Iterator[PausableWork]:
        """A mode's own work if that may pause, and its set-up if it may have one."""
        if mode in self.work:
            yield self.work[mode]
        if mode in self.setups:
            yield self.setups[mode][1]

    def window(self, mode: int) -> Interval:
        """The earliest start and the latest end of a mode's operation."""
        operation, windows = self.network.modes.operation[mode], self.network.windows
        return windows.earliest_start.item(operation), windows.latest_end.item(operation)

    # Operations

    def _add_operation(self, operation: int) -> None:
        model, windows = self.model, self.network.windows
        modes = self.network.modes_of(operation)
        durations = self.network.modes.duration[modes].tolist()
        start = model.new_int_var(windows.earliest_start.item(operation), windows.latest_start.item(operation), "")
        chosen = [model.new_int_var(int(len(modes) == 1), 1, "") for _ in modes]
        model.add_exactly_one(chosen)
        self.chosen |= zip(modes, chosen, strict=True)
        self.starts.append(start)
        if len(set(durations)) == 1 and not any(map(self._may_pause, modes)):
            self.ends.append(start + durations[0])
        else:
            end = model.new_int_var(windows.earliest_end.item(operation), windows.latest_end.item(operation), "")
            model.add(end >= start + LinearExpr.weighted_sum(chosen, durations))
            self.ends.append(end)
        for mode in modes:
            if self._may_pause(mode):
                self._add_pausable_mode(operation, mode)
            else:
                self._add_unbroken_mode(operation, mode)

    def stretches(self, mode: int) -> list[Stretch]:
        """The open time of a mode's machine within the operation's window."""
        return self.network.open_time[self.network.modes.machine[mode]].parts(*self.window(mode))

    def _may_pause(self, mode: int) -> bool:
        modes = self.network.modes
        is_pausable = self.network.pausable[modes.operation[mode]] and modes.duration[mode] > 1
        return bool(is_pausable) and len(self.stretches(mode)) > 1

    def _add_unbroken_mode(self, operation: int, mode: int) -> None:
        start, chosen, duration = self.starts[operation], self.chosen[mode], self.network.modes.duration.item(mode)
        if isinstance(self.ends[operation], IntVar):
            self.model.add(self.ends[operation] == start + duration).only_enforce_if(chosen)
        if duration:
            self._restrict_start(operation, mode, duration)
            self.spans[mode] = self.model.new_optional_fixed_size_interval_var(start, duration, chosen, "")

    def _add_pausable_mode(self, operation: int, mode: int) -> None:
        model, windows = self.model, self.network.windows
        start, end, chosen = self.starts[operation], self.ends[operation], self.chosen[mode]
        duration = self.network.modes.duration.item(mode)
        longest = windows.latest_end.item(operation) - windows.earliest_start.item(operation)
        size = model.new_int_var(duration, longest, "")
        self._restrict_start(operation, mode, 1)
        self.spans[mode] = model.new_optional_interval_var(start, size, end, chosen, "")
        self.work[mode] = PausableWork(model, self.stretches(mode), (start, end), duration * chosen, duration)
        if windows.earliest_start[operation] == windows.latest_start[operation]:
            self.require_work_at(mode, windows.earliest_start.item(operation), chosen)

    def _restrict_start(self, operation: int, mode: int, unbroken: int) -> None:
        """An operation starts where this much open time follows. One that goes on after a pause starts at an edge."""
        blocks = [(opens, closes) for opens, closes in joined(self.stretches(mode)) if closes - opens >= unbroken]
        starts = Domain.from_intervals([[opens, closes - unbroken] for opens, closes in blocks])
        if self.network.resumed[operation] and not self.resumes_setup(mode):
            starts = starts.intersection_with(self._edges(mode))
        self.model.add_linear_expression_in_domain(self.starts[operation], starts).only_enforce_if(self.chosen[mode])

    def resumes_setup(self, mode: int) -> bool:
        """Whether a mode's set-up has begun, and goes on after a pause."""
        network = self.network
        return bool(network.resumed[network.modes.operation[mode]] and network.setups and network.setups.first[mode])

    def _edges(self, mode: int) -> Domain:
        open_time = self.network.open_time[self.network.modes.machine[mode]]
        return Domain.from_values([stretch.start for stretch in open_time.stretches])

    def require_work_at(self, mode: int, time: int, condition: IntVar) -> None:
        """The span of pausable work may begin before its first piece. Where the start matters, it may not."""
        part = self.work[mode].part_at(time)
        self.model.add_bool_or([part.is_worked] if part else []).only_enforce_if(condition)

    def _add_precedences(self) -> None:
        for before, after, delay in self.network.arcs.tolist():
            self.model.add(self.starts[after] >= self.ends[before] + delay)

    # Machines

    def _add_machine(self, machine: int) -> None:
        """One operation at a time, and first the one that holds the machine already."""
        model, network = self.model, self.network
        modes = network.on_machine[machine].tolist()
        spans = [self.spans[mode] for mode in modes]
        if not any(mode in self.work for mode in modes):  # then closed time is as good as work, and propagates more
            gaps = pairwise(network.open_time[machine].blocks)
            spans += [model.new_fixed_size_interval_var(stop, again - stop, "") for (_, stop), (again, _) in gaps]
        model.add_no_overlap(spans)
        lead = network.lead.item(machine)
        for mode in modes if lead != NONE else ():
            operation = network.modes.operation.item(mode)
            if operation != lead:
                model.add(self.starts[operation] >= self.ends[lead]).only_enforce_if(self.chosen[mode])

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
            chosen = self.chosen[modes[position]]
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
                model.add(start >= self.ends[before] + way.setup).only_enforce_if(literal)
        setups = [way.setup for way in ways]
        if not any(setups):
            return
        earliest = min(0 if before == NONE else network.windows.earliest_end.item(before) for before in earlier)
        begins = model.new_int_var(earliest, latest, "")
        ends = model.new_int_var(earliest, latest, "") if self.draws_on_pool(mode) else start
        length = LinearExpr.weighted_sum(follows, setups)
        model.add(begins + length <= ends).only_enforce_if(self.chosen[mode])
        model.add(ends <= start).only_enforce_if(self.chosen[mode])
        for before, setup, literal in zip(earlier, setups, follows, strict=True):
            if before != NONE and setup:
                model.add(begins >= self.ends[before]).only_enforce_if(literal)
        if self.resumes_setup(mode):
            model.add_linear_expression_in_domain(begins, self._edges(mode))
        stretches = network.open_time[network.modes.machine[mode]].parts(earliest, latest)
        self.setups[mode] = begins, PausableWork(model, stretches, (begins, ends), length, max(setups))
