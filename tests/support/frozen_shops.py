"""A plan's past as rules of a shop, written with no code of the product."""

import copy

from tests.support.shop_brute_force import BruteForce, intervals_of, moments_of


def operations_of(data):
    return [(job["name"], step, op) for job in data["jobs"] for step, op in enumerate(job["operations"])]


def with_past(data, plan, until):
    """The shop in which a plan's past is a rule, as the brute force takes it."""
    data = copy.deepcopy(data) | {"now": until}
    for job, step, op in operations_of(data):
        start, machine = plan["starts"][job][step], plan["machines"][job][step] if "machines" in plan else op["machine"]
        whole = [[start, start + BruteForce.modes(op)[machine][0]]]
        work = {"worked": plan["pieces"][job][step] if "pieces" in plan else whole}
        work["worked_setup"] = plan["setups"][job][step] if "setups" in plan else []
        past = {field: intervals_of([t for t in moments_of(mine) if t < until]) for field, mine in work.items()}
        op.update(past | ({"pinned_machine": machine} if start < until or past["worked_setup"] else {}))
        if start < until:
            op["start"] = start
        elif not op.get("done"):
            op["release"] = max(until, op.get("release", 0))
    begun = [number for number, (start, _, _) in enumerate(BruteForce(data).shifts) if start < until]
    kept = [row for row in plan["assignments"] if row["shift"] in begun]
    for person in data.get("employees", []):
        mine = {row["shift"] for row in kept if row["employee"] == person["name"]}
        person["unavailable"] = [*person["unavailable"], *(shift for shift in begun if shift not in mine)]
    return data | {"assignments": [*data.get("assignments", []), *kept]}
