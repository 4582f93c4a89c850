"""One step of the tabu search: move an operation of a critical path within its block, or to another machine.

Within a block it goes to or from an end, with the conditions against cycles and the estimate of Balas and Vazacopoulos.
The places on another machine are those of Mastrolilli and Gambardella.
"""

from hybrid.native import Ints, Library, RandomGenerator, Struct, below, compiled
from hybrid.shop.heuristics.tabu.graph import NONE, WORST, Graph, evaluate, head_of, relocate, rest_before, start_after

LIBRARY = Library("hybrid.shop.heuristics.tabu", usual_seconds=8)

SCORE_SCALE = 16  # of a move's estimate, against `Tabu.workload_weight`


class Tabu(Struct):
    """The state of one search."""

    graph: Graph
    path: Ints
    segment: Ints
    segment_head: Ints
    order_until: Ints  # by a hash of two operations: until this iteration, the first may not go before the second
    mode_until: Ints  # by mode: until this iteration, its operation may not return to it
    iteration: int
    tenure: int
    mode_tenure: int
    workload_weight: int  # what a move counts for each unit of time that it adds to the machines' work
    rng: RandomGenerator
    best_lateness: int
    best_iteration: int
    best_head: Ints
    best_mode: Ints
    # The best move so far: from one place on the path to another, or to a mode after an operation.
    source: int
    target: int
    new_mode: int
    new_before: int
    score: int
    ties: int


@compiled
def _trace_critical_path(t: Tabu) -> int:
    """Write a random one to `path`, and return its length."""
    g, i, ties = t.graph, NONE, 0
    for at in range(len(g.sources)):
        if g.release[g.sources[at]] + g.tail[g.sources[at]] == g.lateness:
            ties += 1
            if ties == 1 or not below(t.rng, ties):
                i = g.sources[at]
    length = 0
    while i != NONE:
        t.path[length] = i
        length += 1
        rest, following = g.tail[i] - g.duration[i], g.machine_after[i]
        if following != NONE and g.tail[following] != rest:
            following = NONE
        for arc in range(g.first_successor[i], g.first_successor[i + 1]):
            if g.tail[g.successor[arc]] + g.successor_delay[arc] == rest and (following == NONE or below(t.rng, 2)):
                following = g.successor[arc]
        i = following
    return length


@compiled
def _is_acyclic(g: Graph, moved: int, past: int, forwards: bool) -> bool:
    """Whether nothing of its job can lie between an operation and one that it is to pass."""
    if forwards:
        for arc in range(g.first_successor[moved], g.first_successor[moved + 1]):
            other = g.successor[arc]
            if other == past or g.tail[past] < g.tail[other] + int(g.duration[other] == 0):
                return False
        return True
    for arc in range(g.first_predecessor[moved], g.first_predecessor[moved + 1]):
        other = g.predecessor[arc]
        if other == past or g.end[past] < g.end[other] + int(g.duration[other] == 0):
            return False
    return True


@compiled
def _estimate(t: Tabu, source: int, target: int) -> int:
    """The worst lateness on a path through the reordered operations."""
    g, first, last = t.graph, min(source, target), max(source, target)
    count, step = last - first + 1, 1 if source < target else -1
    for at in range(count):
        t.segment[at] = t.path[source if first + at == target else first + at + step]
    head = start_after(g, t.segment[0], g.machine_before[t.path[first]])
    for at in range(count):
        t.segment_head[at] = max(head, g.ready[t.segment[at]])
        head = t.segment_head[at] + g.duration[t.segment[at]]
    after = g.machine_after[t.path[last]]
    tail, worst = -WORST if after == NONE else g.tail[after], -WORST
    for at in range(count - 1, -1, -1):
        tail = g.duration[t.segment[at]] + max(tail, g.rest[t.segment[at]])
        worst = max(worst, t.segment_head[at] + tail)
    return worst


@compiled
def _pair(t: Tabu, first: int, second: int) -> int:
    """An entry of `order_until`, whose length is a power of 2. Two pairs seldom share one, and that does no harm."""
    return (first * len(t.path) + first + second) & (len(t.order_until) - 1)


@compiled
def _is_tabu(t: Tabu, source: int, target: int) -> bool:
    moved = t.path[source]
    for at in range(source + 1, target + 1):
        if t.order_until[_pair(t, t.path[at], moved)] > t.iteration:
            return True
    for at in range(target, source):  # noqa: SIM110 - compiled code has no generators
        if t.order_until[_pair(t, moved, t.path[at])] > t.iteration:
            return True
    return False


@compiled
def _keep_if_best(t: Tabu, score: int, source: int, target: int, mode: int, before: int) -> None:
    """Ties are broken at random."""
    if score < t.score:
        t.score, t.ties = score, 0
    if score == t.score:
        t.ties += 1
        if t.ties == 1 or not below(t.rng, t.ties):
            t.source, t.target, t.new_mode, t.new_before = source, target, mode, before


@compiled
def _consider(t: Tabu, source: int, target: int) -> None:
    """A move within a block. Tabu moves tie for the last place, unless they promise a new best."""
    if not _is_acyclic(t.graph, t.path[source], t.path[target], source < target):
        return
    estimate = _estimate(t, source, target)
    if SCORE_SCALE * estimate <= t.score:
        is_barred = estimate >= t.best_lateness and _is_tabu(t, source, target)
        _keep_if_best(t, WORST if is_barred else SCORE_SCALE * estimate, source, target, NONE, NONE)


@compiled
def _consider_mode(t: Tabu, source: int, mode: int) -> None:
    """Each place on another machine that surely makes no cycle."""
    g, i = t.graph, t.path[source]
    ready, rest, duration = g.ready[i], g.rest[i], g.mode_duration[mode]
    added_work = t.workload_weight * (duration - g.duration[i])
    is_tabu = t.mode_until[mode] > t.iteration
    if SCORE_SCALE * (ready + duration + rest) + added_work > t.score:
        return
    before, after = NONE, g.first_on[g.mode_machine[mode]]
    while before == NONE or g.tail[before] > rest or g.end[before] <= ready:
        if after == NONE or g.end[after] > ready or g.tail[after] <= rest:
            estimate = start_after(g, i, before) + duration + rest_before(g, i, after)
            is_barred = is_tabu and (estimate >= t.best_lateness or g.lateness > t.best_lateness)
            _keep_if_best(t, WORST if is_barred else SCORE_SCALE * estimate + added_work, source, NONE, mode, before)
        if after == NONE:
            return
        before, after = after, g.machine_after[after]


@compiled
def _choose_move(t: Tabu) -> None:
    g, length, first = t.graph, _trace_critical_path(t), 0
    t.score, t.ties = WORST, 0
    while first < length:
        last = first
        while last + 1 < length and g.machine_after[t.path[last]] == t.path[last + 1]:
            last += 1
        for inner in range(first + 1, last + 1):
            _consider(t, inner, first)
            if inner > first + 1:
                _consider(t, first, inner)
        for inner in range(first + 1, last):
            _consider(t, inner, last)
            if inner < last - 1:
                _consider(t, last, inner)
        first = last + 1
    for source in range(length if len(g.mode_machine) > len(g.mode) else 0):
        for mode in range(g.first_mode[t.path[source]], g.first_mode[t.path[source] + 1]):
            if mode != g.mode[t.path[source]]:
                _consider_mode(t, source, mode)


@compiled
def _make_move(t: Tabu) -> None:
    g, moved = t.graph, t.path[t.source]
    mode, before = t.new_mode, t.new_before
    if mode != NONE:
        t.mode_until[g.mode[moved]] = t.iteration + t.mode_tenure + below(t.rng, t.mode_tenure)
        after = g.first_on[g.mode_machine[mode]] if before == NONE else g.machine_after[before]
    else:
        until = t.iteration + t.tenure + below(t.rng, t.tenure)
        for at in range(t.source + 1, t.target + 1):
            t.order_until[_pair(t, moved, t.path[at])] = until
        for at in range(t.target, t.source):
            t.order_until[_pair(t, t.path[at], moved)] = until
        mode, past = g.mode[moved], t.path[t.target]
        before = past if t.source < t.target else g.machine_before[past]
        after = g.machine_after[past] if t.source < t.target else past
    relocate(g, moved, mode, before, after)


@LIBRARY.entry
def run(t: Tabu, last_iteration: int) -> None:
    """Iterate, and keep the least late schedule. With no iteration left, it only measures the graph's schedule."""
    g = t.graph
    evaluate(g, 0, len(g.order) - 1)
    while True:
        if g.lateness < t.best_lateness:
            t.best_lateness, t.best_iteration = g.lateness, t.iteration
            for i in range(len(g.order)):
                t.best_head[i], t.best_mode[i] = head_of(g, i), g.mode[i]
        if t.iteration >= last_iteration:
            return
        t.iteration += 1
        _choose_move(t)
        if t.ties:
            _make_move(t)
