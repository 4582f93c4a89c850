import random
from itertools import combinations

from hybrid.shop.claims import Claims


def visit(claims, *, stalled):
    shifts = claims.take()
    claims.release(shifts, stalled=stalled)
    return len(shifts)


def test_runs_that_are_held_together_keep_their_gap_and_every_shift_has_its_turn():
    draw = random.Random(0)
    claims, held = Claims(40, 6, 2, draw), []
    for _ in range(300):
        while shifts := claims.take():
            held.append(shifts)
        assert all(a.stop + 2 <= b.start or b.stop + 2 <= a.start for a, b in combinations(held, 2))
        claims.release(held.pop(draw.randrange(len(held))), stalled=False)
    assert claims.rounds >= 10


def test_runs_grow_to_the_whole_plan_while_stalled_and_shrink_at_a_gain():
    claims = Claims(20, 4, 2, random.Random(0))
    assert max(visit(claims, stalled=False) for _ in range(50)) == 4
    assert max(visit(claims, stalled=True) for _ in range(80)) == 20
    visit(claims, stalled=False)
    assert visit(claims, stalled=False) <= 4


def test_searches_that_found_no_room_are_reported_once():
    claims = Claims(4, 8, 2, random.Random(0))
    shifts = claims.take()
    assert (claims.take(), claims.take()) == (None, None)
    assert claims.release(shifts, stalled=False) == 2
    assert claims.release(claims.take(), stalled=False) == 0
