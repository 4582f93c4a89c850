"""The forms for a problem's edits, as data. The script that shows them knows no kind of problem."""

from collections.abc import Iterable, Iterator
from typing import Any

from formulations.core.records import Problem
from formulations.core.week import DAY
from formulations.core.wording import Wording
from hybrid.reports.layout import capitalised
from hybrid.shop import Job, Shop
from hybrid.tour import Tour
from hybrid.workbench.edits.times import Time, kept

Data = dict[str, Any]


def forms(problem: Problem[Any]) -> Data:
    """The forms, and for a shop the machines that each operation can be dragged to."""
    if isinstance(problem, Shop):
        machines = [[job.name, [operation.machines for operation in job.operations]] for job in problem.jobs]
        return {"forms": list(_shop_forms(problem)), "machines": machines}
    return {"forms": list(_tour_forms(problem)) if isinstance(problem, Tour) else [], "machines": []}


def _shop_forms(shop: Shop) -> Iterator[Data]:
    shifts = shop.timeline.shifts
    first = next(((shift.start, shift.end) for shift in shifts if shift.end > shop.now), (shop.now, shop.now + 1))
    machines = [*_options(sorted(shop.machines)), {"value": None, "label": "All machines"}]
    yield _edit("downtime", "Add downtime", [_select("machine", "Machine", machines), *_interval(shop, *first)])
    if shop.employees:
        people = _select("person", "Person", _options(person.name for person in shop.employees))
        yield _edit("absence", "Add an absence", [people, *_interval(shop, *first)])
    if shifts:
        wording = Wording(shop)
        options = [
            {"value": shift.start, "label": capitalised(wording.shift(number, shifts).removeprefix("the "))}
            for number, shift in enumerate(shifts)
        ]
        repeats = {"name": "repeats", "label": "And every later shift of that name", "type": "checkbox"}
        yield _edit("close", "Close a shift", [_select("start", "Shift", options), *[repeats] * bool(shop.calendar)])
    if shop.jobs:
        due = _time(shop, "due", "Due", None)
        weight = {"name": "weight", "label": "Priority: what its lateness counts for", "type": "number", "value": 1}
        orders = [_order_option(shop, job) for job in shop.jobs]
        yield _edit("order", "Change an order", [_select("job", "Order", orders), due, weight])
        name = {"name": "job", "label": "Name", "type": "text", "isRequired": True}
        like = _select("like", "With the route of", _options(job.name for job in shop.jobs))
        yield _edit("rush", "Add an order", [name, like, due, weight])
    yield _freezing(shop, first[1])


def _order_option(shop: Shop, job: Job) -> Data:
    return {"value": job.name, "label": job.name, "fills": {"due": _shown(shop, job.due), "weight": job.weight}}


def _tour_forms(tour: Tour) -> Iterator[Data]:
    people = _select("person", "Person", _options(person.name for person in tour.employees))
    yield _edit("leave", "Add an absence", [people, *_interval(tour, 0, DAY)])
    yield _freezing(tour, DAY)


def _freezing(problem: Problem[Any], until: int) -> Data:
    field = _time(problem, "until", "Later changes keep all that has begun before", until)
    return {"title": "Freeze the past", "action": "freeze", "given": {}, "fields": [field]}


def _edit(name: str, title: str, fields: list[Data]) -> Data:
    return {"title": title, "action": "edit", "given": {"edit": name}, "fields": fields}


def _options(names: Iterable[str]) -> list[Data]:
    return [{"value": name, "label": name} for name in names]


def _select(name: str, label: str, options: list[Data]) -> Data:
    return {"name": name, "label": label, "type": "select", "options": options}


def _interval(problem: Problem[Any], start: int, end: int) -> list[Data]:
    return [_time(problem, "start", "From", start), _time(problem, "end", "Until", end)]


def _time(problem: Problem[Any], name: str, label: str, time: int | None) -> Data:
    """A date where the problem has dates, a weekday with its time in a tour, and else a number."""
    field: Data = {"name": name, "label": label, "isRequired": time is not None}
    if problem.weekly and not problem.dates:
        return field | {"type": "text", "value": None if time is None else Wording(problem).time(time)}
    return field | {"type": "datetime-local" if problem.dates else "number", "value": _shown(problem, time)}


def _shown(problem: Problem[Any], time: int | None) -> Time | None:
    return kept(problem, time) if problem.dates and time is not None else time
