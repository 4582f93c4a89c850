"""The work that a shop records as done, and what it leaves for a search to plan.

Work that is running at `Shop.now` cannot pause before the next edge, so that much of it counts as done too.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from formulations.core.wording import Wording
from formulations.shop import rules
from formulations.shop.data.timeline import Interval, OpenTime, joined
from formulations.shop.problem import Shop
from formulations.shop.runs import Run


@dataclass
class Past:
    """`runs` are by operation, for those that have begun or whose set-up has. The rest is by machine."""

    runs: dict[int, Run] = field(default_factory=dict)
    opens: dict[str, int] = field(default_factory=dict)  # when its recorded work is over
    family: dict[str, str] = field(default_factory=dict)  # of the last operation that it finished
    unfinished: dict[str, int] = field(default_factory=dict)  # the operation that holds it
    setup_left: dict[str, int] = field(default_factory=dict)  # for that operation
    contradiction: str | None = None  # why no plan can keep this record


def length(pieces: tuple[Interval, ...]) -> int:
    """The time worked in some pieces."""
    return sum(end - start for start, end in pieces)


def past_of(shop: Shop) -> Past:
    """What the operations' `worked` and `worked_setup` say."""
    past, queues = Past(), defaultdict(list)
    steps = ((job, step) for job in shop.jobs for step in range(len(job.operations))) if shop.now else ()
    for number, (job, step) in enumerate(steps):
        operation = job.operations[step]
        if operation.worked or operation.worked_setup:
            start = operation.worked[0][0] if operation.worked else operation.worked_setup[-1][1]
            run = Run(job, step, operation, start, operation.open_modes[0], operation.worked, operation.worked_setup)
            past.runs[number] = run
            queues[run.machine].append(number)
    for machine, queue in queues.items():
        for number in sorted(queue, key=lambda number: (past.runs[number].setup + past.runs[number].pieces)[0]):
            past.contradiction = past.contradiction or _follow(shop, past, machine, number)
    runs = list(past.runs.values())
    begun = [run for run in runs if run.pieces]
    checks = ((rules.release, begun), (rules.pins, begun), (rules.horizon, runs), (rules.pauses, runs))
    for rule, checked in (*checks, (rules.open_time, runs), (rules.downtime, runs)):
        past.contradiction = past.contradiction or next(rule(shop, checked), None)
    return past


def _follow(shop: Shop, past: Past, machine: str, number: int) -> str | None:
    """Take a machine's next recorded operation. Return what contradicts the record, if anything does."""
    run, open_time = past.runs[number], shop.timeline.open_time(machine)
    wording = Wording(shop)
    if machine in past.unfinished:
        return f"{run} began while {past.runs[past.unfinished[machine]]} was unfinished"
    if (run.setup + run.pieces)[0][0] < past.opens.get(machine, 0):
        return f"{run} began while {machine} was busy"
    if length(run.pieces) > run.mode.duration or not run.mode.duration:
        return f"{run} takes {wording.duration(run.mode.duration)}, which is less than was worked on it"
    family = past.family.get(machine, shop.initial_families.get(machine))
    is_resumed = run.operation.left is not None and machine not in past.family
    setup = 0 if is_resumed else shop.setup_time(machine, family, run.job.family(run.step))
    if length(run.setup) > setup or (run.pieces and length(run.setup) < setup):
        return f"{run} needs a set-up of {wording.duration(setup)}, but had {wording.duration(length(run.setup))}"
    if run.pieces:
        run = run._replace(pieces=_continued(open_time, run.pieces, run.mode.duration, run.operation.pausable))
    else:
        run = run._replace(setup=_continued(open_time, run.setup, setup, pausable=True))
    recorded_end = (run.operation.worked_setup + run.operation.worked)[-1][1]
    past.runs[number], past.opens[machine] = run, (run.setup + run.pieces)[-1][1]
    if recorded_end < min(shop.now, past.opens[machine]):
        return f"{run} stopped at {wording.time(recorded_end)}, where it may not pause"
    if length(run.pieces) < run.mode.duration:
        past.unfinished[machine], past.setup_left[machine] = number, setup - length(run.setup)
    else:
        past.family[machine] = run.job.family(run.step)
    return None


def _continued(open_time: OpenTime, pieces: tuple[Interval, ...], total: int, pausable: bool) -> tuple[Interval, ...]:
    """The pieces, with the last one carried on until the work is done or may pause."""
    stop = pieces[-1][1]
    end = stop + total - length(pieces)
    stretch = open_time.stretch_at(stop - 1)
    if pausable and stretch:
        end = min(end, stretch.end)
    return tuple(joined([*pieces, (stop, end)]))
