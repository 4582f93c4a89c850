"""The settings that every kind has, and the names of the sheets that are not a kind's own."""

from collections.abc import Sequence

from hybrid.files.tables.forms import TEXT, WHOLE, choice, listed
from hybrid.files.tables.layout import Column, layout_of
from hybrid.files.tables.times import DATE, MINUTES
from hybrid.kinds import kind_named

SETTINGS, SUMMARY = "Settings", "Summary"
ANSWER_SHEETS = (
    SUMMARY,
    "Points",
    "Repairs",
    "Conflicts",
    "Rota",
    "Hours",
    "Overview",
    "Notices",
    "Changes",
    "Menu",
    "Order status",
    "Waits",
    "Dispatch",
    "People by date",
    "Machine loads",
    "Skill loads",
)

KIND = Column("kind", "kind", TEXT, "shop, roster, workload or tour.")
START_DATE = Column(
    "start date", "start_date", DATE, "When the plan begins, which gives it real dates.", aliases=("first day",)
)
TIME_UNIT = Column(
    "time unit",
    "time_unit",
    MINUTES,
    "In a shop or a workload, the step in which time is planned, and the unit of bare numbers: 15 min. "
    "If blank, bare numbers are hours, and the step is as fine as the times need.",
)


def settings_of(kind: str) -> Sequence[Column]:
    """The rows of a kind's table of settings."""
    objectives = kind_named(kind).objectives
    order = listed(choice("objective", (*objectives, "moves") if kind == "tour" else objectives))
    return (
        KIND,
        Column("version", "version", WHOLE, "Of this layout."),
        *layout_of(kind).settings,
        Column("objective", "objective", order, f"What to minimise, in order, out of: {', '.join(objectives)}."),
        START_DATE,
        TIME_UNIT,
        Column("time zone", "time_zone", TEXT, "Optional, for calendars: Europe/Vienna."),
    )
