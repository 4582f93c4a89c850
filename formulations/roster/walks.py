"""Closed walks over arcs that are each taken many times."""

from collections import defaultdict
from collections.abc import Sequence


def euler_tour(arcs: Sequence[tuple[int, int, int]]) -> list[int]:
    """The indices of (tail, head, times) along a closed walk, which takes all that are connected to the first.

    At each node it takes the arc that is furthest behind, which spreads like weeks over the cycle.
    """
    leaving, left = defaultdict[int, list[int]](list), [times for _, _, times in arcs]
    for index, (tail, _, _) in enumerate(arcs):
        leaving[tail].append(index)
    tour, trail, node = list[int](), list[int](), arcs[0][0]
    while True:
        if open_arcs := [index for index in leaving[node] if left[index]]:
            index = max(open_arcs, key=lambda index: (left[index] - 0.5) / arcs[index][2])
            trail.append(index)
            left[index] -= 1
            node = arcs[index][1]
        elif trail:
            tour.append(trail.pop())
            node = arcs[tour[-1]][0]
        else:
            return tour[::-1]


def connected_parts(arcs: Sequence[tuple[int, int]]) -> list[set[int]]:
    """The node sets that the arcs join, whatever their direction."""
    part: dict[int, set[int]] = {}
    for tail, head in arcs:
        one, other = part.setdefault(tail, {tail}), part.setdefault(head, {head})
        if one is not other:
            smaller, larger = sorted((one, other), key=len)
            larger |= smaller
            part.update(dict.fromkeys(smaller, larger))
    return list({id(nodes): nodes for nodes in part.values()}.values())
