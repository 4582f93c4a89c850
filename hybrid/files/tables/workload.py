"""The workload's tables."""

from collections.abc import Iterable, Iterator
from typing import Any

from formulations.core.errors import Fault
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from hybrid.files.tables.common import DATES, JOB, STEP, dated
from hybrid.files.tables.forms import Context, name
from hybrid.files.tables.instants import FROM, PLAN_END, PLAN_START, UNTIL, from_time_0
from hybrid.files.tables.layout import Column, Layout, Row, Table, grouped_by_job, steps_of_jobs
from hybrid.files.tables.times import moment_of
from hybrid.files.tables.units import DURATION, HELP, WORK

_OPERATOR = Column("operator", "operator", name("operator"), "Who does the work.", required=True)
_MAX_WORK = Column("max work", "max_work", WORK, "The most that they may work in that time.", required=True)
_MOST_STEPS = 100_000


def _pack_pieces(rows: list[Row], faults: list[Fault]) -> dict[str, list[list[Any]]]:
    """A row with no times stands for a task of length 0."""
    jobs: dict[str, list[list[Any]]] = {}
    for job, mine in grouped_by_job(rows, faults).items():
        tasks = jobs[job] = []
        for row in mine:
            if (step := row["step"].value) is None or not 0 <= step < _MOST_STEPS:
                faults.append(Fault(row["step"].place, "expected the task's place in its job, from 0"))
                continue
            tasks += [[] for _ in range(step + 1 - len(tasks))]
            if row["start"].value is not None or row["end"].value is not None:
                tasks[step].append(row)
    return jobs


def _complete_plan(data: dict[str, Any], faults: list[Fault], context: Context, workload: Workload | None) -> None:
    """Turn the rows into pieces, and name the cells that disagree with them."""
    jobs: dict[str, list[list[Any]]] = data.get("pieces", {})
    for job in workload.jobs if workload else ():
        for task, rows in zip(job.tasks, jobs.get(job.name, ()), strict=False):
            for cell in (row["operator"] for row in rows):
                if cell.value not in (None, task.operator):
                    faults.append(Fault(cell.place, f"this task is for {task.operator}, and a plan cannot change that"))
    if workload and workload.dates and not faults:
        _notice_other_dates([row for tasks in jobs.values() for rows in tasks for row in rows], context)
    for tasks in jobs.values():
        tasks[:] = [[[row["start"], row["end"]] for row in rows] for rows in tasks]


def _notice_other_dates(rows: list[Row], context: Context) -> None:
    """The dates go stale when `start` or `end` is edited, so a difference is no error."""
    differing = [
        row[date].place
        for row in rows
        for date, time in (("from", "start"), ("until", "end"))
        if row[date].value is not None and row[time].value is not None
        if not _is_date_of(row[date].value, row[time].value, context)
    ]
    if differing:
        more = f" So do {len(differing) - 1} more." if len(differing) > 1 else ""
        cause = f"the date disagrees with the row's start and end. Only those count, so edit them.{more}"
        context.notice(differing[0], cause)


def _is_date_of(value: Any, time: int, context: Context) -> bool:
    try:
        return context.dates is None or moment_of(value, context) == context.dates.at(time)
    except ValueError:
        return False


def _complete(data: dict[str, Any], faults: list[Fault], context: Context) -> None:
    """Settle the limits' intervals."""
    data["limits"] = list(from_time_0(data.get("limits", []), faults, context))


def _plan_rows(workload: Workload, plan: WorkloadPlan) -> list[Iterable[Row]]:
    def rows() -> Iterator[Row]:
        for job in workload.jobs:
            for step, (task, pieces) in enumerate(zip(job.tasks, plan.pieces[job.name], strict=True)):
                times = [{"start": start, "end": end} | dated(workload, start, end) for start, end in pieces]
                yield from ({"job": job.name, "step": step, "operator": task.operator} | t for t in times or [{}])

    return [rows()]


LAYOUT = Layout(
    settings=(),
    tables=(
        Table(
            "Jobs",
            "jobs",
            (
                JOB,
                STEP,
                _OPERATOR,
                Column("duration", "duration", WORK, "Such as 1.5 h, 90 min or 0:45.", required=True),
            ),
            "One row for each task. A task may be interrupted.",
            required=True,
            **steps_of_jobs("tasks"),
        ),
        Table(
            "Limits",
            "limits",
            (
                _OPERATOR,
                Column("start", "start", FROM, "When the limit begins.", required=True),
                Column("end", "end", UNTIL, "When it ends. A date with no time counts whole.", required=True),
                _MAX_WORK,
            ),
            "Limits on the work in one interval. They may overlap.",
        ),
        Table(
            "Rolling limits",
            "rolling_limits",
            (
                _OPERATOR,
                Column("window", "window", DURATION, "A length of time, such as 7 days.", required=True),
                _MAX_WORK,
            ),
            "Limits on the work in every interval of some length.",
        ),
    ),
    plan=(
        Table(
            "Pieces",
            "pieces",
            (
                JOB,
                STEP._replace(required=True, help="The task's place in its job, from 0."),
                Column("operator", "", _OPERATOR.form, "Whose task it is. A plan cannot change that.", is_read=True),
                Column("start", "start", PLAN_START, "When this piece starts.", required=True),
                Column("end", "end", PLAN_END, "When it ends.", required=True),
                *(column._replace(is_read=True) for column in DATES),
            ),
            "",
            required=True,
            pack=_pack_pieces,
        ),
    ),
    plan_rows=_plan_rows,
    help=HELP,
    complete=_complete,
    complete_plan=_complete_plan,
    names=lambda workload: {"job": (job.name for job in workload.jobs)},
)
