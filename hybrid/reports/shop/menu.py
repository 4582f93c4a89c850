"""A front with the cost among its objectives, as a menu: what each dearer plan buys, against the cheapest."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from formulations.core.errors import plural
from formulations.core.objectives import exact
from formulations.core.records import Problem
from formulations.core.wording import Wording
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import job_end
from hybrid.reports.layout import figure, some_of
from hybrid.results import Front, Result

_MOST_NAMED = 4
_GAINS = {  # by objective: the words for less of it, and for more
    "tardiness": ("weighted lateness falls by {}", "weighted lateness rises by {}"),
    "makespan": ("all work ends {} sooner", "all work ends {} later"),
    "moves": ("the changes to the earlier plan fall by {}", "the changes to the earlier plan rise by {}"),
}


class Offer(NamedTuple):
    """One point of the front, against the cheapest."""

    point: int
    sentence: str
    details: Sequence[str]


def menu(problem: Problem[Any], front: Front[Any]) -> list[Offer]:
    """The points from the cheapest to the dearest; or none, unless the front is a shop's and has the cost."""
    if not (isinstance(problem, Shop) and "cost" in front.objective_names and front.points):
        return []
    order = sorted(range(len(front.points)), key=lambda index: front.points[index].objectives["cost"])
    cheapest = front.points[order[0]]
    late = _late(problem, cheapest.plan)
    standing = f", with {plural(len(late), 'order')} late" if problem.has_due_dates else ""
    sentence = f"The cheapest plan costs {figure(cheapest.objectives['cost'])}{standing}"
    first = Offer(order[0], sentence, [f"late: {some_of(late, _MOST_NAMED)}"] if late else [])
    return [first, *(_offer(problem, front, cheapest, index) for index in order[1:])]


def _late(shop: Shop, plan: ShopPlan | None) -> list[str]:
    return [job.name for job in shop.jobs if plan and job.due is not None and job_end(job, plan) > job.due]


def _offer(shop: Shop, front: Front[ShopPlan], cheapest: Result[ShopPlan], index: int) -> Offer:
    point = front.points[index]
    before, after = _late(shop, cheapest.plan), _late(shop, point.plan)
    saved = [name for name in before if name not in after]
    lost = [name for name in after if name not in before]
    gains = []
    if len(after) != len(before):
        orders = plural(abs(len(before) - len(after)), "more order is", "more orders are")
        gains.append(
            f"{orders} {'late' if len(after) > len(before) else 'on time'}" if after else "every order is on time"
        )
    for name in front.objective_names:
        fall = cheapest.objectives[name] - point.objectives[name]
        if name in _GAINS and fall:
            gains.append(_GAINS[name][fall < 0].format(Wording(shop).amount(name, abs(fall))))
    # The sentence must say what is better, so a rise in late orders does not stand alone.
    count = 2 if len(after) > len(before) else 1
    more = exact(point.objectives["cost"]) - exact(cheapest.objectives["cost"])
    price = f"For {figure(float(more))} more" if more else "For the same cost"
    named = {"now on time": saved, "now late": lost}
    details = gains[count:] + [f"{what}: {some_of(names, _MOST_NAMED)}" for what, names in named.items() if names]
    if cheapest.plan and point.plan:
        details += _staffing(shop, cheapest.plan, point.plan)
    return Offer(index, f"{price}, {', but '.join(gains[:count]) or 'the plan differs'}", details)


def _shift(wording: Wording, shop: Shop, number: int) -> str:
    start, _, name = shop.timeline.shifts[number]
    return (
        f"{name} on {wording.day(start)}" if name and wording.has_dates else wording.shift(number, shop.timeline.shifts)
    )


def _staffing(shop: Shop, before: ShopPlan, after: ShopPlan) -> Iterator[str]:
    """The shifts that only one of two plans staffs at all, and how the number of shifts worked differs."""
    wording = Wording(shop)
    old, new = ({row.shift for row in plan.assignments} for plan in (before, after))
    for verb, shifts in (("opens", new - old), ("closes", old - new)):
        if shifts:
            names = [_shift(wording, shop, number) for number in sorted(shifts)]
            yield f"{verb} {some_of(names, _MOST_NAMED)}"
    extras = {person.name for person in shop.employees if person.extra}
    old_extras, new_extras = (sum(row.employee in extras for row in plan.assignments) for plan in (before, after))
    counts = {"worked in all": len(after.assignments) - len(before.assignments), "by extras": new_extras - old_extras}
    for what, change in counts.items():
        if change:
            yield f"{plural(abs(change), 'more shift' if change > 0 else 'fewer shift')} {what}"
