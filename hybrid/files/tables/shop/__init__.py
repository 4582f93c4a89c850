"""The shop's tables, and how they are put together into one problem."""

from collections.abc import Iterable
from typing import Any

from formulations.core.errors import Fault
from formulations.shop.problem import Shop
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Context, names
from hybrid.files.tables.instants import DEADLINE, FROM, INSTANT, UNTIL, from_time_0
from hybrid.files.tables.layout import SPOILT, Cell, Column, Layout, Row, Table, as_rows, filled, repeated
from hybrid.files.tables.shop.assignments import ASSIGNMENT, number_shifts
from hybrid.files.tables.shop.cells import FAMILY, MACHINE
from hybrid.files.tables.shop.declared import SKILLS, WORK_CENTRES, Machines, declare_skills
from hybrid.files.tables.shop.employees import EMPLOYEES, complete_employees
from hybrid.files.tables.shop.leave import LEAVE, leave_in_words
from hybrid.files.tables.shop.operations import OPERATIONS, choose_machines, drop_blanks, jobs_of, modes_in
from hybrid.files.tables.shop.orders import ORDERS, ROUTINGS, families_in, jobs_of_orders
from hybrid.files.tables.shop.plan import PLAN_TABLES, PREVIOUS_TABLES, complete_plan, plan_rows, prepare_plan
from hybrid.files.tables.shop.shifts import CALENDAR, HOLIDAYS, SHIFTS
from hybrid.files.tables.shop.week import Week, prepare_week
from hybrid.files.tables.units import DURATION, HELP, REST, WORK


def _complete(data: dict[str, Any], faults: list[Fault], context: Context) -> None:
    """Turn the tables' rows into the shop's fields. Times are still in minutes."""
    routings = data.pop("routings", [])
    data["jobs"] = _jobs(data, routings, faults, context)
    named = [mode["machine"].value for mode in modes_in(data["jobs"])]
    machines = Machines(data.pop("work_centres", []), named, faults, context)
    for job in data["jobs"]:
        for operation in job["operations"]:
            choose_machines(operation, machines)
            drop_blanks(operation)
    used = {mode["machine"].value for mode in modes_in(data["jobs"])}

    week = Week(data, faults, context)
    week.close_for(data.pop("holidays", []))
    stops = from_time_0(data.get("downtime", []), faults, context)
    data["downtime"] = [*machines.for_each(stops, used), *week.stops]
    _complete_setups(data, families_in(routings), machines, used, faults)

    shifts = week.shifts()
    complete_employees(data, week.terms, shifts, faults, context)
    declare_skills(data, faults, context)
    previous = data.pop("previous", None)
    if previous:
        data["previous"] = {"starts": {}} | previous
    number_shifts([*data.get("assignments", ()), *(previous or {}).get("assignments", ())], shifts, faults)


def _jobs(data: dict[str, Any], routings: list[Row], faults: list[Fault], context: Context) -> list[dict[str, Any]]:
    """Those of the table Operations, and then the orders."""
    if "jobs" not in data and "orders" not in data:
        faults += [Fault("", "the table Operations is required, or else Orders and Routings"), SPOILT]
    elif "jobs" not in data and not (data["orders"] or faults):
        faults += [Fault("table Orders", "a shop needs at least one order"), SPOILT]
    jobs, orders = jobs_of(data.get("jobs", []), faults, context), data.pop("orders", [])
    if orders and not routings and context.is_first_layout:
        context.notice(orders[0]["name"].place, "this table is not used, as there is no table Routings.")
        return jobs
    if orders and not routings:
        faults += [Fault(orders[0]["part"].place, "orders need rows in the table Routings"), SPOILT]
        return jobs
    if routings and not orders and jobs:
        context.notice(routings[0]["part"].place, "this table is not used, as there are no rows in Orders.")
    return jobs + jobs_of_orders(orders, routings, faults, context, has_setups=bool(data.get("setups")))


def _complete_setups(
    data: dict[str, Any], families: set[str], machines: Machines, used: set[str], faults: list[Fault]
) -> None:
    """`families` are those of the routings. What is said of one that is not on order cannot change the plan."""
    operations = [operation for job in data["jobs"] for operation in job["operations"]]
    in_use = {operation["family"].value for operation in operations if "family" in operation}
    initial = list(machines.for_each(filled(data.get("initial_families", []), ["machine", "family"], faults), used))
    faults += repeated(initial, "machine", "this machine already has a family")
    idle = families - in_use - {row["family"].value for row in initial}
    setups = [row for row in data.get("setups", []) if not idle & {row["from"].value, row["to"].value}]
    data["setups"] = list(machines.for_each(setups, used))
    data["initial_families"] = {row["machine"].value: row["family"] for row in initial}
    in_rows = {row[side].value for row in data["setups"] for side in ("from", "to")}
    for machine, cell in data["initial_families"].items():
        if cell.value in families - in_use - in_rows:  # a row that changes nothing makes the family known
            never = {"machine": machine, "from": cell.value, "to": cell.value, "duration": 0}
            data["setups"].append({field: Cell(value, cell.place) for field, value in never.items()})


def _prepare(shop: Shop, data: dict[str, Any], context: Context) -> None:
    """With a start date, show the weekly shifts and people's leave in a planner's words."""
    context.know("machine", shop.machines)
    context.know("shift", _names(shop)["shift"])
    context.shifts = shop.timeline.shifts if context.dates else ()
    prepare_week(data, context)
    for person in data.get("employees", ()):
        if leave := leave_in_words(person.get("unavailable", []), context):
            person |= {"leave": leave, "unavailable": None}


def _names(shop: Shop) -> dict[str, Iterable[str]]:
    return {
        "job": (job.name for job in shop.jobs),
        "machine": shop.machines,
        "employee": (person.name for person in shop.employees),
        "skill": (skill for person in shop.employees for skill in person.costs),
        "shift": (shift.name for shift in shop.calendar.shifts) if shop.calendar else (),
    }


_SETTINGS = (
    Column("shifts", "shifts", WHOLE, "With no table of shifts: how many equal ones follow each other from the start."),
    Column("shift length", "shift_length", DURATION, "How long each of those lasts."),
    Column(
        "last day",
        "last_day",
        DEADLINE,
        "The last day planned. All work ends with the last shift that starts on it.",
        aliases=("last day planned", "end date", "horizon"),
    ),
    Column("period", "calendar/period", DURATION, "With the table Calendar: the time after which its shifts repeat."),
    Column("min rest", "min_rest", REST, "The least time between two shifts that one person works: 11 h."),
    Column("unpaid breaks", "unpaid_breaks", YES_OR_NO, "yes if hourly rates are not paid during breaks."),
    Column("pooled", "pooled", names("skill"), "The skills whose people move between machines during a shift."),
    Column("now", "now", INSTANT, "Nothing is worked before this time but what the operations record as worked."),
)

_WORK_LIMITS = Table(
    "Work limits",
    "work_limits",
    (
        Column("window", "window", WHOLE, "A number of shifts in a row.", required=True),
        Column("max shifts", "max_shifts", WHOLE, "The most that anybody works of them.", required=True),
    ),
    "Limits that hold for everybody.",
)

_DOWNTIME = Table(
    "Downtime",
    "downtime",
    (
        Column(
            "machine",
            "machine",
            MACHINE,
            "The machine or work centre that stops. A blank stops them all.",
            required=True,
        ),
        Column("start", "start", FROM, "When it stops: 2027-03-02 14:00, or a day.", required=True, aliases=("from",)),
        Column(
            "end",
            "end",
            UNTIL,
            "When it can run again. A date with no time counts whole.",
            required=True,
            aliases=("until", "to"),
        ),
        Column("every", "every", DURATION, "It comes again at this interval: 1 day, 1 week."),
    ),
    "Times at which a machine cannot run.",
    pack=as_rows,
)

_SETUPS = Table(
    "Setups",
    "setups",
    (
        Column("machine", "machine", MACHINE, "The machine or work centre; any if blank."),
        Column("from", "from", FAMILY, "The family before; any if blank."),
        Column("to", "to", FAMILY, "The family after; any if blank."),
        Column("duration", "duration", WORK, "How long the changeover takes.", required=True, aliases=("time",)),
    ),
    "The times that machines take to change between families. Of the rows that match, the last one counts.",
    aliases=("Set-ups", "Changeovers"),
)

_INITIAL_FAMILIES = Table(
    "Initial families",
    "initial_families",
    (
        Column("machine", "machine", MACHINE, "A machine.", required=True),
        Column("family", "family", FAMILY, "The family that it is set up for at first.", required=True),
    ),
    "How the machines stand at the start.",
    pack=as_rows,
    unpack=lambda families: ({"machine": machine, "family": family} for machine, family in families.items()),
)

LAYOUT = Layout(
    settings=_SETTINGS,
    tables=(  # those that declare names come first, so that their spellings count
        SKILLS,
        WORK_CENTRES,
        SHIFTS,
        CALENDAR,
        OPERATIONS,
        ROUTINGS,
        ORDERS,
        EMPLOYEES,
        LEAVE,
        HOLIDAYS,
        _WORK_LIMITS,
        _DOWNTIME,
        _SETUPS,
        _INITIAL_FAMILIES,
        Table("Pinned", "assignments", ASSIGNMENT, "Assignments that every plan must have."),
        *PREVIOUS_TABLES,
    ),
    plan=PLAN_TABLES,
    plan_rows=plan_rows,
    names=_names,
    complete=_complete,
    complete_plan=complete_plan,
    help=HELP,
    prepare=_prepare,
    prepare_plan=prepare_plan,
)
