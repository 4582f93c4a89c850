"""Seeded rosters of one to five rows, and all their plans by enumeration."""

import random
from functools import cache
from itertools import count

from formulations.roster.network import TooLargeError
from formulations.roster.rules import stretches, violations
from hybrid import check
from hybrid.roster import Roster, RosterPlan

_TIMES = [(360, 480), (840, 480), (1320, 480), (1200, 600), (0, 300), (600, 840)]


class TooManyError(Exception):
    pass


def too_large(*_):
    """In place of what builds a graph."""
    raise TooLargeError


def every_plan(roster, most_nodes=6000):
    """One of each plan's rotations by whole weeks. Only the demand and the runs inside the cycle prune the search."""
    left = {shift.name: list(shift.demand) for shift in roster.shifts}
    left["-"] = [roster.employees - sum(column) for column in zip(*left.values(), strict=True)]
    runs = {shift.name: shift.run for shift in roster.shifts} | {"-": roster.off_run}
    nodes, days, plans = count(), [], {}

    def extend(run, block):
        if next(nodes) > most_nodes:
            raise TooManyError
        if len(days) == 7 * roster.employees:
            cycle = tuple(days)
            plans.setdefault(min(cycle[monday:] + cycle[:monday] for monday in range(0, len(cycle), 7)), cycle)
            return
        for name in (name for name in left if left[name][len(days) % 7] > 0):
            same = bool(days) and days[-1] == name
            short_run = days and not same and run < min(len(days), runs[days[-1]][0])
            short_block = name == "-" and 0 < block < min(len(days), roster.work_run[0])
            new_run, new_block = run * same + 1, (block + 1) * (name != "-")
            if not (short_run or short_block or new_run > runs[name][1] or new_block > roster.work_run[1]):
                left[name][len(days) % 7] -= 1
                days.append(name)
                extend(new_run, new_block)
                days.pop()
                left[name][len(days) % 7] += 1

    extend(0, 0)
    return [plan for plan in map(RosterPlan.of, plans.values()) if not violations(roster, plan)]


def _drawn(draw, weekly_rest):
    """Rules fitted loosely around a random cycle, which they sometimes shut out."""
    weeks, names = draw.randint(1, 5), "DAN"[: draw.choice([1, 2, 2, 3])]
    days = []
    while len(days) < 7 * weeks:
        for name in [*draw.sample(names, draw.randint(1, min(2, len(names)))), "-"]:
            days += [name] * draw.choice([1, 2, 2, 3, 3, 4] if name != "-" else [1, 2, 2, 3, 3, 4, 9])
    days = days[-7 * weeks :]

    def around(values, wanted):
        lengths = [run.length for run in stretches(values) if run.value == wanted] or [2]
        shortest = max(1, min(lengths) + draw.choice([-1, 0, 0, 0, 0, 0, 0, 0, 0, 1]))
        return [shortest, max(shortest, max(lengths) + draw.choice([0, 0, 1, 2, 3, 1000]))]

    shifts = [
        {"name": name, "start": start, "length": length, "run": around(days, name)}
        | {"demand": [days[weekday::7].count(name) for weekday in range(7)]}
        for name, (start, length) in zip(names, draw.sample(_TIMES, len(names)), strict=True)
    ]
    forbidden = [draw.choices(names + "-", k=draw.randint(2, 5)) for _ in range(draw.randint(0, 3))]
    rest = {"minutes": draw.choice([2160, 2400, 3000]), "reduced_minutes": draw.choice([600, 1440, 1900])}
    rest |= {"exceptions": draw.randint(0, 2), "span": draw.choice([1, 2, 3, 4, 4, 5])}
    return Roster.parse(
        {
            "employees": weeks,
            "shifts": shifts,
            "work_run": around([day != "-" for day in days], True),
            "off_run": around(days, "-"),
            "forbidden": forbidden,
            "weekly_rest": rest if weekly_rest else None,
        }
    )


@cache
def tiny_roster(seed, weekly_rest=False):
    """A roster, and the objectives of each of its plans. Every fifth may have none; the others have a choice."""
    draw = random.Random(seed)
    while True:
        roster = _drawn(draw, weekly_rest)
        try:
            plans = every_plan(roster)
        except TooManyError:
            continue
        values = list({tuple(found.items()): found for found in (check(roster, p).objectives for p in plans)}.values())
        if len(values) > 2 or seed % 5 == 0:
            return roster, values


def pareto(values, names):
    points = {tuple(value[name] for name in names) for value in values}
    return sorted(
        p for p in points if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)
    )
