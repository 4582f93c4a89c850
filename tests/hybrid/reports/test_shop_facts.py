"""The facts of a shop's plan, against counts made one unit of time at a time."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest

import hybrid
from formulations.shop import rules
from hybrid.reports.layout import in_natural_order
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.loads import most_shifts
from hybrid.reports.shop.waits import Cause
from hybrid.shop import Shop, ShopPlan
from tests.support.gear_shop import gear_plan, gear_shop
from tests.support.tiny_machine_shops import tiny_machine_shop


@cache
def planned():
    """Tiny shops with any plan that keeps the rules, in which every order is due at once and so has waits."""
    found = []
    for seed in range(150):
        shop = Shop.parse(tiny_machine_shop(seed))
        shop = shop.replace(jobs=[job.replace(due=0) for job in shop.jobs])
        if plan := hybrid.solve(shop, objective=[], method="cp-sat", threads=1).plan:
            found.append(ShopFacts(shop, plan))
    return found


def covers(intervals, time):
    return any(start <= time < end for start, end, *_ in intervals)


def is_stopped(shop, machine, time):
    stops = (stop for stop in shop.downtime if stop.machine in (None, machine) and stop.start <= time)
    return any((time - stop.start) % (stop.every or 10**9) < stop.end - stop.start for stop in stops)


def is_closed(shop, machine, time):
    return bool(shop.shift_count and not covers(shop.timeline.shifts, time)) or is_stopped(shop, machine, time)


def lacks_people(facts, run, skill, time):
    """Whether the shift's people would be too few, if the operation were also worked at this moment."""
    [shift] = [number for number, each in enumerate(facts.shop.timeline.shifts) if covers([each], time)]
    start, end, _ = facts.shop.timeline.shifts[shift]
    needs = Counter({run.machine: Fraction(str(run.mode.needs[skill]))})
    for other in facts.runs:
        moments = [time] if skill in facts.shop.pooled else range(start, end)
        if any(covers(other.setup + other.pieces, moment) for moment in moments):
            needs[other.machine] = max(needs[other.machine], Fraction(str(other.mode.needs.get(skill, 0))))
    return needs.total() > sum((row.shift, row.activity) == (shift, skill) for row in facts.plan.assignments)


def cause_at(facts, run, time):
    shop = facts.shop
    others = [other for other in facts.runs if other.machine == run.machine and other is not run]
    if time < max(run.operation.release, run.operation.start or 0):
        return Cause.RELEASE, ""
    if time < shop.now:
        return Cause.PAST, ""
    if not run.pieces:
        return Cause.NOTHING, ""
    if is_closed(shop, None, time):
        return Cause.CLOSED, ""
    if is_stopped(shop, run.machine, time):
        return Cause.DOWN, run.machine
    if covers(run.setup, time):
        return Cause.SETUP, run.machine
    if any(covers(other.setup + other.pieces, time) for other in others):
        return Cause.MACHINE, run.machine
    for skill, people in run.mode.needs.items():
        if people and lacks_people(facts, run, skill, time):
            return Cause.SKILL, skill
    if any(other.start <= time < other.end for other in others):
        return Cause.MACHINE, run.machine
    if not run.operation.pausable and any(is_closed(shop, run.machine, time + n) for n in range(run.mode.duration)):
        return Cause.NO_ROOM, ""
    return Cause.NOTHING, ""


def waits_by_the_clock(facts, job):
    """Walk back from the job's end to its release."""
    route = facts.routes[job.name]
    run, waits = max(route, key=lambda run: run.end), Counter()
    while True:
        earlier = [route[step] for step in job.predecessors(run.step)]
        before = max(earlier, key=lambda each: each.end + each.operation.wait, default=None)
        parts = [each for name in job.after for each in facts.routes[name]]
        last = before or max(parts, key=lambda each: each.end + each.operation.wait, default=None)
        for time in range(before.end if before else job.release, run.end):
            if last and time < last.end + last.operation.wait:
                waits[(run.step, Cause.WAIT, last.machine) if before else (run.step, Cause.PARTS, last.job.name)] += 1
            elif not covers(run.pieces, time):
                waits[run.step, *cause_at(facts, run, time)] += 1
        if not before:
            return waits
        run = before


def test_each_moment_of_a_wait_has_the_cause_that_the_plan_shows():
    causes = set()
    for facts in planned():
        for order in facts.late:
            found = {(wait.run.step, wait.cause, wait.subject): wait.length for wait in facts.waits[order.name]}
            assert found == waits_by_the_clock(facts, order.job)
            causes |= {cause for _, cause, _ in found}
    assert causes >= set(Cause) - {Cause.PAST}


def test_lateness_and_costs_add_up_to_the_objectives():
    for facts in planned():
        objectives = hybrid.check(facts.shop, facts.plan).objectives
        assert sum(order.lateness * order.job.weight for order in facts.orders) == objectives["tardiness"]
        assert (len(facts.late), float(facts.costs.total)) == (objectives["late_jobs"], objectives["cost"])


def test_the_dispatch_lists_hold_all_work_once_and_the_loads_count_it():
    for facts in planned():
        listed = Counter()
        for machine, shifts in facts.dispatch.items():
            for shift, entry in ((shift, entry) for shift, entries in shifts.items() for entry in entries):
                times = [time for part in (*entry.setup, *entry.pieces) for time in range(*part)]
                assert not facts.shop.shift_count or all(covers([facts.shop.timeline.shifts[shift]], t) for t in times)
                listed.update((machine, entry.run.job.name, time) for time in times)
        worked = ((run, time) for run in facts.runs for part in run.setup + run.pieces for time in range(*part))
        assert listed == Counter((run.machine, run.job.name, time) for run, time in worked)
        for load in facts.machine_loads:
            assert load.work + load.setups == sum(machine == load.name for machine, _, _ in listed)
            assert load.open == sum(not is_closed(facts.shop, load.name, time) for time in range(*facts.span))


def test_every_machine_at_work_has_its_people():
    for facts in planned():
        for machine, shifts in facts.dispatch.items():
            for shift, entry in ((shift, entry) for shift, entries in shifts.items() for entry in entries):
                present = Counter(duty.activity for duty in facts.minders(machine, shift))
                assert all(present[skill] >= people for skill, people in entry.run.mode.needs.items())


def minded(needs, people):
    jobs = [{"name": m, "operations": [{"machine": m, "duration": 16, "needs": {"x": n}}]} for m, n in needs.items()]
    staff = [{"name": name, "costs": {"x": 1}} for name in people]
    shop = Shop.parse({"shifts": 2, "shift_length": 8, "jobs": jobs, "employees": staff})
    rows = [{"employee": e, "shift": s, "activity": "x"} for s, team in enumerate((people, people[::-1])) for e in team]
    facts = ShopFacts(shop, ShopPlan.parse({"starts": {name: [0] for name in needs}, "assignments": rows}))
    return [{d.person.name: "".join(d.machines) for d in facts.duties if d.shift == shift} for shift in range(2)]


def test_half_needs_pair_up_and_people_stay_at_their_machines():
    assert minded({"A": 0.5, "B": 1, "C": 0.5}, "pqr") == [{"p": "B", "q": "AC", "r": ""}] * 2
    assert minded({"A": 0.6, "B": 0.6, "C": 0.6}, "pq") == [{"p": "AC", "q": "BC"}] * 2


def test_a_persons_capacity_is_the_most_shifts_that_the_checker_allows():
    crew_rules = (rules.skills, rules.availability, rules.work_limits, rules.min_rest, rules.max_shifts)
    for shop in (Shop.parse(tiny_machine_shop(seed)) for seed in range(40)):
        shifts = range(min(shop.shift_count, 7))
        for person, skill in ((each, skill) for each in shop.employees[:2] for skill in each.costs):

            def is_allowed(chosen, shop=shop, person=person, skill=skill):
                rows = [{"employee": person.name, "shift": shift, "activity": skill} for shift in chosen]
                plan = ShopPlan.parse({"starts": {}, "assignments": rows})
                return not any(any(rule(shop, plan)) for rule in crew_rules)

            most = most_shifts(shop, person, skill, shifts)
            assert any(map(is_allowed, combinations(shifts, most)))
            assert not any(map(is_allowed, combinations(shifts, most + 1)))


@pytest.mark.parametrize(("extra", "of_extras", "of_premiums"), [(False, 0, 2.5), (True, 7.5, 0)])
def test_extras_and_premiums_are_counted_apart(extra, of_extras, of_premiums):
    bo = {"name": "Bo", "costs": {"fitting": {"Early": 5, "Late": 7.5}}, "extra": extra}
    costs = ShopFacts(Shop.parse(gear_shop({"/employees/1": bo})), ShopPlan.parse(gear_plan())).costs
    assert (costs.total, costs.of_extras, costs.of_premiums) == (17.5, of_extras, of_premiums)


def test_the_bottleneck_is_what_late_orders_waited_for_and_else_the_busiest():
    def bottleneck(due):
        jobs = {"Long": ("Mill", 9), "First": ("Saw", 2), "Second": ("Saw", 2)}
        listed = [{"name": n, "due": due, "operations": [{"machine": m, "duration": d}]} for n, (m, d) in jobs.items()]
        plan = ShopPlan.parse({"starts": {"Long": [0], "First": [0], "Second": [2]}})
        load, waited = ShopFacts(Shop.parse({"jobs": listed}), plan).bottleneck
        return load.name, waited

    assert (bottleneck(3), bottleneck(9)) == (("Saw", 2), ("Mill", 0))


def test_machines_of_one_sort_stand_together():
    assert in_natural_order(["Saw", "Lathe 10", "Mill", "Lathe 2"]) == ["Saw", "Lathe 2", "Lathe 10", "Mill"]
