"""How a tour's days and periods look in a cell. A weekday with no date and no week's number comes every week."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, time
from typing import Any, NamedTuple

from formulations.core.week import DAY, WEEK, clock, time_of_day
from hybrid.files.tables.forms import Context, Form, items_of
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import NUMBERED_WEEK, in_iso, in_the_week, moment_of, next_after, weekday_of

NEVER = "(never)"

_NAMED_DAYS = {
    "daily": range(7),
    "every day": range(7),
    "weekdays": range(5),
    "weekend": range(5, 7),
    "weekends": range(5, 7),
}
_TO = r" to |[-\u2013\u2014]"
_LONGEST_PERIOD = 100  # characters
_MOST_DAYS = 4000  # in a range of dates for a task


class Days(NamedTuple):
    """A run of days from the first Monday."""

    days: range
    weekly: bool


class Period(NamedTuple):
    """An interval in minutes from the first Monday."""

    start: int
    end: int
    weekly: bool
    named: bool = True  # by a day, and not by its minutes alone
    whole_days: bool = False  # it gives no time of day


def _splits(text: str, separator: str) -> Iterator[tuple[str, str]]:
    """List the ways to cut a text in two. Dates hold hyphens and times spaces, so the first may not be the one."""
    for match in re.finditer(separator, text[:_LONGEST_PERIOD]):
        yield text[: match.start()].strip(), text[match.end() :].strip()


def _one_day(value: Any, context: Context) -> Days:
    """Read a weekday, a date, a numbered week or a weekday in one."""
    text = folded(str(value))
    if moment := moment_of(value):
        if moment.time() != time() or (isinstance(value, str) and ":" in text):
            raise ValueError(f"expected a day, not the time {text}")
        day = in_the_week(moment, context)[0] // DAY
        return Days(range(day, day + 1), weekly=False)
    if match := re.fullmatch(rf"{NUMBERED_WEEK}(?:,? ([a-z.]+))?", text):
        monday = 7 * (int(match[1]) - 1)
        first = monday + weekday_of(match[2], context) if match[2] else monday
        return Days(range(first, first + (1 if match[2] else 7)), weekly=False)
    if any(map(str.isdigit, text)):
        raise ValueError(f"expected a weekday, or a date such as 2027-03-01, not {str(value)[:40]!r}")
    day = weekday_of(text, context)
    return Days(range(day, day + 1), weekly=True)


def _days(value: Any, context: Context) -> Days:
    """Read a day, or a range of days that includes its last."""
    text = folded(str(value))
    if text in _NAMED_DAYS:
        return Days(_NAMED_DAYS[text], weekly=True)
    if isinstance(value, date) or moment_of(text):
        return _one_day(value, context)
    for left, right in _splits(text, _TO):
        if _looks_like_a_day(left) and _looks_like_a_day(right):
            first, last = _one_day(left, context), _one_day(right, context)
            start = first.days.start
            stop = start + (last.days.start - start) % 7 + 1 if last.weekly else last.days.stop
            if stop <= start:
                raise ValueError(f"{str(value)[:40]!r} ends before it starts")
            return Days(range(start, stop), first.weekly and last.weekly)
    return _one_day(value, context)


def _looks_like_a_day(text: str) -> bool:
    return bool(re.fullmatch(rf"[a-z.]+|{NUMBERED_WEEK}(?:,? [a-z.]+)?|\d{{1,4}}[-./]\d\d?[-./]\d{{1,4}}", text))


def _are_days(text: str) -> bool:
    pairs = _splits(text, _TO)
    return text in _NAMED_DAYS or _looks_like_a_day(text) or any(all(map(_looks_like_a_day, pair)) for pair in pairs)


def _task_days(value: Any, context: Context) -> list[Days]:
    runs = [_days(item, context) for item in items_of(in_iso(value, context), ",;\n")]
    if not 0 < sum(len(run.days) for run in runs) <= _MOST_DAYS:
        raise ValueError(f"expected from 1 to {_MOST_DAYS} days, as in Mon-Fri")
    return runs


def hours_of(text: str, context: Context) -> tuple[int, int] | None:
    """Read two times of day, as in 22:00-06:00."""
    for pair in _splits(text, _TO):
        with suppress(ValueError):
            start, end = (in_the_week(each, context) for each in pair)
            if start[1] == end[1] == DAY:
                return start[0], next_after(start[0], end)
    return None


def _between(left: str, right: str, context: Context) -> Period:
    """Read a period from its two ends. A bare day counts whole at either end."""
    if _looks_like_a_day(left):
        first = _one_day(left, context)
        start, period = first.days.start * DAY, WEEK * first.weekly
    else:
        start, period = in_the_week(left, context)
    if _looks_like_a_day(right):
        last = _one_day(right, context)
        end, end_period = last.days.stop * DAY, WEEK * last.weekly
    else:
        end, end_period = in_the_week(right, context)
    if period == DAY:
        raise ValueError("give the day too, as in Wed 06:00-14:00 or daily 06:00-14:00")
    if end_period and not (period == end_period == WEEK and 0 <= start - end < DAY):  # that one is a slip
        end = start + (end - start - 1) % end_period + 1
    if end <= start:
        raise ValueError(f"the end, {right}, must be after the start, {left}")
    return Period(start, end, weekly=period == WEEK, named=not left.isdigit())


def _period(value: Any, context: Context) -> list[Period]:
    """Read whole days, the same hours on some days, or a start and an end."""
    text = folded(str(value))
    if isinstance(value, date) or _are_days(text):
        days, weekly = _days(value, context)
        return [Period(days.start * DAY, days.stop * DAY, weekly, whole_days=True)]
    for left, right in _splits(text, " "):
        if _are_days(left) and (hours := hours_of(right, context)):
            ((days, weekly),) = _task_days(left, context)
            return [Period(day * DAY + hours[0], day * DAY + hours[1], weekly) for day in days]
    pairs = [pair for pair in _splits(text, _TO) if not any(re.fullmatch(r"\d+-\d+(?: .*)?", end) for end in pair)]
    causes = []
    for left, right in sorted(pairs, key=lambda pair: abs(len(pair[0]) - len(pair[1]))):
        try:
            return [_between(left, right, context)]
        except ValueError as error:
            causes.append(error)
    raise causes[0] if causes else ValueError(f"expected a period such as Wed 06:00-14:00, not {str(value)[:40]!r}")


def _periods(value: Any, context: Context) -> list[Period]:
    if folded(str(value)) == NEVER:
        return []
    value = in_iso(value, context)
    for line in items_of(value, ";\n"):
        items = [folded(str(item)) for item in items_of(line, ",")]
        if len(items) > 1 and _are_days(items[-2]) and not _are_days(items[-1]):
            whole, last = (str(item) for item in items_of(line, ",")[-2:])
            context.notices.append(f"this is read as all of {whole}, and then {last}. Give each day its own times.")
    return [period for item in items_of(value, ",;\n") for period in _period(item, context)]


def shown_time(minutes: int, weeks: int) -> str:
    """Write a moment so that it reads back as that one alone."""
    return clock(minutes) if weeks == 1 and minutes < WEEK else f"week {minutes // WEEK + 1} {clock(minutes)}"


def shown_end(start: int, end: int, weeks: int) -> str:
    """Write the end of an interval, without its day if that is plain."""
    return time_of_day(end) if end - start < DAY else shown_time(end, weeks)


def _shown_periods(spans: Sequence[Sequence[int]], context: Context) -> str | None:
    """What is the same in every week is written once."""
    weeks, count = context.weeks, len(spans) // context.weeks
    first_week = [(start, end) for start, end in spans[:count] if start < WEEK]
    repeated = [(start + week * WEEK, end + week * WEEK) for week in range(weeks) for start, end in first_week]
    if repeated == list(map(tuple, spans)):
        spans, weeks = first_week, 1
    return "; ".join(f"{shown_time(start, weeks)}-{shown_end(start, end, weeks)}" for start, end in spans) or None


def in_every_week(periods: Sequence[Period], weeks: int) -> list[tuple[int, int]]:
    """List the intervals that some periods stand for: the first week's as they come, and then the repeats."""
    return [
        (period.start + week * WEEK, period.end + week * WEEK)
        for week in range(weeks)
        for period in periods
        if period.weekly or not week
    ]


DAYS = Form(_task_days)
PERIODS = Form(_periods, _shown_periods)
AVAILABLE = Form(_periods, lambda spans, context: _shown_periods(spans, context) or NEVER)
