"""Spots forbidden sequences in a stream of days, remembering as little as it can."""

from collections.abc import Iterable
from functools import cache

Context = tuple[int, ...]  # the last days, as far back as they could begin a forbidden sequence


class Matcher:
    def __init__(self, forbidden: Iterable[tuple[int, ...]]) -> None:
        self._forbidden = set(forbidden)
        self.contexts = {(), *(sequence[:length] for sequence in self._forbidden for length in range(len(sequence)))}
        self.after = cache(self._after)

    def _after(self, context: Context | None, symbol: int) -> Context | None:
        """None once a forbidden sequence has come."""
        if context is None:
            return None
        endings = [(*context, symbol)[first:] for first in range(len(context) + 2)]
        if not self._forbidden.isdisjoint(endings):
            return None
        return next(ending for ending in endings if ending in self.contexts)

    def after_run(self, context: Context | None, symbol: int, length: int) -> Context | None:
        for _ in range(length):
            context = self.after(context, symbol)
        return context
