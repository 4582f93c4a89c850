"""A tour as arrays, with its tasks in order of time."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.core.week import DAY
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Tour
from formulations.tour.rules import violations
from relaxations.lp import Ints

NOBODY = -1

Flags = NDArray[np.bool_]


class IndexedTour:
    """An *item* is a task or, after those, a duty. `fixed` gives the person of each duty and pinned task."""

    def __init__(self, tour: Tour) -> None:
        self.tour, self.rules = tour, tour.in_force
        self.tasks = sorted(tour.tasks, key=lambda task: (task.start, task.end))
        self.people = {person.name: index for index, person in enumerate(tour.employees)}
        duties = [(*duty, index) for index, person in enumerate(tour.employees) for duty in person.duties]
        pins = [(t.start, t.end, self.people.get(str(tour.assignments.get(t.name, "")), NOBODY)) for t in self.tasks]
        self.start, self.end, self.fixed = np.array(pins + duties, np.int64).reshape(-1, 3).T
        self.day = np.maximum(0, (self.start - self.rules.day_starts) // DAY)
        self.minutes = (self.end - self.start)[: len(self)]
        self.target = np.array([person.target for person in tour.employees], np.int64)
        self.days_before = np.array(
            [person.days_worked_before * bool(tour.rules) for person in tour.employees], np.int64
        )

    def __len__(self) -> int:
        return len(self.tasks)

    @cached_property
    def precheck(self) -> str | None:
        """With none, leaving every other task undone is a plan."""
        broken = violations(self.tour, TourPlan(assignments=dict(self.tour.assignments)))
        return f"with only the duties and the pinned tasks, {broken[0].message}" if broken else None

    @cached_property
    def previous(self) -> Ints:
        """By task. Somebody who has left is a person past the last."""
        names = (self.tour.previous.get(task.name) for task in self.tasks)
        return np.array(
            [NOBODY if name is None else self.people.get(str(name), len(self.people)) for name in names], np.int64
        )

    def clashes(self, one: Ints, other: Ints) -> Flags:
        """For each pair, whether overlap, the daily span or the daily rest keeps one person from doing both."""
        gap = np.maximum(self.start[one, None] - self.end[other], self.start[other] - self.end[one, None])
        span = np.maximum(self.end[one, None] - self.start[other], self.end[other] - self.start[one, None])
        same_day = self.day[one, None] == self.day[other]
        return (gap < 0) | np.where(same_day, span > self.rules.max_daily_span, gap < self.rules.min_daily_rest)

    @cached_property
    def able(self) -> Flags:
        """By task and person: qualified, available, and with no fixed item in the way."""
        able, tasks, rules = np.ones((len(self), len(self.people)), bool), np.arange(len(self)), self.rules
        skilled: dict[str | None, Flags] = {}
        for index, task in enumerate(self.tasks):
            if task.skill not in skilled:
                skilled[task.skill] = np.array([task.skill in (None, *p.skills) for p in self.tour.employees])
            able[index] = skilled[task.skill]
            if task.qualified is not None:
                able[index] &= np.bincount([self.people[name] for name in task.qualified], minlength=able.shape[1]) > 0
        for index, person in enumerate(self.tour.employees):
            for start, end in person.unavailable:
                able[:, index] &= (self.end[tasks] <= start) | (end <= self.start[tasks])
            able[:, index] &= ~self.clashes(tasks, np.flatnonzero(self.fixed == index)).any(axis=1)
        able[self.minutes > min(rules.max_daily_work, rules.max_daily_span, rules.max_weekly_work)] = False
        able[np.ix_(self.day[tasks] == 0, self.days_before >= rules.max_days_in_a_row)] = False
        pinned = np.flatnonzero(self.fixed[tasks] != NOBODY)
        able[pinned] = self.fixed[pinned, None] == np.arange(able.shape[1])
        return able

    def plan(self, owners: Ints) -> TourPlan:
        names = list(self.people)
        given = {task.name: names[who] for task, who in zip(self.tasks, owners.tolist(), strict=False) if who != NOBODY}
        return TourPlan(assignments={task.name: given[task.name] for task in self.tour.tasks if task.name in given})

    def owners_of(self, plan: TourPlan) -> Ints:
        return np.array(
            [self.people.get(str(plan.assignments.get(t.name) or ""), NOBODY) for t in self.tasks], np.int64
        )
