"""Days and minutes of a week that starts on Monday at 00:00."""

DAY, WEEK = 1440, 10080
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
FRIDAY, SATURDAY, SUNDAY = 4, 5, 6


def hours(minutes: int) -> str:
    """A length of time in words, such as "7 h 30 min"."""
    return f"{minutes // 60} h" + (f" {minutes % 60} min" if minutes % 60 else "")


def time_of_day(minute: int) -> str:
    """A minute as a clock shows it, such as "06:00"."""
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


def clock(minute: int) -> str:
    """A minute with its weekday, such as "Mon 06:00"."""
    return f"{WEEKDAYS[minute // DAY % 7][:3]} {time_of_day(minute)}"


def period(start: int, end: int) -> str:
    """An interval, such as "Mon 06:00-14:00"."""
    return f"{clock(start)}-{time_of_day(end) if end - start < DAY else clock(end)}"
