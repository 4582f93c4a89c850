"""What can give in a shop.

A plan that is judged here may run past the shop's horizon. So shifts are looked up in `longest`, the shop with the
longest horizon that a repair may have.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from formulations.core.errors import plural, pointer
from formulations.core.objectives import exact, plain
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.core.wording import Wording
from formulations.shop.calendar import Downtime
from formulations.shop.crew import Employee, WorkLimit
from formulations.shop.data.past import past_of
from formulations.shop.extension import Extension, longest_extension
from formulations.shop.jobs import Job
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.relaxed import edges_matter
from formulations.shop.rules import shifts_worked
from formulations.shop.runs import all_runs, job_end, runs_of

GROUPS = ("horizon", "deadlines", "pins", "downtime", "availability")
LAWS = ("work_limits", "skills")


def soft_constraints(shop: Shop, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    """The rules that can give, given the groups that may. Those that a planner can best act on come last."""
    extension = longest_extension(shop) if "horizon" in groups and shop.shift_count else None
    longest = extension.shop if extension else shop
    for index, person in enumerate(shop.employees) if "skills" in groups else ():
        yield from _skills(longest, index, person)
    for index, person in enumerate(shop.employees):
        yield from (_absence(longest, index, person, position) for position in range(len(person.unavailable)))
    yield from _downtime(shop)
    yield from (_pinned_assignment(shop, index, row) for index, row in enumerate(shop.assignments))
    yield from (_work_limit(longest, index, limit) for index, limit in enumerate(shop.work_limits))
    if shop.min_rest:
        yield _min_rest(longest)
    for index, person in enumerate(shop.employees):
        if person.max_shifts is not None:
            yield _max_shifts(longest, index, person.name, person.max_shifts)
    for index, job in enumerate(shop.jobs):
        yield from _pins(shop, index, job)
        if job.deadline is not None:
            yield _deadline(shop, index, job, job.deadline, longest.horizon)
    if extension:
        yield _horizon(shop, longest) if longest.horizon > shop.horizon else _fixed_horizon(shop, extension)


def _fixed_horizon(shop: Shop, extension: Extension) -> SoftConstraint:
    """It has no range, since it is long enough already, or is at a limit."""
    uncertain = () if extension.is_enough_for_any_cost else ("cost",)
    return replace(_horizon(shop, shop), exhaustive=extension.is_enough, unless_capped=uncertain)


def _horizon(shop: Shop, longest: Shop) -> SoftConstraint:
    """The end of its range stands for any longer horizon: `explain` rules that level out only with a proof for all."""
    wording = Wording(shop)

    def time_used(plan: ShopPlan) -> int:
        begun = (longest.timeline.shifts[row.shift].start + 1 for row in plan.assignments)
        return max([*(job_end(job, plan) for job in shop.jobs), *begun])

    if shop.calendar:
        rule, span = f"the horizon is at {wording.time(shop.horizon)}", (shop.horizon, longest.horizon)
        return moving(
            "/calendar/horizon", "horizon", rule, span, lambda time: f"the horizon at {wording.time(time)}", time_used
        )
    return moving(
        "/shifts",
        "horizon",
        f"there {'is' if shop.shift_count == 1 else 'are'} {plural(shop.shift_count, 'shift')}",
        (shop.shift_count, longest.shift_count),
        lambda count: plural(count, "shift"),
        lambda plan: longest.timeline.shifts_before(time_used(plan)),
    )


def _deadline(shop: Shop, index: int, job: Job, deadline: int, horizon: int) -> SoftConstraint:
    """It is called due, unless the job has a due date as well."""
    wording = Wording(shop)
    return moving(
        pointer("jobs", index, "deadline"),
        "deadlines",
        f"{job.name} is due at {wording.time(deadline)}"
        if job.due is None
        else f"{job.name} must end by {wording.time(deadline)}",
        (deadline, max(deadline, horizon)),
        lambda time: (
            (f"{job.name} due" if job.due is None else f"the deadline of {job.name}") + f" at {wording.time(time)}"
        ),
        partial(job_end, job),
    )


def _pins(shop: Shop, index: int, job: Job) -> Iterator[SoftConstraint]:
    """The machine of work that has begun cannot give."""
    wording = Wording(shop)

    def has_moved(step: int, plan: ShopPlan) -> bool:
        return plan.starts[job.name][step] != job.operations[step].start

    def is_elsewhere(step: int, plan: ShopPlan) -> bool:
        return runs_of(job, plan)[step].machine != job.operations[step].pinned_machine

    for step, operation in enumerate(job.operations):
        place, what = pointer("jobs", index, "operations", step), f"operation {job.step_number(step)} of {job.name}"
        if operation.start is not None:
            rule, values = f"{what} is pinned at {wording.time(operation.start)}", (operation.start, None)
            yield switch(f"{place}/start", "pins", rule, values, f"{what} unpinned", partial(has_moved, step))
        machine = operation.pinned_machine
        if machine and operation.replace(pinned_machine=None).required_machine is None:
            rule, words = f"{what} is pinned to {machine}", f"{what} on any of its machines"
            yield switch(f"{place}/pinned_machine", "pins", rule, (machine, None), words, partial(is_elsewhere, step))


def _pinned_assignment(shop: Shop, index: int, row: Assignment) -> SoftConstraint:
    rule = f"{row.employee} is pinned to {row.activity} in {shop.shift_name(row.shift)}"
    words, values = f"{row.employee} unpinned in {shop.shift_name(row.shift)}", (row.to_dict(), None)
    return switch(pointer("assignments", index), "pins", rule, values, words, lambda plan: row not in plan.assignments)


def _downtime(shop: Shop) -> Iterator[SoftConstraint]:
    """Downtime on whose edges a recorded pause rests cannot give."""
    wording = Wording(shop)
    work = _WorkByMachine(shop)
    for index, stop in enumerate(shop.downtime):
        if stop.start <= shop.now and edges_matter(shop) and _holds_up_the_record(shop, index):
            continue
        when = wording.between(stop.start, stop.end) + (f", every {wording.elapsed(stop.every)}" if stop.every else "")
        what, values = stop.machine or "the whole shop", (stop.to_dict(), None)
        rule, words = f"{what} is down {when}", f"{what} running {when}"
        yield switch(pointer("downtime", index), "downtime", rule, values, words, partial(work.overlaps, stop))


def _holds_up_the_record(shop: Shop, index: int) -> bool:
    without = shop.replace(downtime=shop.downtime[:index] + shop.downtime[index + 1 :])
    return bool(past_of(without).contradiction) and not past_of(shop).contradiction


class _WorkByMachine:
    """The intervals of work and set-ups in the last plan asked about, since every stop asks about the same one."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._known: tuple[ShopPlan | None, dict[str | None, list[tuple[int, int]]]] = None, {}

    def _intervals(self, plan: ShopPlan, machine: str | None) -> list[tuple[int, int]]:
        known_plan, intervals = self._known
        if plan is not known_plan:
            intervals = {}
            for run in all_runs(self._shop, plan):
                for key in (run.machine, None):
                    intervals.setdefault(key, []).extend(run.setup + run.pieces)
            self._known = plan, intervals
        return intervals.get(machine, [])

    def overlaps(self, stop: Downtime, plan: ShopPlan) -> bool:
        """Whether the plan works during this downtime, or during a repeat of it."""
        for start, end in self._intervals(plan, stop.machine):
            begun = stop.starts_before(end)
            if begun and begun[-1] < end and start < begun[-1] + stop.end - stop.start:
                return True
        return False


def _absence(shop: Shop, index: int, person: Employee, position: int) -> SoftConstraint:
    shift = person.unavailable[position]
    return switch(
        pointer("employees", index, "unavailable", position),
        "availability",
        f"{person.name} is away in {shop.shift_name(shift)}",
        (shift, None),
        f"{person.name} available in {shop.shift_name(shift)}",
        lambda plan: any(row.shift == shift and row.employee == person.name for row in plan.assignments),
    )


def _work_limit(longest: Shop, index: int, limit: WorkLimit) -> SoftConstraint:
    def busiest(plan: ShopPlan) -> int:
        counts = (
            bisect_left(mine, shift + limit.window) - first
            for mine in shifts_worked(longest, plan).values()
            for first, shift in enumerate(mine)
        )
        return max(counts, default=0)

    return moving(
        pointer("work_limits", index, "max_shifts"),
        "work_limits",
        f"nobody works more than {limit.max_shifts} of any {limit.window} shifts in a row",
        (limit.max_shifts, max(limit.max_shifts, limit.window)),
        lambda most: f"up to {most} of any {limit.window} shifts worked",
        busiest,
    )


def _min_rest(longest: Shop) -> SoftConstraint:
    def shortest_rest(plan: ShopPlan) -> int:
        shifts = longest.timeline.shifts
        pairs = (pair for mine in shifts_worked(longest, plan).values() for pair in pairwise(mine))
        return min((shifts[later].start - shifts[earlier].end for earlier, later in pairs), default=longest.min_rest)

    duration = Wording(longest).duration
    return moving(
        "/min_rest",
        "work_limits",
        f"everybody rests {duration(longest.min_rest)} between shifts",
        (longest.min_rest, 0),
        lambda rest: f"{duration(rest)} of rest between shifts",
        shortest_rest,
    )


def _max_shifts(longest: Shop, index: int, name: str, most: int) -> SoftConstraint:
    def busiest(plan: ShopPlan) -> int:
        periods = Counter(longest.timeline.period_of(row.shift) for row in plan.assignments if row.employee == name)
        return max(periods.values(), default=0)

    in_a_period = sum(len(shift.starts) for shift in longest.calendar.shifts) if longest.calendar else most
    return moving(
        pointer("employees", index, "max_shifts"),
        "work_limits",
        f"{name} works at most {plural(most, 'shift')} in a {longest.period_name}",
        (most, max(most, in_a_period)),
        lambda count: f"{name} working up to {plural(count, 'shift')} in a {longest.period_name}",
        busiest,
    )


def _skills(longest: Shop, index: int, person: Employee) -> Iterator[SoftConstraint]:
    """A new skill, or an old one in a shift that its costs leave out, is paid at the person's highest rate."""
    rate = plain(exact(max((amount for skill in person.costs for amount in person.rates(skill)), default=0)))
    names = dict.fromkeys(shift.name for shift in longest.calendar.shifts) if longest.calendar else {}

    def does(activity: str, name: str | None, plan: ShopPlan) -> bool:
        mine = (row for row in plan.assignments if row.employee == person.name and row.activity == activity)
        return any(name in (None, longest.timeline.shifts[row.shift].name) for row in mine)

    for activity in longest.activities:
        path = pointer("employees", index, "costs", activity)
        if activity not in person.costs:
            rule, words = f"{person.name} lacks the skill {activity}", f"{person.name} trained for {activity}"
            yield switch(path, "skills", rule, (None, rate), words, partial(does, activity, None))
            continue
        for name in (name for name in names if not person.works_in(activity, name)):
            what = f"{activity} in {name} shifts"
            rule, words = f"{person.name} does no {what}", f"{person.name} doing {what}"
            yield switch(path + pointer(name), "skills", rule, (None, rate), words, partial(does, activity, name))
