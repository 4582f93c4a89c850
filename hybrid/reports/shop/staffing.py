"""Who minds which machines, and what that costs.

A plan gives each person an activity for a shift, and no machine. The machines are dealt out here, in one of the ways
that meet their needs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from formulations.shop.amounts import PERSON, hundredths
from formulations.shop.crew import Employee
from formulations.shop.plan import Assignment
from formulations.shop.problem import Shop
from formulations.shop.runs import Demand

Station = tuple[str, ...]  # the machines that one person minds


class Duty(NamedTuple):
    """One person's shift."""

    person: Employee
    shift: int
    activity: str
    machines: Station  # in a pool, all those that its people share
    cost: Decimal
    premium: Decimal  # the part of the cost above the person's lowest rate for the activity


class Costs(NamedTuple):
    """What the crew costs, and the parts of that which a planner may want to avoid."""

    total: Decimal
    by_extras: Sequence[Duty]
    dearer: Sequence[Duty]  # of the shop's own people, at more than their lowest rate

    @property
    def of_extras(self) -> Decimal:
        """All that the extras cost."""
        return sum((duty.cost for duty in self.by_extras), Decimal())

    @property
    def of_premiums(self) -> Decimal:
        """What the dearer shifts cost above their people's lowest rates."""
        return sum((duty.premium for duty in self.dearer), Decimal())


def costs_of(duties: Sequence[Duty]) -> Costs:
    """Add up some duties."""
    return Costs(
        sum((duty.cost for duty in duties), Decimal()),
        [duty for duty in duties if duty.person.extra],
        [duty for duty in duties if duty.premium and not duty.person.extra],
    )


def duties_of(shop: Shop, assignments: Iterable[Assignment], demands: Mapping[tuple[int, str], Demand]) -> list[Duty]:
    """Every assignment with its machines, in order of time. People stay at their last machines where they can."""
    staff = {person.name: person for person in shop.employees}
    teams = defaultdict(list)
    for row in assignments:
        teams[row.shift, row.activity].append(row.employee)
    duties = []
    last: dict[str, Station] = defaultdict(tuple)
    for (shift, activity), team in sorted(teams.items()):
        demand = demands.get((shift, activity), Demand(0, {}))
        if activity in shop.pooled:
            minded = dict.fromkeys(team, tuple(demand.machines))
        else:
            minded = _dealt(_stations(demand), team, last)
        for name in team:
            person = staff[name]
            machines = minded.get(name, ())
            cost = person.cost(activity, shift, shop.timeline.shifts[shift].name)
            duties.append(Duty(person, shift, activity, machines, cost, cost - min(person.rates(activity))))
            last[name] = machines or last[name]
    return duties


def _stations(demand: Demand) -> list[Station]:
    """The machines of each person needed. A part of a need is split further only if no person has room for it."""
    needs = {machine: hundredths(people) for machine, people in demand.machines.items()}
    whole = [(machine,) for machine, need in needs.items() for _ in range(need // PERSON)]
    shared: list[list[str]] = [[] for _ in range(demand.people - len(whole))]
    room = [PERSON] * len(shared)
    for machine in sorted(needs, key=lambda machine: -(needs[machine] % PERSON)):
        rest = needs[machine] % PERSON
        while rest:
            fitting = (number for number, left in enumerate(room) if left >= rest)
            station = next(fitting, room.index(max(room)))
            taken = min(rest, room[station])
            room[station] -= taken
            rest -= taken
            shared[station].append(machine)
    return [*whole, *map(tuple, shared)]


def _dealt(stations: Iterable[Station], team: Sequence[str], last: Mapping[str, Station]) -> dict[str, Station]:
    """Give each station to a person: first to one who last had the same, then to one who had any of its machines."""
    free = Counter(stations)
    with_machine = defaultdict(list)
    for station in free:
        for machine in station:
            with_machine[machine].append(station)
    minded: dict[str, Station] = {}

    def offer(name: str, choices: Iterable[Station]) -> None:
        station = next((choice for choice in choices if free[choice]), None)
        if station and name not in minded:
            minded[name] = station
            free[station] -= 1

    for name in team:
        offer(name, [last[name]])
    for name in team:
        offer(name, (station for machine in last[name] for station in with_machine[machine]))
    others = [name for name in team if name not in minded]
    return minded | dict(zip(others, free.elements(), strict=False))
