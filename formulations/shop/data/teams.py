"""A shop's people as teams of interchangeable members, and the way between head counts and named assignments."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache

import numpy as np

from formulations.shop.crew import Employee
from formulations.shop.plan import Assignment
from formulations.shop.problem import Shop
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE, Crew, ShiftRuns


class Teams:
    """With `merge`, people who are alike in all that matters form one team; otherwise each is their own.

    `people` is always an array of head counts by team, activity and shift.
    """

    def __init__(self, shop: Shop, activities: Mapping[str, int], *, merge: bool) -> None:
        self._shop, self._activities = shop, activities
        self._steps = cache(lambda amount: int(Fraction(amount) / shop.cost_step))
        previous = shop.previous.assignments if shop.previous else ()
        named = {row.employee for row in (*shop.assignments, *previous)}
        members: dict[object, list[Employee]] = defaultdict(list)
        costs: dict[object, Ints] = {}
        for person in shop.employees:
            mine = self._costs_of(person)
            alike = (mine.tobytes(), person.max_shifts) if merge and person.name not in named else person.name
            members[alike].append(person)
            costs[alike] = mine
        self.members = list(members.values())
        self._team_of = {person.name: team for team, people in enumerate(self.members) for person in people}
        self._costs = np.array(list(costs.values()), np.int64).reshape(
            len(costs), len(activities), shop.shift_count or 1
        )
        self.crew = Crew(
            size=np.array([len(people) for people in self.members], np.int64),
            costs=self._costs,
            pinned=self.people_of(shop.assignments),
            limits=tuple((limit.window, limit.max_shifts) for limit in shop.work_limits),
            calendar_runs=self._calendar_runs(),
        )
        self.previous = self.people_of(set(previous))  # those of the previous plan's assignments that can be kept

    def _costs_of(self, person: Employee) -> Ints:
        """By activity and shift, in steps."""
        shifts = np.arange(self._shop.shift_count or 1)
        costs = np.full((len(self._activities), len(shifts)), UNAVAILABLE)
        for activity in person.costs.keys() & self._activities.keys():
            rate = person.costs[activity]
            if isinstance(rate, dict):
                by_name = {name: self._steps(amount) for name, amount in rate.items()}
                row = [by_name.get(shift.name, UNAVAILABLE) for shift in self._shop.timeline.shifts]
            else:
                row = list(map(self._steps, person.rates(activity)))
            costs[self._activities[activity]] = np.take(row, shifts, mode="wrap")
        costs[:, [shift for shift in person.unavailable if shift < len(shifts)]] = UNAVAILABLE
        return costs

    def _calendar_runs(self) -> ShiftRuns | None:
        """`min_rest` and `max_shifts`, as limits on runs of consecutive shifts."""
        shop = self._shop
        limits = [people[0].max_shifts for people in self.members]
        rests = shop.timeline.rest_runs(shop.min_rest) if shop.min_rest else []
        periods = shop.timeline.period_runs() if any(limit is not None for limit in limits) else []
        if not (rests or periods):
            return None
        most = [[1] * len(rests) + [len(run) if limit is None else limit for run in periods] for limit in limits]
        first, end = np.array([(run.start, run.stop) for run in rests + periods], np.int64).T
        return ShiftRuns(first, end, np.array(most, np.int64).reshape(len(limits), len(first)))

    def people_of(self, assignments: Iterable[Assignment]) -> Ints:
        """Assignments that are impossible, or to an activity that no operation needs, are left out."""
        people = np.zeros_like(self._costs)
        for row in assignments:
            if row.employee in self._team_of and row.activity in self._activities and 0 <= row.shift < people.shape[2]:
                people[self._team_of[row.employee], self._activities[row.activity], row.shift] += 1
        return people * (self._costs != UNAVAILABLE)

    def assignments(self, people: Ints) -> tuple[Assignment, ...]:
        """Deal each team's shifts out in turn, which spreads them so evenly that each member keeps the limits."""
        activities, turns, rows = list(self._activities), [0] * len(self.members), []
        for shift, activity, team in np.argwhere(people.T).tolist():
            for _ in range(people[team, activity, shift]):
                person = self.members[team][turns[team] % len(self.members[team])]
                turns[team] += 1
                rows.append(Assignment(employee=person.name, shift=shift, activity=activities[activity]))
        return tuple(rows)

    def without_surplus(self, people: Ints, demand: Ints, *, keep_previous: bool = True) -> Ints:
        """Send home the dearest of those whom the demand does not need, unless they are pinned.

        To drop an assignment of the previous plan is a move, so by default those stay too.
        """
        kept = np.maximum(self.crew.pinned, self.previous) if keep_previous else self.crew.pinned
        needed, surplus = people.copy(), people.sum(axis=0) - demand[:, : people.shape[2]]
        for activity, shift in np.argwhere(surplus > 0):
            present, stays = needed[:, activity, shift], kept[:, activity, shift]
            for _ in range(min(surplus[activity, shift], np.maximum(0, present - stays).sum())):
                present[np.argmax(np.where(present > stays, self._costs[:, activity, shift], UNAVAILABLE))] -= 1
        return needed
