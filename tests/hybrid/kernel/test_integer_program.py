import random
from itertools import product

import numpy as np
import pytest

from hybrid.kernel import integer_program
from relaxations.lp import UNBOUNDED, LinearProgram
from tests.support.shops import Forever


def finish(generator):
    try:
        while True:
            next(generator)
    except StopIteration as stop:
        return stop.value


@pytest.mark.parametrize("work_alone", [0, 10**6], ids=["with the LP", "by propagation"])
def test_points_and_bounds_agree_with_brute_force(monkeypatch, work_alone):
    monkeypatch.setattr(integer_program, "_WORK_ALONE", work_alone)
    points, gaps = np.array(list(product(range(3), repeat=6))), 0
    for seed in range(80):
        draw, lp = random.Random(seed), LinearProgram()
        costs, matrix = draw.choices(range(10), k=6), np.array(draw.choices([0, 0, 2, 3, 5, -2], k=24)).reshape(4, 6)
        low, high = [draw.randint(0, 9), draw.randint(0, 9), -UNBOUNDED, 4], [UNBOUNDED, UNBOUNDED, 12, 9]
        lp.add_columns(costs, 0, 2)
        lp.add_rows(*np.nonzero(matrix), matrix[matrix != 0], low, high)
        sums = points @ matrix.T
        values = points[((sums >= low) & (sums <= high)).all(axis=1)] @ costs
        bound = lp.bound(lp.solve(Forever))
        if not len(values):
            assert finish(integer_program.point_within(lp, 200, Forever)) is None, seed
            continue
        best = int(values.min())
        assert bound <= best, seed
        gaps += bound < best
        assert finish(integer_program.point_within(lp, best - 1, Forever)) is None, seed
        point = finish(integer_program.point_within(lp, best, Forever))
        assert lp.admits(point), seed
        assert point @ costs == best, seed
    assert gaps > 20
