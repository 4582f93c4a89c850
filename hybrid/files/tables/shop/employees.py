"""The table of a shop's people: from their skills, shifts and pay to the cost of each shift."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from formulations.core.errors import Fault, unknown
from formulations.core.records import LARGEST_NUMBER
from formulations.shop.data.timeline import Shift
from hybrid.files.tables.common import PERSON
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Context, Form, listed, number_of
from hybrid.files.tables.instants import interval_of
from hybrid.files.tables.layout import Cell, Column, Row, Table, as_rows, filled, if_any
from hybrid.files.tables.sheets import ListIn
from hybrid.files.tables.shop.cells import EMPLOYEE, RATE, SHIFT, SKILL
from hybrid.files.tables.shop.leave import ABSENCES, UNAVAILABLE, Absence, shifts_missed
from hybrid.files.tables.shop.week import Terms
from hybrid.files.tables.times import HOUR

_CENT = Decimal("0.01")


def _pay(value: Any, context: Context) -> Decimal:
    """A currency's sign is passed over."""
    amount = number_of(value.strip(" $\u20ac\u00a3\u00a0") if isinstance(value, str) else value, context)
    if not (amount.is_finite() and 0 <= amount <= LARGEST_NUMBER):
        raise ValueError(f"must be between 0 and {LARGEST_NUMBER}, not {value}")
    return amount


_SHIFTS = listed(SHIFT)._replace(offer=ListIn("Shifts", "shift"))

EMPLOYEES = Table(
    "Employees",
    "employees",
    (
        Column("name", "name", EMPLOYEE._replace(offer=None), "The person's name.", required=True, aliases=PERSON),
        if_any("skills", listed(SKILL)._replace(offer=SKILL.offer), "What they can do: turning, sawing.", "skill"),
        if_any("shifts", _SHIFTS, "The shifts that they normally work: Early, Late. Any if blank.", "shift", "works"),
        if_any("overtime shifts", _SHIFTS, "Further shifts that they will work, always for pay.", "overtime"),
        if_any(
            "hourly rate",
            Form(_pay),
            "Their pay for an hour. A shift is paid whole, with its premium.",
            *("rate per hour", "pay per hour", "hourly pay", "hourly wage"),
        ),
        if_any(
            "shift rate", Form(_pay), "Or their pay for a shift, before its premium.", "rate per shift", "pay per shift"
        ),
        if_any("salaried", YES_OR_NO, "yes if their normal shifts cost nothing. Their rate is then for overtime."),
        Column("extra", "extra", YES_OR_NO, "yes for outside help, which --no-extras leaves out.", aliases=("agency",)),
        if_any(
            "leave",
            ABSENCES,
            "When they are away: 2027-03-05; 8-12 March; 2027-03-15 Late. A weekday counts in every week: Fri.",
            *("absent", "absences", "vacation", "holidays", "days off"),
        ),
        Column("unavailable", "unavailable", UNAVAILABLE, "Like leave, or the numbers of shifts from 0: 0, 3."),
        Column(
            "cost",
            "costs",
            RATE,
            "In place of skills and rates, a column for each skill with the whole cost of a shift; or 10; 12; 15 to "
            "repeat over the shifts; or by their names, Early: 10; Late: 12. A blank means that the person lacks it.",
            by_name=SKILL,
        ),
        Column(
            "max shifts",
            "max_shifts",
            WHOLE,
            "The most shifts that they work in a week, counted from the start date, or in a Calendar's period.",
            aliases=("max shifts per week", "shifts per week"),
        ),
    ),
    "One row for each person.",
    pack=as_rows,
    aliases=("People", "Staff"),
)


def complete_employees(
    data: dict[str, Any], terms: Mapping[str, Terms], shifts: Sequence[Shift], faults: list[Fault], context: Context
) -> None:
    """Give each person their costs and the shifts that they miss. `shifts` are in minutes."""
    rows = data.get("employees", [])
    absences = _listed_leave(data.pop("leave", []), rows, faults, context)
    has_pay = any(row["costs"] or row["salaried"].value or _rate_of(row) is not None for row in rows)
    people = []
    for row in rows:
        given = [*(row["unavailable"].value or ()), *(row["leave"].value or ()), *absences.get(row["name"].value, ())]
        numbers = [each for each in given if not isinstance(each, Absence)]
        numbers += sorted(shifts_missed((each for each in given if isinstance(each, Absence)), shifts) - {*numbers})
        person = {field: row[field] for field in ("name", "extra", "max_shifts")}
        costs = _costs(row, terms, faults, has_pay=has_pay)
        people.append(person | {"costs": costs, "unavailable": Cell(numbers, row["unavailable"].place)})
    data["employees"] = people


def _listed_leave(
    rows: list[Row], people: list[Row], faults: list[Fault], context: Context
) -> dict[str, list[Absence]]:
    absences: dict[str, list[Absence]] = {row["name"].value: [] for row in people if row["name"].value}
    for typed in filled(rows, ["name"], faults):
        row = interval_of(typed, faults, context)
        if typed["name"].value not in absences:
            faults.append(Fault(typed["name"].place, unknown("employee", typed["name"].value, absences)))
        elif row:
            start, end = row["start"].value, row["end"].value
            whole_days = start.rounding != "exact" and end.rounding != "exact"
            absences[row["name"].value].append(Absence(start, end, whole_days))
    return absences


def _rate_of(row: Row) -> Decimal | None:
    return row["shift rate"].value if row["hourly rate"].value is None else row["hourly rate"].value


def _costs(row: Row, terms: Mapping[str, Terms], faults: list[Fault], *, has_pay: bool) -> dict[str, Cell]:
    """By skill. A column for that skill goes before the person's rate. If nobody `has_pay`, all work for nothing."""
    overtime = _shifts_in(row["overtime shifts"], terms, faults)
    normal = _shifts_in(row["shifts"], terms, faults) or [name for name in terms if name not in overtime]
    worked = [name for name in terms if name in normal or name in overtime]
    unpaid = [name for name in normal if name not in overtime] if row["salaried"].value else []
    if row["hourly rate"].value is not None and row["shift rate"].value is not None:
        faults.append(Fault(row["shift rate"].place, "give an hourly rate or a shift rate, not both"))
    costs = {}
    for skill in dict.fromkeys([*row["costs"], *(row["skills"].value or ())]):
        cell = row["costs"].get(skill, Cell(None, row["skills"].place))
        if cell.value is not None and not unpaid and len(worked) == len(terms):
            costs[skill] = cell
        elif isinstance(cell.value, list):
            place = row["salaried" if unpaid else "shifts"].place
            faults.append(Fault(place, "this cannot go with costs that are a list; give them by the shifts' names"))
        elif cell.value is None and _rate_of(row) is None and has_pay and unpaid != worked:
            cause = "a rate for the overtime" if unpaid else "an hourly rate or a shift rate, or yes under 'salaried'"
            faults.append(Fault(row["overtime shifts" if unpaid else "skills"].place, f"this needs {cause}"))
        else:
            names = [name for name in worked if not isinstance(cell.value, dict) or name in cell.value]
            by_name = {name: 0 if name in unpaid else _cost(row, cell.value, name, terms[name]) for name in names}
            is_uniform = len(by_name) == len(terms) and len(set(by_name.values())) == 1
            costs[skill] = Cell(by_name[names[0]] if is_uniform else by_name, cell.place)
    return costs


def _shifts_in(cell: Cell, terms: Mapping[str, Terms], faults: list[Fault]) -> list[str]:
    """The calendar's names of the shifts that a cell lists."""
    groups = dict.fromkeys(each.group for each in terms.values() if each.group)
    for name in cell.value or ():
        if name not in groups:
            faults.append(Fault(cell.place, unknown("shift", name, groups) if groups else "this needs a table Shifts"))
    return [name for name, each in terms.items() if each.group in (cell.value or ())]


def _cost(row: Row, given: Any, name: str, terms: Terms) -> Decimal:
    """The cost of a shift: as `given` for the skill, or else from the person's rate and the premium, in whole cents."""
    if given is not None:
        return given[name] if isinstance(given, dict) else given
    hours = Decimal(terms.paid_minutes) / HOUR
    cost = (row["hourly rate"].value or 0) * hours or row["shift rate"].value or Decimal()
    if terms.premium:
        cost += terms.premium.amount * {"cent": cost / 100, "hour": hours, "shift": Decimal(1)}[terms.premium.per]
    return min(cost, Decimal(10 * LARGEST_NUMBER)).quantize(_CENT, ROUND_HALF_UP)
