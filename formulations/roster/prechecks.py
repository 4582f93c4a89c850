"""Quick tests that prove a roster infeasible, with the reason: Kletzander's instant tests, and plainer ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from formulations.core.errors import plural
from formulations.core.week import WEEKDAYS, hours
from formulations.roster.indexed import IndexedRoster
from relaxations.block_counts import crowded_day, run_counts


class _Runs(NamedTuple):
    """The days on one shift, at work or off: how many people have them on each weekday, and the lengths of runs."""

    what: str
    fewest: Sequence[int]
    most: Sequence[int]
    lengths: Sequence[int]
    step: int

    @property
    def days(self) -> tuple[int, int]:
        """The fewest and the most in the cycle."""
        return self.step * sum(self.fewest), self.step * sum(self.most)

    @property
    def counts(self) -> tuple[int, int]:
        """The fewest and the most runs."""
        return run_counts(self.days, *self.lengths)

    @property
    def words(self) -> str:
        return f"{_days(*self.days)} {self.what}"


def precheck(roster: IndexedRoster) -> str | None:
    """The first reason found why there is no plan. None does not mean that there is one."""
    return next(_reasons(roster), None)


def block_counts(roster: IndexedRoster) -> tuple[int, int]:
    """(18) and (19): the fewest and the most work blocks."""
    work, off = _work(roster).counts, _time_off(roster).counts
    return max(work[0], off[0]), min(work[1], off[1])


def _work(roster: IndexedRoster) -> _Runs:
    return _Runs("at work", roster.fewest_at_work, roster.most_at_work, roster.roster.work_run, roster.roster.step)


def _time_off(roster: IndexedRoster) -> _Runs:
    return _Runs("off", roster.fewest[roster.off], roster.most[roster.off], roster.roster.off_run, roster.roster.step)


def _reasons(roster: IndexedRoster) -> Iterator[str]:
    employees = roster.roster.employees
    for weekday, people in zip(WEEKDAYS, roster.fewest_at_work, strict=True):
        if people > employees:
            yield f"{weekday} needs {plural(people, 'person', 'people')}, but the roster has {employees}"
    if not any(roster.most_at_work):
        yield "no shift has any demand, so the time off would never end"
    if not any(roster.most[roster.off]):
        yield "everybody is needed on every day, so nobody has a day off"
    for shift, fewest, most in zip(roster.shifts, roster.fewest, roster.most, strict=False):
        yield from _run_reasons(_Runs(f"on {shift.name}", fewest, most, shift.run, roster.roster.step))
    work, off = _work(roster), _time_off(roster)
    yield from _run_reasons(work)
    yield from _run_reasons(off)
    fewest_blocks, most_blocks = block_counts(roster)
    if fewest_blocks > most_blocks:
        yield f"{_making(work)}, and {_making(off)}; but work and time off take turns, so the two counts must be equal"
    yield from _hours_reasons(roster)


def _days(fewest: int, most: int) -> str:
    return plural(most, "day") if fewest == most else f"{fewest} to {most} days"


def _making(runs: _Runs) -> str:
    fewest, most = runs.counts
    return f"{runs.words}, {runs.lengths[0]} to {runs.lengths[1]} in a row, make {fewest} to {most} runs"


def _run_reasons(runs: _Runs) -> Iterator[str]:
    shortest, longest = runs.lengths
    if runs.counts[0] > runs.counts[1]:
        yield f"{runs.words} cannot be cut into runs of {shortest} to {longest}"
    if overlap := crowded_day(runs.fewest, runs.most, shortest, longest):
        starting, ending = max(0, overlap.starting), max(0, overlap.ending)
        yield (
            f"of the runs of days {runs.what}, at least {starting} must start on {WEEKDAYS[overlap.first]} and "
            f"{ending} end on {WEEKDAYS[overlap.last]}; at {shortest} to {longest} days they are different runs that "
            f"all hold {WEEKDAYS[overlap.shared]}, which has only {runs.most[overlap.shared]} {runs.what}"
        )


def _hours_reasons(roster: IndexedRoster) -> Iterator[str]:
    """A week's demand, against what all the employees may work in a week."""
    employees = roster.roster.employees
    people = plural(employees, "employee")
    if bounds := roster.roster.days_per_week:
        fewest, most = sum(roster.fewest_at_work), sum(roster.most_at_work)
        if fewest > employees * bounds[1] or most < employees * bounds[0]:
            allowed = _days(employees * bounds[0], employees * bounds[1])
            yield f"a week has {_days(fewest, most)} of work, but at {_days(*bounds)} each, {people} work {allowed}"
    if bounds := roster.roster.average_week:
        least, most = (
            sum(shift.length * sum(row) for shift, row in zip(roster.shifts, grid, strict=False))
            for grid in (roster.fewest, roster.most)
        )
        if least > employees * bounds[1]:
            yield f"a week needs {hours(least)} of work, but {people} may average at most {hours(bounds[1])} each"
        if most < employees * bounds[0]:
            yield f"a week has at most {hours(most)} of work, but {people} must average {hours(bounds[0])} each"
