"""From the rows of a tour's workbook to its tasks and periods, which may repeat over the days and the weeks."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from formulations.core.errors import Fault, InputError
from formulations.core.records import MOST_ITEMS
from formulations.core.week import DAY, WEEK, WEEKDAYS, time_of_day
from formulations.tour.problem import MOST_WEEKS
from hybrid.files.tables.forms import Context, Form
from hybrid.files.tables.layout import Cell, Row
from hybrid.files.tables.periods import Days, Period, in_every_week, shown_end, shown_time
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import in_the_week, is_bare_day, moment_of, next_after

_MOST_FAULTS = 1000  # that are searched for one on the same row
_MOST_PERIODS = 1_000_000  # of all the employees together

_log = logging.getLogger("hybrid")


class _Time(NamedTuple):
    """A task's start or end as it was typed."""

    minutes: int
    period: int  # after which it comes again: DAY, WEEK, or 0 for never
    is_number: bool  # of minutes, and not a day and a time


def _time(value: Any, context: Context) -> _Time:
    return _Time(*in_the_week(value, context), is_number=bool(re.fullmatch(r"[\d.,]+", folded(str(value)))))


def _end_time(value: Any, context: Context) -> _Time:
    """A date with no time is the end of that day."""
    end = _time(value, context)
    return end._replace(minutes=end.minutes + DAY) if moment_of(value, context) and is_bare_day(value) else end


START = Form(_time, lambda minutes, context: shown_time(minutes, context.weeks))
END = Form(_end_time, lambda span, context: shown_end(span[0], span[1], context.weeks))


def complete(data: dict[str, Any], faults: list[Fault], context: Context) -> None:
    """Settle the number of weeks, and write out what repeats."""
    rows, people = data.get("tasks", []), data.get("employees", [])
    for row in rows:
        row["day"] = Cell(_days_of(row, faults, context), row["day"].place)
    if data["weeks"].value is None:
        context.weeks = _weeks_needed(rows, people)
        data["weeks"] = Cell(context.weeks, data["weeks"].place)
        if context.weeks > 1:
            _log.info("%s: this is blank, and the dates given span %d weeks.", data["weeks"].place, context.weeks)
    tasks: list[Row] = []
    for row in rows:
        tasks += _occurrences(row, context)
        if len(tasks) > MOST_ITEMS:
            raise InputError(Fault(row["name"].place, f"with their repeats, there may be at most {MOST_ITEMS} tasks"))
    _tell_apart(tasks, context)
    if "tasks" in data:
        data["tasks"] = tasks
    _write_out_periods(people, context.weeks)


def _days_of(row: Row, faults: list[Fault], context: Context) -> list[Days]:
    """Return the days on which a row's task starts. There are none if the row has a fault."""
    start, runs = row["start"].value, row["day"].value
    if start is None:
        return []
    if start.period == DAY:
        if not runs and all(fault.place != row["day"].place for fault in faults[:_MOST_FAULTS]):
            faults.append(Fault(row["start"].place, "give the weekday too, as in Mon 06:00 or in a column 'day'"))
        return runs or []
    day = start.minutes // DAY
    if runs and (len(runs) > 1 or len(runs[0].days) > 1):
        faults.append(Fault(row["start"].place, "a task on several days starts at a time of day, such as 06:00"))
    elif runs and (runs[0].days.start - day) % (7 if runs[0].weekly or start.period else WEEK):
        faults.append(Fault(row["start"].place, "this is not on the weekday that the row gives"))
    elif runs and start.is_number and start.minutes % 100 < 60:
        reading = f"{start.minutes} minutes from Monday 00:00, which is {time_of_day(start.minutes)}"
        context.notice(row["start"].place, f"this is read as {reading}. Write a time of day with a colon.")
    return runs if runs and start.period else [Days(range(day, day + 1), weekly=start.period == WEEK)]


def _weeks_needed(rows: list[Row], people: list[Row]) -> int:
    """Count the weeks up to the last task or duty with a date or a week's number. Bare minutes may be a slip."""
    dated = (row for row in rows if row["day"].value and not row["start"].value.is_number)
    days = [run.days[-1] for row in dated for run in row["day"].value if not run.weekly]
    duties = (duty for person in people for duty in person["duties"].value or ())
    days += [duty.start // DAY for duty in duties if duty.named and not duty.weekly]
    return min(MOST_WEEKS, max([0, *days]) // 7 + 1)


def _occurrences(row: Row, context: Context) -> Iterator[Row]:
    """Make a task for each of a row's days. One that repeats skips the days before the start date."""
    runs, start, end = row.pop("day").value, row["start"].value, row["end"].value
    if not runs or end is None:
        yield row | {
            field: Cell(row[field].value and row[field].value.minutes, row[field].place) for field in ("start", "end")
        }
        return
    every_week = [day % 7 for run in runs if run.weekly for day in run.days]
    days = {day for run in runs if not run.weekly for day in run.days}
    days.update(7 * week + day for week in range(context.weeks) for day in every_week)
    minute = start.minutes if start.period == DAY else start.minutes % DAY
    starts = [day * DAY + minute for day in sorted(days)]
    length = _end_of(starts[0], end) - starts[0]
    if context.dates and len(starts) > 1:
        starts = [each for each in starts if context.dates.at(each) >= context.dates.start] or starts
    for begins in starts:
        task = row | {"start": Cell(begins, row["start"].place), "end": Cell(begins + length, row["end"].place)}
        if every_week and context.weeks > 1 and row["together"].value is not None:
            task["together"] = Cell(f"{row['together'].value} week {begins // WEEK + 1}", row["together"].place)
        yield task | {"repeats": len(days) > 1}


def _end_of(start: int, end: _Time) -> int:
    """An end that names only a weekday lies in the start's week, or just after it."""
    monday = start - start % WEEK if end.period == WEEK else 0
    return monday + next_after(start - monday, (end.minutes, end.period))


def _tell_apart(tasks: list[Row], context: Context) -> None:
    """Add the day to the name of a task that repeats or shares its name, and the time if that is not enough."""
    namesakes = defaultdict(list)
    for task in tasks:
        namesakes[task["name"].value].append(task)
    for name, group in namesakes.items():
        repeats = [task.pop("repeats", None) for task in group]
        if name is None or None in repeats or repeats == [False]:
            continue
        starts = [task["start"].value for task in group]
        with_time = len({start // DAY for start in starts}) < len(starts)
        for task, start in zip(group, starts, strict=True):
            full = f"{name} {_day_name(start // DAY, context)}" + (f" {time_of_day(start)}" if with_time else "")
            task["name"] = Cell(context.spellings["task"].setdefault(folded(full), full), task["name"].place)


def _day_name(day: int, context: Context) -> str:
    weekday = WEEKDAYS[day % 7][:3]
    if context.weeks == 1:
        return weekday
    return context.dates.at(day * DAY).date().isoformat() if context.dates else f"week {day // 7 + 1} {weekday}"


def _write_out_periods(people: list[Row], weeks: int) -> None:
    """Repeat the weekly periods. What lies before the first Monday is cut off, except in a duty."""
    total = 0
    for person in people:
        for field in ("available", "unavailable", "duties"):
            periods: list[Period] | None = person[field].value
            if periods is None:
                continue
            total += sum(weeks if period.weekly else 1 for period in periods)
            if total > _MOST_PERIODS:
                raise InputError(
                    Fault(person[field].place, f"with their repeats, there are over {_MOST_PERIODS} periods")
                )
            spans = in_every_week(periods, weeks)
            if field != "duties":
                spans = [(max(0, start), end) for start, end in spans if end > 0]
            person[field] = Cell(list(map(list, spans)), person[field].place)
