"""A small shop with every field of a machine shop, written out, and a valid plan for it."""

import copy

_SHOP = {
    "kind": "shop",
    "version": 1,
    "start_date": "2027-03-01T06:00",
    "calendar": {
        "horizon": 48,
        "period": 24,
        "shifts": [{"name": "Early", "starts": [0], "length": 8}, {"name": "Late", "starts": [8], "length": 6}],
    },
    "jobs": [
        {
            "name": "Gear",
            "due": 7,
            "weight": 2,
            "operations": [
                {
                    "machine": "Lathe",
                    "duration": 5,
                    "needs": {"turning": 0.5},
                    "alternatives": [{"machine": "Mill", "duration": 6}],
                    "pausable": True,
                    "family": "steel",
                    "wait": 2,
                }
            ],
        },
        {"name": "Case", "operations": [{"machine": "Mill", "duration": 2, "needs": {"turning": 0.5}}]},
        {
            "name": "Box",
            "after": ["Gear", "Case"],
            "operations": [
                {"machine": "Bench", "duration": 1, "needs": {"fitting": 1}},
                {"machine": "Booth", "duration": 1, "needs": {"fitting": 1}, "after": []},
                {"machine": "Bench", "duration": 0, "after": [0, 1]},
            ],
        },
    ],
    "employees": [
        {"name": "Ada", "costs": {"turning": {"Early": 10}, "fitting": 12}, "max_shifts": 1},
        {"name": "Bo", "costs": {"fitting": {"Late": 7.5}}},
    ],
    "min_rest": 11,
    "downtime": [{"start": 4, "end": 5, "every": 24}],
    "setups": [
        {"machine": "Lathe", "duration": 3},
        {"machine": "Lathe", "from": "brass", "to": "steel", "duration": 2},
    ],
    "initial_families": {"Lathe": "brass"},
    "pooled": ["fitting"],
}
_PLAN = {
    "starts": {"Gear": [2], "Case": [0], "Box": [10, 11, 12]},
    "machines": {"Gear": ["Lathe"], "Case": ["Mill"], "Box": ["Bench", "Booth", "Bench"]},
    "pieces": {"Gear": [[[2, 4], [5, 8]]], "Case": [[[0, 2]]], "Box": [[[10, 11]], [[11, 12]], []]},
    "setups": {"Gear": [[[0, 2]]], "Case": [[]], "Box": [[], [], []]},
    "assignments": [
        {"employee": "Ada", "shift": 0, "activity": "turning"},
        {"employee": "Bo", "shift": 1, "activity": "fitting"},
    ],
}


def _changed(data, changes):
    data = copy.deepcopy(data)
    for path, value in (changes or {}).items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.strip("/").split("/"))
        holder = data
        for step in steps:
            holder = holder[step]
        holder[last] = value
    return data


def gear_shop(changes=None):
    """As JSON, with other values at some pointers."""
    return _changed(_SHOP, changes)


def gear_plan(changes=None):
    """Likewise."""
    return _changed(_PLAN, changes)
