"""A shop's plan in the terminal, and in each person's calendar."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from formulations.core.errors import plural
from formulations.shop.plan import Pieces, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run, job_end, runs_by_machine
from hybrid.reports.layout import SUMMARY, Appointment, in_natural_order, listing

_MOST_LISTED = 150
_MOST_MACHINES = 25
_MOST_LATE_JOBS = 15


def plan_lines(shop: Shop, plan: ShopPlan, width: int) -> Iterator[str]:
    """Every operation and assignment of a small plan; totals for a large one."""
    runs = runs_by_machine(shop, plan)
    machines = [(name, runs[name]) for name in in_natural_order(shop.machines)]
    whole = max(len(shop.operations), len(plan.assignments)) <= _MOST_LISTED
    yield "Machines"
    if whole:
        yield from listing(((name, list(map(_run_words, runs))) for name, runs in machines), width)
    else:
        spans = [
            (name, [f"{plural(len(runs), 'operation')} from {runs[0].start} to {runs[-1].end}"])
            for name, runs in machines[:_MOST_MACHINES]
            if runs
        ]
        yield from listing(spans, width)
    if shop.has_due_dates:
        yield ""
        yield from _late_lines(shop, plan, width)
    if plan.assignments:
        yield ""
        yield from _crew_lines(shop, plan, width, whole=whole)
    if not whole:
        yield from SUMMARY


def pieces_words(pieces: Pieces) -> str:
    """Such as 360-600 + 630-700."""
    return " + ".join(f"{start}-{end}" for start, end in pieces)


def shift_words(shop: Shop, shift: int) -> str:
    """A shift's number, and its name if it has one."""
    name = shop.timeline.shifts[shift].name
    return f"shift {shift} ({name})" if name else f"shift {shift}"


def late_jobs(shop: Shop, plan: ShopPlan) -> list[tuple[str, int, int]]:
    """The name, due date and end of each job that is late, the latest first."""
    jobs = ((job.name, job.due, job_end(job, plan)) for job in shop.jobs if job.due is not None)
    return sorted((job for job in jobs if job[2] > job[1]), key=lambda job: job[1] - job[2])


def _run_words(run: Run) -> str:
    setup = f" (set-up {pieces_words(run.setup)})" if run.setup else ""
    return f"{run.job.name} {pieces_words(run.pieces)}{setup}"


def _late_lines(shop: Shop, plan: ShopPlan, width: int) -> Iterator[str]:
    late = late_jobs(shop, plan)
    yield f"Late: {len(late)} of {plural(len(shop.jobs), 'job')}" if late else "No job is late"
    rows = [(name, [f"{end - due} late: due at {due}, ends at {end}"]) for name, due, end in late[:_MOST_LATE_JOBS]]
    yield from listing(rows, width)
    if len(late) > _MOST_LATE_JOBS:
        yield f"  and {len(late) - _MOST_LATE_JOBS} more"


def _crew_lines(shop: Shop, plan: ShopPlan, width: int, *, whole: bool) -> Iterator[str]:
    extras = {person.name for person in shop.employees if person.extra}
    people = plural(len({row.employee for row in plan.assignments}), "person", "people")
    by_extras = sum(row.employee in extras for row in plan.assignments)
    yield f"Crew: {plural(len(plan.assignments), 'shift')} by {people}" + (
        f", {by_extras} by extras" if by_extras else ""
    )
    if whole:
        shifts = defaultdict(list)
        for row in plan.assignments:
            shifts[row.shift].append(f"{row.employee} ({row.activity})")
        labels = {s: f"{shift_words(shop, s)}, {pieces_words((shop.timeline.shifts[s][:2],))}" for s in sorted(shifts)}
        yield from listing(((label, shifts[shift]) for shift, label in labels.items()), width)


def appointments(shop: Shop, plan: ShopPlan, _: int | None) -> Iterable[tuple[str, list[Appointment]]]:
    """Each person's shifts."""
    mine = {person.name: list[Appointment]() for person in shop.employees}
    for row in plan.assignments:
        start, end, _name = shop.timeline.shifts[row.shift]
        mine[row.employee].append(Appointment(start, end, row.activity))
    return mine.items()
