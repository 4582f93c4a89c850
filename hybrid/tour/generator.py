"""Random tours: weeks after Section 6.1 of Lapegue et al., and wards that work in shifts."""

import random
from collections import Counter
from typing import Any

from formulations.core.records import whole_argument
from formulations.core.week import DAY, SATURDAY, SUNDAY, WEEK
from formulations.tour.problem import MOST_WEEKS, Employee, Task, Tour
from formulations.tour.working_time import Contract

_COMMON, _RARE = [f"S{index}" for index in range(10)], [f"R{index}" for index in range(5)]
_COMMON_SHARE, _RARE_SHARE, _RARE_TASKS = 0.9, 0.15, 0.1
_PEAK_SHARE, _PEAK, _PEAK_WIDTH = 0.5, 480, 90
_AWAY_SHARE, _DUTY_SHARE = 0.3, 0.3

_SHIFTS = {"Early": (420, 480), "Late": (840, 480), "Night": (1290, 600)}  # each with its start and its length
_DAYTIME = 420, 1320
_PART_TIME_WEEKS = 1200, 1800  # minutes
_LEAD_SHARE, _PART_TIME_SHARE, _DAYTIME_SHARE, _LEAVE_SHARE = 0.4, 0.35, 0.35, 0.35  # of the employees
_WORKED_SHARE, _SAME_SHIFT_SHARE, _LEADING_SHARE = 0.8, 0.7, 0.5  # of an employee's days
_MOST_WARD_WEEKS = 20_000  # employees x weeks


def generate(
    *, tasks: int = 200, tightness: int = 800, rare_skills: bool = False, seed: int = 0, weeks: int = 1
) -> Tour:
    """Make a random tour, which may not be coverable in full. The same arguments give the same one.

    The `tasks` are spread over the `weeks`. `tightness` is the mean load of a week in minutes, from which the number
    of employees follows.
    """
    whole_argument("tasks", tasks, 1, 20_000)
    whole_argument("tightness", tightness, 500, 2880)
    whole_argument("weeks", weeks, 1, MOST_WEEKS)
    draw = random.Random(seed)
    drawn = sorted((_task(draw, weeks, rare_skills) for _ in range(tasks)), key=lambda task: task["start"])
    work = sum(task["end"] - task["start"] for task in drawn)
    count = max(1, round(work / (tightness * weeks)))
    employees = [_employee(draw, f"E{index}", weeks, work // count, rare_skills) for index in range(count)]
    named = [{"name": f"T{index}"} | task for index, task in enumerate(drawn)]
    return Tour.parse({"weeks": weeks, "tasks": named, "employees": employees})


def _task(draw: random.Random, weeks: int, rare_skills: bool) -> dict[str, Any]:
    (minutes,) = draw.choices([draw.randint(5, 15), draw.randint(45, 75), draw.randint(120, 300)], [5, 65, 30])
    time = round(draw.gauss(_PEAK, _PEAK_WIDTH)) % DAY if draw.random() < _PEAK_SHARE else draw.randrange(DAY)
    start = draw.randrange(7 * weeks) * DAY + time
    skills = _RARE if rare_skills and draw.random() < _RARE_TASKS else _COMMON
    start = start if start >= 360 else start + 360  # the first working day begins then
    return {"start": start, "end": start + minutes, "skill": draw.choice(skills)}


def _employee(draw: random.Random, name: str, weeks: int, mean_load: int, rare_skills: bool) -> dict[str, Any]:
    skills = [skill for skill in _COMMON if draw.random() < _COMMON_SHARE]
    skills += [skill for skill in _RARE if rare_skills and draw.random() < _RARE_SHARE]
    away = [week * WEEK + draw.randrange(7) * DAY + 360 for week in range(weeks)]
    meetings = [week * WEEK + draw.randrange(SUNDAY - 1) * DAY + 840 for week in range(weeks)]
    return {
        "name": name,
        "skills": skills,
        "target": max(0, mean_load + draw.randint(-300, 300)),
        "days_worked_before": draw.randint(0, 3),
        "unavailable": [[start, start + DAY] for start in away if draw.random() < _AWAY_SHARE],
        "duties": [[start, start + 60] for start in meetings if draw.random() < _DUTY_SHARE],
    }


def generate_ward(*, employees: int = 18, weeks: int = 4, seed: int = 0) -> Tour:
    """Make a random ward, with teams on three shifts, part-timers, daytime contracts and leave.

    One person leads both days of a weekend. The demand and the targets are those of a random valid plan, so every
    place can be filled with an equity of 0. The same arguments give the same ward.
    """
    whole_argument("weeks", weeks, 1, 104)
    whole_argument("employees", employees, 1, min(1000, _MOST_WARD_WEEKS // weeks))
    draw = random.Random(seed)
    staff = Tour(weeks=weeks, tasks=(), employees=tuple(_nurse(draw, f"E{i}", weeks) for i in range(employees)))
    teams, people = Counter[Task](), []
    for person in staff.employees:
        shifts = _shifts_of(draw, staff, person, teams)
        teams.update(shifts)
        people.append(person.replace(target=sum(task.minutes for task in shifts)))
    tasks = [task.replace(people=teams[task]) for task in sorted(teams, key=lambda task: (task.start, task.name))]
    return staff.replace(tasks=tasks, employees=people)


def _nurse(draw: random.Random, name: str, weeks: int) -> Employee:
    fields: dict[str, Any] = {"name": name, "skills": ["care", "lead"] if draw.random() < _LEAD_SHARE else ["care"]}
    if draw.random() < _PART_TIME_SHARE:
        fields["rules"] = {"max_weekly_work": draw.choice(_PART_TIME_WEEKS)}
    if draw.random() < _DAYTIME_SHARE:
        fields["available"] = [[day * DAY + minute for minute in _DAYTIME] for day in range(7 * weeks)]
    if draw.random() < _LEAVE_SHARE:
        first = draw.randrange(7 * weeks)
        fields["unavailable"] = [[first * DAY, (first + draw.randint(2, 7)) * DAY]]
    return Employee.parse(fields)


def _shifts_of(draw: random.Random, ward: Tour, person: Employee, taken: Counter[Task]) -> list[Task]:
    """Draw a person's shifts day by day, keeping those that their contract allows."""
    contract, mine, shift = Contract(ward, person), list[Task](), draw.choice(list(_SHIFTS))
    for day in range(7 * ward.weeks):
        if draw.random() > _SAME_SHIFT_SHARE:
            shift = draw.choice(list(_SHIFTS))
        leads = "lead" in person.skills and draw.random() < _LEADING_SHARE
        wanted = [_shift(shift, "lead" if leads else "care", day)]
        if leads and day % 7 == SATURDAY:
            weekend = [_shift("Early", "lead", each, together=f"Weekend {day // 7 + 1}") for each in (day, day + 1)]
            wanted = wanted if taken[weekend[0]] else weekend
        recent = [task for task in mine if task.start >= (day - 21) * DAY]  # no rule of a ward reaches further
        if draw.random() < _WORKED_SHARE and not any(map(person.is_away, wanted)) and contract.allows(recent + wanted):
            mine += wanted
    return mine


def _shift(shift: str, skill: str, day: int, together: str | None = None) -> Task:
    start, length = day * DAY + _SHIFTS[shift][0], _SHIFTS[shift][1]
    name = f"{'Weekend' if together else shift} {skill} {day + 1}"
    return Task(name=name, start=start, end=start + length, skill=skill, together=together)
