"""Redundant constraints that weigh work against the time and the people there are for it. Proofs rest on these."""

from collections import defaultdict

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, Energy, Stretch, Task
from formulations.modelling.literals import TRUE, ZERO, off, on, term_of, value_of
from formulations.shop.amounts import PERSON
from formulations.shop.data.network import Network
from formulations.shop.data.timeline import joined
from formulations.shop.models.network.operations import Operation
from formulations.shop.models.network.staffing import Staffing
from relaxations.lp import Ints
from relaxations.machine_loads import MachineLoads

_WEIGHT_SCALE = 1000


def add_machine_capacity(
    model: ConstraintModel, network: Network, operations: list[Operation], staffing: Staffing
) -> None:
    """Edge finding on each machine, and the energy bound where it has closed or unstaffed time."""
    for machine_modes in network.on_machine:
        modes, tasks = machine_modes.tolist(), []
        for mode in modes:
            operation = operations[network.modes.operation[mode]]
            tasks += operation.tasks(network.modes.duration.item(mode), operation.chosen[mode])
        if len(tasks) < 2:
            continue
        calendars = {staffing.calendar(mode) for mode in modes}
        stretches = [
            Stretch(alike[0].start, alike[0].end, _any_of(model, staffing, {stretch.staff for stretch in alike}))
            for alike in zip(*calendars, strict=True)
        ]
        if len(stretches) > 1:
            model.energies.append(Energy(tasks, stretches))
        if len(tasks) > 2 and (len(stretches) == 1 or not network.pausable[network.modes.operation[modes]].any()):
            model.disjunctives.append(tasks)


def _any_of(model: ConstraintModel, staffing: Staffing, staff: set[int]) -> int:
    """A variable that is positive just when one of these is."""
    staff = staff - {ZERO} or {ZERO}
    if staffing.always in staff:
        return staffing.always
    if len(staff) == 1:
        return min(staff)
    either = model.boolean()
    model.any_of(off(either), *map(on, sorted(staff)))
    for term in sorted(staff):
        model.any_of(off(term), on(either))
    return either


def activity_tasks(network: Network, operations: list[Operation]) -> dict[int, list[Task]]:
    """By activity, the work that needs it. An operation that needs it on every machine counts as one task."""
    tasks: dict[int, list[Task]] = defaultdict(list)
    for operation in operations:
        needs: dict[int, dict[int, int]] = defaultdict(dict)
        for mode in operation.chosen:
            for activity, need in network.modes.needs_of(mode):
                needs[activity][mode] = need
        for activity, by_mode in needs.items():
            if len(by_mode) == len(operation.chosen):
                tasks[activity] += operation.tasks(operation.shortest, TRUE, operation.longer, min(by_mode.values()))
                continue
            for mode, need in by_mode.items():
                tasks[activity] += operation.tasks(network.modes.duration.item(mode), operation.chosen[mode], size=need)
    return tasks


def add_pool_capacity(
    model: ConstraintModel, network: Network, operations: list[Operation], staffing: Staffing
) -> None:
    """The energy bound on the people of each pool that several machines draw on.

    Outside a pool, the bounds of the machines and of the totals say nearly as much, in half the time.
    """
    mode, activity_of, _ = network.modes.needs.T
    for activity, tasks in activity_tasks(network, operations).items():
        machines = np.unique(network.modes.machine[mode[activity_of == activity]]).tolist()
        if len(machines) > 1 and network.pooled[activity]:
            stretches = [
                Stretch(start, end, staffing.demand.item(activity, shift))
                for shift, spans in open_spans(network, machines).items()
                for start, end in spans
            ]
            model.energies.append(Energy(tasks, stretches, PERSON, staffing.most_needed.item(activity)))


def pool_utilisation(model: ConstraintModel) -> float:
    """The largest share of a pool's capacity that the work which is certain takes."""
    shares = [0.0]
    for tasks, stretches, unit, ceiling in model.energies:
        room = sum((end - start) * min(ceiling, unit * model.bounds(staff)[1]) for start, end, staff in stretches)
        if unit == PERSON and room:
            shares.append(sum(task.size * task.duration for task in tasks if task.present == TRUE) / room)
    return max(shares)


def open_spans(network: Network, machines: list[int]) -> dict[int, list[tuple[int, int]]]:
    """By shift and in order of time, when at least one of the machines is open."""
    spans, last = defaultdict(list), network.windows.latest_end.max()
    for open_time in {network.open_time[machine] for machine in machines}:
        for stretch in open_time.parts(0, int(last)):
            spans[stretch.shift].append(stretch)
    return {shift: joined(spans[shift]) for shift in sorted(spans)}


def add_head_count_totals(
    model: ConstraintModel, network: Network, operations: list[Operation], staffing: Staffing
) -> list[int]:
    """By activity, a variable for its head counts over all shifts, which must suffice for its work.

    With a name for that number, one learnt clause stands for all the ways to reach it.
    """
    mode, activity_of, _ = network.modes.needs.T
    totals, tasks_of = [], activity_tasks(network, operations)
    for activity in range(len(staffing.demand)):
        demand = staffing.demand[activity].tolist()
        total = model.integer(0, sum(model.bounds(term)[1] for term in demand))
        model.sum_equals([*((1, term) for term in demand), (-1, total)], 0)
        totals.append(total)
        machines = np.unique(network.modes.machine[mode[activity_of == activity]]).tolist()
        longest = max(
            (sum(end - start for start, end in spans) for spans in open_spans(network, machines).values()), default=0
        )
        certain = [task for task in tasks_of[activity] if task.present == TRUE]
        extras = [(task.size, task.extra) for task in certain if task.extra != ZERO]
        model.sum_at_most([*extras, (-PERSON * longest, total)], -sum(task.size * task.duration for task in certain))
    return totals


def machine_loads(network: Network) -> tuple[MachineLoads, Ints]:
    """The assignment relaxation of a network that has room, and the modes that it lists."""
    windows, modes = network.windows, np.flatnonzero(network.windows.usable)
    operation, machine, duration = (
        column[modes] for column in (network.modes.operation, network.modes.machine, network.modes.duration)
    )
    shortest = np.minimum.reduceat(duration, np.searchsorted(operation, np.arange(len(network)))).tolist()
    tails = [0] * len(network)
    for index in network.order[::-1].tolist():
        tails[index] = max(
            (delay + shortest[after] + tails[after] for after, delay in network.successors[index]), default=0
        )
    least, idle = int(windows.earliest_end.max()), []
    for mine in (network.modes.operation[busy] for busy in network.on_machine):
        # Capped by the makespan's bound, this holds for a machine that ends up with no work too.
        idle.append(min(least, windows.earliest_start[mine].min() + np.take(tails, mine).min()) if len(mine) else 0)
    return MachineLoads(
        operation, machine, duration, np.array(idle, np.int64), least, int(windows.latest_end.max())
    ), modes


def add_machine_loads(model: ConstraintModel, network: Network, operations: list[Operation], makespan: int) -> None:
    """The sum of the machines' loads, weighted by the duals of the assignment LP, against the makespan.

    It counts each operation whose machine is still open at its cheapest, which no single machine's bound can.
    """
    loads, modes = machine_loads(network)
    if len(modes) == len(network):
        return
    lp, rows = loads.lp()
    while lp.solve_slice() is None:
        pass
    duals = np.abs(lp.duals[rows])
    weights = np.rint(_WEIGHT_SCALE * duals / duals.max()).astype(np.int64) if duals.any() else np.ones_like(rows)
    prices = dict(zip(modes.tolist(), (weights[loads.machine] * loads.duration).tolist(), strict=True))
    terms, limit = [(-int(weights.sum()), makespan)], -int(weights @ loads.idle)
    for operation in operations:
        cheapest = min(prices[mode] for mode in operation.chosen)
        limit -= cheapest
        for mode, chosen in operation.chosen.items():
            # A Boolean's literal holds just when its term plus one minus its value is 1.
            terms.append((prices[mode] - cheapest, term_of(chosen)))
            limit -= (prices[mode] - cheapest) * (1 - value_of(chosen))
    model.sum_at_most(terms, limit)
