"""When one operator is at work."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

Span = tuple[int, int]


def joined(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, with those that touch or overlap made one."""
    whole: list[Span] = []
    for start, end in sorted(spans):
        if whole and start <= whole[-1][1]:
            whole[-1] = whole[-1][0], max(whole[-1][1], end)
        elif start < end:
            whole.append((start, end))
    return whole


class Timeline:
    """Spans of work, indexed so that the work in any interval is quick to find."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.spans = joined(spans)
        self._starts = [start for start, _ in self.spans]
        self._done = [0, *accumulate(end - start for start, end in self.spans)]

    def done_by(self, time: int) -> int:
        """The work before a time."""
        begun = bisect_right(self._starts, time)
        return self._done[begun] - max(0, self.spans[begun - 1][1] - time) if begun else 0

    def work(self, start: int, end: int) -> int:
        """The work within an interval."""
        return self.done_by(end) - self.done_by(start)

    def windows_over(self, window: int, max_work: int) -> list[tuple[int, int]]:
        """The start and the work of each window that holds too much. The fullest start where a span does."""
        return [(start, work) for start in self._starts if (work := self.work(start, start + window)) > max_work]
