"""The graph in which a roster is one closed walk."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from formulations.core.week import SUNDAY
from formulations.roster.rests import NO_REST, Rest

MOST_ARCS = 150_000

UNFILLED = -1  # a day at work, whose shift a pool supplies
NO_NODE = -1


class TooLargeError(Exception):
    """The graph would have more arcs than a solver can use."""


class Arc(NamedTuple):
    """Some days in a row, with all that the objectives and the weekly rest need to know of them."""

    tail: int
    head: int
    first_day: int  # of the period, from 0 on a Monday
    days: tuple[int, ...] = ()
    pool: int = NO_NODE
    weekends: tuple[bool, ...] = ()  # for each Sunday, whether its weekend is free
    after_night: int = 0  # free weekends that follow a night shift on Friday
    block: int = 0  # the length of the work block that it completes
    long_nights: int = 0
    rests: tuple[Rest, ...] = ()  # what it offers each week, from its tail's to its head's
    partial: bool = False  # its days are only part of a run


class Filling(NamedTuple):
    """Whole runs of shifts in a work block. Fillings form paths, from `NO_NODE` to a pool."""

    tail: int
    head: int
    first_day: int
    days: tuple[int, ...]
    long_nights: int


class Network(NamedTuple):
    """Arcs, and the fillings of their pools.

    A pool holds work blocks that can stand in for each other, so the walk need not tell them apart.
    """

    arcs: Sequence[Arc]
    fillings: Sequence[Filling] = ()


class Numbering(dict[Hashable, int]):
    """Gives each key the next number when it is first seen."""

    def __missing__(self, key: Hashable) -> int:
        return self.setdefault(key, len(self))


def require_room(arcs: int, most: int = MOST_ARCS) -> None:
    """Raise `TooLargeError` if there are too many arcs."""
    if arcs > most:
        raise TooLargeError


def sundays(weekday: int, length: int) -> range:
    """The positions of the Sundays among days in a row that start on this weekday."""
    return range(SUNDAY - weekday, length, 7)


def by_week(weekday: int, length: int, rests: Iterable[tuple[int, Rest]]) -> tuple[Rest, ...]:
    """The best of these rests in each week that an arc touches."""
    best = [NO_REST] * (len(sundays(weekday, length)) + 1)
    for week, rest in rests:
        best[week] = max(best[week], rest)
    return tuple(best)
