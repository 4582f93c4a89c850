"""The part of a network that lies between work blocks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from formulations.core.week import DAY
from formulations.roster.indexed import IndexedRoster
from formulations.roster.matcher import Context, Matcher
from formulations.roster.network import NO_NODE, Arc, Numbering, by_week, sundays
from formulations.roster.rests import Rest, rest_between, worth

_TWO_WEEKS_AND_SIX_DAYS = 20  # any longer time off would leave a week with no rest of its own


class BlockStart(NamedTuple):
    """A node at which work blocks start. Here and below, a time of day is 0 unless there is weekly rest."""

    weekday: int
    contexts: tuple[Context, ...]
    start: int


class BlockEnd(NamedTuple):
    """A node at which work blocks end."""

    weekday: int
    context: Context  # once the shortest time off has passed
    end: int
    after_friday_night: bool


class TimeOff:
    """Builds the arcs of days off. `entries` are the contexts in which a block can start."""

    def __init__(self, roster: IndexedRoster, matcher: Matcher) -> None:
        self._off, self._rule, self._matcher = roster.off, roster.roster.weekly_rest, matcher
        self._lengths = roster.run_lengths[roster.off]
        # By then the matcher has settled, and only a limit could tell one more day off from the last.
        settled = self._lengths.start + 1 + matcher.reach
        self._endless = not self._rule and roster.is_unlimited(roster.off) and self._lengths.stop > settled + 7
        longest = _TWO_WEEKS_AND_SIX_DAYS if self._rule else settled if self._endless else self._lengths.stop
        self._lengths = range(self._lengths.start, min(self._lengths.stop, longest + 1))
        rested = {
            matcher.after_run(context, roster.off, length)
            for context in matcher.contexts
            for length in self._lengths[: 1 + settled - self._lengths.start]
        }
        self.entries = sorted(context for context in rested if context is not None)

    def context_after(self, context: Context | None) -> Context | None:
        """The context of a `BlockEnd`: after a block, and then the shortest time off."""
        return self._matcher.after_run(context, self._off, self._lengths.start) if self._lengths else None

    def arcs(self, ends: Iterable[BlockEnd], openings: Iterable[BlockStart], nodes: Numbering) -> Iterator[Arc]:
        """The arcs from these ends of blocks to these starts. Time off with no limit goes on in single days."""
        starts, idling = set(), set()
        for opening in openings:
            starts.add(opening.start)
            for entry in opening.contexts if len(opening.contexts) > 1 else ():
                yield Arc(nodes[opening._replace(contexts=(entry,))], nodes[opening], opening.weekday)
        for end in ends:
            context: Context | None = end.context
            for length in self._lengths:
                weekday = (end.weekday + length) % 7
                if context is None:
                    break
                if self._endless and length == self._lengths[-1]:
                    idling.add(context)
                    yield self._days_off(end, length, nodes[end], nodes["idle", weekday], ())._replace(partial=True)
                    break
                for start in sorted(starts):
                    if (opening := BlockStart(weekday, (context,), start)) in nodes:
                        yield self._days_off(end, length, nodes[end], nodes[opening], self._rests(end, length, start))
                context = self._matcher.after(context, self._off)
        for settled in idling:
            yield from self._idle_days(settled, nodes)

    def _days_off(self, end: BlockEnd, length: int, tail: int, head: int, rests: tuple[Rest, ...]) -> Arc:
        weekends = tuple(position > 0 for position in sundays(end.weekday, length))
        after_night = int(end.after_friday_night and length > 1)
        return Arc(tail, head, end.weekday, (self._off,) * length, NO_NODE, weekends, after_night, rests=rests)

    def _idle_days(self, context: Context, nodes: Numbering) -> Iterator[Arc]:
        for weekday in range(7):
            today, tomorrow = nodes["idle", weekday], nodes["idle", (weekday + 1) % 7]
            yield Arc(today, tomorrow, weekday, (self._off,), weekends=(True,) * len(sundays(weekday, 1)), partial=True)
            yield Arc(today, nodes[BlockStart(weekday, (context,), 0)], weekday)

    def _rests(self, end: BlockEnd, length: int, start: int) -> tuple[Rest, ...]:
        if not self._rule:
            return ()
        week, rest = rest_between(self._rule, (end.weekday - 1) * DAY + end.end, (end.weekday + length) * DAY + start)
        return by_week(end.weekday, length, [(week, worth(self._rule, rest))])
