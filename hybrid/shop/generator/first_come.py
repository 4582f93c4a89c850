"""A first-come, first-served plan for a drawn machine shop, which shows that it has one.

It needs no solver and no compiled code, so a seed gives the same shop everywhere. It takes what the generator draws:
one need for each operation, no pins, and work that fits between two edges if it cannot pause.
"""

import heapq
from collections import Counter, defaultdict

from formulations.shop.amounts import PERSON, hundredths
from formulations.shop.crew import Employee
from formulations.shop.data.timeline import FOREVER
from formulations.shop.jobs import Mode
from formulations.shop.problem import Shop


def first_come_ends(shop: Shop) -> list[int] | None:
    """When each job ends, if operations go in the order in which they become ready. None if the horizon is too near."""
    steps = [(number, job, step) for number, job in enumerate(shop.jobs) for step in range(len(job.operations))]
    successors = defaultdict(list)
    for before, after in shop.precedences:
        successors[before].append(after)
    waiting = Counter(after for _, after in shop.precedences)
    ready = [job.release for _, job, _ in steps]
    queue = sorted((time, operation) for operation, time in enumerate(ready) if not waiting[operation])
    floor, ends = _Floor(shop), [0] * len(shop.jobs)
    while queue:
        time, operation = heapq.heappop(queue)
        number, job, step = steps[operation]
        end = floor.place(job.operations[step].open_modes, job.family(step), time, job.operations[step].pausable)
        if end > shop.horizon:
            return None
        ends[number] = max(ends[number], end)
        for after in successors[operation]:
            ready[after] = max(ready[after], end + job.operations[step].wait)
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(queue, (ready[after], after))
    return ends


class _Floor:
    """The machines and the regular crew, as the plan grows."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._timeline = shop, shop.timeline
        self._free: Counter[str] = Counter()
        self._family = dict(shop.initial_families)
        self._staffed: set[tuple[str, int]] = set()  # pairs of a machine and a shift
        self._exhausted: set[tuple[str, int]] = set()  # pairs of an activity and a shift for which nobody is left
        self._spare: Counter[tuple[str, int]] = Counter()  # by activity and shift, in hundredths of a person
        self._worked: dict[tuple[str, int], list[int]] = defaultdict(list)  # by person and period, the shifts
        self._able: dict[str, list[Employee]] = defaultdict(list)
        for person in sorted(shop.employees, key=lambda person: len(person.costs)):
            for activity in () if person.extra else person.costs:
                self._able[activity].append(person)

    def place(self, modes: list[Mode], family: str, ready: int, pausable: bool) -> int:
        """Put an operation last on the machine that promises the first end, and return its end."""
        mode = min(modes, key=lambda mode: max(ready, self._free[mode.machine]) + mode.duration)
        setup = self._shop.setup_time(mode.machine, self._family.get(mode.machine), family)
        start = self._work(mode, max(ready, self._free[mode.machine]), setup, pausable=True)
        self._free[mode.machine] = self._work(mode, start, mode.duration, pausable=pausable)
        self._family[mode.machine] = family
        return self._free[mode.machine]

    def _work(self, mode: Mode, ready: int, length: int, *, pausable: bool) -> int:
        if not length:
            return ready
        open_time = self._timeline.open_time(mode.machine)
        for number in open_time.overlapping(ready, FOREVER):
            opens, closes, shift = open_time.stretches[number]
            start = max(ready, opens)
            if (pausable or start + length <= closes) and self._staff(mode, shift):
                if start + length <= closes:
                    return start + length
                length -= closes - start
        return FOREVER

    def _staff(self, mode: Mode, shift: int) -> bool:
        """Staff a machine for a shift, if somebody can be found."""
        if (mode.machine, shift) in self._staffed:
            return True
        ((activity, people),) = mode.needs.items()
        if self._spare[activity, shift] < hundredths(people) and not self._hire(activity, shift):
            return False
        self._spare[activity, shift] -= hundredths(people)
        self._staffed.add((mode.machine, shift))
        return True

    def _hire(self, activity: str, shift: int) -> bool:
        for person in () if (activity, shift) in self._exhausted else self._able[activity]:
            if self._is_free(person, activity, shift):
                self._worked[person.name, self._timeline.period_of(shift)].append(shift)
                self._spare[activity, shift] += PERSON
                return True
        self._exhausted.add((activity, shift))
        return False

    def _is_free(self, person: Employee, activity: str, shift: int) -> bool:
        """Only this period's shifts are looked at, since Sunday is a rest for everybody."""
        shifts, rest = self._timeline.shifts, self._shop.min_rest
        start, end, name = shifts[shift]
        worked = self._worked[person.name, self._timeline.period_of(shift)]
        return (
            person.works_in(activity, name)
            and (person.max_shifts is None or len(worked) < person.max_shifts)
            and all(shifts[other].end + rest <= start or end + rest <= shifts[other].start for other in worked)
            and shift not in person.unavailable
        )
