"""A finite automaton that spots forbidden sequences in a stream of days."""

from collections import defaultdict
from collections.abc import Collection

from formulations.roster.network import require_room

ANY = -2  # in a sequence, it matches every symbol

Context = int  # a state of the automaton

_Endings = frozenset[tuple[int, ...]]  # the days that would complete a sequence which has begun


class Matcher:
    """The automaton, by the subset construction. Its state depends only on the last `reach` days.

    Wildcards can make it exponentially large, and then it raises `TooLargeError`.
    """

    def __init__(self, forbidden: Collection[tuple[int, ...]], symbols: int) -> None:
        self.reach = max(map(len, forbidden), default=1) - 1
        self._transitions: list[list[Context | None]] = []
        beginning = _by_first_symbol(forbidden)
        states: list[_Endings] = [frozenset()]
        numbers = {states[0]: 0}
        for state in states:
            continuing = _by_first_symbol(state)
            row: list[Context | None] = []
            for symbol in range(symbols):
                endings = frozenset().union(beginning[symbol], beginning[ANY], continuing[symbol], continuing[ANY])
                if () not in endings and endings not in numbers:
                    numbers[endings] = len(states)
                    states.append(endings)
                row.append(numbers.get(endings))
            self._transitions.append(row)
            require_room(len(states) * symbols)
        self.contexts = range(len(states))

    def after(self, context: Context | None, symbol: int) -> Context | None:
        """The context after one more day, or None once a forbidden sequence has come."""
        return None if context is None else self._transitions[context][symbol]

    def after_run(self, context: Context | None, symbol: int, length: int) -> Context | None:
        """The context after several days of one symbol."""
        for _ in range(min(length, self.reach + 1)):
            context = self.after(context, symbol)
        return context


def _by_first_symbol(sequences: Collection[tuple[int, ...]]) -> defaultdict[int, set[tuple[int, ...]]]:
    endings = defaultdict[int, set[tuple[int, ...]]](set)
    for sequence in sequences:
        endings[sequence[0]].add(sequence[1:])
    return endings
