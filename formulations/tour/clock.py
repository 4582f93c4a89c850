"""A tour's times in a planner's words."""

from formulations.core.week import DAY, WEEK, WEEKDAYS, time_of_day
from formulations.core.wording import Wording
from formulations.tour.problem import Tour


class Clock:
    """Names days by their weekday. It adds the date, or else in a tour of several weeks the week's number from 1."""

    def __init__(self, tour: Tour) -> None:
        self._several_weeks = tour.weeks > 1
        self._horizon = tour.latest_end
        self._wording = Wording(tour)

    def short_day(self, day: int) -> str:
        """Name a day as in `Mon`, `Mon 8 Mar` or `week 2 Mon`."""
        weekday = WEEKDAYS[day % 7][:3]
        if self._wording.has_dates and day * DAY <= self._horizon:
            return self._wording.day(day * DAY)
        return f"week {day // 7 + 1} {weekday}" if self._several_weeks else weekday

    def day(self, day: int) -> str:
        """Name a day within a sentence."""
        if self._wording.has_dates:
            return self.short_day(day)
        return WEEKDAYS[day % 7] + (f" of week {day // 7 + 1}" if self._several_weeks else "")

    def week(self, week: int) -> str:
        """Name a week, which is numbered from 0, within a sentence."""
        if self._wording.has_dates:
            return f"the week of {self.short_day(week * WEEK // DAY)}"
        return f"week {week + 1}" if self._several_weeks else "the week"

    def at(self, minute: int) -> str:
        """Name a moment."""
        return f"{self.short_day(minute // DAY)} {time_of_day(minute)}"

    def period(self, start: int, end: int) -> str:
        """Name an interval. Its end goes without a day if that is plain."""
        return f"{self.at(start)}-{time_of_day(end) if end - start < DAY else self.at(end)}"
