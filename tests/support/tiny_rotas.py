"""Seeded rosters with steps, ranges and hours, as plain data, and a brute force that shares no code with hybrid."""

import math
import random
from functools import cache
from itertools import count, groupby, pairwise, product

_TIMES = [(360, 480), (840, 480), (1320, 480), (1200, 720), (0, 300), (120, 600), (420, 720)]


class TooManyError(Exception):
    pass


def shift(name, start, length, demand, run=(1, 7), **more):
    return {"name": name, "start": start, "length": length, "run": run, "demand": demand} | more


def runs(cycle):
    """The value and the length of each run, or nothing if there is only one endless run."""
    cut = next((day for day in range(len(cycle)) if cycle[day] != cycle[day - 1]), None)
    return [] if cut is None else [(value, len(list(run))) for value, run in groupby(cycle[cut:] + cycle[:cut])]


def spans(data, days):
    """The start and the end of each shift in two laps of the cycle."""
    times = {s["name"]: (s["start"], s["start"] + s["length"]) for s in data["shifts"]}
    return [(1440 * day + times[s][0], 1440 * day + times[s][1]) for day, s in enumerate(days * 2) if s != "-"]


def figures(data, days):
    """The shortest rest, the days worked in each week, and the minutes worked in all."""
    worked = spans(data, days)
    rest = min(start - end for (_, end), (start, _) in pairwise(worked))
    weeks = [7 - days[monday : monday + 7].count("-") for monday in range(0, len(days), 7)]
    return rest, weeks, sum(end - start for start, end in worked) // 2


def _keeps_weekly_rest(rule, worked, rows):
    best = [(False, 0)] * rows
    for (_, begin), (end, _) in pairwise(worked):
        if end - begin >= rule["reduced_minutes"]:
            full = end - begin >= rule["minutes"] and end // 1440 > math.ceil(begin / 1440)
            week = (begin + end) // 20160 % rows
            best[week] = max(best[week], (full, end - begin))
    windows = [[best[(first + week) % rows] for week in range(rule["span"])] for first in range(rows)]
    return all(minutes for _, minutes in best) and all(
        sum(not full for full, _ in window) <= rule["exceptions"]
        and sum(minutes for _, minutes in window) >= rule["span"] * rule["minutes"]
        for window in windows
    )


def is_valid(data, days):
    period, rows = 7 * data.get("step", 1), len(days) // 7
    lengths = {s["name"]: s["run"] for s in data["shifts"]} | {"-": data["off_run"], True: data["work_run"]}
    blocks = [run for run in runs([day != "-" for day in days]) if run[0]]
    if not blocks or any(not lengths[value][0] <= length <= lengths[value][1] for value, length in runs(days) + blocks):
        return False
    for each in data["shifts"]:
        fewest, most = each["demand"], each.get("max_demand", each["demand"])
        if any(not fewest[d % 7] <= days[d::period].count(each["name"]) <= most[d % 7] for d in range(period)):
            return False
    for sequence in data.get("forbidden", []):
        for first in range(len(days)):
            if all(name in ("*", days[(first + k) % len(days)]) for k, name in enumerate(sequence)):
                return False
    rest, weeks, minutes = figures(data, days)
    fewest, most = data.get("days_per_week", (0, 7))
    least, greatest = data.get("average_week", (0, math.inf))
    return (
        rest >= data.get("min_rest", 0)
        and fewest <= min(weeks) <= max(weeks) <= most
        and least * rows <= minutes <= greatest * rows
        and ("weekly_rest" not in data or _keeps_weekly_rest(data["weekly_rest"], spans(data, days), rows))
    )


def objectives(data, days):
    rows = len(days) // 7
    late = {s["name"] for s in data["shifts"] if s["start"] + s["length"] > 1440}
    nights = late | {s["name"] for s in data["shifts"] if s["start"] < 180}
    free = [week for week in range(rows) if days[7 * week + 5] == days[7 * week + 6] == "-"]
    gaps = [(later - week - 1) % rows + 1 for week, later in pairwise(free + free[:1])]
    return {
        "length_deviation": sum((length - 5) ** 2 for works, length in runs([d != "-" for d in days]) if works),
        "working_weekends": rows - len(free),
        "working_weekends_night": rows - sum(days[7 * week + 4] not in late for week in free),
        "weekend_gap": max(gaps, default=rows + 1),
        "weekend_spread": math.sqrt((sum((gap - 1) ** 2 for gap in gaps) + rows**2 * (rows - len(free))) / rows),
        "long_nights": sum(set((days * 2)[day : day + 4]) <= nights for day in range(len(days))),
    }


def every_cycle(data, most_nodes=2000):
    """Each valid cycle, as a string of one-letter shifts. The most people, the runs and the rests prune it."""
    period, people = 7 * data.get("step", 1), data["employees"]
    room = {s["name"]: list(s.get("max_demand", s["demand"])) * (period // 7) for s in data["shifts"]}
    room["-"] = [people - sum(s["demand"][day % 7] for s in data["shifts"]) for day in range(period)]
    lengths = {s["name"]: s["run"] for s in data["shifts"]} | {"-": data["off_run"]}
    too_close = {
        one["name"] + other["name"]
        for one, other in product(data["shifts"], repeat=2)
        if 1440 + other["start"] - one["start"] - one["length"] < data.get("min_rest", 0)
    }
    nodes = count()

    def extend(days, run, block):
        if next(nodes) > most_nodes:
            raise TooManyError
        if len(days) == period * people:
            yield from [days] if is_valid(data, days) else []
            return
        for name in (name for name in room if room[name][len(days) % period] > 0 and days[-1:] + name not in too_close):
            same = days[-1:] == name
            short_run = days and not same and run < min(len(days), lengths[days[-1]][0])
            short_block = name == "-" and 0 < block < min(len(days), data["work_run"][0])
            new_run, new_block = run * same + 1, (block + 1) * (name != "-")
            if not (short_run or short_block or new_run > lengths[name][1] or new_block > data["work_run"][1]):
                room[name][len(days) % period] -= 1
                yield from extend(days + name, new_run, new_block)
                room[name][len(days) % period] += 1

    return list(extend("", 0, 0))


def _drawn(draw):
    """Rules fitted loosely around a random cycle, which they sometimes shut out."""
    people, step = draw.choice([(1, 2), (1, 3), (2, 1), (2, 2), (2, 2), (3, 1), (4, 1), (2, 3)])
    names, days = "DN"[: draw.choice([1, 2, 2])], ""
    while len(days) < 7 * people * step:
        for name in [*draw.sample(names, draw.randint(1, len(names))), "-"]:
            days += name * draw.choice([1, 2, 2, 3, 3, 4] if name != "-" else [1, 2, 2, 3, 3, 4, 12])
    days = days[-7 * people * step :]
    if len(set(days)) == 1:
        return _drawn(draw)

    def around(cycle, wanted):
        found = [length for value, length in runs(cycle) if value == wanted] or [2]
        return [max(1, min(found) - draw.choice([0, 0, 1])), max(found) + draw.choice([0, 0, 1, 2, 1000])]

    shifts = []
    for name, (start, length) in zip(names, draw.sample(_TIMES, len(names)), strict=True):
        counts = [[days[day + 7 * week :: 7 * step].count(name) for week in range(step)] for day in range(7)]
        run = around(days, name)
        if draw.random() < 0.25:
            shifts.append(shift(name, start, length, [each[0] for each in counts], run))
        else:
            fewest = [max(0, min(each) - draw.choice([0, 0, 1])) for each in counts]
            most = [max(each) + draw.choice([0, 0, 1]) for each in counts]
            shifts.append(shift(name, start, length, fewest, run, max_demand=most))
    data = {"kind": "roster", "employees": people, "step": step, "shifts": shifts}
    data |= {"work_run": around([day != "-" for day in days], True), "off_run": around(days, "-")}
    _, weeks, minutes = figures(data, days)
    average = minutes // len(weeks)
    optional = {
        "forbidden": [draw.choices(names + "-**", k=draw.randint(3, 7)) for _ in range(draw.randint(1, 2))],
        "min_rest": draw.choice([480, 660, 720, 960, 2400]),
        "days_per_week": [min(weeks), max(weeks)],
        "average_week": [max(0, average - draw.choice([0, 100, 500])), average + draw.choice([0, 1, 100, 500])],
        "weekly_rest": {"minutes": 2400, "reduced_minutes": 1440, "exceptions": 1, "span": draw.choice([2, 3, 5])},
    }
    return data | {field: value for field, value in optional.items() if draw.random() < 0.4}


@cache
def tiny_rota(seed):
    """A roster's data, and each of its valid cycles. Every fifth may have none; the others have a choice."""
    draw = random.Random(seed)
    while True:
        data = _drawn(draw)
        try:
            cycles = every_cycle(data)
        except TooManyError:
            continue
        if seed % 5 == 0 or len({tuple(objectives(data, days).values()) for days in cycles}) > 2:
            return data, cycles
