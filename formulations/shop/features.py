"""Which fields a shop uses beyond the classical one, the job shop with uniform shifts of Artigues et al."""

from collections.abc import Iterator

from formulations.core.errors import pointer
from formulations.shop.jobs import Operation
from formulations.shop.problem import Shop

_OF_THE_SHOP = ("calendar", "min_rest", "setups", "pooled", "now", "previous")
_OF_AN_OPERATION = ("alternatives", "pausable", "wait", "done", "worked", "worked_setup")


def extensions(shop: Shop) -> dict[str, str]:
    """By the name of each such field, a pointer to its first use. It is empty for a classical shop."""
    found: dict[str, str] = {}
    for name, place in _uses(shop):
        found.setdefault(name, place)
    return found


def _uses(shop: Shop) -> Iterator[tuple[str, str]]:
    yield from ((name, pointer(name)) for name in _OF_THE_SHOP if getattr(shop, name))
    for index, stop in enumerate(shop.downtime):
        if stop.machine is None:
            yield "downtime with no machine", pointer("downtime", index)
        if stop.every:
            yield "every", pointer("downtime", index, "every")
    for index, job in enumerate(shop.jobs):
        if job.due is not None:
            yield "due", pointer("jobs", index, "due")
        if job.after:
            yield "after", pointer("jobs", index, "after")
        for step, operation in enumerate(job.operations):
            for name, field in _operation_uses(operation, step):
                yield name, pointer("jobs", index, "operations", step, field)


def _operation_uses(operation: Operation, step: int) -> Iterator[tuple[str, str]]:
    yield from ((name, name) for name in _OF_AN_OPERATION if getattr(operation, name))
    if operation.left is not None:
        yield "left", "left"
    if operation.after is not None and operation.after != ((step - 1,) if step else ()):
        yield "after", "after"
    if any(isinstance(people, float) for people in operation.needs.values()):
        yield "fractional needs", "needs"
