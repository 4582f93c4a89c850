"""The workload for the kernel. A task has only a window, and a preemptive no-overlap says that the work fits."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, PreemptiveDisjunctive, Window
from formulations.modelling.literals import FALSE, negated, on
from formulations.workload.indexed import IndexedWorkload, Pieces
from relaxations.capacity import Limit
from relaxations.lp import Ints

_MOST_TABLED = 400  # limits of one operator; a table grows with their square
_MOST_TRANSITIVE = 20


class WindowModel:
    """A start and an end for each task: the paper's (C1) to (C3). The subclasses add the operators."""

    def __init__(self, workload: IndexedWorkload, horizon: int) -> None:
        self.workload, self.horizon, self.model = workload, horizon, ConstraintModel()
        model, rows = self.model, list(zip(workload.head, workload.duration, workload.tail, strict=True))
        self.starts = [model.integer(head, horizon - tail - duration) for head, duration, tail in rows]
        self.ends = [model.integer(head + duration, horizon - tail) for head, duration, tail in rows]
        self.makespan = model.integer(workload.makespan_bound, horizon)
        for task, duration in enumerate(workload.duration):
            model.precede(self.starts[task], self.ends[task], duration)
            model.precede(self.ends[task], self.starts[task + 1] if task in workload.following else self.makespan, 0)

    def windows_of(self, operator: int) -> list[Window]:
        """The windows of an operator's tasks."""
        workload = self.workload
        return [Window(self.starts[i], self.ends[i], workload.duration[i]) for i in workload.tasks_of[operator]]

    def times_in(self, pieces: Pieces) -> tuple[Ints, Ints]:
        """Variables, and their values in a schedule."""
        return np.array(self.starts + self.ends), np.array([p[0][0] for p in pieces] + [p[-1][1] for p in pieces])


class RestModel(WindowModel):
    """Terrien and Briand's (C4) to (C6): a rest of variable length in each stretch between the limits' ends."""

    def __init__(self, workload: IndexedWorkload, horizon: int, active: Sequence[Sequence[Limit]]) -> None:
        super().__init__(workload, horizon)
        self.rests = [self._add_rests(limits) for limits in active]
        for operator, rests in enumerate(self.rests):
            self.model.preemptive_disjunctives.append(PreemptiveDisjunctive([*self.windows_of(operator), *rests]))

    def _add_rests(self, limits: Sequence[Limit]) -> list[Window]:
        model, times = self.model, sorted({time for limit in limits for time in limit[:2]})
        position, wanted = {time: index for index, time in enumerate(times)}, [0] * len(times)
        for limit in limits:
            for index in range(position[limit.start], position[limit.end]):
                wanted[index] = max(wanted[index], limit.rest)
        rests = [
            Window(model.integer(start, start), model.integer(end, end), 0, model.integer(0, min(most, end - start)))
            for (start, end), most in zip(pairwise(times), wanted, strict=False)
        ]
        for limit in limits:
            model.sum_at_least(
                ((1, rest.extra) for rest in rests[position[limit.start] : position[limit.end]]), limit.rest
            )
        return rests


class NestedModel(WindowModel):
    """The limits act through what an operator can do between two times. With `ordered`, Booleans place each pair.

    In a shortest schedule whose windows are as short as can be, two tasks of an operator follow one another, or one
    lies inside the other. It does so only if its job held it back until the other began, and needs it before the
    other ends: or else the two could trade their hours.
    """

    def __init__(self, workload: IndexedWorkload, horizon: int, *, ordered: bool) -> None:
        super().__init__(workload, horizon)
        self.comparisons: list[tuple[int, int, int]] = []  # a Boolean, and two variables: the first is not the later
        self.nestings: list[int] = []
        for operator, tasks in enumerate(workload.tasks_of):
            orders = self._add_orders(tasks) if ordered else ()
            limits, rolling = self._tabled(operator), workload.rolling[operator]
            self.model.preemptive_disjunctives.append(
                PreemptiveDisjunctive(self.windows_of(operator), orders, limits, rolling)
            )

    def _tabled(self, operator: int) -> list[Limit]:
        """One rolling limit alone needs no table. Otherwise what is left out makes the model a relaxation."""
        workload = self.workload
        rules = len(workload.rolling[operator])
        if rules == 1 and not workload.limits[operator]:
            return []
        limits = workload.limits_until(operator, self.horizon, every=1 + rules * self.horizon // _MOST_TABLED)
        return sorted(limits, key=lambda limit: -limit.rest)[: 2 * _MOST_TABLED]

    def _compare(self, earlier: int, later: int, gap: int) -> int:
        """A literal for `later >= earlier + gap`; its opposite asks for the reverse by at least 1."""
        holds = on(boolean := self.model.boolean())
        self.model.precede(earlier, later, gap, holds)
        self.model.precede(later, earlier, 1, negated(holds))
        self.comparisons.append((boolean, earlier, later))
        return holds

    def _add_orders(self, tasks: Sequence[int]) -> tuple[Ints, Ints]:
        """Literals by pair: the first ends before the second, and the first starts after the second."""
        ends_first, starts_last = np.full((2, len(tasks), len(tasks)), FALSE)
        for (i, one), (j, other) in combinations(enumerate(tasks), 2):
            ends, starts = self._add_pair(one, other)
            ends_first[i, j], ends_first[j, i] = ends, negated(ends)
            starts_last[i, j], starts_last[j, i] = negated(starts), starts
        for order in (ends_first.tolist(), starts_last.tolist()) if len(tasks) <= _MOST_TRANSITIVE else ():
            for i, j, k in combinations(range(len(tasks)), 3):
                self.model.clauses += [order[i][j], order[j][k], order[k][i]], [order[j][i], order[k][j], order[i][k]]
        return ends_first, starts_last

    def _add_pair(self, one: int, other: int) -> tuple[int, int]:
        """Literals for the first ending before the second, and starting before it."""
        model = self.model
        ends = self._compare(self.ends[one], self.ends[other], 1)
        starts = self._compare(self.starts[one], self.starts[other], 1)
        for first, second, ends_first, starts_first in (
            (one, other, ends, starts),
            (other, one, negated(ends), negated(starts)),
        ):
            wholly = self._compare(self.ends[first], self.starts[second], 0)
            model.clauses += [wholly, negated(ends_first), negated(starts_first)], [negated(wholly), ends_first]
            model.clauses.append([negated(wholly), starts_first])
            inside = self._nesting(first, second)
            model.clauses.append([negated(ends_first), starts_first, inside])
            model.any_of(negated(inside), ends_first)
            model.any_of(negated(inside), negated(starts_first))
        return ends, starts

    def _nesting(self, inner: int, outer: int) -> int:
        model, workload = self.model, self.workload
        if inner not in workload.following or inner - 1 not in workload.following:
            return FALSE
        self.nestings.append(boolean := model.boolean())
        model.precede(self.starts[outer], self.ends[inner - 1], 1, on(boolean))
        model.precede(self.starts[inner + 1], self.ends[outer], 1, on(boolean))
        return on(boolean)

    def times_in(self, pieces: Pieces) -> tuple[Ints, Ints]:
        """Variables, and their values in a schedule, with the Booleans that order each pair."""
        terms, times = super().times_in(pieces)
        by_term = np.zeros(len(self.model.lower), np.int64)
        by_term[terms] = times
        booleans, earlier, later = np.array(self.comparisons, np.int64).reshape(-1, 3).T
        return np.concatenate([terms, booleans]), np.concatenate([times, by_term[earlier] <= by_term[later]])
