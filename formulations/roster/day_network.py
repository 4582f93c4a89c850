"""The network whose work is cut into single days. It stays small when runs may be as long as they like."""

from collections.abc import Iterator
from typing import NamedTuple

from formulations.core.week import DAY, FRIDAY
from formulations.roster.indexed import IndexedRoster
from formulations.roster.matcher import Context, Matcher
from formulations.roster.network import Arc, Network, Numbering, by_week, require_room, sundays
from formulations.roster.problem import MOST_EASY_NIGHTS
from formulations.roster.rests import rest_between, worth
from formulations.roster.time_off import BlockEnd, BlockStart, TimeOff


class _WorkDay(NamedTuple):
    """A node: a day on which a shift is worked. The counts include it, and stop once more changes nothing."""

    weekday: int
    symbol: int
    context: Context
    run: int
    block: int
    nights: int


def day_network(roster: IndexedRoster, *, measuring: bool) -> Network:
    """Build the network. Only if it is `measuring` do its arcs know the lengths of blocks and the long nights."""
    return Network(_Builder(roster, measuring).arcs())


class _Builder:
    def __init__(self, roster: IndexedRoster, measuring: bool) -> None:
        self._roster, self._rule, self._measuring = roster, roster.roster.weekly_rest, measuring
        self._matcher = Matcher(roster.forbidden, len(roster.names))
        self._time_off = TimeOff(roster, self._matcher)
        self._counts_blocks = measuring or not roster.has_unlimited_blocks

    def arcs(self) -> list[Arc]:
        """The arcs of single working days, and of the time off between blocks."""
        nodes, arcs, openings, ends = Numbering(), list[Arc](), dict[BlockStart, None](), dict[BlockEnd, None]()
        work_days: list[_WorkDay] = []

        def node(place: _WorkDay | BlockEnd) -> int:
            if isinstance(place, BlockEnd):
                ends[place] = None
            elif place not in nodes:
                work_days.append(place)
            return nodes[place]

        for weekday in range(7):
            for context in self._time_off.entries:
                for first in self._next_days(_WorkDay(weekday - 1, self._roster.off, context, 0, 0, 0)):
                    opening = BlockStart(
                        weekday, (context,), self._roster.shifts[first.symbol].start if self._rule else 0
                    )
                    openings[opening] = None
                    arcs.append(Arc(nodes[opening], node(first), weekday))
        for today in work_days:
            arcs += [self._day(today, then, nodes[today], node(then)) for then in self._ways_on(today)]
            require_room(len(arcs))
        return [*arcs, *self._time_off.arcs(ends, openings, nodes)]

    def _ways_on(self, today: _WorkDay) -> Iterator[_WorkDay | BlockEnd]:
        roster = self._roster
        yield from self._next_days(today)
        may_end = today.run in roster.run_lengths[today.symbol] and today.block in roster.block_lengths
        if may_end and (context := self._time_off.context_after(today.context)) is not None:
            end = roster.shifts[today.symbol].end if self._rule else 0
            after_friday_night = today.weekday == FRIDAY and today.symbol in roster.overnight
            yield BlockEnd((today.weekday + 1) % 7, context, end, after_friday_night)

    def _next_days(self, today: _WorkDay) -> Iterator[_WorkDay]:
        roster, weekday = self._roster, (today.weekday + 1) % 7
        block = today.block + 1 if self._counts_blocks else min(today.block + 1, roster.block_lengths.start)
        may_change = not today.block or today.run in roster.run_lengths[today.symbol]
        for symbol, lengths in enumerate(roster.run_lengths[: roster.off]):
            run = today.run + 1 if symbol == today.symbol else 1
            run = min(run, lengths.start) if roster.is_unlimited(symbol) else run
            nights = min(today.nights, MOST_EASY_NIGHTS) + 1 if self._measuring and symbol in roster.nights else 0
            fits = run < lengths.stop and block < roster.block_lengths.stop and roster.most[symbol][weekday]
            context = self._matcher.after(today.context, symbol)
            if fits and context is not None and (may_change or symbol == today.symbol):
                yield _WorkDay(weekday, symbol, context, run, block, nights)

    def _day(self, today: _WorkDay, then: _WorkDay | BlockEnd, tail: int, head: int) -> Arc:
        shifts, midnight, rests = self._roster.shifts, today.weekday * DAY, []
        if self._rule and isinstance(then, _WorkDay):
            begin, end = midnight + shifts[today.symbol].end, midnight + DAY + shifts[then.symbol].start
            week, rest = rest_between(self._rule, begin, end)
            rests += [(week, worth(self._rule, rest))] if rest.minutes else []
        return Arc(
            tail,
            head,
            today.weekday,
            (today.symbol,),
            weekends=(False,) * len(sundays(today.weekday, 1)),
            block=today.block if self._counts_blocks and isinstance(then, BlockEnd) else 0,
            long_nights=int(today.nights > MOST_EASY_NIGHTS),
            rests=by_week(today.weekday, 1, rests),
            partial=True,
        )
