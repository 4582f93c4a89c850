"""Random tours, after Section 6.1 of Lapegue et al."""

import random
from typing import Any

from formulations.core.records import whole_argument
from formulations.core.week import DAY, SUNDAY
from formulations.tour.problem import Tour

_COMMON, _RARE = [f"S{index}" for index in range(10)], [f"R{index}" for index in range(5)]
_COMMON_SHARE, _RARE_SHARE, _RARE_TASKS = 0.9, 0.15, 0.1
_PEAK_SHARE, _PEAK, _PEAK_WIDTH = 0.5, 480, 90
_AWAY_SHARE, _DUTY_SHARE = 0.3, 0.3


def generate(*, tasks: int = 200, tightness: int = 800, rare_skills: bool = False, seed: int = 0) -> Tour:
    """A random week, which may not be coverable in full. The same arguments give the same one.

    `tightness` is the mean load in minutes, from which the number of employees follows.
    """
    whole_argument("tasks", tasks, 1, 20_000)
    whole_argument("tightness", tightness, 500, 2880)
    draw = random.Random(seed)
    drawn = sorted((_task(draw, rare_skills) for _ in range(tasks)), key=lambda task: task["start"])
    work = sum(task["end"] - task["start"] for task in drawn)
    count = max(1, round(work / tightness))
    employees = [_employee(draw, f"E{index}", work // count, rare_skills) for index in range(count)]
    return Tour.parse({"tasks": [{"name": f"T{i}"} | task for i, task in enumerate(drawn)], "employees": employees})


def _task(draw: random.Random, rare_skills: bool) -> dict[str, Any]:
    (minutes,) = draw.choices([draw.randint(5, 15), draw.randint(45, 75), draw.randint(120, 300)], [5, 65, 30])
    time = round(draw.gauss(_PEAK, _PEAK_WIDTH)) % DAY if draw.random() < _PEAK_SHARE else draw.randrange(DAY)
    start, skills = draw.randrange(7) * DAY + time, _RARE if rare_skills and draw.random() < _RARE_TASKS else _COMMON
    start = start if start >= 360 else start + 360  # the first working day begins then
    return {"start": start, "end": start + minutes, "skill": draw.choice(skills)}


def _employee(draw: random.Random, name: str, mean_load: int, rare_skills: bool) -> dict[str, Any]:
    skills = [skill for skill in _COMMON if draw.random() < _COMMON_SHARE]
    skills += [skill for skill in _RARE if rare_skills and draw.random() < _RARE_SHARE]
    away, meeting = draw.randrange(7) * DAY + 360, draw.randrange(SUNDAY - 1) * DAY + 840
    return {
        "name": name,
        "skills": skills,
        "target": max(0, mean_load + draw.randint(-300, 300)),
        "days_worked_before": draw.randint(0, 3),
        "unavailable": [[away, away + DAY]] if draw.random() < _AWAY_SHARE else [],
        "duties": [[meeting, meeting + 60]] if draw.random() < _DUTY_SHARE else [],
    }
