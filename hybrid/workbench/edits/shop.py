"""The edits of a shop."""

from collections.abc import Collection, Hashable, Iterable
from typing import Any, ClassVar, Self

from pydantic import StrictBool

from formulations.core.errors import InputError, unknown
from formulations.core.records import Name, Positive, Whole
from formulations.core.wording import Wording
from formulations.shop.data.timeline import FOREVER
from hybrid.shop import Downtime, Employee, Job, Operation, Shop
from hybrid.workbench.edits.edit import Edit, index_of, with_item
from hybrid.workbench.edits.times import Time, end_in, interval_in, kept, start_in

_NOT_BEGUN = dict.fromkeys(("start", "release", "pinned_machine", "done", "left", "worked", "worked_setup"))


class ShopEdit(Edit[Shop]):
    """A change to a shop."""

    kind: ClassVar[str] = "shop"


class PinOperation(ShopEdit):
    """Pins an operation to a machine, a start or both. With neither, it frees the operation."""

    name: ClassVar[str] = "pin"

    job: Name
    step: Whole  # the operation's index
    number: Whole | None = None  # once settled, its number in the routing, which outlasts a step added before it
    machine: Name | None = None
    start: Time | None = None

    @property
    def target(self) -> Hashable:
        return self.name, self.job, self.number

    def _located(self, shop: Shop) -> tuple[Job, int]:
        job = shop.jobs[index_of(shop.jobs, self.job, "order")]
        numbers = [job.step_number(step) for step in range(len(job.operations))]
        if self.number is None and self.step < len(numbers):
            step = self.step
        elif self.number is not None and self.number in numbers:
            step = numbers.index(self.number)
        else:
            raise InputError(f"{self.job} has no such step")
        machines = job.operations[step].machines
        if self.machine is not None and self.machine not in machines:
            raise InputError(f"{self.job} step {numbers[step]} can only run on {' or '.join(machines)}")
        return job, step

    def _settled(self, shop: Shop) -> Self:
        job, step = self._located(shop)
        start = None if self.start is None else start_in(shop, self.start)
        if start is not None and self.machine:
            start = _open_start(shop, job.operations[step], self.machine, start)
        subject = f"{self.job} step {job.step_number(step)}"
        place = ", ".join(filter(None, [self.machine, None if start is None else Wording(shop).time(start)]))
        return self.replace(
            number=job.step_number(step),
            start=None if start is None else kept(shop, start),
            words=f"Pin {subject} to {place}" if place else f"Unpin {subject}",
        )

    def _applied(self, shop: Shop) -> Shop:
        job, step = self._located(shop)
        operation = job.operations[step]
        start = None if self.start is None else start_in(shop, self.start)
        pinned = operation.replace(start=start, pinned_machine=self.machine if operation.alternatives else None)
        return _with_job(shop, self.job, operations=with_item(job.operations, step, pinned))


def _open_start(shop: Shop, operation: Operation, machine: str, wanted: int) -> int:
    """The first start from `wanted` at which the machine is open for the work. If there is none, `wanted` itself."""
    duration = operation.modes[machine].duration
    start, _ = shop.timeline.open_time(machine).earliest(wanted, duration, pausable=operation.pausable)
    return wanted if start == FOREVER else start


class AddDowntime(ShopEdit):
    """Stops one machine, or all of them."""

    name: ClassVar[str] = "downtime"

    machine: Name | None = None
    start: Time
    end: Time

    def _settled(self, shop: Shop) -> Self:
        start, end = interval_in(shop, self.start, self.end)
        words = f"Stop {self.machine or 'all machines'}, {Wording(shop).interval(start, end)}"
        return self.replace(start=kept(shop, start), end=kept(shop, end), words=words)

    def _applied(self, shop: Shop) -> Shop:
        if self.machine is not None and self.machine not in shop.machines:
            raise InputError(unknown("machine", self.machine, shop.machines))
        start, end = interval_in(shop, self.start, self.end)
        return shop.replace(downtime=_with_stops(shop, [Downtime(machine=self.machine, start=start, end=end)]))


class AddAbsence(ShopEdit):
    """Takes a person out of every shift that overlaps an interval."""

    name: ClassVar[str] = "absence"

    person: Name
    start: Time
    end: Time

    def _settled(self, shop: Shop) -> Self:
        start, end = interval_in(shop, self.start, self.end)
        words = f"{self.person} is away, {Wording(shop).interval(start, end)}"
        return self.replace(start=kept(shop, start), end=kept(shop, end), words=words)

    def _applied(self, shop: Shop) -> Shop:
        index = index_of(shop.employees, self.person, "person")
        start, end = interval_in(shop, self.start, self.end)
        missed = [n for n, shift in enumerate(shop.timeline.shifts) if shift.start < end and start < shift.end]
        if not missed:
            raise InputError("no shift lies in that time")
        return shop.replace(employees=with_item(shop.employees, index, _absent(shop.employees[index], missed)))


class CloseShift(ShopEdit):
    """Closes the shift that starts at a time, and if `repeats` every later one of its name.

    The machines stop, and nobody is available: a steady plan would otherwise keep paying the people that it had there.
    """

    name: ClassVar[str] = "close"

    start: Time
    repeats: StrictBool = False

    def _numbers(self, shop: Shop) -> list[int]:
        shifts = shop.timeline.shifts
        start = start_in(shop, self.start)
        first = next((number for number, shift in enumerate(shifts) if shift.start == start), None)
        if first is None:
            raise InputError(f"no shift starts at {Wording(shop).time(start)}")
        candidates = range(first, len(shifts) if self.repeats else first + 1)
        return [number for number in candidates if shifts[number].name == shifts[first].name]

    def _settled(self, shop: Shop) -> Self:
        first, *later = self._numbers(shop)
        words = f"Close {Wording(shop).shift(first, shop.timeline.shifts)}" + " and all later ones" * bool(later)
        return self.replace(start=kept(shop, shop.timeline.shifts[first].start), words=words)

    def _applied(self, shop: Shop) -> Shop:
        numbers = self._numbers(shop)
        closed = [shop.timeline.shifts[number] for number in numbers]
        return shop.replace(
            downtime=_with_stops(shop, (Downtime(start=shift.start, end=shift.end) for shift in closed)),
            employees=[_absent(person, numbers) for person in shop.employees],
            assignments=[pin for pin in shop.assignments if pin.shift not in numbers],
        )


class ChangeOrder(ShopEdit):
    """Sets an order's due date, or none, and its priority."""

    name: ClassVar[str] = "order"

    job: Name
    due: Time | None = None
    weight: Positive = 1

    @property
    def target(self) -> Hashable:
        return self.name, self.job

    def _due(self, shop: Shop) -> int | None:
        return None if self.due is None else end_in(shop, self.due)

    def _terms(self, shop: Shop) -> str:
        due = self._due(shop)
        return ("no due date" if due is None else f"due {Wording(shop).time(due)}") + f", priority {self.weight}"

    def _words(self, shop: Shop) -> str:
        return f"{self.job}: {self._terms(shop)}"

    def _settled(self, shop: Shop) -> Self:
        due = self._due(shop)
        return self.replace(due=None if due is None else kept(shop, due), words=self._words(shop))

    def _applied(self, shop: Shop) -> Shop:
        return _with_job(shop, self.job, due=self._due(shop), weight=self.weight)


class AddOrder(ChangeOrder):
    """Adds an order with the route and the set-up families of another, and with no parts to wait for."""

    name: ClassVar[str] = "rush"

    like: Name

    def _words(self, shop: Shop) -> str:
        return f"Add {self.job}, like {self.like}: {self._terms(shop)}"

    def _settled(self, shop: Shop) -> Self:
        if any(job.name == self.job for job in shop.jobs):
            raise InputError(f"there is already an order named {self.job}")
        return super()._settled(shop)

    def _applied(self, shop: Shop) -> Shop:
        if any(job.name == self.job for job in shop.jobs):
            return shop
        model = shop.jobs[index_of(shop.jobs, self.like, "order")]
        operations = [
            operation.replace(**_NOT_BEGUN, family=model.family(step) if shop.setups else None)
            for step, operation in enumerate(model.operations)
        ]
        job = {"name": self.job, "operations": operations, "due": self._due(shop), "weight": self.weight}
        return shop.replace(jobs=[*shop.jobs, job])


def _with_job(shop: Shop, name: str, **changes: Any) -> Shop:
    index = index_of(shop.jobs, name, "order")
    return shop.replace(jobs=with_item(shop.jobs, index, shop.jobs[index].replace(**changes)))


def _with_stops(shop: Shop, stops: Iterable[Downtime]) -> list[Downtime]:
    return [*shop.downtime, *(stop for stop in stops if stop not in shop.downtime)]


def _absent(person: Employee, shifts: Collection[int]) -> Employee:
    if set(shifts) <= set(person.unavailable):
        return person
    return person.replace(unavailable=sorted({*person.unavailable, *shifts}))


EDITS = (PinOperation, AddDowntime, AddAbsence, CloseShift, ChangeOrder, AddOrder)
