"""From a shop and its recorded past to the network that is left to plan."""

from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

import numpy as np

from formulations.shop.amounts import hundredths
from formulations.shop.data.network import NONE, Bools, Modes, Network, Windows
from formulations.shop.data.past import Past, length
from formulations.shop.data.setups import Setups, setups_of
from formulations.shop.data.timeline import OpenTime
from formulations.shop.objectives import places
from formulations.shop.problem import Shop
from relaxations.lp import Ints


def network_of(shop: Shop, past: Past, activities: Mapping[str, int]) -> Network:
    """`activities` gives the number of each one that is needed."""
    machines = {name: number for number, name in enumerate(shop.machines)}
    modes = _modes(shop, past, machines, activities)
    arcs = _rows([(*arc, shop.operations[arc.before].wait) for arc in shop.precedences], 3)
    begun = np.zeros(len(shop.operations), bool)
    begun[[number for number, run in past.runs.items() if run.pieces]] = True
    lead, resumed = np.full(len(machines), NONE), np.zeros_like(begun)
    for machine, number in past.unfinished.items():
        lead[machines[machine]] = number
        resumed[number] = begun[number] or past.setup_left[machine] > 0
    previous_mode, previous_start = _previous_places(shop, modes, begun)
    return Network(
        job=np.repeat(np.arange(len(shop.jobs)), [len(job.operations) for job in shop.jobs]),
        pausable=np.array([operation.pausable for operation in shop.operations], bool),
        modes=modes,
        arcs=arcs[~begun[arcs[:, 1]]],
        order=_topological_order(shop),
        windows=_windows(shop, past, arcs[begun[arcs[:, 1]]], len(modes)),
        open_time=_open_times(shop, past, resumed),
        horizon=shop.horizon,
        shift_count=max(1, shop.shift_count),
        pooled=np.array([activity in shop.pooled for activity in activities], bool),
        setups=_setups(shop, past, modes),
        lead=lead,
        resumed=resumed,
        recorded=_recorded(shop, past, machines, activities),
        previous_mode=previous_mode,
        previous_start=previous_start,
    ).tightened()


def _rows(rows: Sequence[Sequence[int]], width: int) -> Ints:
    return np.array(rows, np.int64).reshape(-1, width)


def _modes(shop: Shop, past: Past, machines: Mapping[str, int], activities: Mapping[str, int]) -> Modes:
    rows: list[tuple[int, int, int]] = []
    needs = []
    for number, operation in enumerate(shop.operations):
        done = length(past.runs[number].pieces) if number in past.runs else 0
        for machine, duration, wanted in operation.open_modes:
            if duration > done:
                needs += [
                    (len(rows), activities[name], hundredths(people)) for name, people in wanted.items() if people
                ]
            rows.append((number, machines[machine], max(0, duration - done)))
    operation_of, machine_of, duration_of = _rows(rows, 3).T.copy()
    return Modes(operation_of, machine_of, duration_of, _rows(needs, 3))


def _topological_order(shop: Shop) -> Ints:
    """Within a job, the operations already stand in such an order."""
    operations, count = {}, 0
    for job in shop.jobs:
        operations[job.name] = np.arange(count, count + len(job.operations))
        count += len(job.operations)
    jobs = TopologicalSorter({job.name: job.after for job in shop.jobs}).static_order()
    return np.concatenate([operations[name] for name in jobs])


def _windows(shop: Shop, past: Past, arcs_into_begun: Ints, mode_count: int) -> Windows:
    """From the dates alone. What precedes an operation that has begun must have ended in time for that."""
    rows = []
    for job in shop.jobs:
        deadline = shop.horizon if job.deadline is None else min(job.deadline, shop.horizon)
        for operation in job.operations:
            first, last = max(job.release, operation.release), deadline
            if operation.start is not None:
                first, last = max(first, operation.start), min(last, operation.start)
            rows.append((first, last, deadline))
    earliest_start, latest_start, latest_end = _rows(rows, 3).T.copy()
    for number, run in past.runs.items():
        if run.pieces:
            is_finished = length(run.pieces) >= run.mode.duration
            earliest_start[number], latest_start[number] = run.end, run.end if is_finished else latest_end[number]
    for before, after, delay in arcs_into_begun.tolist():
        latest_end[before] = min(latest_end[before], past.runs[after].start - delay)
    return Windows(earliest_start, earliest_start, latest_start, latest_end, np.ones(mode_count, bool))


def _open_times(shop: Shop, past: Past, resumed: Bools) -> list[OpenTime]:
    shared: dict[tuple[OpenTime, int], OpenTime] = {}
    open_times = []
    for machine in shop.machines:
        whole, opens = shop.timeline.open_time(machine), max(shop.now, past.opens.get(machine, 0))
        stretch = whole.stretch_at(opens)
        if machine in past.unfinished and resumed[past.unfinished[machine]] and stretch and stretch.start < opens:
            opens = stretch.end  # the pause cannot end in the middle of a stretch
        if (whole, opens) not in shared:
            shared[whole, opens] = whole.between(opens, shop.horizon)
        open_times.append(shared[whole, opens])
    return open_times


def _setups(shop: Shop, past: Past, modes: Modes) -> Setups | None:
    if not any(row.duration for row in shop.setups):
        return None
    families = [job.family(step) for job in shop.jobs for step in range(len(job.operations))]
    first = np.zeros(len(modes), np.int64)
    for mode in np.flatnonzero(modes.duration).tolist():
        number, machine = modes.operation.item(mode), shop.machines[modes.machine[mode]]
        if past.unfinished.get(machine) == number:
            first[mode] = past.setup_left[machine]
        elif machine in past.family or shop.operations[number].left is None:
            before = past.family.get(machine, shop.initial_families.get(machine))
            first[mode] = shop.setup_time(machine, before, families[number])
    return setups_of(shop, first)


def _recorded(shop: Shop, past: Past, machines: Mapping[str, int], activities: Mapping[str, int]) -> Ints:
    rows = [
        (machines[run.machine], activities[activity], hundredths(people), *part)
        for run in past.runs.values()
        for activity, people in run.mode.needs.items()
        if people and run.mode.duration
        for piece in run.setup + run.pieces
        for part in shop.timeline.open_time(run.machine).parts(*piece)
    ]
    return _rows(rows, 6)


def _previous_places(shop: Shop, modes: Modes, begun: Bools) -> tuple[Ints, Ints]:
    mode_of, start_of = np.full(len(begun), NONE), np.full(len(begun), NONE)
    if shop.previous:
        earlier = list(places(shop, shop.previous))
        for mode, (number, machine) in enumerate(zip(modes.operation.tolist(), modes.machine.tolist(), strict=True)):
            place = earlier[number]
            if place and place[0] == shop.machines[machine] and 0 <= place[1] <= shop.horizon and not begun[number]:
                mode_of[number], start_of[number] = mode, place[1]
    return mode_of, start_of
