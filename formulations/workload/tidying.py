"""Joins the pieces of a task wherever nothing keeps them apart."""

import time
from collections.abc import Iterator
from itertools import islice, takewhile

from formulations.workload.indexed import IndexedWorkload
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.timeline import Timeline

_Piece = tuple[int, int, int]  # start, end, task

_MOST_SECONDS = 1.0
_FURTHEST = 3  # later pieces of its task that a piece may join


def tidied(workload: Workload, plan: WorkloadPlan) -> WorkloadPlan:
    """A valid plan that ends no later. Two of a task's pieces are joined if only what lies between has to move."""
    tidier, deadline = _Tidier(IndexedWorkload(workload), plan), time.monotonic() + _MOST_SECONDS
    while sum(tidier.sweep(operator, deadline) for operator in range(len(workload.operators))):
        pass
    return tidier.plan()


class _Tidier:
    def __init__(self, workload: IndexedWorkload, plan: WorkloadPlan) -> None:
        self._workload, pieces = workload, workload.pieces_of(plan)
        self._first, self._last = [mine[0][0] for mine in pieces], [mine[-1][1] for mine in pieces]
        self._makespan = max(self._last, default=0)
        self._rows = [sorted((*span, task) for task in mine for span in pieces[task]) for mine in workload.tasks_of]

    def plan(self) -> WorkloadPlan:
        pieces: list[list[tuple[int, int]]] = [[] for _ in range(len(self._workload))]
        for start, end, task in (piece for row in self._rows for piece in row):
            pieces[task].append((start, end))
        return self._workload.plan(pieces)

    def sweep(self, operator: int, deadline: float) -> int:
        """Return the number of joins."""
        row, joins, one = self._rows[operator], 0, 0
        while one < len(row) and time.monotonic() < deadline:
            if joined := next(self._ways(operator, one), None):
                other, way = joined
                row[one : other + 1] = way
                self._first_and_last(row, {task for *_, task in way})
                joins += 1
            else:
                one += 1
        return joins

    def _ways(self, operator: int, one: int) -> Iterator[tuple[int, list[_Piece]]]:
        """To join a piece with a later one of its task: that one's index, and what replaces the stretch."""
        row = self._rows[operator]
        last = self._last[task := row[one][2]]
        within = takewhile(lambda index: row[index][0] < last, range(one + 1, len(row)))
        for other in islice((index for index in within if row[index][2] == task), _FURTHEST):
            ways = _joinings(row[one : other + 1])
            yield from ((other, way) for way in ways if self._fits(operator, one, other, way))

    def _first_and_last(self, row: list[_Piece], tasks: set[int]) -> None:
        for task in tasks:
            mine = [piece for piece in row if piece[2] == task]
            self._first[task], self._last[task] = mine[0][0], mine[-1][1]

    def _fits(self, operator: int, one: int, other: int, way: list[_Piece]) -> bool:
        workload, row = self._workload, self._rows[operator]
        opens, closes = row[one - 1][1] if one else 0, row[other + 1][0] if other + 1 < len(row) else self._makespan
        if way[0][0] < opens or way[-1][1] > closes:
            return False
        for start, end, task in way:
            too_early = task - 1 in workload.following and start < self._last[task - 1]
            if too_early or (task in workload.following and end > self._first[task + 1]):
                return False
        worked = Timeline(piece[:2] for piece in (*row[:one], *way, *row[other + 1 :]))
        if any(worked.work(start, end) > most for start, end, most in workload.limits[operator]):
            return False
        return not any(worked.windows_over(*rule) for rule in workload.rolling[operator])


def _joinings(pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    """The first and last are of one task. They become one at either end, growing inwards or outwards."""
    (start, first_end, task), *between, (last_start, end, _) = pieces
    length = first_end - start + end - last_start
    pushed, free = [(start, start + length, task)], start + length
    for begins, ends, other in between:
        pushed.append((max(begins, free), free := max(begins, free) + ends - begins, other))
    yield pushed
    pulled, free = [(end - length, end, task)], end - length
    for begins, ends, other in reversed(between):
        pulled.append((min(ends, free) - (ends - begins), min(ends, free), other))
        free = pulled[-1][0]
    yield pulled[::-1]
    yield [(first_end - length, first_end, task), *between]
    yield [*between, (last_start, last_start + length, task)]
