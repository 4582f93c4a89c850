"""A shop's lists on a page: orders, loads, people by date, and dispatch lists."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from markupsafe import Markup

from formulations.core.errors import InputError, plural
from formulations.core.wording import Wording
from hybrid.reports.layout import figure
from hybrid.reports.pages.markup import (
    Content,
    Row,
    finder,
    folded,
    grouped_table,
    long_list,
    meter,
    note,
    section,
    table,
    tag,
)
from hybrid.reports.shop.dispatch import Entry, length_of
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.orders import Order
from hybrid.reports.shop.staffing import Duty
from hybrid.reports.shop.words import (
    machines_words,
    next_words,
    people_words,
    route_words,
    shift_words,
    standing_words,
    step_of,
    wait_words,
)

_MOST_UNFOLDED = 60  # rows of a list; a longer one starts with its parts folded
_MOST_LATE_UNFOLDED = 3
_MOST_DISPATCHED = 20_000  # operations


def late_orders(facts: ShopFacts) -> Markup | None:
    """What each late order waited for, step by step; and each part that held one up."""
    if not facts.late:
        return None
    orders = {order.name: order for order in facts.orders}
    parts = [_waits(facts, orders[name], is_open=index < _MOST_LATE_UNFOLDED) for index, name in enumerate(facts.waits)]
    how = "What the plan shows at each moment in which an order stands still, along the steps that decide its end."
    return section("What the late orders waited for", note(how), long_list(len(parts), parts), classes="list.waits")


def _waits(facts: ShopFacts, order: Order, *, is_open: bool) -> Markup:
    wording, waits = facts.wording, facts.waits[order.name]
    rows = []
    for step, mine in groupby(waits, key=lambda wait: wait.run.step):
        run = facts.routes[order.name][step]
        when = wording.interval(run.start, run.end, "{} to {}")
        rows.append([step_of(run), run.machine, when, "; ".join(wait_words(facts, mine))])
    title = ("" if order.lateness else "A part: ") + standing_words(facts, order)
    longest = wait_words(facts, waits)[:1]
    summary = title, tag("span.note", f"Longest wait: {longest[0]}" if longest else "It never waited.")
    route = table(["Step", "Machine", "Runs", "Waited"], rows, ["number", "time", "time", "prose"]) if rows else None
    return folded(summary, note(route_words(facts, order)), route, is_open=is_open)


def orders(facts: ShopFacts) -> Markup:
    """Each order with its end, and its slack or lateness."""
    time, elapsed = facts.wording.time, facts.wording.elapsed
    has_weights = any(job.weight != 1 for job in facts.shop.jobs)
    columns = {"Order": "", "Late by": "number late", "Slack": "number", "Ends": "time", "Due": "time"}
    columns |= {"Starts": "time", "Priority": "number"}
    rows: list[Row] = [
        [
            finder(order.name),
            elapsed(order.lateness) if order.lateness else "",
            "" if order.slack is None else elapsed(order.slack),
            time(order.end),
            "" if order.job.due is None else time(order.job.due),
            time(order.start),
            order.job.weight if has_weights and order.job.due is not None else "",
        ]
        for order in facts.orders
    ]
    return section("Orders", long_list(len(rows), _filled(columns, [(None, rows)])), classes="list")


def _filled(columns: Mapping[str, str], groups: Sequence[tuple[str | None, Sequence[Row]]]) -> Markup:
    """A table without the columns that are blank. `columns` gives each heading its class."""
    headings, classes = list(columns), list(columns.values())
    kept = [index for index in range(len(columns)) if any(row[index] != "" for _, rows in groups for row in rows)]
    narrowed = ((heading, ([row[index] for index in kept] for row in rows)) for heading, rows in groups)
    return grouped_table([headings[index] for index in kept], narrowed, [classes[index] for index in kept])


def loads(facts: ShopFacts) -> Markup:
    """How busy each machine and each skill is."""
    duration = facts.wording.duration
    waited = ["Late orders waited"] if facts.bottleneck and facts.bottleneck.waited else []

    def standing(share: float, time: int) -> list[Content]:
        return [f"{share:.0%}", meter(share), *([duration(time) if time else ""] if waited else [])]

    machines = [
        [x.name, x.operations, duration(x.work), duration(x.setups), *standing(x.share, facts.waited_for(x))]
        for x in facts.machine_loads
    ]
    skills = [
        [x.name, x.shifts, x.by_extras, figure(x.cost), *standing(x.share, facts.waited_for(x))]
        for x in facts.skill_loads
    ]
    classes = ["time", *["number"] * 4, "", *["number"] * len(waited)]
    how = (
        "A machine's load is its work and set-ups as a share of its open time, from the plan's first work to its last."
    )
    if skills:
        how += " A skill's is its shifts as a share of the most that the shop's own people with that skill could work."
    tables = [
        table(["Machine", "Operations", "Work", "Set-ups", "Load", "", *waited], machines, classes),
        table(["Skill", "Shifts", "By extras", "Cost", "Load", "", *waited], skills, classes) if skills else None,
    ]
    return section("Loads", note(how), tag("div.beside", tables), classes="list")


def people(facts: ShopFacts) -> Markup | None:
    """Who works in each shift and at which machines: as a grid for each week, or without dates as a list."""
    if not facts.duties:
        return None
    if facts.wording.has_dates:
        return section("People by date", _weeks(facts), classes="list.days")
    groups = [
        (shift_words(facts, shift), [[_name(duty), duty.activity, machines_words(facts, duty)] for duty in duties])
        for shift, duties in groupby(facts.duties, key=lambda duty: duty.shift)
    ]
    listed = grouped_table(["Person", "Activity", "Machines"], groups)
    return section("People by shift", long_list(len(facts.duties), listed), classes="list")


def _name(duty: Duty) -> str:
    return duty.person.name + " (extra)" * duty.person.extra


def _weeks(facts: ShopFacts) -> Iterator[Markup]:
    shifts, wording = facts.shop.timeline.shifts, facts.wording
    by_week: dict[int | None, list[Duty]] = defaultdict(list)
    for duty in facts.duties:
        by_week[_week_of(facts, shifts[duty.shift].start)].append(duty)
    rank = {person.name: index for index, person in enumerate(facts.shop.employees)}
    for index, duties in enumerate(by_week.values()):
        days = list(dict.fromkeys(wording.day(shifts[duty.shift].start) for duty in duties))
        cells: dict[str, dict[str, list[Markup]]] = {}
        for duty in sorted(duties, key=lambda duty: rank[duty.person.name]):
            start, end, name = shifts[duty.shift]
            when = tag("b", name or _within_day(wording, start, end))
            entry = tag("div", when, " ", tag("span.note", duty.activity), Markup("<br>"), machines_words(facts, duty))
            cells.setdefault(_name(duty), defaultdict(list))[wording.day(start)].append(entry)
        grid = table(["Person", *days], ([name, *(mine[day] for day in days)] for name, mine in cells.items()))
        yield folded(f"{days[0]} to {days[-1]}" if days[1:] else days[0], grid, is_open=not index)


def _week_of(facts: ShopFacts, time: int) -> int | None:
    """The number of the week, from Monday, that holds a time."""
    try:
        return (facts.shop.dates.at(time).toordinal() - 1) // 7 if facts.shop.dates else None
    except InputError:  # beyond the calendar
        return None


def _within_day(wording: Wording, start: int, end: int, day: str | None = None) -> str:
    """An interval without its day, where a heading already names that."""
    return wording.interval(start, end).removeprefix(f"{day or wording.day(start)} ")


def dispatch(facts: ShopFacts) -> Markup | None:
    """A list for each machine, with its work and its people shift by shift."""
    if len(facts.runs) > _MOST_DISPATCHED:
        return section("Dispatch lists", note("They are too long for a page. The plan's workbook has them."))
    if not facts.dispatch:
        return None
    count = sum(len(entries) for shifts in facts.dispatch.values() for entries in shifts.values())
    columns = {"Time": "time", "Order": "", "Step": "number", "Set-up": "number", "Work": "number", "Next": ""}
    columns |= {"Due": "time"}
    parts = []
    for machine, shifts in facts.dispatch.items():
        groups = [
            (_shift_heading(facts, machine, shift), [_entry(facts, shift, entry) for entry in entries])
            for shift, entries in shifts.items()
        ]
        listed = _filled(columns, groups)
        summary = machine, tag("span.note", plural(len(facts.machines[machine]), "operation"))
        parts.append(folded(summary, listed, is_open=count <= _MOST_UNFOLDED))
    return section("Dispatch lists", parts, classes="list.dispatch")


def _shift_heading(facts: ShopFacts, machine: str, shift: int) -> str | None:
    if not facts.shop.shift_count:
        return None
    names = people_words(facts.minders(machine, shift))
    return shift_words(facts, shift) + (f": {names}" if names else "")


def _entry(facts: ShopFacts, shift: int, entry: Entry) -> Row:
    wording, run, shifts = facts.wording, entry.run, facts.shop.timeline.shifts
    if shifts and wording.has_dates:
        when = _within_day(wording, entry.start, entry.end, wording.day(shifts[shift].start))
    else:
        when = wording.interval(entry.start, entry.end)
    return [
        when,
        (run.job.name, tag("span.note", f" {entry.remark}")) if entry.remark else run.job.name,
        step_of(run),
        _time_of(wording, entry.setup),
        _time_of(wording, entry.pieces),
        next_words(facts, entry),
        "" if run.job.due is None else wording.time(run.job.due),
    ]


def _time_of(wording: Wording, intervals: Sequence[Sequence[int]]) -> str:
    return wording.duration(length_of(intervals)) if intervals else ""
