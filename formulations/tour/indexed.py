"""A tour as arrays, with its tasks in order of time."""

from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.core.week import DAY
from formulations.tour.plan import TourPlan, teams_of
from formulations.tour.problem import LIMITS, Rules, Tour
from formulations.tour.rules import pinned_plan, violations
from formulations.tour.working_time import Contract, Span
from relaxations.lp import Ints

NOBODY = -1

Flags = NDArray[np.bool_]


class IndexedTour:
    """The data that the models and the searches share.

    An *item* is a task or, after those, a duty. A *place* is one person's part in a task; a task has as many as it
    takes people and could find them. A solution is an array of `owners`: the person in each place, or NOBODY.
    A *bundle* is the tasks that are given out as one: a `together` group, or any other task alone.
    """

    def __init__(self, tour: Tour) -> None:
        self.tour = tour
        self.tasks = sorted(tour.tasks, key=lambda task: (task.start, task.end))
        self.people = {person.name: index for index, person in enumerate(tour.employees)}
        self.contracts = [Contract(tour, person) for person in tour.employees]
        self.target = np.array([person.target for person in tour.employees], np.int64)
        self.days_before = np.array([contract.days_before for contract in self.contracts], np.int64)
        self.limits = {name: np.array([getattr(c.rules, name) for c in self.contracts], np.int64) for name in LIMITS}

        duties = [(*duty, index) for index, person in enumerate(tour.employees) for duty in person.duties]
        items = [(task.start, task.end, NOBODY) for task in self.tasks] + duties
        self.start, self.end, self.on_duty = np.array(items, np.int64).reshape(-1, 3).T  # by item
        self.day = np.maximum(0, (self.start - tour.in_force.day_starts) // DAY)
        self.minutes = (self.end - self.start)[: len(self)]

        firsts: dict[str | int, int] = {}
        bundles = [firsts.setdefault(task.together or index, index) for index, task in enumerate(self.tasks)]
        self.bundle = np.array(bundles, np.int64)  # by task, the first task of its bundle

    def __len__(self) -> int:
        return len(self.tasks)

    @cached_property
    def precheck(self) -> str | None:
        """Why there is no plan. With no such reason, leaving every task undone but the pinned ones is a plan."""
        broken = violations(self.tour, self._pinned_plan)
        return f"with only the duties and the pinned tasks, {broken[0].message}" if broken else None

    @cached_property
    def _pinned_plan(self) -> TourPlan:
        return pinned_plan(self.tour)

    @cached_property
    def pins(self) -> tuple[Ints, Ints]:
        """The tasks and the people of the pairs that every plan has."""
        return self._pairs(self._pinned_plan.teams)

    @cached_property
    def previous(self) -> tuple[Ints, Ints]:
        """The tasks and the people of the `previous` pairs that a plan could keep."""
        tasks, people = self._pairs(teams_of(self.tour.previous))
        possible = self.able[tasks, people]
        return tasks[possible], people[possible]

    @cached_property
    def forced_moves(self) -> int:
        """How many of the `previous` pairs no plan can keep."""
        teams = teams_of(self.tour.previous)
        return sum(len(teams.get(task.name, ())) for task in self.tasks) - len(self.previous[0])

    def _pairs(self, teams: dict[str, tuple[str, ...]]) -> tuple[Ints, Ints]:
        named = ((index, name) for index, task in enumerate(self.tasks) for name in teams.get(task.name, ()))
        pairs = [(index, self.people[name]) for index, name in named if name in self.people]
        tasks, people = np.array(pairs, np.int64).reshape(-1, 2).T
        return tasks, people

    def clashes(self, one: Ints, other: Ints, rules: Rules) -> Flags:
        """For each pair of items, say whether overlap, the daily span or the daily rest keeps one person from both."""
        gap = np.maximum(self.start[one, None] - self.end[other], self.start[other] - self.end[one, None])
        span = np.maximum(self.end[one, None] - self.start[other], self.end[other] - self.start[one, None])
        same_day = self.day[one, None] == self.day[other]
        return (gap < 0) | np.where(same_day, span > rules.max_daily_span, gap < rules.min_daily_rest)

    @cached_property
    def able(self) -> Flags:
        """By task and person: pinned to it, or else qualified, available, and with nothing fixed in the way."""
        able, tasks, (pinned_tasks, pinned_people) = self._qualified(), np.arange(len(self)), self.pins
        start, end = self.start[tasks], self.end[tasks]
        for index, (person, contract) in enumerate(zip(self.tour.employees, self.contracts, strict=True)):
            rules = contract.rules
            allowed = self.minutes <= min(rules.max_daily_work, rules.max_daily_span, rules.max_weekly_work)
            for away_from, away_until in person.unavailable:
                allowed &= (end <= away_from) | (away_until <= start)
            if person.available is not None:
                allowed &= _inside(start, end, person.available)
            if contract.days_before >= rules.max_days_in_a_row:
                allowed &= (self.day[tasks] > 0) & (rules.max_days_in_a_row > 0)
            fixed = np.concatenate([pinned_tasks[pinned_people == index], np.flatnonzero(self.on_duty == index)])
            able[:, index] &= allowed & ~self.clashes(tasks, fixed, rules).any(axis=1)
        self._restrict_to_whole_groups(able)
        able[np.bincount(pinned_tasks, minlength=len(self)) >= [task.people for task in self.tasks]] = False
        able[self.pins] = True
        return able

    def _qualified(self) -> Flags:
        qualified = np.ones((len(self), len(self.people)), bool)
        skilled: dict[str | None, Flags] = {}
        for index, task in enumerate(self.tasks):
            if task.skill not in skilled:
                skilled[task.skill] = np.array([task.skill in (None, *p.skills) for p in self.tour.employees])
            qualified[index] = skilled[task.skill]
            if task.qualified is not None:
                listed = [self.people[name] for name in task.qualified]
                qualified[index] &= np.bincount(listed, minlength=len(self.people)) > 0
        return qualified

    def _restrict_to_whole_groups(self, able: Flags) -> None:
        """Somebody is able to do a task of a `together` group only if their contract allows all of it."""
        groups = defaultdict[int, list[int]](list)
        for task in np.flatnonzero(self.bundle != np.arange(len(self))).tolist():
            groups[int(self.bundle[task])].append(task)
        alike = defaultdict[tuple[Rules, int], list[int]](list)
        for person, contract in enumerate(self.contracts if groups else ()):
            alike[contract.rules, contract.days_before].append(person)
        off_duty = (self.tour.employees[people[0]].replace(duties=()) for people in alike.values())
        contracts = [Contract(self.tour, person) for person in off_duty]
        for first, others in groups.items():
            members = [first, *others]
            allowed = np.logical_and.reduce(able[members])
            for contract, people in zip(contracts, alike.values(), strict=True):
                allowed[people] &= contract.allows(self.tasks[task] for task in members)
            able[members] = allowed

    @cached_property
    def takers(self) -> Ints:
        """By task, how many people are able to do it."""
        return self.able.sum(axis=1)

    @cached_property
    def choices(self) -> int:
        """How many pairs of a task and an able person there are: the size of the exact model."""
        return int(self.takers.sum())

    @cached_property
    def place_counts(self) -> Ints:
        """By task, how many places it has."""
        return np.minimum(self.takers, np.array([task.people for task in self.tasks], np.int64))

    @cached_property
    def first_place(self) -> Ints:
        """By task, where its places begin; and at the end, how many places there are."""
        return np.concatenate([[0], np.cumsum(self.place_counts)])

    @cached_property
    def task_at(self) -> Ints:
        """By place, its task."""
        return np.repeat(np.arange(len(self)), self.place_counts)

    @property
    def unfillable(self) -> int:
        """How many people the tasks take beyond those who are able to do them."""
        return self.tour.places - len(self.task_at)

    @cached_property
    def pinned_owners(self) -> Ints:
        """The solution that has only the pins."""
        return self.owners_from(*self.pins)

    def whole_bundles(self, tasks: Flags) -> Flags:
        """Widen a set of tasks by those that go together with one of them."""
        return np.isin(self.bundle, self.bundle[tasks])

    def gaps(self, owners: Ints) -> Ints:
        """Return each person's minutes of tasks less their target."""
        tasks, people = self.pairs_of(owners)
        return np.bincount(people, self.minutes[tasks], len(self.people)).astype(np.int64) - self.target

    def open_tasks(self, owners: Ints) -> Ints:
        """Return the task of each open place."""
        return self.task_at[owners == NOBODY]

    def pairs_of(self, owners: Ints) -> tuple[Ints, Ints]:
        """Return the task and the person of each filled place."""
        filled = owners != NOBODY
        return self.task_at[filled], owners[filled]

    def owners_from(self, tasks: Ints, people: Ints) -> Ints:
        """Put the pairs of a valid plan into places. Pinned people come first, so they always have the same ones."""
        count = len(self.people)
        is_pinned = np.isin(tasks * count + people, self.pins[0] * count + self.pins[1])
        order = np.lexsort([people, ~is_pinned, tasks])
        tasks, people = tasks[order], people[order]
        owners = np.full(len(self.task_at), NOBODY)
        owners[self.first_place[tasks] + np.arange(len(tasks)) - np.searchsorted(tasks, tasks)] = people
        return owners

    def owners_of(self, plan: TourPlan) -> Ints:
        """Turn a valid plan into a solution."""
        return self.owners_from(*self._pairs(plan.teams))

    def plan(self, owners: Ints) -> TourPlan:
        """Turn a solution into a plan, with each team in the order of the employees."""
        names, teams = list(self.people), defaultdict[str, list[str]](list)
        tasks, people = self.pairs_of(owners)
        order = np.argsort(people)
        for task, person in zip(tasks[order].tolist(), people[order].tolist(), strict=True):
            teams[self.tasks[task].name].append(names[person])
        return TourPlan.model_construct(assignments=dict(self.tour.entries(teams)))


def _inside(start: Ints, end: Ints, intervals: tuple[Span, ...]) -> Flags:
    """Say for each span whether it lies inside the union of the intervals."""
    opens, closes = [-1], [-1]
    for begins, ends in sorted(map(tuple, intervals)):
        if begins > closes[-1]:
            opens.append(begins)
            closes.append(ends)
        closes[-1] = max(closes[-1], ends)
    return end <= np.array(closes)[np.searchsorted(opens, start, side="right") - 1]
