"""Shops with plans that are written out, for the tests of how a plan is shown."""

import hybrid
from hybrid.shop import Shop, ShopPlan


def result_of(plan):
    return hybrid.Result(kind="shop", status="feasible", objectives={}, bounds={}, plan=plan, seconds=0)


def long_shop(orders):
    """One saw does two orders in each weekday's one shift. Returns the shop and its result."""
    days = [number // 2 for number in range(orders)]
    starts = [168 * (day // 5) + 24 * (day % 5) + 6 + 4 * (number % 2) for number, day in enumerate(days)]
    operation = {"machine": "Saw", "duration": 4, "needs": {"sawing": 1}}
    shift = {"name": "Day", "starts": [6, 30, 54, 78, 102], "length": 8}
    shop = {
        "start_date": "2027-03-01",
        "calendar": {"horizon": starts[-1] + 24, "period": 168, "shifts": [shift]},
        "jobs": [{"name": f"Order {number + 1}", "operations": [operation]} for number in range(orders)],
        "employees": [{"name": "Ada", "costs": {"sawing": 100}}],
    }
    plan = {
        "starts": {f"Order {number + 1}": [start] for number, start in enumerate(starts)},
        "assignments": [{"employee": "Ada", "shift": day, "activity": "sawing"} for day in sorted(set(days))],
    }
    return Shop.parse(shop), result_of(ShopPlan.parse(plan))


def choice_of_two():
    """An order that is on time if a dear Late shift is opened, and else a day's work late. Returns shop and front."""
    shifts = [{"name": "Early", "starts": [6], "length": 8}, {"name": "Late", "starts": [14], "length": 8}]
    operation = {"machine": "Saw", "duration": 8, "needs": {"sawing": 1}}
    shop = {
        "start_date": "2027-03-01",
        "calendar": {"horizon": 48, "period": 24, "shifts": shifts},
        "jobs": [{"name": "Rush", "release": 14, "due": 22, "operations": [operation]}],
        "employees": [{"name": "Ada", "costs": {"sawing": {"Early": 100, "Late": 250}}}],
    }
    plans = [
        {"starts": {"Rush": [start]}, "assignments": [{"employee": "Ada", "shift": shift, "activity": "sawing"}]}
        for start, shift in ((14, 1), (30, 2))
    ]
    front = hybrid.Front(
        kind="shop",
        status="optimal",
        objective_names=("tardiness", "cost"),
        points=tuple(result_of(ShopPlan.parse(plan)) for plan in plans),
        hypervolume=0.1,
        box={"tardiness": (0, 17), "cost": (100, 251)},
        seconds=1,
    )
    return Shop.parse(shop), front
