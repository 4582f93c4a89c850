"""A brute force for tiny shops with any field. It reads plain JSON, and shares no code with the product.

Time is taken a unit at a time: work is a tuple of the moments in which it is done.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise, product
from typing import NamedTuple


class Step(NamedTuple):
    """An operation, with its job."""

    job: dict
    index: int
    op: dict

    @property
    def family(self):
        return self.op.get("family", self.job["name"])


class Placement(NamedTuple):
    """Where and when an operation is worked. `load` is what `BruteForce.load` makes of that."""

    machine: str
    start: int
    end: int
    moments: tuple
    load: frozenset


def moments_of(intervals):
    return tuple(time for start, end in intervals for time in range(start, end))


def intervals_of(moments):
    runs = [[time for _, time in run] for _, run in groupby(enumerate(moments), lambda pair: pair[1] - pair[0])]
    return [[run[0], run[-1] + 1] for run in runs]


def undominated(points):
    kept = []
    for point in sorted(set(points)):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return kept


class BruteForce:
    """Every schedule and every timetable of one shop."""

    def __init__(self, shop):
        self.shop, self.now = shop, shop.get("now", 0)
        self.steps = [Step(job, index, op) for job in shop["jobs"] for index, op in enumerate(job["operations"])]
        self.horizon = self._horizon()
        self.shifts = self._shifts()
        spans = self.shifts or [(0, self.horizon, "")]
        self.shift_at = {time: number for number, (start, end, _) in enumerate(spans) for time in range(start, end)}
        for name in ("is_open", "ways", "setup_ways", "setup_loads", "setup_time", "demand", "rotas", "timetables"):
            setattr(self, name, cache(getattr(self, name)))

    def _horizon(self):
        """With no shifts, time enough to do everything in turn after the last date."""
        shop, ops = self.shop, [step.op for step in self.steps]
        if "calendar" in shop:
            return shop["calendar"]["horizon"]
        if "shifts" in shop:
            return shop["shifts"] * shop["shift_length"]
        items = [*ops, *shop["jobs"], *shop.get("downtime", [])]
        dates = [self.now, *(item.get(key, 0) for item in items for key in ("release", "start", "end"))]
        dates += [start for starts in shop.get("previous", {}).get("starts", {}).values() for start in starts]
        setup = max((row["duration"] for row in shop.get("setups", [])), default=0)
        return max(dates) + sum(max(d for d, _ in self.modes(op).values()) + op.get("wait", 0) + setup for op in ops)

    def _shifts(self):
        if "calendar" not in self.shop:
            length = self.shop.get("shift_length")
            return [(number * length, (number + 1) * length, "") for number in range(self.shop.get("shifts", 0))]
        calendar = self.shop["calendar"]
        return [
            (time, min(time + shift["length"], self.horizon), shift["name"])
            for time in range(self.horizon)
            for shift in calendar["shifts"]
            if time % calendar["period"] in shift["starts"]
        ]

    @staticmethod
    def modes(op):
        """By machine, the duration and the needs."""
        modes = {}
        for other in [op, *op.get("alternatives", [])]:
            duration = 0 if op.get("done") else op.get("left", other.get("duration", op["duration"]))
            modes[other["machine"]] = duration, other.get("needs", op.get("needs", {}))
        has_begun = op.get("done") or "left" in op or op.get("worked") or op.get("worked_setup")
        only = op.get("pinned_machine", op["machine"] if has_begun else None)
        return {only: modes[only]} if only else modes

    def is_open(self, machine, time):
        for stop in self.shop.get("downtime", []):
            starts = range(stop["start"], time + 1, stop["every"]) if "every" in stop else [stop["start"]]
            if stop.get("machine", machine) == machine and any(
                0 <= time - start < stop["end"] - stop["start"] for start in starts
            ):
                return False
        return time in self.shift_at

    def is_edge(self, machine, time):
        both_open = self.is_open(machine, time - 1) and self.is_open(machine, time)
        return not both_open or self.shift_at[time - 1] != self.shift_at[time]

    def ways(self, machine, length, pausable):
        """Every way to work for this long on a machine."""
        open_moments = [time for time in range(self.horizon) if self.is_open(machine, time)]
        if length <= 1:
            return [(time,) for time in open_moments] if length else [()]
        return [
            (*way, time)
            for way in self.ways(machine, length - 1, pausable)
            for time in open_moments
            if time == way[-1] + 1
            or (pausable and time > way[-1] and self.is_edge(machine, way[-1] + 1) and self.is_edge(machine, time))
        ]

    def keeps_the_past(self, moments, recorded):
        return tuple(time for time in moments if time < self.now) == moments_of(recorded)

    def load(self, number, machine, moments):
        """Rows of (shift, activity, moment in a pool or else None, machine, people)."""
        pooled, needs = self.shop.get("pooled", []), self.modes(self.steps[number].op)[machine][1]
        return frozenset(
            (self.shift_at[time], activity, time if activity in pooled else None, machine, round(100 * people))
            for time in moments
            for activity, people in needs.items()
            if people
        )

    def placements(self, number):
        """Those that the operation could have if it were alone."""
        job, _, op = self.steps[number]
        found = []
        for machine, (duration, _) in self.modes(op).items():
            for moments in self.ways(machine, duration, op.get("pausable", False)):
                if self.keeps_the_past(moments, op.get("worked", [])):
                    spans = [(moments[0], moments[-1] + 1)] if moments else [(t, t) for t in range(self.horizon + 1)]
                    found += [Placement(machine, *span, moments, self.load(number, machine, moments)) for span in spans]
        release, deadline = max(job.get("release", 0), op.get("release", 0)), job.get("deadline", self.horizon)
        return [p for p in found if release <= p.start == op.get("start", p.start) and p.end <= deadline]

    def precedes(self, one, other):
        if one.job is other.job:
            return one.index in other.op.get("after", [other.index - 1])
        return one.job["name"] in other.job.get("after", [])

    def schedules(self, shuffle=lambda _: None):
        """Every tuple of placements, by operation, that keeps the precedences and the machines' capacity."""
        steps, options = self.steps, [self.placements(number) for number in range(len(self.steps))]
        arcs = {(a, b) for a, b in product(range(len(steps)), repeat=2) if self.precedes(steps[a], steps[b])}
        for mine in options:
            shuffle(mine)

        def fits(a, one, b, other):
            if (a, b) in arcs:
                return one.end + steps[a].op.get("wait", 0) <= other.start
            if (b, a) in arcs:
                return other.end + steps[b].op.get("wait", 0) <= one.start
            shared = one.machine == other.machine and one.moments and other.moments
            return not shared or one.end <= other.start or other.end <= one.start

        def extend(chosen, remaining):
            if not remaining:
                yield chosen
                return
            a = len(chosen)
            for one in remaining[0]:
                later = [[p for p in mine if fits(a, one, b, p)] for b, mine in enumerate(remaining[1:], a + 1)]
                yield from extend((*chosen, one), later)

        return extend((), options)

    def setup_time(self, machine, before, after):
        time = 0
        for row in self.shop.get("setups", []):
            matches = (row.get("machine", machine), row.get("from", before), row.get("to", after))
            if matches == (machine, before, after) and (before != after or ("from" in row and "to" in row)):
                time = row["duration"]
        return time

    def setup_gaps(self, schedule):
        """By operation: its number, its machine, the length of its set-up, and the times between which that lies."""
        last, gaps = {}, [None] * len(schedule)
        for number, placed in sorted(enumerate(schedule), key=lambda pair: pair[1].start):
            step, machine = self.steps[number], placed.machine
            free, family = last.get(machine, (0, self.shop.get("initial_families", {}).get(machine)))
            is_resumed = "left" in step.op and machine not in last
            length = self.setup_time(machine, family, step.family) if placed.moments and not is_resumed else 0
            gaps[number] = (number, machine, length, free, placed.start)
            if placed.moments:
                last[machine] = placed.end, step.family
        return gaps

    def setup_ways(self, number, machine, length, free, start):
        inside = (way for way in self.ways(machine, length, True) if all(free <= time < start for time in way))
        return [way for way in inside if self.keeps_the_past(way, self.steps[number].op.get("worked_setup", []))]

    def setup_loads(self, number, machine, *gap):
        return {self.load(number, machine, way) for way in self.setup_ways(number, machine, *gap)}

    def demand(self, load):
        """Sorted pairs of a shift and an activity, one for each person needed."""
        largest, at_once, needed = Counter(), Counter(), Counter()
        for *place, people in load:
            largest[*place] = max(largest[*place], people)
        for (shift, activity, moment, _), people in largest.items():
            at_once[shift, activity, moment] += people
        for (shift, activity, _), people in at_once.items():
            needed[shift, activity] = max(needed[shift, activity], math.ceil(people / 100))
        return tuple(sorted(needed.elements()))

    def price(self, person, shift, activity):
        """None where they cannot do that."""
        price = None if shift in person.get("unavailable", []) else person["costs"].get(activity)
        if isinstance(price, dict):
            price = price.get(self.shifts[shift][2])
        if isinstance(price, list):
            price = price[shift % len(price)]
        return None if price is None else Fraction(str(price))

    def may_work(self, person, shifts):
        rests = (self.shifts[b][0] - self.shifts[a][1] for a, b in pairwise(shifts))
        period = self.shop.get("calendar", {}).get("period", self.horizon)
        by_period = Counter(self.shifts[shift][0] // period for shift in shifts)
        return (
            all(rest >= self.shop.get("min_rest", 0) for rest in rests)
            and all(count <= person.get("max_shifts", count) for count in by_period.values())
            and all(
                sum(first <= shift < first + limit["window"] for shift in shifts) <= limit["max_shifts"]
                for limit in self.shop.get("work_limits", [])
                for first in shifts
            )
        )

    def rotas(self, who):
        """Every set of (shift, activity) that a person may work, with the part that is optional, and its cost."""
        person = self.shop["employees"][who]
        pinned, previous = (
            {
                (row["shift"], row["activity"])
                for row in plan.get("assignments", [])
                if row["employee"] == person["name"]
            }
            for plan in (self.shop, self.shop.get("previous", {}))
        )
        rotas = [((), 0)]
        for shift in range(len(self.shifts)):
            rotas += [
                ((*cells, (shift, activity)), cost + price)
                for cells, cost in rotas
                if self.may_work(person, [*(cell[0] for cell in cells), shift])
                for activity in person["costs"]
                if (price := self.price(person, shift, activity)) is not None
            ]
        return [
            (cells, set(cells) - pinned - previous, (int(cost * 10_000), -len(previous & set(cells))))
            for cells, cost in rotas
            if pinned <= set(cells)
        ]

    def timetables(self, demand, who=0):
        """The best pairs of a cost, in ten-thousandths, and minus the previous assignments that are kept."""
        if who == len(self.shop.get("employees", [])):
            return [] if demand else [(0, 0)]
        points, wanted = [], set(demand)
        for cells, optional, (cost, kept) in self.rotas(who):
            if optional <= wanted:
                rest = list(demand)
                for cell in wanted.intersection(cells):
                    rest.remove(cell)
                points += [(cost + more, kept + others) for more, others in self.timetables(tuple(rest), who + 1)]
        return undominated(points)

    def values(self, schedule):
        """The makespan, the tardiness, the late jobs, and the operations that have moved."""
        ends, moved, previous = Counter(), 0, self.shop.get("previous", {})
        for (job, index, op), placed in zip(self.steps, schedule, strict=True):
            ends[job["name"]] = max(ends[job["name"]], placed.end)
            starts = previous.get("starts", {}).get(job["name"], [])
            machines = previous.get("machines", {}).get(job["name"], [])
            if index < len(starts) and not op.get("done"):
                machine = machines[index] if index < len(machines) else op["machine"]
                moved += (machine, starts[index]) != (placed.machine, placed.start)
        late = [job.get("weight", 1) * (ends[job["name"]] - job["due"]) for job in self.shop["jobs"] if "due" in job]
        late = [amount for amount in late if amount > 0]
        return max(ends.values()), sum(late), len(late), moved

    def pareto_set(self):
        by_demand = {}
        for schedule in self.schedules():
            loads = {frozenset().union(*(placed.load for placed in schedule))}
            for gap in self.setup_gaps(schedule) if self.shop.get("setups") else ():
                loads = {load | more for load in loads for more in self.setup_loads(*gap)}
            values = self.values(schedule) if loads else None
            for load in loads:
                by_demand.setdefault(self.demand(load), set()).add(values)
        earlier = {tuple(sorted(row.items())) for row in self.shop.get("previous", {}).get("assignments", [])}
        points = undominated(
            (makespan, cost, tardiness, late, moved + len(earlier) + kept)
            for demand, values in by_demand.items()
            for cost, kept in self.timetables(demand)
            for makespan, tardiness, late, moved in undominated(values)
        )
        names = ("makespan", "cost", "tardiness", "late_jobs", "moves")
        has_due = any("due" in job for job in self.shop["jobs"])
        absent = ([] if has_due else ["tardiness", "late_jobs"]) + ([] if "previous" in self.shop else ["moves"])
        return [
            {n: v / 10_000 if n == "cost" else v for n, v in zip(names, point, strict=True) if n not in absent}
            for point in points
        ]

    def some_plan(self, draw):
        """A valid schedule as a plan with no assignments, or None if there is none."""
        for schedule in self.schedules(draw.shuffle):
            ways = [self.setup_ways(*gap) for gap in self.setup_gaps(schedule)]
            if all(ways):
                plan = {"starts": {}, "machines": {}, "pieces": {}, "setups": {}}
                for step, placed, mine in zip(self.steps, schedule, ways, strict=True):
                    entries = (
                        placed.start,
                        placed.machine,
                        intervals_of(placed.moments),
                        intervals_of(draw.choice(mine)),
                    )
                    for field, entry in zip(plan.values(), entries, strict=True):
                        field.setdefault(step.job["name"], []).append(entry)
                return plan
        return None


def pareto_set(shop):
    """The values, by objective, of the plans that no other beats in all. It is empty if the shop has no plan."""
    return BruteForce(shop).pareto_set()


def within(points, caps):
    return [point for point in points if all(point[name] <= cap for name, cap in (caps or {}).items())]


def optimum(points, order, caps=None):
    """The lexicographic optimum of a Pareto set within some caps, as a tuple; or None if there is no plan."""
    return min((tuple(point[name] for name in order) for point in within(points, caps)), default=None)


def front(points, names, caps=None):
    """The sorted front of a Pareto set in some of its objectives."""
    return undominated(tuple(point[name] for name in names) for point in within(points, caps))
