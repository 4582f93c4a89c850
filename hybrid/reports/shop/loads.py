"""How busy each machine and each skill is, from the plan's first work to its last."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from formulations.shop.crew import Employee
from formulations.shop.data.timeline import Interval
from formulations.shop.problem import Shop
from formulations.shop.runs import Run
from hybrid.reports.shop.dispatch import length_of
from hybrid.reports.shop.staffing import Duty


class MachineLoad(NamedTuple):
    """A machine's work against its open time."""

    name: str
    operations: int
    work: int
    setups: int
    open: int

    @property
    def share(self) -> float:
        """The share of its open time in which it works or is set up."""
        return (self.work + self.setups) / self.open if self.open else 0.0


class SkillLoad(NamedTuple):
    """The shifts worked in a skill, against the most that the shop's own people could work in it."""

    name: str
    work: float  # the time of the operations and set-ups, times the people that they need
    shifts: int
    by_extras: int
    capacity: int  # if those who have the skill did nothing else
    cost: float

    @property
    def share(self) -> float:
        """The shifts as a share of the capacity. Extras can take it above 1; if only they have the skill, it is 1."""
        return self.shifts / self.capacity if self.capacity else float(bool(self.shifts))


def machine_loads(shop: Shop, machines: Mapping[str, Sequence[Run]], span: Interval) -> list[MachineLoad]:
    """The load of each machine."""
    loads = []
    for name, runs in machines.items():
        open_time = shop.timeline.open_time(name)
        work = sum(run.mode.duration for run in runs)
        setups = sum(length_of(run.setup) for run in runs)
        loads.append(MachineLoad(name, len(runs), work, setups, length_of(open_time.parts(*span))))
    return loads


def skill_loads(shop: Shop, runs: Iterable[Run], duties: Sequence[Duty], span: Interval) -> list[SkillLoad]:
    """The load of each skill that is worked."""
    work: Counter[str] = Counter()
    for run in runs:
        time = run.mode.duration + length_of(run.setup)
        work.update({skill: people * time for skill, people in run.mode.needs.items()})
    by_skill: dict[str, list[Duty]] = {}
    for duty in duties:
        by_skill.setdefault(duty.activity, []).append(duty)
    in_span = [
        number for number, shift in enumerate(shop.timeline.shifts) if shift.start < span[1] and span[0] < shift.end
    ]
    shifts = sorted({*in_span, *(duty.shift for duty in duties)})
    loads = []
    for skill, mine in sorted(by_skill.items()):
        capacity = _capacity(shop, skill, shifts)
        by_extras = sum(duty.person.extra for duty in mine)
        loads.append(SkillLoad(skill, work[skill], len(mine), by_extras, capacity, float(sum(d.cost for d in mine))))
    return loads


def _capacity(shop: Shop, skill: str, shifts: Sequence[int]) -> int:
    """The most shifts that the shop's own people could work in a skill. People who are alike are counted together."""
    names = {shift.name for shift in shop.calendar.shifts} if shop.calendar else set()
    alike = defaultdict(list)
    for person in shop.employees:
        if skill in person.costs and not person.extra:
            worked = frozenset(name for name in names if person.works_in(skill, name))
            alike[worked, person.unavailable, person.max_shifts].append(person)
    return sum(len(people) * most_shifts(shop, people[0], skill, shifts) for people in alike.values())


def most_shifts(shop: Shop, person: Employee, skill: str, shifts: Iterable[int]) -> int:
    """The most of some shifts that a person could work in a skill.

    Every rule limits a run of consecutive shifts, so taking each shift that is still allowed gives the most.
    """
    timeline = shop.timeline
    away = set(person.unavailable)
    taken: list[int] = []
    by_period: Counter[int] = Counter()
    for number in shifts:
        shift = timeline.shifts[number]
        period = timeline.period_of(number)
        if number in away or not person.works_in(skill, shift.name) or by_period[period] == person.max_shifts:
            continue
        if taken and shift.start - timeline.shifts[taken[-1]].end < shop.min_rest:
            continue
        if any(_is_reached(taken, most=limit.max_shifts, since=number - limit.window) for limit in shop.work_limits):
            continue
        taken.append(number)
        by_period[period] += 1
    return len(taken)


def _is_reached(taken: Sequence[int], *, most: int, since: int) -> bool:
    return not most or (len(taken) >= most and taken[-most] > since)
