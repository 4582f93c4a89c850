"""Filling an empty plan: with what every plan has, or with a given schedule and timetable."""

from hybrid.native import Ints, Struct
from hybrid.shop.heuristics.ruin_recreate.demand import add_piece, change_load
from hybrid.shop.heuristics.ruin_recreate.hiring import assign, cover, is_free
from hybrid.shop.heuristics.ruin_recreate.open_time import last_starting_before
from hybrid.shop.heuristics.ruin_recreate.placing import enter
from hybrid.shop.heuristics.ruin_recreate.state import LIBRARY, NONE, Search


class Rows(Struct):
    """A table of whole numbers, row after row."""

    words: Ints


@LIBRARY.entry
def load_people(s: Search, people: Rows, within_limits: bool) -> None:
    """Bring each slot up to its number of people, or only as far as the limits allow."""
    for slot in range(len(s.crew.team)):
        s.trail.size = 0
        missing = people.words[slot] - s.plan.people[slot]
        if missing > 0 and (is_free(s, slot) or not within_limits):
            assign(s, slot, missing)


@LIBRARY.entry
def load_recorded(s: Search, work: Rows) -> bool:
    """Add and staff the rows of (need, shift, start, end) that no operation owns. False if they cannot be staffed."""
    words = work.words
    for row in range(0, len(words), 4):
        s.trail.size = 0
        if not cover(s, change_load(s, words[row], words[row + 1], words[row + 2], words[row + 3], 1)):
            return False
    return True


@LIBRARY.entry
def load_schedule(s: Search, operations: Rows, pieces: Rows) -> None:
    """Enter rows of (operation, mode, start, end, set-up start) by rising start, and of (owner, start, end, shift)."""
    words = operations.words
    for row in range(0, len(words), 5):
        s.trail.size = 0
        mode, start = words[row + 1], words[row + 2]
        before = last_starting_before(s, s.modes.machine[mode], start) if s.modes.duration[mode] else NONE
        enter(s, words[row], mode, before, start, words[row + 3], words[row + 4])
    words = pieces.words
    for row in range(0, len(words), 4):
        s.trail.size = 0
        add_piece(s, words[row], s.plan.mode[words[row] >> 1], words[row + 3], words[row + 1], words[row + 2])
