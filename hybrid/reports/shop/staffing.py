"""Who minds which machines, and what that costs.

A plan gives each person an activity for a shift, and no machine. The machines are dealt out here, in one of the ways
that meet their needs.
"""

import operator
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from formulations.shop.amounts import PERSON, hundredths
from formulations.shop.crew import Employee
from formulations.shop.plan import Assignment
from formulations.shop.problem import Shop
from formulations.shop.runs import Demand


class Duty(NamedTuple):
    """One person's shift."""

    person: Employee
    shift: int
    activity: str
    machines: tuple[str, ...]  # in a pool, all those that its people share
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
    last: dict[str, set[str]] = defaultdict(set)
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
            last[name] = set(machines) or last[name]
    return duties


def _stations(demand: Demand) -> list[list[str]]:
    """Group the machines into one list for each person needed. A need is split only if no person has room for it."""
    stations: list[list[str]] = [[] for _ in range(demand.people)]
    room = [PERSON] * demand.people
    needs = [(machine, hundredths(people)) for machine, people in demand.machines.items()]
    shares = [(machine, PERSON) for machine, need in needs for _ in range(need // PERSON)]
    shares += sorted(((machine, need % PERSON) for machine, need in needs), key=lambda share: -share[1])
    for machine, share in shares:
        rest = share
        while rest:
            fitting = (number for number, left in enumerate(room) if left >= rest)
            station = next(fitting, room.index(max(room)))
            taken = min(rest, room[station])
            room[station] -= taken
            rest -= taken
            stations[station].append(machine)
    return stations


def _dealt(stations: list[list[str]], team: Sequence[str], last: Mapping[str, set[str]]) -> dict[str, tuple[str, ...]]:
    """Give each station to a person: first to one who last had the same, then to one who minded any of its machines."""
    minded: dict[str, tuple[str, ...]] = {}
    free = list(stations)
    for is_familiar in (operator.eq, operator.and_):
        for name in (name for name in team if name not in minded):
            if station := next((each for each in free if is_familiar(last[name], set(each))), None):
                minded[name] = tuple(station)
                free.remove(station)
    others = [name for name in team if name not in minded]
    return minded | {name: tuple(station) for name, station in zip(others, free, strict=False)}
