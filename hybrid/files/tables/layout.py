"""What tables a kind has, and how their rows become its JSON."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

from formulations.core.errors import Fault, pointer
from formulations.core.notices import notify
from hybrid.files.tables.forms import Context, Exact, Form
from hybrid.files.tables.sheets import Sheet

REQUIRED = "this cell is required"
SPOILT = Fault("/", "")  # among the faults, it says that the data is too incomplete to be judged any further


class Cell(NamedTuple):
    """A value that remembers where it was read. A blank cell holds None."""

    value: Any
    place: str


Row = dict[str, Any]  # by field; cells when read, and plain values when written


class Column(NamedTuple):
    """A column of a table, or a setting. One with no field is written only if some row has a value for its heading."""

    heading: str
    field: str  # with slashes for what is nested
    form: Form
    help: str
    required: bool = False
    by_name: Form | None = None  # there is one such column for each name, which follows the heading
    is_read: bool = False  # with no field it is read all the same, and its cells are kept under its heading
    aliases: tuple[str, ...] = ()  # other headings that mean the same

    @property
    def key(self) -> str:
        """What a row that is read calls it. It is blank for a column that is only there to be looked at."""
        return self.field or (self.heading if self.is_read else "")


def nested(row: Row) -> dict[str, Any]:
    """`run/0` becomes an item of a list, and `rules/day_starts` a field of an object."""
    record: dict[str, Any] = {}
    for path, cell in row.items():
        outer, _, inner = path.partition("/")
        if not inner:
            record[outer] = cell
        elif inner.isdigit():
            record.setdefault(outer, []).append(cell)
        elif cell.value is not None:
            record.setdefault(outer, {})[inner] = cell
    return record


def value_at(record: Any, path: str) -> Any:
    """What plain data holds at a path with slashes, or None."""
    for step in path.split("/"):
        record = record[int(step)] if isinstance(record, list) else (record or {}).get(step)
    return record


@dataclass(frozen=True)
class Table:
    """A sheet, and the field that its rows become. Tables and settings that fill one object add to it in turn."""

    name: str
    field: str
    columns: Sequence[Column]
    help: str
    required: bool = False
    pack: Callable[[list[Row], list[Fault]], Any] = lambda rows, _: [nested(row) for row in rows]
    unpack: Callable[[Any], Iterable[Row]] = list
    aliases: tuple[str, ...] = ()  # other names that its sheet may have
    holds_work: bool = False  # one such table is required
    is_one_list: bool = False  # its only column holds lists, whose commas a CSV file need not quote
    is_spare: bool = False  # it is written only if it has rows


@dataclass(frozen=True)
class Layout:
    """A kind's settings and tables, for its problems and for its plans."""

    settings: Sequence[Column]
    tables: Sequence[Table]
    plan: Sequence[Table]
    plan_rows: Callable[[Any, Any], Sequence[Iterable[Row]]]  # from a problem and a plan, for each table
    names: Callable[[Any], Mapping[str, Iterable[str]]]  # a problem's, by sort
    # After every table is packed: a last change to a problem's data, whose values are still cells.
    complete: Callable[[dict[str, Any], list[Fault], Context], None] = lambda *_: None
    # Likewise for a plan's data, given the problem if that is known.
    complete_plan: Callable[[dict[str, Any], list[Fault], Context, Any], None] = lambda *_: None
    views: Callable[[Any, Any], Sequence[Sheet]] = lambda *_: ()  # from a problem and a plan: sheets only for reading
    help: Sequence[tuple[str, str]] = ()  # by topic, what holds for all its tables
    # From a problem: a change to its plain data before it is written, which `complete` undoes.
    prepare: Callable[[Any, dict[str, Any], Context], None] = lambda *_: None
    # Likewise before a plan is written. Its times are shown as dates if this gives the context some.
    prepare_plan: Callable[[Any, Context], None] = lambda *_: None


def layout_of(kind: str) -> Layout:
    """The layout of a kind's workbooks."""
    return import_module(f"hybrid.files.tables.{kind}").LAYOUT


def if_any(heading: str, form: Form, meaning: str, *aliases: str) -> Column:
    """A column that is written only where some row has a value."""
    return Column(heading, "", form, meaning, is_read=True, aliases=aliases)


def as_rows(rows: list[Row], _: list[Fault]) -> list[Row]:
    """The `pack` of a table whose rows are left for `Layout.complete`."""
    return rows


def filled(rows: Iterable[Row], keys: Sequence[str], faults: list[Fault]) -> list[Row]:
    """The rows that have all these cells, and a fault for each cell that is blank."""
    whole = []
    for row in rows:
        if blanks := [row[key] for key in keys if row[key].value is None]:
            faults += [*(Fault(cell.place, REQUIRED) for cell in blanks), SPOILT]
        else:
            whole.append(row)
    return whole


def grouped_by_job(rows: list[Row], faults: list[Fault], key: str = "job") -> dict[str, list[Row]]:
    """The rows of each job, by their steps if they have any. A blank job is the one above."""
    jobs: dict[str, list[Row]] = {}
    job = None
    for row in rows:
        job = row[key].value or job
        if job is None:
            faults.append(Fault(row[key].place, REQUIRED))
        else:
            jobs.setdefault(job, []).append(row)
    for mine in jobs.values():
        if all(row["step"].value is not None for row in mine):
            mine.sort(key=lambda row: row["step"].value)
        elif not all(one <= other for one, other in pairwise(_given_steps(mine))):
            blank = next(row["step"] for row in mine if row["step"].value is None)
            notify(blank.place, "this is blank, so the job's rows count in their own order, and not by their steps.")
    return jobs


def _given_steps(rows: list[Row]) -> list[int]:
    return [row["step"].value for row in rows if row["step"].value is not None]


def steps_of_jobs(field: str, job_fields: Sequence[str] = ()) -> dict[str, Any]:
    """`pack` and `unpack` for jobs that have a row for each step. A job's own fields may stand in any of its rows."""

    def pack(rows: list[Row], faults: list[Fault]) -> list[dict[str, Any]]:
        jobs = []
        for name, mine in grouped_by_job(rows, faults).items():
            faults += repeated(mine, "step", f"{name} already has this step")
            job = {"name": Cell(name, mine[0]["job"].place)}
            for own in job_fields:
                given = [row[f"job_{own}"] for row in mine if row[f"job_{own}"].value is not None]
                faults += [
                    Fault(c.place, f"{name} already has {given[0].value} here")
                    for c in given
                    if c.value != given[0].value
                ]
                job |= {own: given[0]} if given else {}
            steps = [
                {key: cell for key, cell in row.items() if not key.startswith("job") and key != "step"} for row in mine
            ]
            jobs.append(job | {field: steps})
        return jobs

    def unpack(jobs: list[dict[str, Any]]) -> Iterable[Row]:
        for job in jobs:
            for index, each in enumerate(job[field]):
                own = {f"job_{name}": job.get(name) for name in job_fields if not index}
                yield {"job": job["name"], "step": index} | each | own

    return {"pack": pack, "unpack": unpack}


def repeated(rows: Iterable[Row], field: str, cause: str) -> list[Fault]:
    """A fault for each cell of a column whose value an earlier row has."""
    first: dict[Any, Cell] = {}
    cells = (row[field] for row in rows if row[field].value is not None)
    return [Fault(cell.place, cause) for cell in cells if first.setdefault(cell.value, cell) is not cell]


def unwrapped(data: Any, places: dict[str, str], at: str = "") -> Any:
    """Plain data. `places` gets the place of each JSON Pointer."""
    if isinstance(data, Cell):
        places[at] = data.place
        return unwrapped(data.value, places, at) if isinstance(data.value, dict | Exact) else data.value
    if isinstance(data, Exact):
        return str(data)
    if isinstance(data, dict):
        return {key: unwrapped(value, places, at + pointer(key)) for key, value in data.items()}
    return (
        [unwrapped(item, places, f"{at}/{index}") for index, item in enumerate(data)]
        if isinstance(data, list)
        else data
    )
