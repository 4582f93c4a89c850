"""The tables that list a shop's machines and skills. With them, any other name is an error."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from formulations.core.errors import Fault, unknown
from hybrid.files.tables.forms import YES_OR_NO, Context, Exact, listed
from hybrid.files.tables.layout import REQUIRED, Cell, Column, Row, Table, as_rows, filled, repeated
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.shop.cells import LISTED_MACHINE, MACHINE, NEEDS, SKILL, machine_parts

WORK_CENTRE = ("work centre", "work center", "workcentre", "workcenter", "resource")

WORK_CENTRES = Table(
    "Work centres",
    "work_centres",
    (
        Column(
            "work centre",
            "name",
            MACHINE._replace(offer=None),
            "A name for machines that can do the same work. It may have several rows.",
            aliases=(*WORK_CENTRE[1:], "name", "group"),
        ),
        Column(
            "machines",
            "machines",
            listed(LISTED_MACHINE),
            "Its machines: Lathe 1, Lathe 2. If blank, it is one machine of its own name.",
            aliases=("machine",),
        ),
        Column(
            "needs",
            "needs",
            NEEDS,
            "The people that each machine needs, unless a step says: turning; or turning: 0.5 if one minds two.",
            aliases=("skill", "skills"),
        ),
    ),
    "Every machine of the shop. A step at a work centre runs on one of its machines, which the plan chooses.",
    pack=as_rows,
    aliases=("Work centers", "Workcentres", "Workcenters", "Work centre", "Work center", "Machines"),
    is_spare=True,
)

SKILLS = Table(
    "Skills",
    "skills",
    (
        Column("skill", "name", SKILL._replace(offer=None), "Its name.", required=True, aliases=("name", "activity")),
        Column("pooled", "pooled", YES_OR_NO, "yes if its people move between machines during a shift."),
    ),
    "Every skill that work needs or people have.",
    pack=as_rows,
    is_spare=True,
)


class Machines:
    """Turns a cell that names a machine, a work centre or several of these into machines."""

    def __init__(self, rows: list[Row], named: Iterable[str], faults: list[Fault], context: Context) -> None:
        """`rows` are those of the work centres. With none, the machines are those `named` in other tables."""
        self._faults, self._context = faults, context
        self._meanings: dict[str, list[str]] = {}
        self.needs: dict[str, Cell] = {}  # by machine
        self.are_declared = bool(rows)
        for row in rows:
            self._declare(row)
        if rows:
            context.declared.add("machine")
        else:
            self._meanings = {name: [name] for name in named}
        self._by_folded = {folded(name): name for name in self._meanings}

    def _declare(self, row: Row) -> None:
        centre, needs = row["name"].value, row["needs"]
        machines = row["machines"].value or [centre]
        if machines == [None]:
            self._faults.append(Fault(row["name"].place, REQUIRED))
            return
        for machine in machines:
            self._meanings.setdefault(machine, [machine])
            if needs.value is not None and self.needs.setdefault(machine, needs).value != needs.value:
                self._faults.append(Fault(needs.place, f"an earlier row gives {machine} other needs"))
        if centre is not None:
            self._meanings[centre] = list(dict.fromkeys([*self._meanings.get(centre, ()), *machines]))

    def of(self, cell: Cell) -> list[str]:
        """The machines that a cell stands for. It is a list only if each of its parts is a known name."""
        name = cell.value
        if self.are_declared and name in self._meanings:
            return self._meanings[name]
        parts = [] if isinstance(name, Exact) else machine_parts(name)
        known = [self._by_folded.get(folded(part)) for part in parts]
        if len(parts) > 1 and all(known):
            return list(dict.fromkeys(machine for each in known for machine in self._meanings[str(each)]))
        stranger = parts[known.index(None)] if len(parts) > 1 and any(known) else None
        if self.are_declared:
            self._faults.append(Fault(cell.place, unknown("machine or work centre", stranger or name, self._meanings)))
        elif stranger or (len(parts) > 1 and re.search(r"[,;\n]| or ", name)):
            cause = f"this is read as one machine, since {stranger or parts[0]!r} is named nowhere else."
            self._context.notice(cell.place, f"{cause} For a choice, use the column 'alternatives'.")
        return [name]

    def for_each(self, rows: Iterable[Row], used: set[str]) -> Iterator[Row]:
        """Each row once for each machine that it names. A known machine that has no work needs no row."""
        for row in rows:
            cell = row["machine"]
            if cell.value is None or (cell.value in used and not self.are_declared):
                yield row
                continue
            for machine in self.of(cell):
                if machine in used or not self.are_declared:
                    yield row | {"machine": Cell(machine, cell.place)}


def declare_skills(data: dict[str, Any], faults: list[Fault], context: Context) -> None:
    """Check every skill in the tables against the table Skills, if it has rows, and pool those that it says."""
    rows = filled(data.pop("skills", []), ["name"], faults)
    if not rows:
        return
    context.declared.add("skill")
    faults += repeated(rows, "name", "this skill already has a row")
    known = dict.fromkeys(row["name"].value for row in rows)
    used = set()
    for skill, place in _skills_in(data):
        used.add(skill)
        if skill not in known:
            faults.append(Fault(place, unknown("skill", skill, known)))
    pooled = [row["name"].value for row in rows if row["pooled"].value and row["name"].value in used]
    data["pooled"] = data["pooled"]._replace(value=list(dict.fromkeys([*(data["pooled"].value or ()), *pooled])))


def _skills_in(data: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each skill that a job needs or a person has, with its place."""
    for job in data.get("jobs", ()):
        for operation in job["operations"]:
            for mode in (operation, *operation.get("alternatives", ())):
                yield from ((skill, mode["needs"].place) for skill in mode["needs"].value or ())
    for person in data.get("employees", ()):
        yield from ((skill, cell.place) for skill, cell in person["costs"].items())
