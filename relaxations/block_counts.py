"""What a weekly demand and the lengths of its runs allow, after Kletzander et al."""

from collections.abc import Sequence
from typing import NamedTuple


class Overlap(NamedTuple):
    """Runs that start on one weekday and others that end on another, which all hold a weekday between."""

    first: int
    starting: int
    last: int
    ending: int
    shared: int


def run_counts(days: tuple[int, int], shortest: int, longest: int) -> tuple[int, int]:
    """(14) to (17): the fewest and the most runs that can hold a number of days in this range."""
    return -(-days[0] // longest), days[1] // max(1, shortest)


def crowded_day(fewest: Sequence[int], most: Sequence[int], shortest: int, longest: int) -> Overlap | None:
    """(13): a weekday whose demand is below the number of runs that its rises and falls force across it.

    The demand on each weekday lies between `fewest` and `most`.
    """
    # Seven values of each index reach every weekday.
    for distance in range(longest + 1, 2 * shortest)[:7]:
        for offset in range(distance - shortest, shortest)[:7]:
            for first in range(7):
                last = (first + distance - 1) % 7
                shared = (first + offset) % 7
                starting = fewest[first] - most[first - 1]
                ending = fewest[last] - most[(last + 1) % 7]
                if starting + ending > most[shared]:
                    return Overlap(first, starting, last, ending, shared)
    return None
