"""Random rosters, with rules like those of Musliu's benchmarks."""

import random
from itertools import combinations
from typing import Any

from formulations.core.errors import InputError
from formulations.core.records import whole_argument
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import MOST_ROWS, OFF, USUAL_SHIFTS, Roster
from formulations.roster.rules import violations

_MOST_SHIFTS = 24
_MOST_DRAWS = 2000
_USUAL_REST = {"minutes": 2160, "reduced_minutes": 1440, "exceptions": 1, "span": 4}


def generate(*, employees: int = 20, shifts: int = 3, weekly_rest: bool = False, seed: int = 0) -> Roster:
    """A random roster. The same arguments give the same one.

    Its demand is counted from a hidden plan, so it has one. `weekly_rest` then adds 36 hours a week, reduced to
    24 at most once in four weeks, which that plan need not keep.
    """
    whole_argument("employees", employees, 1, MOST_ROWS)
    whole_argument("shifts", shifts, 1, _MOST_SHIFTS)
    draw = random.Random(seed)
    for _ in range(_MOST_DRAWS):
        rules = _rules(draw, shifts)
        days = _hidden_plan(draw, rules, 7 * employees)
        for shift in rules["shifts"]:
            shift["demand"] = [days[weekday::7].count(shift["name"]) for weekday in range(7)]
        roster = Roster.parse(rules | {"employees": employees})
        if not violations(roster, RosterPlan.of(days)):
            return roster.replace(weekly_rest=_USUAL_REST if weekly_rest else None)
    raise InputError("no roster of these sizes was found; try another seed")


def _rules(draw: random.Random, count: int) -> dict[str, Any]:
    """Shifts rotate forwards: within a block, none follows a later one."""
    spread = [{"name": f"S{i + 1}", "start": 360 + 960 * i // (count - 1 or 1), "length": 480} for i in range(count)]
    shifts = [shift | {"run": [2, draw.randint(4, 7)]} for shift in (USUAL_SHIFTS[:count] if count <= 3 else spread)]
    backwards = [[later["name"], earlier["name"]] for earlier, later in combinations(shifts, 2)]
    off_run = [draw.randint(1, 2), draw.randint(3, 4)]
    short_breaks = [[later, OFF, earlier] for later, earlier in backwards] if off_run[0] == 1 else []
    work_run = [draw.randint(3, 4), draw.randint(5, 7)]
    return {"shifts": shifts, "work_run": work_run, "off_run": off_run, "forbidden": backwards + short_breaks}


def _hidden_plan(draw: random.Random, rules: dict[str, Any], length: int) -> list[str]:
    """Two or more days off part the blocks, so any may follow any. The last break may come out wrong."""
    days: list[str] = []
    while len(days) < length:
        chosen = sorted(draw.sample(range(len(rules["shifts"])), min(draw.randint(1, 2), len(rules["shifts"]))))
        block = [rules["shifts"][i]["name"] for i in chosen for _ in range(draw.randint(*rules["shifts"][i]["run"]))]
        if rules["work_run"][0] <= len(block) <= rules["work_run"][1]:
            days += block + [OFF] * draw.randint(2, rules["off_run"][1])
    first = draw.randrange(7)
    return days[first:length] + days[:first]
