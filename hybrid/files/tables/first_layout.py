"""The settings, tables and columns of the first release.

That release passed over any other column or table, so a workbook made for it may use a newer heading for something
else. In such a workbook, what is newer and does not fit is passed over with a notice, and is no error.
"""

from formulations.core.week import WEEKDAYS

_OF_ANY_KIND = ("kind", "version", "objective", "start date", "time unit", "time zone")

SETTINGS = {
    "shop": (*_OF_ANY_KIND, "shifts", "shift length"),
    "roster": (
        *_OF_ANY_KIND,
        *("employees", "min work run", "max work run", "min off run", "max off run"),
        *("weekly rest", "reduced rest", "rest exceptions", "rest span"),
    ),
    "workload": _OF_ANY_KIND,
    "tour": (
        *_OF_ANY_KIND,
        *("rules off", "day starts", "max daily work", "max weekly work", "max daily span", "min daily rest"),
        *("min weekly rest", "max days in a row", "break after", "break length"),
    ),
}

# By kind and table. A kind's first table is its main one.
COLUMNS: dict[str, dict[str, tuple[str, ...]]] = {
    "shop": {
        "Operations": (
            *("job", "step", "machine", "duration", "needs"),
            *("release", "deadline", "pinned start", "not before"),
        ),
        "Employees": ("name", "extra", "unavailable", "cost"),
        "Work limits": ("window", "max shifts"),
        "Downtime": ("machine", "start", "end"),
        "Pinned": ("employee", "shift", "activity"),
    },
    "roster": {
        "Shifts": ("name", "start", "end", "min run", "max run", *(day[:3] for day in WEEKDAYS)),
        "Forbidden": ("sequence",),
        "People": ("name",),
    },
    "workload": {
        "Jobs": ("job", "step", "operator", "duration"),
        "Limits": ("operator", "start", "end", "max work"),
        "Rolling limits": ("operator", "window", "max work"),
    },
    "tour": {
        "Tasks": ("name", "day", "start", "end", "skill", "qualified"),
        "Employees": ("name", "skills", "target", "days worked before", "unavailable", "duties"),
        "Pinned": ("task", "employee"),
        "Previous": ("task", "employee"),
    },
}
