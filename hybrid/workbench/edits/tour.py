"""The edits of a tour."""

from collections.abc import Hashable
from typing import ClassVar, Self

from formulations.core.errors import InputError
from formulations.core.records import Name
from formulations.core.wording import Wording
from formulations.tour.plan import teams_of
from hybrid.tour import Tour
from hybrid.workbench.edits.edit import Edit, index_of, with_item
from hybrid.workbench.edits.times import Time, interval_in, kept


class TourEdit(Edit[Tour]):
    """A change to a tour."""

    kind: ClassVar[str] = "tour"


class PinTask(TourEdit):
    """Pins a task to these people, in place of its earlier pins. With nobody, it frees the task."""

    name: ClassVar[str] = "give"

    task: Name
    people: tuple[Name, ...] = ()

    @property
    def target(self) -> Hashable:
        return self.name, self.task

    def _settled(self, tour: Tour) -> Self:
        task = tour.tasks[index_of(tour.tasks, self.task, "task")]
        for name in self.people:
            person = tour.employees[index_of(tour.employees, name, "person")]
            if not person.is_qualified(task):
                raise InputError(f"{name} is not qualified for {self.task}")
        people = " and ".join(self.people)
        return self.replace(words=f"Give {self.task} to {people}" if people else f"Unpin {self.task}")

    def _applied(self, tour: Tour) -> Tour:
        index_of(tour.tasks, self.task, "task")
        return tour.replace(assignments=tour.entries(teams_of(tour.assignments) | {self.task: self.people}))


class AddLeave(TourEdit):
    """Makes a person unavailable for an interval."""

    name: ClassVar[str] = "leave"

    person: Name
    start: Time
    end: Time

    def _settled(self, tour: Tour) -> Self:
        start, end = interval_in(tour, self.start, self.end)
        words = f"{self.person} is away, {Wording(tour).interval(start, end)}"
        return self.replace(start=kept(tour, start), end=kept(tour, end), words=words)

    def _applied(self, tour: Tour) -> Tour:
        index = index_of(tour.employees, self.person, "person")
        person = tour.employees[index]
        interval = interval_in(tour, self.start, self.end)
        if interval in person.unavailable:
            return tour
        absent = person.replace(unavailable=[*person.unavailable, interval])
        return tour.replace(employees=with_item(tour.employees, index, absent))


EDITS = (PinTask, AddLeave)
