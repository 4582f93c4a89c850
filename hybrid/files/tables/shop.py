"""The shop's tables."""

import re
from collections.abc import Iterable
from typing import Any

from formulations.core.errors import Fault
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.rules import runs_of
from hybrid.files.tables.common import DATES, JOB, STEP, dated, shown_only
from hybrid.files.tables.forms import AMOUNT, WHOLE, YES_OR_NO, Context, Form, items_of, listed, name, whole_of
from hybrid.files.tables.layout import Column, Layout, Row, Table, grouped_by_job, steps_of_jobs
from hybrid.files.tables.times import INSTANT

_SKILL = name("skill", reserved=',;:"')
_MACHINE, _EMPLOYEE = name("machine"), name("employee")


def _read_needs(value: Any, context: Context) -> dict[str, int]:
    needs: dict[str, int] = {}
    for item in items_of(value, ",;\n"):
        skill, *count = items_of(item, ":") or [""]
        if len(count) > 1 or (skill := _SKILL.read(skill, context)) in needs:
            raise ValueError(f"expected each skill once, as in 'sawing, lifting: 2', not {str(value)[:40]!r}")
        needs[skill] = whole_of(count[0], context) if count else 1
    return needs


def _show_needs(needs: dict[str, int], context: Context) -> str:
    return ", ".join(
        _SKILL.show(skill, context) + (f": {count}" if count != 1 else "") for skill, count in needs.items()
    )


def _read_rate(value: Any, context: Context) -> Any:
    is_list = isinstance(value, str) and re.search(r";|, |\d +\d", value.strip())
    items = re.split(r";" if ";" in value else r",? +", value) if is_list else [value]
    amounts = [AMOUNT.read(item, Context() if is_list else context) for item in items if str(item).strip()]
    return amounts if is_list else amounts[0]


def _show_rate(rate: Any, _: Context) -> Any:
    return "; ".join(map(str, rate)) + ";" * (len(rate) == 1) if isinstance(rate, list) else rate


def _pack_starts(rows: list[Row], faults: list[Fault]) -> dict[str, list[Any]]:
    return {job: [row["start"] for row in mine] for job, mine in grouped_by_job(rows, faults).items()}


def _plan_rows(shop: Shop, plan: ShopPlan) -> list[Iterable[Row]]:
    length = shop.shift_length or 0
    runs = (run for job in shop.jobs for run in runs_of(job, plan))
    return [
        (
            {"job": r.job.name, "step": r.step, "machine": r.operation.machine, "start": r.start, "end": r.end}
            | dated(shop, r.start, r.end)
            for r in runs
        ),
        (row.to_dict() | dated(shop, row.shift * length, (row.shift + 1) * length) for row in plan.assignments),
    ]


_ASSIGNMENT = (
    Column("employee", "employee", _EMPLOYEE, "Who works.", required=True),
    Column("shift", "shift", WHOLE, "In which shift, from 0.", required=True),
    Column("activity", "activity", _SKILL, "At which of their skills.", required=True),
)

LAYOUT = Layout(
    settings=(
        Column("shifts", "shifts", WHOLE, "How many shifts there are to plan."),
        Column("shift length", "shift_length", WHOLE, "In the units of the durations."),
    ),
    tables=(
        Table(
            "Operations",
            "jobs",
            (
                JOB,
                STEP,
                Column("machine", "machine", _MACHINE, "It runs one operation at a time.", required=True),
                Column("duration", "duration", WHOLE, "In whole units of time.", required=True),
                Column("needs", "needs", Form(_read_needs, _show_needs), "The people needed: sawing, lifting: 2."),
                Column("release", "job_release", INSTANT, "When the job may start. Give it in any one of its rows."),
                Column("deadline", "job_deadline", INSTANT, "When the job must have ended. Give it in any one row."),
                Column("pinned start", "start", INSTANT, "This operation starts exactly then."),
                Column("not before", "release", INSTANT, "This operation starts then or later."),
            ),
            "One row for each operation.",
            required=True,
            **steps_of_jobs("operations", ("release", "deadline")),
        ),
        Table(
            "Employees",
            "employees",
            (
                Column("name", "name", _EMPLOYEE, "The person's name.", required=True),
                Column("extra", "extra", YES_OR_NO, "yes for outside help."),
                Column("unavailable", "unavailable", listed(WHOLE, ",;\n "), "The shifts that they cannot work: 0, 3."),
                Column(
                    "cost",
                    "costs",
                    Form(_read_rate, _show_rate),
                    "One column for each skill: the cost of a shift, or 10; 12; 15 to repeat over the shifts. "
                    "A blank means that the person lacks the skill.",
                    by_name=_SKILL,
                ),
            ),
            "One row for each person.",
        ),
        Table(
            "Work limits",
            "work_limits",
            (
                Column("window", "window", WHOLE, "A number of shifts in a row.", required=True),
                Column("max shifts", "max_shifts", WHOLE, "The most that anybody works of them.", required=True),
            ),
            "Limits that hold for everybody.",
        ),
        Table(
            "Downtime",
            "downtime",
            (
                Column("machine", "machine", _MACHINE, "The machine that stops.", required=True),
                Column("start", "start", INSTANT, "When it stops.", required=True),
                Column("end", "end", INSTANT, "When it can run again.", required=True),
            ),
            "Times at which a machine cannot run.",
        ),
        Table("Pinned", "assignments", _ASSIGNMENT, "Assignments that every plan must have."),
    ),
    plan=(
        Table(
            "Schedule",
            "starts",
            (
                JOB,
                STEP,
                shown_only("machine", _MACHINE),
                Column("start", "start", INSTANT, "Edit this to move the operation.", required=True),
                shown_only("end"),
                *DATES,
            ),
            "",
            required=True,
            pack=_pack_starts,
        ),
        Table("Crew", "assignments", (*_ASSIGNMENT, *DATES), ""),
    ),
    plan_rows=_plan_rows,
    names=lambda shop: {
        "job": (job.name for job in shop.jobs),
        "employee": (person.name for person in shop.employees),
        "skill": (skill for person in shop.employees for skill in person.costs),
    },
)
