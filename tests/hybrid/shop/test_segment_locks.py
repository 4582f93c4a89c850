import random
from itertools import combinations

from hybrid.shop.lns.segment_locks import SegmentLocks


def visit(locks, *, stalled):
    shifts = locks.take()
    locks.release(shifts, stalled=stalled)
    return len(shifts)


def test_runs_that_are_held_together_keep_their_gap_and_every_shift_has_its_turn():
    draw = random.Random(0)
    locks, held = SegmentLocks(40, 6, 2, draw), []
    for _ in range(300):
        while shifts := locks.take():
            held.append(shifts)
        assert all(a.stop + 2 <= b.start or b.stop + 2 <= a.start for a, b in combinations(held, 2))
        locks.release(held.pop(draw.randrange(len(held))), stalled=False)
    assert locks.rounds >= 10


def test_runs_grow_to_the_whole_plan_while_stalled_and_shrink_at_a_gain():
    locks = SegmentLocks(20, 4, 2, random.Random(0))
    assert max(visit(locks, stalled=False) for _ in range(50)) == 4
    assert max(visit(locks, stalled=True) for _ in range(80)) == 20
    visit(locks, stalled=False)
    assert visit(locks, stalled=False) <= 4


def test_searches_that_found_no_room_are_reported_once():
    locks = SegmentLocks(4, 8, 2, random.Random(0))
    shifts = locks.take()
    assert (locks.take(), locks.take()) == (None, None)
    assert locks.release(shifts, stalled=False) == 2
    assert locks.release(locks.take(), stalled=False) == 0
