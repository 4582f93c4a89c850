"""The checker: the shop's rules and objectives, with no solver. Each rule is a function that describes its breaches."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import Scale
from formulations.core.wording import Wording
from formulations.shop.data.timeline import joined
from formulations.shop.objectives import objectives_of
from formulations.shop.plan import Pieces, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run, all_runs, by_machine, job_end, shortages

Runs = Sequence[Run]


def scales(shop: Shop) -> dict[str, Scale]:
    """The objectives that a shop has, each with its scale."""
    return {name: objective.scale(shop) for name, objective in objectives_of(shop).items()}


def measure(shop: Shop, plan: ShopPlan) -> dict[str, int]:
    """The objectives of a valid plan, in steps."""
    ends = [job_end(job, plan) for job in shop.jobs]
    return {name: objective.measure(shop, plan, ends) for name, objective in objectives_of(shop).items()}


def violations(shop: Shop, plan: ShopPlan) -> list[Violation]:
    """Every broken rule. The schedule's rules wait until each operation has an entry, on one of its machines."""
    crew_rules = (skills, availability, one_activity, work_limits, min_rest, max_shifts, pinned_assignments)
    if incomplete := breaches(shop, plan, completeness) or breaches(shop, plan, machine_choice):
        return incomplete + breaches(shop, plan, *crew_rules)
    runs = all_runs(shop, plan)
    found = breaches(shop, runs, release, precedence, deadline, pins, horizon, pieces, pauses, open_time)
    found += breaches(shop, runs, machine_overlap, downtime, setups, past)
    found += [Violation("cover", message) for message in cover(shop, runs, plan)]
    return found + breaches(shop, plan, *crew_rules)


def completeness(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    jobs = {job.name: job for job in shop.jobs}
    optional = {"machine": plan.machines, "list of pieces": plan.pieces, "list of set-up pieces": plan.setups}
    fields = {"start": plan.starts, **{entry: field for entry, field in optional.items() if field}}
    for name in dict.fromkeys(name for field in fields.values() for name in field):
        if name not in jobs:
            yield unknown("job", name, jobs)
    for entry, field in fields.items():
        for job in shop.jobs:
            if (given := len(field.get(job.name, ()))) != len(job.operations):
                entries = plural(given, entry, entry.replace("list", "lists") if "list" in entry else "")
                yield f"{job.name} has {plural(len(job.operations), 'operation')}, but {entries}"


def machine_choice(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs if plan.machines else ():
        for step, (operation, machine) in enumerate(zip(job.operations, (plan.machines or {})[job.name], strict=True)):
            if machine not in operation.machines:
                what = f"operation {job.step_number(step)} of {job.name}"
                yield f"{what} cannot run on {machine}, only on {', '.join(operation.machines)}"


def release(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for run in runs:
        if run.start < run.job.release and not run.job.predecessors(run.step):
            yield (
                f"{run.job.name} starts at {wording.time(run.start)}, "
                f"before its release at {wording.time(run.job.release)}"
            )
        if run.operation.release and run.start < run.operation.release:
            yield (
                f"{run} starts at {wording.time(run.start)}, "
                f"before its release at {wording.time(run.operation.release)}"
            )


def precedence(shop: Shop, runs: Runs) -> Iterator[str]:
    time = Wording(shop).time
    for before, after in shop.precedences:
        earlier, later = runs[before], runs[after]
        if later.start < earlier.end:
            other = "the job's previous operation" if before + 1 == after and later.step else earlier
            yield f"{later} starts at {time(later.start)}, before {other} ends at {time(earlier.end)}"
        elif later.start < (ready := earlier.end + earlier.operation.wait):
            yield f"{later} starts at {time(later.start)}, before the wait after {earlier} ends at {time(ready)}"


def _job_ends(runs: Runs) -> dict[str, int]:
    ends: dict[str, int] = {}
    for run in runs:
        ends[run.job.name] = max(run.end, ends.get(run.job.name, run.end))
    return ends


def deadline(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    ends = _job_ends(runs)
    for job in shop.jobs:
        if job.deadline is not None and ends[job.name] > job.deadline:
            yield (
                f"{job.name} ends at {wording.time(ends[job.name])}, after its deadline at {wording.time(job.deadline)}"
            )


def pins(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for run in runs:
        if run.operation.start not in (None, run.start):
            yield f"{run} is pinned at {wording.time(run.operation.start)}, but starts at {wording.time(run.start)}"
        if run.operation.required_machine not in (None, run.machine):
            yield f"{run} is pinned to {run.operation.required_machine}"


def horizon(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    limit = "the horizon" if shop.calendar else "the last shift ends"
    for name, end in _job_ends(runs).items() if shop.shift_count else ():
        if end > shop.horizon:
            yield f"{name} ends at {wording.time(end)}, after {limit} at {wording.time(shop.horizon)}"


def _work(runs: Runs) -> Iterator[tuple[Run, str, Pieces]]:
    """Each set-up and each operation that has pieces, with the words that go before the operation's name."""
    for run in runs:
        if run.setup:
            yield run, "the set-up for ", run.setup
        if run.pieces:
            yield run, "", run.pieces


def _length(work: Pieces) -> int:
    return sum(end - start for start, end in work)


def pieces(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for run, what, work in _work(runs):
        if any(start >= end for start, end in work) or any(a[1] > b[0] for a, b in pairwise(work)):
            yield f"the pieces of {what}{run} must each end after they start, and follow each other"
    for run in runs:
        if _length(run.pieces) != run.mode.duration:
            yield (
                f"{run} takes {wording.duration(run.mode.duration)}, "
                f"but its pieces add up to {wording.duration(_length(run.pieces))}"
            )
        elif run.pieces and run.pieces[0][0] != run.start:
            yield f"{run} starts at {wording.time(run.start)}, but its first piece at {wording.time(run.pieces[0][0])}"


def pauses(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for run, what, work in _work(runs):
        for (_, stop), (resume, _) in pairwise(work):
            if stop >= resume:
                continue
            if not (what or run.operation.pausable):
                yield f"{run} pauses {wording.between(stop, resume)}, but is not pausable"
            elif not shop.timeline.open_time(run.machine).may_pause(stop, resume):
                edges = "a pause begins and ends at the edge of a shift or of downtime"
                yield f"{what}{run} pauses {wording.between(stop, resume)}, but {edges}"


def open_time(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    shifts = joined(shift[:2] for shift in shop.timeline.shifts)
    for run, what, work in _work(runs) if shop.calendar else ():
        for start, end in work:
            last_begun = bisect_left(shifts, (start + 1,)) - 1
            if last_begun < 0 or end > shifts[last_begun][1]:
                yield f"{what}{run} runs {wording.between(start, end)}, which is not all within shifts"


def machine_overlap(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for machine, queue in by_machine(shop, runs).items():
        longest = None
        for run in queue:
            if longest and run.start < longest.end:
                both = f"{longest.job.name} and {run.job.name}"
                yield f"{machine} runs {both} at once, {wording.between(run.start, min(run.end, longest.end))}"
            if not longest or run.end > longest.end:
                longest = run


def downtime(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    if not shop.downtime:
        return
    stops = {machine: shop.timeline.downtime(machine) for machine in shop.machines}
    for run, what, work in _work(runs):
        mine = stops[run.machine]
        for start, end in work:
            last_begun = bisect_left(mine, (end,)) - 1
            if last_begun >= 0 and start < mine[last_begun][1]:
                down = f"the machine is down {wording.between(*mine[last_begun])}"
                yield f"{what}{run} runs {wording.between(start, end)}, but {down}"


def setups(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    yield from (f"{run} occupies nothing, so it has no set-up" for run in runs if run.setup and not run.mode.duration)
    for machine, queue in by_machine(shop, runs).items():
        free, family = 0, shop.initial_families.get(machine)
        for position, run in enumerate(queue):
            # Work that is resumed first thing finds its machine still set up.
            is_resumed = run.operation.left is not None and not position
            wanted = 0 if is_resumed else shop.setup_time(machine, family, run.job.family(run.step))
            if _length(run.setup) != wanted:
                after = f" after {family}" if family else ""
                yield (
                    f"{run} needs a set-up of {wording.duration(wanted)}{after}, "
                    f"but has {wording.duration(_length(run.setup))}"
                )
            elif run.setup and (run.setup[0][0] < free or run.setup[-1][1] > run.start):
                span = wording.between(run.setup[0][0], run.setup[-1][1])
                yield (
                    f"the set-up for {run} runs {span}, "
                    f"but must lie between {wording.time(free)} and {wording.time(run.start)}"
                )
            free, family = run.end, run.job.family(run.step)


def past(shop: Shop, runs: Runs) -> Iterator[str]:
    wording = Wording(shop)
    for run in runs if shop.now else ():
        recorded = (("the set-up for ", run.setup, run.operation.worked_setup), ("", run.pieces, run.operation.worked))
        for what, work, worked in recorded:
            if joined((start, min(end, shop.now)) for start, end in work if start < shop.now) != joined(worked):
                intervals = ", ".join(wording.between(start, end) for start, end in worked) or "not at all"
                yield (
                    f"before {wording.time(shop.now)}, {what}{run} was worked {intervals}, "
                    "but the plan has it otherwise"
                )


def cover(shop: Shop, runs: Runs, plan: ShopPlan) -> Iterator[str]:
    for shift, activity, demand, present in shortages(shop, runs, plan.assignments):
        people = plural(demand.people, "person", "people")
        yield (
            f"{shop.shift_name(shift)} needs {people} for {activity} (on {', '.join(demand.machines)}), "
            f"but has {present}"
        )


def pinned_assignments(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    given = set(plan.assignments) if shop.assignments else set()
    for row in shop.assignments:
        if row not in given:
            yield f"{row.employee} is pinned to {row.activity} in {shop.shift_name(row.shift)}, but is not given it"


def skills(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    staff, shifts = {person.name: person for person in shop.employees}, shop.timeline.shifts
    for row in plan.assignments:
        person = staff.get(row.employee)
        if person is None:
            yield f"{shop.shift_name(row.shift)}: {unknown('employee', row.employee, staff)}"
        elif row.activity not in person.costs:
            yield f"{row.employee} is given {row.activity} in {shop.shift_name(row.shift)}, but lacks that skill"
        elif 0 <= row.shift < len(shifts) and not person.works_in(row.activity, name := shifts[row.shift].name):
            yield (
                f"{row.employee} is given {row.activity} in {shop.shift_name(row.shift)}, "
                f"but does not do that in {name} shifts"
            )


def availability(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    away = {(person.name, shift) for person in shop.employees for shift in person.unavailable}
    count = shop.shift_count
    for row in plan.assignments:
        if not 0 <= row.shift < count:
            yield f"{row.employee} works in {shop.shift_name(row.shift)}, but the shop has {plural(count, 'shift')}"
        elif (row.employee, row.shift) in away:
            yield f"{row.employee} works in {shop.shift_name(row.shift)}, but is unavailable then"


def one_activity(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for (name, shift), count in Counter((row.employee, row.shift) for row in plan.assignments).items():
        if count > 1:
            yield f"{name} is given {count} activities in {shop.shift_name(shift)}"


def shifts_worked(shop: Shop, plan: ShopPlan) -> dict[str, list[int]]:
    """By person, in order. Shifts that the shop does not have are left out."""
    worked: dict[str, list[int]] = defaultdict(list)
    count = shop.shift_count
    for name, shift in sorted({(row.employee, row.shift) for row in plan.assignments if 0 <= row.shift < count}):
        worked[name].append(shift)
    return worked


def work_limits(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for name, shifts in shifts_worked(shop, plan).items():
        for limit in shop.work_limits:
            for first, shift in enumerate(shifts):
                inside = shifts[first : bisect_left(shifts, shift + limit.window)]
                if len(inside) > limit.max_shifts:
                    allowed = f"{limit.max_shifts} in any {limit.window} in a row"
                    yield f"{name} works in {_shift_names(shop, inside, ', ')}, but may work only {allowed}"
                    break


def min_rest(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    wording = Wording(shop)
    for name, shifts in shifts_worked(shop, plan).items() if shop.min_rest else ():
        for one, following in pairwise(shifts):
            rest = shop.timeline.shifts[following].start - shop.timeline.shifts[one].end
            if rest < shop.min_rest:
                rests = f"{wording.duration(rest)} between {_shift_names(shop, (one, following), ' and ')}"
                yield f"{name} rests {rests}, but needs {wording.duration(shop.min_rest)}"


def max_shifts(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    limits = {person.name: person.max_shifts for person in shop.employees if person.max_shifts is not None}
    for name, shifts in shifts_worked(shop, plan).items() if limits else ():
        for period, count in Counter(map(shop.timeline.period_of, shifts)).items():
            if count > limits.get(name, count):
                when = _period_name(shop, period)
                yield f"{name} works {plural(count, 'shift')} in {when}, but may work only {limits[name]}"


def _shift_names(shop: Shop, numbers: Sequence[int], separator: str) -> str:
    if shop.start_date:
        return separator.join(map(shop.shift_name, numbers))
    return f"shifts {separator.join(map(str, numbers))}"


def _period_name(shop: Shop, period: int) -> str:
    wording = Wording(shop)
    if not (shop.start_date and shop.calendar):
        return f"period {period}"
    return f"the {shop.period_name} from {wording.day(period * shop.calendar.period)}"
