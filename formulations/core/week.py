"""Days and minutes of a week that starts on Monday at 00:00."""

DAY, WEEK = 1440, 10080
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
FRIDAY, SATURDAY, SUNDAY = 4, 5, 6


def hours(minutes: int) -> str:
    return f"{minutes // 60} h" + (f" {minutes % 60} min" if minutes % 60 else "")


def time_of_day(minute: int) -> str:
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


def clock(minute: int) -> str:
    return f"{WEEKDAYS[minute // DAY % 7][:3]} {time_of_day(minute)}"


def period(start: int, end: int) -> str:
    return f"{clock(start)}-{time_of_day(end) if end - start < DAY else clock(end)}"
