"""A finite automaton that spots forbidden sequences in a stream of days."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from formulations.roster.network import Numbering, require_room

ANY = -2  # in a sequence, it matches every symbol

Context = int  # a state of the automaton

_COMPLETE = 0  # the ending of no days


class Matcher:
    """The automaton, by the subset construction. Its state depends only on the last `reach` days.

    A state is a set of *endings*: the days that would complete each sequence that has begun.
    Wildcards can make it exponentially large, and then it raises `TooLargeError`.
    """

    def __init__(self, forbidden: Collection[tuple[int, ...]], symbols: int) -> None:
        self.reach = max(map(len, forbidden), default=1) - 1
        self._transitions: list[list[Context | None]] = []
        endings = Numbering({(): _COMPLETE})  # each by its first symbol and the ending after that
        whole = [_numbered(sequence, endings) for sequence in forbidden]
        parts = list(endings)
        beginning = _by_first_symbol(parts[ending] for ending in whole)
        states = [frozenset[int]()]
        numbers = {states[0]: 0}
        size = 0
        for state in states:
            continuing = _by_first_symbol(parts[ending] for ending in state)
            row: list[Context | None] = []
            for symbol in range(symbols):
                following = frozenset().union(beginning[symbol], beginning[ANY], continuing[symbol], continuing[ANY])
                if _COMPLETE not in following and following not in numbers:
                    numbers[following] = len(states)
                    states.append(following)
                row.append(numbers.get(following))
            self._transitions.append(row)
            size += symbols + len(state)
            require_room(size)
        self.contexts = range(len(states))

    def after(self, context: Context | None, symbol: int) -> Context | None:
        """The context after one more day, or None once a forbidden sequence has come."""
        return None if context is None else self._transitions[context][symbol]

    def after_run(self, context: Context | None, symbol: int, length: int) -> Context | None:
        """The context after several days of one symbol."""
        for _ in range(min(length, self.reach + 1)):
            context = self.after(context, symbol)
        return context


def _numbered(sequence: tuple[int, ...], endings: Numbering) -> int:
    """Number a sequence and all its endings. Sequences that end alike share those numbers."""
    ending = _COMPLETE
    for symbol in reversed(sequence):
        ending = endings[symbol, ending]
    return ending


def _by_first_symbol(endings: Iterable[Any]) -> defaultdict[int, set[int]]:
    """What is left of these endings after each symbol."""
    left = defaultdict[int, set[int]](set)
    for symbol, rest in endings:
        left[symbol].add(rest)
    return left
