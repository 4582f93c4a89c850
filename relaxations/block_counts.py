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


def run_counts(days: int, shortest: int, longest: int) -> tuple[int, int]:
    """(14) to (17): the fewest and the most runs that can hold this many days."""
    return -(-days // longest), days // max(1, shortest)


def crowded_day(demand: Sequence[int], shortest: int, longest: int) -> Overlap | None:
    """(13): a weekday whose demand is below the number of runs that its rises and falls force across it."""
    # Seven values of each index reach every weekday.
    for distance in range(longest + 1, 2 * shortest)[:7]:
        for offset in range(distance - shortest, shortest)[:7]:
            for first in range(7):
                last, shared = (first + distance - 1) % 7, (first + offset) % 7
                starting, ending = demand[first] - demand[first - 1], demand[last] - demand[(last + 1) % 7]
                if starting + ending > demand[shared]:
                    return Overlap(first, starting, last, ending, shared)
    return None
