"""Reasons, found at a glance, why a roster has no plan: Kletzander's instant tests, and plainer ones."""

from collections.abc import Iterator, Sequence

from formulations.core.errors import plural
from formulations.core.week import WEEKDAYS
from formulations.roster.problem import Roster
from relaxations.block_counts import crowded_day, run_counts


def precheck(roster: Roster) -> str | None:
    """The first one found. None does not mean that there is a plan."""
    return next(_prechecks(roster), None)


def at_work(roster: Roster) -> list[int]:
    return [sum(column) for column in zip(*(shift.demand for shift in roster.shifts), strict=True)]


def block_counts(roster: Roster) -> tuple[int, int]:
    """(18) and (19): the fewest and the most work blocks."""
    worked = sum(at_work(roster))
    work, off = run_counts(worked, *roster.work_run), run_counts(7 * roster.employees - worked, *roster.off_run)
    return max(work[0], off[0]), min(work[1], off[1])


def _prechecks(roster: Roster) -> Iterator[str]:
    working = at_work(roster)
    resting = [roster.employees - people for people in working]
    for weekday, people in zip(WEEKDAYS, working, strict=True):
        if people > roster.employees:
            yield f"{weekday} needs {plural(people, 'person', 'people')}, but the roster has {roster.employees}"
    if not any(working):
        yield "no shift has any demand, so the time off would never end"
    if not any(resting):
        yield "everybody is needed on every day, so nobody has a day off"
    for shift in roster.shifts:
        yield from _run_prechecks(f"on {shift.name}", shift.demand, shift.run)
    yield from _run_prechecks("at work", working, roster.work_run)
    yield from _run_prechecks("off", resting, roster.off_run)
    fewest, most = block_counts(roster)
    if fewest > most:
        work, off = _making("at work", working, roster.work_run), _making("off", resting, roster.off_run)
        yield f"{work}, and {off}; but work and time off take turns, so the two counts must be equal"


def _making(what: str, demand: Sequence[int], run: Sequence[int]) -> str:
    fewest, most = run_counts(sum(demand), *run)
    return f"{plural(sum(demand), 'day')} {what}, {run[0]} to {run[1]} in a row, make {fewest} to {most} runs"


def _run_prechecks(what: str, demand: Sequence[int], run: Sequence[int]) -> Iterator[str]:
    fewest, most = run_counts(sum(demand), *run)
    if fewest > most:
        yield f"{plural(sum(demand), 'day')} {what} cannot be cut into runs of {run[0]} to {run[1]}"
    if overlap := crowded_day(demand, *run):
        starting, ending = max(0, overlap.starting), max(0, overlap.ending)
        yield (
            f"of the runs of days {what}, at least {starting} must start on {WEEKDAYS[overlap.first]} and "
            f"{ending} end on {WEEKDAYS[overlap.last]}; at {run[0]} to {run[1]} days they are different runs that "
            f"all hold {WEEKDAYS[overlap.shared]}, which has only {demand[overlap.shared]} {what}"
        )
