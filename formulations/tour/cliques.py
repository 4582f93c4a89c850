"""The linear part of the exact model, and so its relaxation: of tasks that all clash, a person does at most one."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from formulations.modelling.integer_program import IntegerProgram
from formulations.modelling.relaxation import Label
from formulations.tour.indexed import Flags, IndexedTour
from formulations.tour.problem import MOVES, Rules
from relaxations.lp import Ints


class CliqueModel:
    """A Boolean for each task and person that `choices` allows, on top of the solution `kept`, which stays as it is.

    `kept` must hold the pins, and both must treat the tasks of a bundle alike. The objectives `unassigned` and
    `moves` count what is unavoidable, and beyond that only the `counted` tasks. With some tasks left out of the
    model and not counted, it is a relaxation for those two.
    """

    def __init__(self, tour: IndexedTour, choices: Flags, kept: Ints, counted: Flags) -> None:
        self.tour, self.program = tour, IntegerProgram()
        self._kept = kept
        self._kept_tasks, self._kept_people = tour.pairs_of(kept)
        self._room = tour.place_counts - np.bincount(self._kept_tasks, minlength=len(tour))  # by task
        self.items: dict[int, dict[int, int]] = {}  # by person and item, in order of time: the column
        self._open: list[tuple[int, int, int]] = []  # the task, the person and the column of each choice
        self.shift_workers: set[int] = set()  # those who can do at most one item in any day
        for person in np.flatnonzero(choices.any(axis=0)).tolist():
            self._add_columns(person, np.flatnonzero(choices[:, person]))
        self.lacking = self._add_cover()  # by task, the column of its places that stay open
        self._add_bundles()
        self._add_workloads()
        self.objectives = {
            "unassigned": self._add_unassigned(counted),
            "employees_used": self._add_cliques(),
            "equity": self._add_equity(),
        }
        if tour.tour.previous:
            self.objectives[MOVES] = self._add_moves(counted)

    @classmethod
    def whole(cls, tour: IndexedTour) -> "CliqueModel":
        """Model every choice of the tour."""
        return cls(tour, tour.able, tour.pinned_owners, np.ones(len(tour), bool))

    def _add_columns(self, person: int, offered: Ints) -> None:
        tour = self.tour
        fixed = {*self._kept_tasks[self._kept_people == person].tolist()}
        fixed.update(np.flatnonzero(tour.on_duty == person).tolist())
        items = sorted(fixed.union(offered.tolist()), key=lambda item: (tour.start.item(item), item))
        mine = self.items[person] = {item: self.program.column(1, lower=int(item in fixed)) for item in items}
        self._open += [(item, person, column) for item, column in mine.items() if item not in fixed]
        if tour.tour.rules and _has_one_item_a_day(tour, np.array(items), tour.contracts[person].rules):
            self.shift_workers.add(person)

    def _add_cover(self) -> dict[int, int]:
        """Return for each task that has choices a column for its places that stay open."""
        takers = defaultdict[int, list[int]](list)
        for task, _, column in self._open:
            takers[task].append(column)
        return {task: self._add_shortfall(int(self._room[task]), columns) for task, columns in takers.items()}

    def _add_shortfall(self, count: int, columns: list[int]) -> int:
        """Return a new column for what the sum of some columns lacks of a count."""
        shortfall = self.program.column(count)
        self.program.row(dict.fromkeys([*columns, shortfall], 1), count, count)
        return shortfall

    def _add_bundles(self) -> None:
        bundle = self.tour.bundle.tolist()
        for task, person, column in self._open:
            if bundle[task] != task:
                self.program.row({column: 1, self.items[person][bundle[task]]: -1}, 0, 0)

    def _add_workloads(self) -> None:
        """Limit the work in each day and in each week."""
        tour = self.tour
        lengths, days = (tour.end - tour.start).tolist(), tour.day.tolist()
        for person, mine in self.items.items() if tour.tour.rules else ():
            rules = tour.contracts[person].rules
            for days_in_period, most in ((1, rules.max_daily_work), (7, rules.max_weekly_work)):
                periods = defaultdict[int, dict[int, int]](dict)
                for item, column in mine.items():
                    periods[days[item] // days_in_period][column] = lengths[item]
                for terms in periods.values() if days_in_period > 1 or person not in self.shift_workers else ():
                    if sum(terms.values()) > most:
                        self._add_knapsack(terms, most)

    def _add_knapsack(self, lengths: dict[int, int], most: int) -> None:
        """Limit the minutes, and also the number of items where the LP could otherwise take a part of one more."""
        self.program.row(lengths, high=most)
        shortest = min(lengths.values())
        if most % shortest and most // shortest * max(lengths.values()) < 2 * most:
            self.program.row({column: length // shortest for column, length in lengths.items()}, high=most // shortest)

    def _add_unassigned(self, counted: Flags) -> int:
        count = self.tour.unfillable + int(self._room[counted].sum())
        settled = count - sum(int(self._room[task]) for task in self.lacking if counted[task])
        total = self.program.column(count)
        terms = {column: -1 for task, column in self.lacking.items() if counted[task]}
        self.program.row(terms | {total: 1}, settled, settled)
        return total

    def _add_cliques(self) -> int:
        """Return a column for the employees used: a clique holds a task only if its person is one of them."""
        tour, program, using = self.tour, self.program, []
        for person, mine in self.items.items():
            used = program.column(1)
            using.append(used)
            tasks = np.array([item for item in mine if item < len(tour)])
            find = _shift_cliques if person in self.shift_workers else _cliques
            for clique in find(tour, tasks, tour.contracts[person].rules):
                program.row({mine[task]: 1 for task in clique} | {used: -1}, high=0)
        others = len(set(self._kept_people.tolist()).difference(self.items))
        total = program.column(len(tour.people), lower=others)
        program.row(dict.fromkeys(using, -1) | {total: 1}, others, others)
        return total

    def _add_equity(self) -> int:
        tour, program, gaps = self.tour, self.program, self.tour.gaps(self._kept)
        others = np.delete(gaps, list(self.items)).tolist()
        least, most = int(-tour.target.max()), tour.tour.latest_end
        low = program.column(min([most, *others]), lower=least)
        high = program.column(most, lower=max([least, *others]))
        minutes = tour.minutes.tolist()
        for person, mine in self.items.items():
            load = {column: minutes[item] for item, column in mine.items() if item < len(tour)}
            program.row(load | {low: -1}, low=int(tour.target[person]))
            program.row(load | {high: -1}, high=int(tour.target[person]))
        # The mean gap lies between the two. The rows above imply it, but propagation alone would not see that.
        undone = {column: minutes[task] for task, column in self.lacking.items()}
        full = int(gaps.sum()) + sum(minutes[task] * int(self._room[task]) for task in self.lacking)
        program.row(undone | {low: len(gaps)}, high=full)
        program.row(undone | {high: len(gaps)}, low=full)
        return program.total({high: 1, low: -1}, most - least)

    def _add_moves(self, counted: Flags) -> int:
        tasks, people = self.tour.previous
        at_stake = _pair_set(tasks[counted[tasks]], people[counted[tasks]])
        at_stake -= _pair_set(self._kept_tasks, self._kept_people)
        staying = [column for task, person, column in self._open if (task, person) in at_stake]
        total = self._add_shortfall(self.tour.forced_moves + len(at_stake), staying)
        self.program.lower[total] = self.tour.forced_moves
        return total

    def values_of(self, owners: Ints) -> list[tuple[int, int]]:
        """Return each choice's column with its value in a solution."""
        pairs = _pair_set(*self.tour.pairs_of(owners))
        return [(column, int((task, person) in pairs)) for task, person, column in self._open]

    def read(self, values: Ints) -> Ints:
        """Turn the values of the columns into a solution."""
        tasks, people, columns = np.array(self._open, np.int64).reshape(-1, 3).T
        chosen = values[columns] > 0
        return self.tour.owners_from(
            np.concatenate([self._kept_tasks, tasks[chosen]]), np.concatenate([self._kept_people, people[chosen]])
        )

    def labels(self) -> dict[int, Label]:
        """Name the columns that a user of `relax` sees."""
        names, tasks = list(self.tour.people), self.tour.tasks
        labels: dict[int, Label] = {column: (name,) for name, column in self.objectives.items()}
        for person, mine in self.items.items():
            labels |= {c: ("does", names[person], tasks[item].name) for item, c in mine.items() if item < len(tasks)}
        return labels


def _pair_set(tasks: Ints, people: Ints) -> set[tuple[int, int]]:
    return set(zip(tasks.tolist(), people.tolist(), strict=True))


def _has_one_item_a_day(tour: IndexedTour, items: Ints, rules: Rules) -> bool:
    """Say whether, under the rules, any two of these items on one day clash. They are in order of time."""
    days = np.split(items, np.flatnonzero(np.diff(tour.day[items])) + 1)
    return all(tour.clashes(day, day, rules).all() for day in days if len(day) > 1)


def _cliques(tour: IndexedTour, tasks: Ints, rules: Rules) -> Iterator[list[int]]:
    """Find the largest sets that overlap at one time, and grow each by what else clashes with all of it."""
    clashes, start, end = tour.clashes(tasks, tasks, rules), tour.start[tasks], tour.end[tasks]
    np.fill_diagonal(clashes, False)
    for members in _overlapping(start, end):
        clique, further = np.flatnonzero(members).tolist(), clashes[members].all(axis=0)
        while further.any():
            clique.append(int(further.argmax()))
            further &= clashes[clique[-1]]
        yield tasks[clique].tolist()


def _shift_cliques(tour: IndexedTour, tasks: Ints, rules: Rules) -> Iterator[list[int]]:
    """Cover every clash of somebody who does one task a day: each day's tasks, and those that overlap with a rest."""
    days = tour.day[tasks]
    cliques = [tasks[days == day] for day in np.unique(days)]
    cliques += [tasks[members] for members in _overlapping(tour.start[tasks], tour.end[tasks] + rules.min_daily_rest)]
    for clique in dict.fromkeys(tuple(clique.tolist()) for clique in cliques):
        yield list(clique)


def _overlapping(start: Ints, end: Ints) -> Iterator[Flags]:
    """Find the maximal sets of intervals that share a moment. The intervals are in order of their starts."""
    times = np.unique(start).tolist()
    for time, following in zip(times, [*times[1:], end.max()], strict=True):
        members = (start <= time) & (time < end)
        if end[members].min() <= following:
            yield members
