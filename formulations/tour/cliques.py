"""The linear part of the exact model, and so its relaxation: of tasks that all clash, a person does at most one."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from formulations.modelling.integer_program import IntegerProgram
from formulations.modelling.relaxation import Label
from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.problem import MOVES
from relaxations.lp import Ints


class CliqueModel:
    """Each task may go to those that `choices` allows, or if it has none stays as in `owners`.

    `counted` are the tasks that count as unassigned. With some left out, the model is a relaxation.
    """

    def __init__(self, tour: IndexedTour, choices: Flags, owners: Ints, counted: Flags) -> None:
        self.tour, self.program = tour, IntegerProgram()
        self.owners = np.where(choices.any(axis=1), NOBODY, owners)
        kept = np.concatenate([self.owners, tour.fixed[len(tour) :]])
        self.items: dict[int, dict[int, int]] = {}  # by person and item, the column
        for person in np.flatnonzero(choices.any(axis=0)).tolist():
            items = sorted([*np.flatnonzero(choices[:, person]), *np.flatnonzero(kept == person)], key=tour.start.item)
            forced = [int(person in (kept[item], tour.fixed[item])) for item in items]
            self.items[person] = {int(i): self.program.column(1, lower=f) for i, f in zip(items, forced, strict=True)}
        self._open = [(t, p, c) for p, mine in self.items.items() for t, c in mine.items() if kept[t] == NOBODY]
        self.objectives = {"unassigned": self._add_cover(counted), "employees_used": self._add_cliques()}
        self._add_workloads()
        self.objectives |= {"equity": self._add_equity()} | ({MOVES: self._add_moves()} if tour.tour.previous else {})

    @classmethod
    def whole(cls, tour: IndexedTour) -> "CliqueModel":
        return cls(tour, tour.able, tour.fixed[: len(tour)], np.ones(len(tour), bool))

    def _missing(self, count: int, columns: list[int]) -> int:
        missing = self.program.column(count)
        self.program.row(dict.fromkeys([*columns, missing], 1), count, count)
        return missing

    def _add_cover(self, counted: Flags) -> int:
        takers = defaultdict[int, dict[int, int]](dict)
        for task, _, column in self._open:
            takers[task][column] = 1
        for terms in takers.values():
            self.program.row(terms, high=1)
        return self._missing(
            int((counted & (self.owners == NOBODY)).sum()), [c for t, _, c in self._open if counted[t]]
        )

    def _add_cliques(self) -> int:
        tour, program, others = self.tour, self.program, set(self.owners.tolist()) - {NOBODY, *self.items}
        using = []
        for mine in self.items.values():
            using.append(used := program.column(1))
            items = np.array([item for item in mine if item < len(tour)])
            for clique in _cliques(tour, items):
                program.row({mine[item]: 1 for item in clique} | {used: -1}, high=0)
        total = program.column(len(tour.people), lower=len(others))
        program.row(dict.fromkeys(using, -1) | {total: 1}, len(others), len(others))
        return total

    def _add_workloads(self) -> None:
        tour, lengths = self.tour, (self.tour.end - self.tour.start).tolist()
        for mine in self.items.values():
            days = [
                ({c: lengths[i] for i, c in mine.items() if tour.day[i] == d}, tour.rules.max_daily_work)
                for d in range(7)
            ]
            for terms, most in (*days, ({c: lengths[i] for i, c in mine.items()}, tour.rules.max_weekly_work)):
                if sum(terms.values()) > most and tour.tour.rules:
                    self.program.row(terms, high=most)

    def _add_equity(self) -> int:
        tour, program, given = self.tour, self.program, self.owners != NOBODY
        gaps = np.bincount(self.owners[given], tour.minutes[given], len(tour.people)).astype(int) - tour.target
        others, reach = np.delete(gaps, list(self.items)).tolist(), (int(-tour.target.max()), tour.tour.latest_end)
        low, high = (
            program.column(min([reach[1], *others]), lower=reach[0]),
            program.column(reach[1], lower=max([reach[0], *others])),
        )
        for person, mine in self.items.items():
            load = {column: int(tour.minutes[item]) for item, column in mine.items() if item < len(tour)}
            program.row(load | {low: -1}, low=int(tour.target[person]))
            program.row(load | {high: -1}, high=int(tour.target[person]))
        return program.total({high: 1, low: -1}, reach[1] - reach[0])

    def _add_moves(self) -> int:
        previous = self.tour.previous
        staying = [column for task, person, column in self._open if previous[task] == person]
        return self._missing(int(((previous != NOBODY) & (previous != self.owners)).sum()), staying)

    def values_of(self, owners: Ints) -> list[tuple[int, int]]:
        return [(column, int(owners[task] == person)) for task, person, column in self._open]

    def read(self, values: Ints) -> Ints:
        owners = self.owners.copy()
        for task, person, column in self._open:
            if values[column]:
                owners[task] = person
        return owners

    def labels(self) -> dict[int, Label]:
        names = list(self.tour.people)
        does: dict[int, Label] = {
            c: ("does", names[person], self.tour.tasks[task].name) for task, person, c in self._open
        }
        return does | {column: (name,) for name, column in self.objectives.items()}


def _cliques(tour: IndexedTour, items: Ints) -> Iterator[list[int]]:
    """The largest sets that overlap at one time, each with what else clashes with all of it."""
    clashes, start, end = tour.clashes(items, items), tour.start[items], tour.end[items]
    np.fill_diagonal(clashes, False)
    for time, following in zip(start.tolist(), [*start[1:].tolist(), tour.tour.latest_end], strict=True):
        members = (start <= time) & (time < end)
        if end[members].min() <= following:
            clique, further = np.flatnonzero(members).tolist(), clashes[members].all(axis=0)
            while further.any():
                clique.append(int(further.argmax()))
                further &= clashes[clique[-1]]
            yield items[clique].tolist()
