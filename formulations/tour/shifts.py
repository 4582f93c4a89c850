"""Linear rows for the rest of the rules, for people who can do at most one item a day, as on a ward.

Such a person works on a day exactly if the sum of that day's columns is 1, and their cliques already hold the daily
span and the daily rest. So the model needs no variables for the start and the end of a day.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from formulations.core.week import WEEK
from formulations.tour.cliques import CliqueModel
from formulations.tour.working_time import Contract


def add_shift_rows(model: CliqueModel) -> None:
    """Add the days in a row and the weekly rest of each shift worker."""
    for person in sorted(model.shift_workers):
        _add_days_in_a_row(model, person)
        _add_weekly_rests(model, person)


def overlong_runs(contract: Contract) -> Iterator[range]:
    """List the shortest runs of days that cannot all be worked."""
    most = contract.rules.max_days_in_a_row
    yield range(max(1, most + 1 - contract.days_before))
    yield from (range(first, first + most + 1) for first in range(1, 7 * contract.weeks - most))


def rest_beginnings(contract: Contract, week: int) -> tuple[int, int]:
    """Return the earliest and the latest start of a rest of the least length that counts for a week."""
    length = contract.rules.min_weekly_rest
    return max(0, week * WEEK - length + 1), min((week + 1) * WEEK - 1, contract.weeks * WEEK - length)


def _add_days_in_a_row(model: CliqueModel, person: int) -> None:
    by_day = defaultdict[int, list[int]](list)
    for item, column in model.items[person].items():
        by_day[model.tour.day.item(item)].append(column)
    for run in overlong_runs(model.tour.contracts[person]):
        if all(day in by_day for day in run):
            model.program.row({column: 1 for day in run for column in by_day[day]}, high=len(run) - 1)


def _add_weekly_rests(model: CliqueModel, person: int) -> None:
    """Choose for each week one of the possible rests, which shuts out the items that overlap it."""
    tour, program, mine = model.tour, model.program, model.items[person]
    contract = tour.contracts[person]
    for week in range(contract.weeks if contract.rules.min_weekly_rest else 0):
        rests = _items_shut_out(model, person, *rest_beginnings(contract, week))
        if frozenset() in rests:
            continue
        chosen = [program.column(1) for _ in rests]
        program.row(dict.fromkeys(chosen, 1), 1, 1)
        rests_of = defaultdict[tuple[int, ...], list[int]](list)  # by the columns of one day that they shut out
        for rest, items in zip(chosen, rests, strict=True):
            by_day = defaultdict[int, list[int]](list)
            for item in sorted(items):
                by_day[tour.day.item(item)].append(mine[item])
            for columns in by_day.values():
                rests_of[tuple(columns)].append(rest)
        for shut_out, its_rests in rests_of.items():
            program.row(dict.fromkeys([*shut_out, *its_rests], 1), high=1)


def _items_shut_out(model: CliqueModel, person: int, earliest: int, latest: int) -> list[frozenset[int]]:
    """Return the minimal sets of items that a rest overlaps. It can always begin at once, or as an item ends."""
    tour, mine = model.tour, model.items[person]
    length = tour.contracts[person].rules.min_weekly_rest
    items = list(mine)
    starts, ends = tour.start[items].tolist(), tour.end[items].tolist()
    longest = max(map(int.__sub__, ends, starts))
    found = []
    for begins in sorted({earliest, *(end for end in ends if earliest < end <= latest)}):
        near = range(bisect_right(starts, begins - longest), bisect_left(starts, begins + length))
        shut_out = frozenset(items[index] for index in near if ends[index] > begins)
        if shut_out not in found and not any(model.program.lower[mine[item]] for item in shut_out):
            found.append(shut_out)
    return [one for one in found if not any(other < one for other in found)]
