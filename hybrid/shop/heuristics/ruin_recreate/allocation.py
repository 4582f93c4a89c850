"""From a network and a crew to the structs of the compiled search, with an empty plan."""

from collections import defaultdict
from itertools import chain

import numpy as np

from formulations.shop.amounts import PERSON
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.data.timeline import OpenTime
from formulations.shop.objectives import due_dates
from hybrid.native import Ints, floats, ints, seeded_generator
from hybrid.shop.heuristics.ruin_recreate import state
from hybrid.shop.heuristics.ruin_recreate.state import NEVER, NONE
from relaxations.timetable import Crew

_FIRST_TRAIL = 1 << 16
_MOST_FREED = 256
_MOST_RELATED = 12


class Layout:
    """How the compiled search numbers a network's modes and a crew's slots, and the arrays that never change.

    It keeps only the usable modes. The needs of the recorded past stand after those of the modes.
    """

    def __init__(self, shop: IndexedShop, network: Network) -> None:
        self.shop, self.network = shop, network
        self.modes = np.flatnonzero(network.windows.usable)
        self.mode_number = np.where(network.windows.usable, np.cumsum(network.windows.usable) - 1, NONE)
        slots = shop.crew.slots
        self.slots = np.lexsort([slots.cost, slots.shift, slots.activity])
        needs = network.modes.needs[network.windows.usable[network.modes.needs[:, 0]]]
        self.first_need = _offsets(self.mode_number[needs[:, 0]], len(self.modes))
        by_mode = np.column_stack([network.modes.machine[needs[:, 0]], needs[:, 1:]])
        self.needs = np.concatenate([by_mode, network.recorded[:, :3]])  # rows of (machine, activity, need)
        self.levels, self.level_of_need = self._levels()

    def _levels(self) -> tuple[Ints, Ints]:
        """The distinct needs outside pools, in order; and each need's place among them."""
        dedicated = ~self.network.pooled[self.needs[:, 1]]
        rows = list(map(tuple, self.needs[dedicated].tolist()))
        numbers = {row: number for number, row in enumerate(sorted(set(rows)))}
        level = np.full(len(self.needs), NONE)
        level[dedicated] = [numbers[row] for row in rows]
        return np.array(list(numbers), np.int64).reshape(-1, 3), level

    def by_slot(self, people: Ints) -> Ints:
        """From an array by team, activity and shift."""
        return people[self.shop.crew.slots[:3]][self.slots]

    def spread(self, by_slot: Ints) -> Ints:
        """The reverse of `by_slot`."""
        in_order = np.empty_like(by_slot)
        in_order[self.slots] = by_slot
        return self.shop.crew.spread(in_order)


def allocate(layout: Layout, seed: int) -> state.Search:
    """A search with an empty plan, and all weights at 0."""
    network = layout.network
    count, jobs = len(network), len(layout.shop.shop.jobs)
    crew, machines = _crew(layout), _machines(layout)
    plan, memory = _plan(layout, crew, machines)
    durations = network.modes.duration[layout.modes]
    return state.Search(
        operations=_operations(layout),
        modes=_modes(layout),
        machines=machines,
        crew=crew,
        plan=plan,
        trail=state.Trail(memory=memory, word=ints(_FIRST_TRAIL), old=ints(_FIRST_TRAIL)),
        tuning=state.Tuning(),
        placer=state.Placer(not_before=ints(len(layout.modes)), trial=state.Choice(), best=state.Choice(), may_hire=1),
        rng=seeded_generator(seed),
        weight=floats(state.TOTAL_COUNT),
        limit=ints(state.OBJECTIVE_COUNT, NEVER),
        cap=ints(state.OBJECTIVE_COUNT, NEVER),
        unit=np.ones(state.OBJECTIVE_COUNT),
        target=network.horizon,
        typical_duration=max(1, int(durations.sum()) // max(1, int(np.count_nonzero(durations)))),
        removed=ints(count),
        is_removed=ints(count),
        key=floats(count),
        first_key=floats(count),
        hard_limit=ints(count),
        due_limit=ints(count),
        target_limit=ints(count),
        steps_after=ints(count),
        job_key=floats(jobs),
        unsettled=ints(count),
        accepted=ints(state.TOTAL_COUNT),
        best_memory=memory.copy(),
        best_totals=ints(state.TOTAL_COUNT, NEVER),
    )


def _offsets(keys: Ints, count: int) -> Ints:
    """Where each key's entries begin once they are sorted, and where the last end."""
    return np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=count))])


def _operations(layout: Layout) -> state.Operations:
    network, shop = layout.network, layout.shop.shop
    windows, count = network.windows, len(network)
    due, weight = ints(len(shop.jobs), NEVER), ints(len(shop.jobs))
    for date in due_dates(shop):
        due[date.job], weight[date.job] = date.time, date.weight
    operation_of = network.modes.operation[layout.modes]
    first_mode = _offsets(operation_of, count)
    incoming = network.arcs[np.argsort(network.arcs[:, 1], kind="stable")]
    outgoing = network.arcs[np.argsort(network.arcs[:, 0], kind="stable")]
    # A previous mode that is not usable matches none, so that the operation always counts as moved.
    previous = layout.mode_number[network.previous_mode]
    previous = np.where(previous == NONE, len(layout.modes), previous)
    return state.Operations(
        job=network.job,
        rank=np.argsort(network.order),
        pausable=network.pausable,
        resumed=network.resumed,
        earliest_start=windows.earliest_start,
        earliest_end=windows.earliest_end,
        latest_start=windows.latest_start,
        latest_end=windows.latest_end,
        previous_mode=np.where(network.previous_mode == NONE, NONE, previous),
        previous_start=network.previous_start,
        family=network.setups.family if network.setups else [],
        family_class=network.setups.family_class if network.setups else [],
        first_mode=first_mode,
        fastest_mode=np.lexsort([network.modes.duration[layout.modes], operation_of])[first_mode[:-1]],
        first_predecessor=_offsets(incoming[:, 1], count),
        predecessor=incoming[:, 0],
        predecessor_delay=incoming[:, 2],
        first_successor=_offsets(outgoing[:, 0], count),
        successor=outgoing[:, 1],
        successor_delay=outgoing[:, 2],
        first_of_job=_offsets(network.job, len(shop.jobs)),
        due=due,
        weight=weight,
    )


def _modes(layout: Layout) -> state.Modes:
    network = layout.network
    activity, need = layout.needs[:, 1], layout.needs[:, 2]
    wages = np.concatenate([[0], np.cumsum(_wage_rates(layout.shop)[activity] * need / PERSON)])
    return state.Modes(
        machine=network.modes.machine[layout.modes],
        duration=network.modes.duration[layout.modes],
        first_setup=network.setups.first[layout.modes] if network.setups else [],
        wage_rate=np.diff(wages[layout.first_need]),
        first_need=layout.first_need,
        activity=activity,
        need=need,
        level=layout.level_of_need,
    )


def _wage_rates(shop: IndexedShop) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    """By activity, what a person costs on average for a unit of time."""
    slots = shop.crew.slots
    lengths = np.array([end - start for start, end, _ in shop.shop.timeline.shifts] or [1])
    costs = np.bincount(slots.activity, slots.cost, len(shop.activities))
    return costs / np.maximum(1, np.bincount(slots.activity, lengths[slots.shift], len(shop.activities)))


def _machines(layout: Layout) -> state.Machines:
    network = layout.network
    first: dict[OpenTime, int] = {}
    stretches: list[tuple[int, int, int]] = []
    for open_time in network.open_time:
        if open_time not in first:
            first[open_time] = len(stretches)
            stretches += open_time.stretches
    opens, closes, shift = np.array(stretches, np.int64).reshape(-1, 3).T
    related, setups = _related_machines(layout), network.setups
    return state.Machines(
        first_stretch=[first[open_time] for open_time in network.open_time],
        end_stretch=[first[open_time] + len(open_time.stretches) for open_time in network.open_time],
        opens=opens,
        closes=closes,
        shift=shift,
        lead=network.lead,
        class_count=setups.repeat.shape[1] if setups else 0,
        change=setups.change if setups else [],
        repeat=setups.repeat if setups else [],
        first_related=np.cumsum([0, *map(len, related)]),
        related=list(chain.from_iterable(related)),
        near=ints(len(network.open_time)),
    )


def _related_machines(layout: Layout) -> list[list[int]]:
    """By machine, a few that can do its operations, and a few that need the same people. One may stand twice."""
    modes = layout.network.modes
    by_operation, by_activity = defaultdict(list), defaultdict(set)
    for operation, machine in zip(modes.operation.tolist(), modes.machine.tolist(), strict=True):
        by_operation[operation].append(machine)
    for machine, activity, _ in layout.needs.tolist():
        by_activity[activity].add(machine)
    related: list[list[int]] = [[] for _ in layout.network.open_time]
    for groups in (by_operation.values(), by_activity.values()):
        partners: dict[int, set[int]] = defaultdict(set)
        for group in {frozenset(group) for group in groups if len(group) > 1}:
            for machine in group:
                partners[machine] |= group - {machine}
        for machine, others in partners.items():
            related[machine] += sorted(others, key=lambda other: (abs(other - machine), other))[:_MOST_RELATED]
    return related


def _crew(layout: Layout) -> state.Crew:
    crew: Crew = layout.shop.crew
    shift_count, cells = crew.shift_count, crew.activity_count * crew.shift_count
    team, activity, shift, cost, pinned, _ = (column[layout.slots] for column in crew.slots)
    first_run, runs = crew.runs.by_shift(shift_count)
    places = layout.levels[:, 0] * crew.activity_count + layout.levels[:, 1]
    return state.Crew(
        shift_count=shift_count,
        first_slot=_offsets(activity * shift_count + shift, cells),
        team=team,
        cell=activity * shift_count + shift,
        shift=shift,
        cost=cost,
        pinned=pinned,
        previous=layout.by_slot(layout.shop.staff.previous),
        first_of_team=_offsets(team * shift_count + shift, len(crew.size) * shift_count),
        team_slots=np.lexsort([shift, team]),
        run_count=len(crew.runs.first),
        first_run=first_run,
        runs=runs,
        run_first=crew.runs.first,
        run_end=crew.runs.end,
        capacity=crew.size[:, None] * crew.runs.most,
        level_need=layout.levels[:, 2],
        level_first=np.searchsorted(places, places),
        level_end=np.searchsorted(places, places, side="right"),
        hiring_price=floats(cells),
        priced_at=ints(cells, NONE),
        changed_at=ints(shift_count),
        freed=ints(_MOST_FREED),
    )


def _plan(layout: Layout, crew: state.Crew, machines: state.Machines) -> tuple[state.Plan, Ints]:
    """An empty plan, and the memory that holds all of it."""
    network, shop = layout.network, layout.shop
    count, cells = len(network), len(crew.priced_at)
    # On a machine, each piece but the last of its operation or set-up ends with a stretch.
    pieces = 2 * count + int((machines.end_stretch - machines.first_stretch).sum()) + 1
    in_pools = np.concatenate([[0], np.cumsum(layout.level_of_need == NONE)])
    changes = 2 * (pieces * int(np.diff(in_pools[layout.first_need]).max()) + len(network.recorded)) + 2
    totals = ints(state.TOTAL_COUNT)
    totals[state.UNPLACED] = count
    totals[state.MOVES] = shop.unavoidable_moves + crew.previous.sum()
    arrays = {
        "totals": totals,
        **{name: ints(count, NONE) for name in ("mode", "before", "after")},
        **{name: ints(count) for name in ("start", "end", "setup_length", "setup_start")},
        "first_piece": ints(2 * count, NONE),
        "job_end": ints(len(shop.shop.jobs)),
        "first_on": ints(len(network.open_time), NONE),
        "piece_owner": ints(pieces, NONE),
        **{name: ints(pieces) for name in ("piece_start", "piece_end", "piece_shift")},
        "next_piece": _all_free(pieces),
        "level_users": ints(len(layout.levels) * crew.shift_count),
        **{name: ints(cells) for name in ("load", "heads")},
        "first_change": ints(cells, NONE),
        **{name: ints(changes) for name in ("change_time", "change_amount")},
        "next_change": _all_free(changes),
        "people": ints(len(crew.team)),
        "worked": ints(len(crew.capacity)),
    }
    memory = ints(sum(len(array) + 1 for array in arrays.values()))
    plan, address = state.Plan(), 0
    for name, array in arrays.items():
        part = memory[address : address + len(array) + 1]
        part[:-1], part[-1] = array, address
        setattr(plan, name, part)
        address += len(part)
    return plan, memory


def _all_free(nodes: int) -> Ints:
    """The links of a list of free nodes, and after them its head."""
    return np.concatenate([np.arange(1, nodes), [NONE, 0]])
