"""Columns that several kinds have."""

from typing import Any

from formulations.core.records import Problem
from hybrid.files.tables.forms import WHOLE, Form, name
from hybrid.files.tables.layout import Column

AS_IT_IS = Form(lambda value, _: value)

PERSON = ("employee", "person", "worker", "employee name")  # other headings for a column of people's names
ORDER = ("order", "work order", "order number", "order no", "order #", "job name", "job number", "job no")
STEP_NUMBER = ("step number", "step no", "operation number", "operation no", "op no", "sequence", "seq")

JOB = Column("job", "job", name("job"), "The job's name. A blank is the job above.", required=True, aliases=ORDER)
STEP = Column(
    "step", "step", WHOLE, "The order within the job. With none, the rows' own order counts.", aliases=STEP_NUMBER
)
DATES = (
    Column("from", "", AS_IT_IS, "The start as a date. Editing it has no effect."),
    Column("until", "", AS_IT_IS, "The end as a date. Editing it has no effect."),
)


def shown_only(heading: str, form: Form = AS_IT_IS) -> Column:
    """A column of a plan that is there to be looked at."""
    return Column(heading, "", form, "For reading only: editing it has no effect.")


def dated(problem: Problem[Any], start: int, end: int) -> dict[str, Any]:
    """The cells `from` and `until` of an interval, if the problem has a start date."""
    return {"from": dates.at(start), "until": dates.at(end)} if (dates := problem.dates) else {}
