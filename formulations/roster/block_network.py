"""The network whose arcs are whole work blocks and whole stretches of time off.

Which shifts fill a block matters to the walk only through the block's `Signature`. So the walk, in which connectivity
must be enforced and which a memory multiplies, stays small however many ways there are to fill a block.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from formulations.core.week import DAY, SATURDAY
from formulations.roster.indexed import IndexedRoster
from formulations.roster.matcher import Context, Matcher
from formulations.roster.network import (
    NO_NODE,
    UNFILLED,
    Arc,
    Filling,
    Network,
    Numbering,
    by_week,
    require_room,
    sundays,
)
from formulations.roster.problem import MOST_EASY_NIGHTS
from formulations.roster.rests import NO_REST, Rest, rest_between, worth
from formulations.roster.time_off import BlockEnd, BlockStart, TimeOff

_MOST_EXTENSIONS = 30_000  # beyond it, the network of single days is the better model


class Signature(NamedTuple):
    """A work block, or its first runs, as seen from outside. The times are 0 unless there is weekly rest."""

    weekday: int
    length: int
    contexts: tuple[Context | None, ...]  # for each context before it, the one after
    start: int = 0
    end: int = 0
    rests: tuple[tuple[int, Rest], ...] = ()  # by week, between its shifts
    ends_in_friday_night: bool = False


class _Prefix(NamedTuple):
    """The first runs of a work block."""

    signature: Signature
    last: int = UNFILLED
    nights: int = 0  # in a row, where another night shift could add to them


class _Extension(NamedTuple):
    """Days that lead from a prefix to a longer one, or to a whole block."""

    days: tuple[int, ...]
    long_nights: int
    to: _Prefix | Signature


def block_network(roster: IndexedRoster) -> Network:
    """Build the network, or raise `TooLargeError` if blocks can be filled in too many ways."""
    builder = _Builder(roster)
    fillings = builder.fillings()
    return Network(builder.arcs(), fillings)


class _Builder:
    def __init__(self, roster: IndexedRoster) -> None:
        self._roster, self._rule = roster, roster.roster.weekly_rest
        self._matcher = Matcher(roster.forbidden, len(roster.names))
        self._time_off = TimeOff(roster, self._matcher)
        self._inner, self._nodes = Numbering(), Numbering()

    def fillings(self) -> list[Filling]:
        """Every way to fill a block, as paths that end in its pool."""
        roots = [_Prefix(Signature(weekday, 0, tuple(self._time_off.entries))) for weekday in range(7)]
        ways = self._extensions_from(roots)
        fillings, kept = [], list(roots)
        for prefix in kept:
            tail = self._inner[prefix] if prefix.signature.length else NO_NODE
            for way in ways[prefix]:
                if isinstance(way.to, _Prefix) and way.to not in self._inner:
                    kept.append(way.to)
                weekday = (prefix.signature.weekday + prefix.signature.length) % 7
                fillings.append(Filling(tail, self._inner[way.to], weekday, way.days, way.long_nights))
        return fillings

    def _extensions_from(self, roots: list[_Prefix]) -> dict[_Prefix, list[_Extension]]:
        """The extensions of every prefix. Where few meet they are joined, so most fillings are whole blocks."""
        ways: dict[_Prefix, list[_Extension]] = {}
        prefixes, arriving, size = list(roots), Counter[_Prefix | Signature](), 0
        for prefix in prefixes:
            ways[prefix] = [*self._completions(prefix), *self._further_runs(prefix)]
            prefixes += [way.to for way in ways[prefix] if isinstance(way.to, _Prefix) and way.to not in arriving]
            arriving.update(way.to for way in ways[prefix])
            require_room(size := size + len(ways[prefix]), _MOST_EXTENSIONS)
        for prefix in sorted(prefixes, key=lambda prefix: -prefix.signature.length):
            joined = []
            for way in ways[prefix]:
                onward, meeting = ways[way.to] if isinstance(way.to, _Prefix) else None, arriving[way.to]
                if onward is None or meeting * len(onward) > 2 * (meeting + len(onward)):
                    joined.append(way)
                else:
                    joined += [_Extension(way.days + days, way.long_nights + more, to) for days, more, to in onward]
            ways[prefix] = joined
        return ways

    def _completions(self, prefix: _Prefix) -> Iterator[_Extension]:
        signature, roster = prefix.signature, self._roster
        if signature.length in roster.block_lengths:
            exits = tuple(map(self._time_off.context_after, signature.contexts))
            friday_night = prefix.last in roster.overnight and (signature.weekday + signature.length) % 7 == SATURDAY
            if any(context is not None for context in exits):
                yield _Extension((), 0, signature._replace(contexts=exits, ends_in_friday_night=friday_night))

    def _further_runs(self, prefix: _Prefix) -> Iterator[_Extension]:
        roster, after = self._roster, self._matcher.after
        weekday, done, _, *_ = prefix.signature
        for symbol, lengths in enumerate(roster.run_lengths[: roster.off]):
            signature, previous, is_night = prefix.signature, prefix.last, symbol in roster.nights
            for run in range(1, min(lengths.stop, roster.block_lengths.stop - done) if symbol != prefix.last else 0):
                contexts = tuple(after(context, symbol) for context in signature.contexts)
                if contexts.count(None) == len(contexts) or not roster.most[symbol][(weekday + signature.length) % 7]:
                    break
                signature = Signature(weekday, done + run, contexts, *self._times(signature, previous, symbol))
                previous, nights = symbol, prefix.nights + run if is_night else 0
                if run in lengths:
                    carried = min(nights, MOST_EASY_NIGHTS) if len(roster.nights) > 1 else 0
                    yield _Extension(
                        (symbol,) * run, max(0, nights - MOST_EASY_NIGHTS), _Prefix(signature, symbol, carried)
                    )

    def _times(self, signature: Signature, previous: int, symbol: int) -> tuple[int, int, tuple[tuple[int, Rest], ...]]:
        """The block's start, end and rests with one more day."""
        shift, midnight = self._roster.shifts[symbol], (signature.weekday + signature.length) * DAY
        if not self._rule:
            return 0, 0, ()
        if previous == UNFILLED:
            return shift.start, shift.end, ()
        week, rest = rest_between(self._rule, midnight - DAY + signature.end, midnight + shift.start)
        rests = dict(signature.rests)
        if (rest := worth(self._rule, rest)) > rests.get(week, NO_REST):
            rests[week] = rest
        return signature.start, shift.end, tuple(rests.items())

    def arcs(self) -> list[Arc]:
        """The arcs of blocks and of time off. One start serves all the contexts that a pool's blocks treat alike."""
        arcs, openings, ends = list[Arc](), dict[BlockStart, None](), dict[BlockEnd, None]()
        for signature, pool in self._inner.items():
            if not isinstance(signature, Signature):
                continue
            entries = defaultdict(list)
            for entry, leaving in zip(self._time_off.entries, signature.contexts, strict=True):
                if leaving is not None:
                    entries[leaving].append(entry)
            for leaving, alike in entries.items():
                opening = BlockStart(signature.weekday, tuple(alike), signature.start)
                end = BlockEnd(
                    (signature.weekday + signature.length) % 7, leaving, signature.end, signature.ends_in_friday_night
                )
                openings[opening] = ends[end] = None
                arcs.append(self._block(signature, pool, self._nodes[opening], self._nodes[end]))
        for arc in self._time_off.arcs(ends, openings, self._nodes):
            arcs.append(arc)
            require_room(len(arcs))
        return arcs

    def _block(self, signature: Signature, pool: int, tail: int, head: int) -> Arc:
        weekends = (False,) * len(sundays(signature.weekday, signature.length))
        rests = by_week(signature.weekday, signature.length, signature.rests)
        return Arc(
            tail,
            head,
            signature.weekday,
            (UNFILLED,) * signature.length,
            pool,
            weekends,
            block=signature.length,
            rests=rests,
        )
