"""Rows that tie a person's tasks to their working days, far more tightly than cliques do.

A *ladder* has a Boolean for each time at which a day could begin or end: it has begun by then, or lasts until then.
The daily span and the daily rest become rows over two rungs, and fractions of a day cannot be in two places.
"""

from bisect import bisect_left, bisect_right
from itertools import combinations, pairwise
from typing import NamedTuple

from formulations.tour.cliques import CliqueModel


class _Day(NamedTuple):
    starts: list[int]
    begun: list[int]  # columns; the last says that the day is worked
    ends: list[int]
    lasting: list[int]


def add_ladders(model: CliqueModel) -> None:
    tour, rules = model.tour, model.tour.rules
    for items in model.items.values() if tour.tour.rules else ():
        spans = [(int(tour.day[i]), int(tour.start[i]), int(tour.end[i]), column) for i, column in items.items()]
        days = [_add_day(model, today) for day in range(7) if (today := [s[1:] for s in spans if s[0] == day])]
        for day, later in combinations(days, 2):
            for end, lasting in zip(day.ends, day.lasting, strict=True):
                if too_soon := bisect_left(later.starts, end + rules.min_daily_rest):
                    model.program.row({lasting: 1, later.begun[too_soon - 1]: 1}, high=1)


def _add_day(model: CliqueModel, spans: list[tuple[int, int, int]]) -> _Day:
    program = model.program
    starts, ends = sorted({start for start, _, _ in spans}), sorted({end for _, end, _ in spans})
    begun, lasting = [program.column(1) for _ in starts], [program.column(1) for _ in ends]
    worked = begun[-1]
    for lower, higher in (*pairwise(begun), *pairwise(lasting[::-1])):
        program.row({lower: 1, higher: -1}, high=0)
    program.row({lasting[0]: 1, worked: -1}, 0, 0)
    for time in sorted({*starts, *(end - 1 for end in ends)}):
        terms = {column: 1 for start, end, column in spans if start <= time < end} | {worked: 1}
        for rung in (begun[bisect_right(starts, time) - 1], lasting[bisect_right(ends, time)]):
            terms[rung] = terms.get(rung, 0) - 1
        program.row(terms, high=0)
    for start, rung in zip(starts, begun, strict=True):
        if (too_late := bisect_right(ends, start + model.tour.rules.max_daily_span)) < len(ends):
            program.row({lasting[too_late]: 1} | ({} if rung == worked else {rung: 1, worked: -1}), high=0)
    return _Day(starts, begun, ends, lasting)
