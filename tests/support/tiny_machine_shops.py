"""Seeded tiny shops with the fields of a real machine shop, small enough for `shop_brute_force`."""

import copy
import random
from functools import cache

from tests.support.shop_brute_force import BruteForce, intervals_of, moments_of, pareto_set

EXACT_METHODS = ("auto", "cp-sat")  # those that take every field
GROUPS = (
    "calendar",  # or else uniform shifts, or with no crew perhaps none
    "crew",  # employees and needs, with fractions
    "crew_limits",  # work limits, rest, and shifts in a period
    "downtime",
    "pauses",
    "alternatives",
    "due",
    "dates",  # releases and deadlines
    "pins",  # of starts, machines and assignments
    "zero_lengths",
    "setups",
    "assemblies",  # both kinds of `after`, and waits
    "pools",
    "progress",  # done and left
    "past",  # now, worked and worked_setup
    "previous",
)
_CHANCES = {"crew": 0.85, "calendar": 0.7, "pauses": 0.8, "due": 0.7, "progress": 0.2, "past": 0.3, "previous": 0.3}
_CALENDARS = (  # the period, and the starts and the length of each named shift
    (6, ([0], 2), ([2], 3)),
    (7, ([1], 3), ([4], 2)),
    (5, ([1], 2), ([4], 2)),
    (8, ([0, 4], 3)),
    (4, ([1], 3)),
    (9, ([0], 4), ([5], 3)),
)
_FAMILIES = ("p", "q", "r")


def tiny_machine_shop(seed, *, without=(), always=()):
    """A shop as plain JSON. Each of the `GROUPS` of fields is used by chance, unless one of those lists has it."""
    assert set(GROUPS) >= {*without, *always}
    draw = random.Random(seed)
    by_chance = {group for group in GROUPS if draw.random() < _CHANCES.get(group, 0.5)}
    return _Drawing(draw, (by_chance | set(always)) - set(without)).shop()


@cache
def tiny_pareto_set(seed, *, without=(), always=()):
    """The Pareto set of that shop, over all its objectives."""
    return pareto_set(tiny_machine_shop(seed, without=without, always=always))


def objectives_in(shop):
    has_due = any("due" in job for job in shop["jobs"])
    return ["makespan", "cost", *["tardiness", "late_jobs"] * has_due, *["moves"] * ("previous" in shop)]


class _Drawing:
    def __init__(self, draw, groups):
        self.draw, self.groups = draw, groups
        self.machines = ["M0", "M1", "M2"][: draw.choice([1, 2, 2, 2, 3])]
        self.activities = ["a", "b"][: draw.randint(1, 2)]

    def uses(self, group, chance=1.0):
        return group in self.groups and self.draw.random() < chance

    def shop(self):
        draw = self.draw
        sizes = draw.choice([(1, 1), (2, 1), (2, 1), (1, 2), (1, 1, 1), (1, 1, 1), (3,), (2, 2), (2, 1, 1)])
        shop = {"kind": "shop", "version": 1} | self.open_time(may_be_endless=sum(sizes) < 4)
        shop["jobs"] = [self.job(index, size) for index, size in enumerate(sizes)]
        if self.uses("assemblies", 0.5) and len(sizes) > 1:
            later, *earlier = draw.sample(shop["jobs"], draw.randint(2, len(sizes)))
            later["after"] = [job["name"] for job in earlier]
        operations = [op for job in shop["jobs"] for op in job["operations"]]
        self.machines = sorted({each["machine"] for op in operations for each in [op, *op.get("alternatives", [])]})
        if self.uses("downtime"):
            shop["downtime"] = [self.stop(shop) for _ in range(draw.randint(1, 2))]
        if self.uses("setups"):
            shop |= self.setups(shop)
        if self.uses("crew"):
            shop |= self.crew(shop)
        earlier_plan = BruteForce(shop).some_plan(draw) if self.groups & {"past", "previous"} else None
        if earlier_plan and self.uses("past"):
            self.record_past(shop, earlier_plan)
        if earlier_plan and self.uses("previous"):
            shop["previous"] = self.previous(shop, earlier_plan)
        return shop

    def open_time(self, may_be_endless):
        draw = self.draw
        if self.uses("calendar"):
            period, *shifts = draw.choice(_CALENDARS)
            named = zip(("Early", "Late"), shifts, strict=False)
            rows = [{"name": name, "starts": starts, "length": length} for name, (starts, length) in named]
            return {"calendar": {"horizon": draw.randint(11, 14), "period": period, "shifts": rows}}
        if "crew" not in self.groups and may_be_endless and draw.random() < 0.7:
            return {}
        shifts, length = draw.choice([(4, 3), (5, 2), (3, 4), (2, 5)])
        return {"shifts": shifts, "shift_length": length}

    def job(self, index, size):
        draw = self.draw
        job = {"name": f"J{index}", "operations": [self.operation(step) for step in range(size)]}
        if self.uses("dates", 0.4):
            job["release"] = draw.randint(1, 3)
        if self.uses("dates", 0.3):
            job["deadline"] = draw.randint(5, 13)
        if self.uses("due", 0.8):
            job |= {"due": draw.randint(1, 7), "weight": draw.randint(1, 3)}
        return job

    def operation(self, step):
        draw = self.draw
        machine, *others = draw.sample(self.machines, len(self.machines))
        op = {"machine": machine, "duration": self.duration()} | self.needs()
        if self.uses("pauses", 0.7):
            op["pausable"] = True
        if others and self.uses("alternatives", 0.6):
            other = {"machine": others[0]} | ({"duration": self.duration()} if draw.random() < 0.6 else {})
            op["alternatives"] = [other | (self.needs() if draw.random() < 0.3 else {})]
            if self.uses("pins", 0.2):
                op["pinned_machine"] = draw.choice([machine, others[0]])
        if step and self.uses("assemblies", 0.5):
            op["after"] = sorted(draw.sample(range(step), draw.randint(0, step)))
        if self.uses("assemblies", 0.35):
            op["wait"] = draw.randint(1, 2)
        if self.uses("setups", 0.7):
            op["family"] = draw.choice(_FAMILIES)
        if self.uses("dates", 0.15):
            op["release"] = draw.randint(1, 5)
        if self.uses("pins", 0.15):
            op["start"] = draw.randint(1, 7)
        if not step and self.uses("progress", 0.5):
            op |= draw.choice([{"done": True}, {"left": 1}, {"left": 2}])
        return op

    def duration(self):
        return 0 if self.uses("zero_lengths", 0.15) else self.draw.choice([1, 1, 2, 2, 2, 3])

    def needs(self):
        if "crew" not in self.groups:
            return {}
        amounts = [0, 0.33, 0.5, 0.5, 0.5, 1, 1, 1, 1, 1.5]
        return {"needs": {name: self.draw.choice(amounts) for name in self.activities if self.draw.random() < 0.7}}

    def stop(self, shop):
        draw = self.draw
        start = draw.randint(0, 7)
        stop = {"start": start, "end": start + draw.choice([1, 1, 2])}
        if draw.random() < 0.6:
            stop["machine"] = draw.choice(self.machines)
        if ("calendar" in shop or "shifts" in shop) and draw.random() < 0.3:
            stop["every"] = draw.randint(5, 7)
        return stop

    def setups(self, shop):
        draw = self.draw
        families = sorted({op.get("family", job["name"]) for job in shop["jobs"] for op in job["operations"]})
        choices = {"machine": self.machines, "from": families, "to": families}
        rows = [
            {"duration": draw.choice([0, 1, 1, 1, 2, 2, 3])}
            | {field: draw.choice(names) for field, names in choices.items() if draw.random() < 0.3 + 0.2 * index}
            for index in range(draw.randint(1, 3))
        ]
        initial = {machine: draw.choice(families) for machine in self.machines if draw.random() < 0.4}
        return {"setups": rows, "initial_families": initial}

    def crew(self, shop):
        draw, brute_force = self.draw, BruteForce(shop)
        shift_count, people = len(brute_force.shifts), []
        for index in range(draw.randint(2, 4)):
            person = copy.deepcopy(people[-1]) if people and draw.random() < 0.3 else self.person(shop, shift_count)
            people.append(person | {"name": f"E{index}", "extra": draw.random() < 0.2})
        crew = {"employees": people}
        if self.uses("crew_limits", 0.5):
            crew["min_rest"] = draw.randint(1, 4)
        if self.uses("crew_limits", 0.4):
            crew["work_limits"] = [{"window": draw.randint(2, 4), "max_shifts": draw.randint(1, 2)}]
        if self.uses("pools"):
            skills = sorted({skill for person in people for skill in person["costs"]})
            crew["pooled"] = draw.sample(skills, draw.randint(min(1, len(skills)), len(skills)))
        row = self.assignment(people, shift_count)
        person = next(person for person in people if person["name"] == row["employee"])
        if self.uses("pins", 0.4) and brute_force.price(person, row["shift"], row["activity"]) is not None:
            crew["assignments"] = [row]
        return crew

    def person(self, shop, shift_count):
        draw = self.draw
        prices = draw.choice([[1, 2, 3, 4, 5], [0, 1, 9], [0.1, 1.15, 2.5]])
        rates = [lambda: draw.choice(prices), lambda: draw.choices(prices, k=draw.randint(2, 4))]
        if "calendar" in shop:
            names = [shift["name"] for shift in shop["calendar"]["shifts"]]
            rates.append(lambda: {name: draw.choice(prices) for name in names if draw.random() < 0.85})
        person = {
            "costs": {activity: draw.choice(rates)() for activity in self.activities if draw.random() < 0.9},
            "unavailable": [shift for shift in range(shift_count) if draw.random() < 0.1],
        }
        if "calendar" in shop and self.uses("crew_limits", 0.4):
            person["max_shifts"] = draw.choice([0, 1, 1, 1, 2])
        return person

    def assignment(self, people, shift_count):
        name, activity = self.draw.choice(people)["name"], self.draw.choice(self.activities)
        return {"employee": name, "shift": self.draw.randrange(shift_count), "activity": activity}

    def record_past(self, shop, plan):
        """What a valid plan has done by some time. Now and then a breakdown follows, which may contradict that."""
        now = shop["now"] = self.draw.randint(1, 6)
        for job in shop["jobs"]:
            for step, op in enumerate(job["operations"]):
                for field, entries in (("worked", plan["pieces"]), ("worked_setup", plan["setups"])):
                    done = [time for time in moments_of(entries[job["name"]][step]) if time < now]
                    if done:
                        op[field] = intervals_of(done)
                        op["pinned_machine"] = plan["machines"][job["name"]][step]
        if self.uses("downtime", 0.4):
            start = now + self.draw.randint(0, 1)
            shop["downtime"].append({"machine": self.draw.choice(self.machines), "start": start, "end": start + 1})

    def previous(self, shop, plan):
        """A plan that need not be valid any more, nor have every job."""
        draw, people = self.draw, shop.get("employees")
        starts = {
            name: [start + (draw.random() < 0.2) for start in mine]
            for name, mine in plan["starts"].items()
            if draw.random() < 0.9
        }
        shift_count = len(BruteForce(shop).shifts)
        rows = [self.assignment(people, shift_count) for _ in range(draw.randint(0, 3))] if people else []
        machines = {"machines": {name: plan["machines"][name] for name in starts}} if draw.random() < 0.8 else {}
        return {"starts": starts, "assignments": rows} | machines
