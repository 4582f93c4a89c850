from types import SimpleNamespace

from hybrid.kernel import TIME_SLICE, Stop
from hybrid.kernel.targets import TargetParams, Targets


def bound_after(slices, effort, highest=2000):
    """Drive the targets with a solver that never finds a plan, and takes `effort(target)` slices to refute one."""
    kernel = SimpleNamespace(work=0, fails=0)
    targets, bound, last, spent = Targets(TargetParams(), SimpleNamespace(kernel=kernel)), 1000, None, {}
    for _ in range(slices):
        last = targets.next(bound, highest)
        assert bound <= last <= highest
        spent[last] = spent.get(last, 0) + 1
        kernel.work += TIME_SLICE
        kernel.fails += 100
        refuted = spent[last] >= effort(last)
        targets.record(Stop.REFUTED if refuted else Stop.SPENT)
        bound = last + 1 if refuted else bound
        if bound > highest:
            break
    return bound


def test_bisection_settles_an_easy_gap_in_a_few_slices():
    assert bound_after(11, lambda _: 1) == 2001


def test_the_bound_rises_to_near_what_the_time_allows_while_the_proof_is_out_of_reach():
    # All 2,000 slices on one target would refute 1319.
    assert 1240 < bound_after(2000, lambda target: 2 ** ((target - 1100) / 20)) < 1320
