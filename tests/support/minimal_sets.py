"""Repairs and conflicts by definition, from what each plan needs."""

from itertools import combinations


def minimal_repairs(needs):
    """`needs` holds, for each plan, the (path, signed amount) by which it misses each rule."""

    def within(one, other):
        return all(0 < amount / other.get(path, -amount) <= 1 for path, amount in one.items())

    kept = []
    for need in sorted(map(dict, {frozenset(need.items()) for need in needs}), key=lambda n: sum(map(abs, n.values()))):
        if not any(within(lighter, need) for lighter in kept):
            kept.append(need)
    return {frozenset(need.items()) for need in kept}


def minimal_conflicts(repairs):
    """The minimal sets of rules that every repair touches."""
    touched, found = {frozenset(path for path, _ in repair) for repair in repairs}, set()
    paths = sorted(set().union(*touched))
    for size in range(1, len(paths) + 1):
        for chosen in map(frozenset, combinations(paths, size)):
            if all(chosen & some for some in touched) and not any(smaller < chosen for smaller in found):
                found.add(chosen)
    return found


def as_needs(repair):
    def amount(change):
        return change.after - change.before if all(isinstance(v, int | float) for v in change[1:3]) else 1

    return frozenset((change.path, amount(change)) for change in repair.changes)


def assert_explains(explanation, needs, label=None):
    repairs = minimal_repairs(needs)
    if frozenset() in repairs:
        assert (explanation.status, explanation.repairs, explanation.conflicts) == ("feasible", (), ()), label
        return
    assert (explanation.status, explanation.complete, explanation.repairable) == ("infeasible", True, bool(repairs)), (
        label
    )
    assert sorted(map(sorted, map(as_needs, explanation.repairs))) == sorted(map(sorted, repairs)), label
    assert sorted(map(sorted, explanation.conflicts)) == sorted(map(sorted, minimal_conflicts(repairs))), label
    assert all(repair.proven for repair in explanation.repairs), label
    assert all(explanation.conflicts_minimal), label
    weights = [repair.weight for repair in explanation.repairs]
    assert weights == sorted(sum(abs(amount) for _, amount in repair) for repair in repairs), label
