"""Columns that several kinds have."""

from typing import Any

from formulations.core.records import Problem
from hybrid.files.tables.forms import WHOLE, Form, name
from hybrid.files.tables.layout import Column

AS_IT_IS = Form(lambda value, _: value)

JOB = Column("job", "job", name("job"), "The job's name. A blank is the job above.", required=True)
STEP = Column("step", "step", WHOLE, "The order within the job. With none, the rows' own order counts.")
DATES = (
    Column("from", "", AS_IT_IS, "The start as a date. Editing it has no effect."),
    Column("until", "", AS_IT_IS, "The end as a date. Editing it has no effect."),
)


def shown_only(heading: str, form: Form = AS_IT_IS) -> Column:
    return Column(heading, "", form, "For reading only: editing it has no effect.")


def dated(problem: Problem[Any], start: int, end: int) -> dict[str, Any]:
    return {"from": dates.at(start), "until": dates.at(end)} if (dates := problem.dates) else {}
