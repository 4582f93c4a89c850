"""What a walk must remember for the rules that reach over several weeks, and the graph that results.

A shorter memory gives a smaller graph and a relaxation: every roster is still a walk in it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from formulations.roster.network import Arc, Numbering, require_room
from formulations.roster.problem import WeeklyRest
from formulations.roster.rests import NO_REST, Rest, ample_rest, can_share_a_span
from relaxations.lp import Clock


class Tally(NamedTuple):
    """What a step adds to the sums that the model bounds. A *streak* is a run of working weekends."""

    squares: int = 0  # of the streaks, as far as they are remembered
    beyond: int = 0  # working weekends past that
    long_streaks: int = 0  # streaks that end after filling the memory
    reduced: int = 0  # weeks with no full rest
    surplus: int = 0  # minutes of rest above the rule's average


class Step(NamedTuple):
    """An arc, taken with something in memory."""

    tail: int
    head: int
    arc: int
    tally: Tally


@dataclass(frozen=True)
class Memory:
    """How much a walk remembers of its working weekends and its rests."""

    streak: int = 0  # the longest that is counted exactly
    strict: bool = False  # no streak may be longer
    weeks: int = 0  # whose rests are remembered, the present one included

    @property
    def is_blank(self) -> bool:
        """Whether it remembers nothing."""
        return not (self.streak or self.weeks)


def steps_of(arcs: Sequence[Arc], rule: WeeklyRest | None, memory: Memory, clock: Clock) -> list[Step] | None:
    """The arcs with each state of memory in which a closed walk can take them. None if time ran out."""
    after_weekends = cache(lambda streak, weekends: _after_weekends(memory, streak, weekends))
    if memory.is_blank:
        passed = ((index, arc, after_weekends(0, arc.weekends)) for index, arc in enumerate(arcs))
        return [Step(arc.tail, arc.head, index, Tally(*moved[1:])) for index, arc, moved in passed if moved]
    remembered = (ample_rest(rule),) * memory.weeks if rule else ()
    after_rests = cache(lambda past, rests: _after_rests(rule, past, rests) if rule and past else ((), 0, 0))
    leaving = defaultdict(list)
    for index, arc in enumerate(arcs):
        leaving[arc.tail].append((index, arc))
    # From the most lenient memory, a walk reaches its true one within a lap.
    states, steps = [(node, 0, remembered) for node in leaving], list[Step]()
    numbers = {state: number for number, state in enumerate(states)}
    for tail, (node, streak, past) in enumerate(states):
        for index, arc in leaving[node]:
            if (weekends := after_weekends(streak, arc.weekends)) and (rests := after_rests(past, arc.rests)):
                if (state := (arc.head, weekends[0], rests[0])) not in numbers:
                    numbers[state] = len(states)
                    states.append(state)
                steps.append(Step(tail, numbers[state], index, Tally(*weekends[1:], *rests[1:])))
        require_room(len(steps) // 4)  # most merge
        if not clock.remaining:
            return None
    steps = _on_cycles(_merged(steps, [node for node, _, _ in states]) if memory.weeks else steps)
    require_room(len(steps))
    return steps


def _after_weekends(memory: Memory, streak: int, weekends: tuple[bool, ...]) -> tuple[int, int, int, int] | None:
    """The streak after an arc's weekends, with what it adds to the tally. None if it grows too long."""
    squares = beyond = long_streaks = 0
    for free in weekends:
        if free:
            long_streaks += streak == memory.streak
            streak = 0
        elif streak < memory.streak:
            squares += 2 * streak + 1
            streak += 1
        elif memory.strict:
            return None
        else:
            beyond += 1
    return streak, squares, beyond, long_streaks


def _after_rests(
    rule: WeeklyRest, past: tuple[Rest, ...], rests: tuple[Rest, ...]
) -> tuple[tuple[Rest, ...], int, int] | None:
    """The memory of rests after an arc, with what it adds to the tally. None if the rule is broken.

    The last of `past` is the best so far in the present week.
    """
    reduced = surplus = 0
    for week, rest in enumerate(rests):
        if week:
            if past[-1] == NO_REST or not can_share_a_span(rule, past):
                return None
            reduced += not past[-1].full
            surplus += past[-1].minutes - rule.minutes
            past = (*past[1:], NO_REST)
        past = (*past[:-1], max(past[-1], rest))
    return past, reduced, surplus


def _merged(steps: list[Step], classes: list[int]) -> list[Step]:
    """Join the states that have the same future, by refining a partition until it is stable."""
    labels, leaving = Numbering(), [list[tuple[int, int]]() for _ in classes]
    for step in steps:
        leaving[step.tail].append((labels[step.arc, step.tally], step.head))
    while True:
        futures = Numbering()
        finer = [
            futures[own, *((label, classes[head]) for label, head in onward)]
            for own, onward in zip(classes, leaving, strict=True)
        ]
        if len(futures) == len(set(classes)):
            return list({Step(finer[tail], finer[head], arc, tally): None for tail, head, arc, tally in steps})
        classes = finer


def _on_cycles(steps: list[Step]) -> list[Step]:
    import networkx as nx  # it takes longer to load than most rosters take to solve

    graph = nx.DiGraph(step[:2] for step in steps)
    part = {node: index for index, nodes in enumerate(nx.strongly_connected_components(graph)) for node in nodes}
    return [step for step in steps if part[step.tail] == part[step.head]]
