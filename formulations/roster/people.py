"""What each person works, as they move through a roster's cycle."""

from collections.abc import Sequence

from formulations.core.errors import InputError, plural
from formulations.roster.problem import OFF, Roster
from formulations.roster.rules import Worked


def names_of(roster: Roster) -> list[str]:
    """A different name for each employee. Those beyond `people` are called after the row in which they start."""
    if len(roster.people) > roster.employees:
        places = plural(roster.employees, "row" if roster.step == 1 else "employee")
        raise InputError(f"there are {len(roster.people)} people for {places}")
    names = list(roster.people)
    given = set(names)
    for index in range(len(names), roster.employees):
        name = f"Row {index * roster.step + 1}"
        while name in given:
            name += "'"
        names.append(name)
    return names


def days_of(roster: Roster, cycle: Sequence[str], employee: int, days: range) -> list[str]:
    """What an employee has on these days, counted from the first Monday. They start in row `employee` x `step`."""
    ahead = 7 * roster.step * employee
    return [cycle[(ahead + day) % len(cycle)] for day in days]


def shifts_of(roster: Roster, cycle: Sequence[str], employee: int, days: range) -> list[Worked]:
    """The shifts that an employee works on these days."""
    shifts = {shift.name: shift for shift in roster.shifts}
    named = zip(days, days_of(roster, cycle, employee, days), strict=True)
    return [Worked(day, shifts[name]) for day, name in named if name != OFF]
