"""Rows that tie a person's tasks to their working days, far more tightly than cliques do.

A *ladder* is an order encoding: a Boolean, or *rung*, for each time at which a day could begin or end, which says that
it has begun by then, or lasts until then. The daily span and the daily rest become rows over two rungs, and fractions
of a day cannot be in two places.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from formulations.modelling.integer_program import IntegerProgram
from formulations.tour.cliques import CliqueModel


class _Day(NamedTuple):
    """The two ladders of one person's day: the times, each with its column."""

    starts: list[int]
    begun: list[int]  # the last says that the day is worked
    ends: list[int]
    lasting: list[int]


def add_ladders(model: CliqueModel) -> None:
    """Add the ladders of everybody but the shift workers, whose cliques say as much."""
    tour = model.tour
    for person, items in model.items.items():
        if not tour.tour.rules or person in model.shift_workers:
            continue
        rules, by_day = tour.contracts[person].rules, defaultdict(list)
        for item, column in items.items():
            by_day[tour.day.item(item)].append((tour.start.item(item), tour.end.item(item), column))
        days = [_add_day(model.program, spans, rules.max_daily_span) for spans in by_day.values()]
        for index, day in enumerate(days):
            for later in days[index + 1 :]:
                if later.starts[0] - day.ends[-1] >= rules.min_daily_rest:
                    break
                _add_rest(model.program, day, later, rules.min_daily_rest)


def _add_rest(program: IntegerProgram, day: _Day, later: _Day, rest: int) -> None:
    for end, lasting in zip(day.ends, day.lasting, strict=True):
        if too_soon := bisect_left(later.starts, end + rest):
            program.row({lasting: 1, later.begun[too_soon - 1]: 1}, high=1)


def _add_day(program: IntegerProgram, spans: list[tuple[int, int, int]], longest: int) -> _Day:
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
        too_late = bisect_right(ends, start + longest)
        if too_late < len(ends):
            program.row({lasting[too_late]: 1} | ({} if rung == worked else {rung: 1, worked: -1}), high=0)
    return _Day(starts, begun, ends, lasting)
