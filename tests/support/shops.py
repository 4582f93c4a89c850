"""Small shops written out, and a clock for code that is run outside a stage."""

from hybrid.shop import Shop, ShopPlan


class Forever:
    remaining = 1e9


def workshop_data():
    return {
        "kind": "shop",
        "shifts": 4,
        "shift_length": 4,
        "jobs": [
            {
                "name": "Table",
                "release": 1,
                "deadline": 12,
                "operations": [
                    {"machine": "Saw", "duration": 2, "needs": {"sawing": 1}},
                    {"machine": "Lathe", "duration": 3, "needs": {"turning": 1}},
                ],
            },
            {"name": "Chair", "operations": [{"machine": "Saw", "duration": 1, "needs": {"sawing": 1}, "start": 0}]},
        ],
        "employees": [
            {"name": "Ada", "costs": {"sawing": [1.1, 2], "turning": 3}, "unavailable": [3]},
            {"name": "Bo", "costs": {"turning": 0.2}},
            {"name": "Temp", "costs": {"sawing": 9, "turning": 9}, "extra": True},
        ],
        "work_limits": [{"window": 2, "max_shifts": 1}],
        "downtime": [{"machine": "Lathe", "start": 8, "end": 9}],
    }


def workshop(**changes):
    return Shop.parse(workshop_data() | changes)


def plan_of(table=(1, 4), chair=(0,), crew=(("Ada", 0, "sawing"), ("Bo", 1, "turning"))):
    rows = [{"employee": who, "shift": shift, "activity": activity} for who, shift, activity in crew]
    return ShopPlan.parse({"starts": {"Table": table, "Chair": chair}, "assignments": rows})
