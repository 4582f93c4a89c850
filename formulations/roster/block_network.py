"""The network whose arcs are whole work blocks and whole stretches of time off.

Which shifts fill a block matters to the walk only through the block's `Face`. So the walk, in which connectivity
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
from formulations.roster.time_off import End, Gate, TimeOff

_MOST_WAYS = 30_000  # beyond it, the network of single days is the better model


class Face(NamedTuple):
    """A work block, or its first runs, as seen from outside. The times are 0 unless there is weekly rest."""

    weekday: int
    length: int
    contexts: tuple[Context | None, ...]  # for each context before it, the one after
    start: int = 0
    end: int = 0
    rests: tuple[tuple[int, Rest], ...] = ()  # by week, between its shifts
    ends_in_friday_night: bool = False


class _Draft(NamedTuple):
    face: Face
    last: int = UNFILLED
    nights: int = 0  # in a row, where another night shift could add to them


class _Way(NamedTuple):
    days: tuple[int, ...]
    long_nights: int
    to: _Draft | Face


def block_network(roster: IndexedRoster) -> Network:
    builder = _Builder(roster)
    fillings = builder.fillings()
    return Network(builder.arcs(), fillings)


class _Builder:
    def __init__(self, roster: IndexedRoster) -> None:
        self._roster, self._rule, self._matcher = roster, roster.roster.weekly_rest, Matcher(roster.forbidden)
        self._time_off = TimeOff(roster, self._matcher)
        self._inner, self._nodes = Numbering(), Numbering()

    def fillings(self) -> list[Filling]:
        roots = [_Draft(Face(weekday, 0, tuple(self._time_off.entries))) for weekday in range(7)]
        ways = self._ways_from(roots)
        fillings, kept = [], list(roots)
        for draft in kept:
            tail = self._inner[draft] if draft.face.length else NO_NODE
            for way in ways[draft]:
                if isinstance(way.to, _Draft) and way.to not in self._inner:
                    kept.append(way.to)
                weekday = (draft.face.weekday + draft.face.length) % 7
                fillings.append(Filling(tail, self._inner[way.to], weekday, way.days, way.long_nights))
        return fillings

    def _ways_from(self, roots: list[_Draft]) -> dict[_Draft, list[_Way]]:
        """Where few ways meet they are joined, so under the usual rules most fillings are whole blocks."""
        ways: dict[_Draft, list[_Way]] = {}
        drafts, arriving, size = list(roots), Counter[_Draft | Face](), 0
        for draft in drafts:
            ways[draft] = [*self._completions(draft), *self._extensions(draft)]
            drafts += [way.to for way in ways[draft] if isinstance(way.to, _Draft) and way.to not in arriving]
            arriving.update(way.to for way in ways[draft])
            require_room(size := size + len(ways[draft]), _MOST_WAYS)
        for draft in sorted(drafts, key=lambda draft: -draft.face.length):
            joined = []
            for way in ways[draft]:
                onward, meeting = ways[way.to] if isinstance(way.to, _Draft) else None, arriving[way.to]
                if onward is None or meeting * len(onward) > 2 * (meeting + len(onward)):
                    joined.append(way)
                else:
                    joined += [_Way(way.days + days, way.long_nights + more, to) for days, more, to in onward]
            ways[draft] = joined
        return ways

    def _completions(self, draft: _Draft) -> Iterator[_Way]:
        face, roster = draft.face, self._roster
        if face.length in roster.block_lengths:
            exits = tuple(map(self._time_off.context_after, face.contexts))
            friday_night = draft.last in roster.nights and (face.weekday + face.length) % 7 == SATURDAY
            if any(context is not None for context in exits):
                yield _Way((), 0, face._replace(contexts=exits, ends_in_friday_night=friday_night))

    def _extensions(self, draft: _Draft) -> Iterator[_Way]:
        roster, after = self._roster, self._matcher.after
        weekday, done, _, *_ = draft.face
        for symbol, lengths in enumerate(roster.run_lengths[: roster.off]):
            face, previous, is_night = draft.face, draft.last, symbol in roster.nights
            for run in range(1, min(lengths.stop, roster.block_lengths.stop - done) if symbol != draft.last else 0):
                contexts = tuple(after(context, symbol) for context in face.contexts)
                if contexts.count(None) == len(contexts) or not roster.most[symbol][(weekday + face.length) % 7]:
                    break
                face = Face(weekday, done + run, contexts, *self._times(face, previous, symbol))
                previous, nights = symbol, draft.nights + run if is_night else 0
                if run in lengths:
                    carried = min(nights, MOST_EASY_NIGHTS) if len(roster.nights) > 1 else 0
                    yield _Way((symbol,) * run, max(0, nights - MOST_EASY_NIGHTS), _Draft(face, symbol, carried))

    def _times(self, face: Face, previous: int, symbol: int) -> tuple[int, int, tuple[tuple[int, Rest], ...]]:
        """The block's start, end and rests with one more day."""
        shift, midnight = self._roster.shifts[symbol], (face.weekday + face.length) * DAY
        if not self._rule:
            return 0, 0, ()
        if previous == UNFILLED:
            return shift.start, shift.end, ()
        week, rest = rest_between(self._rule, midnight - DAY + face.end, midnight + shift.start)
        rests = dict(face.rests)
        if (rest := worth(self._rule, rest)) > rests.get(week, NO_REST):
            rests[week] = rest
        return face.start, shift.end, tuple(rests.items())

    def arcs(self) -> list[Arc]:
        """A gate serves all the contexts that a pool's blocks treat alike."""
        arcs, gates, ends = list[Arc](), dict[Gate, None](), dict[End, None]()
        for face, pool in self._inner.items():
            if not isinstance(face, Face):
                continue
            entries = defaultdict(list)
            for entry, leaving in zip(self._time_off.entries, face.contexts, strict=True):
                if leaving is not None:
                    entries[leaving].append(entry)
            for leaving, alike in entries.items():
                gate = Gate(face.weekday, tuple(alike), face.start)
                end = End((face.weekday + face.length) % 7, leaving, face.end, face.ends_in_friday_night)
                gates[gate] = ends[end] = None
                arcs.append(self._block(face, pool, self._nodes[gate], self._nodes[end]))
        for arc in self._time_off.arcs(ends, gates, self._nodes):
            arcs.append(arc)
            require_room(len(arcs))
        return arcs

    def _block(self, face: Face, pool: int, tail: int, head: int) -> Arc:
        weekends = (False,) * len(sundays(face.weekday, face.length))
        rests = by_week(face.weekday, face.length, face.rests)
        return Arc(tail, head, face.weekday, (UNFILLED,) * face.length, pool, weekends, block=face.length, rests=rests)
