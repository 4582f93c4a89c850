"""One step of the tabu search: move an operation to or from an end of its block on a critical path.

The conditions against cycles and the estimate of a move are those of Balas and Vazacopoulos.
"""

from hybrid.native import Ints, Library, RandomGenerator, Struct, below, compiled
from hybrid.shop.heuristics.tabu.graph import NONE, Graph, evaluate, head_after, ready_in_job, relocate, tail_in_job

LIBRARY = Library("hybrid.shop.heuristics.tabu", usual_seconds=6)

WORST = 1 << 60


class Tabu(Struct):
    graph: Graph
    path: Ints
    segment: Ints
    segment_head: Ints
    row: Ints  # `until[row[a] + column[b]]`: a may not go before b until this iteration
    column: Ints
    until: Ints
    iteration: int
    tenure: int
    rng: RandomGenerator
    best_lateness: int
    best_iteration: int
    best_head: Ints
    move_from: int  # places on the path
    move_to: int
    move_score: int
    ties: int


@compiled
def _trace_critical_path(t: Tabu) -> int:
    g, i, ties = t.graph, NONE, 0
    for candidate in range(len(g.duration)):
        if g.head[candidate] == g.release[candidate] and g.head[candidate] + g.tail[candidate] == g.lateness:
            ties += 1
            if not below(t.rng, ties):
                i = candidate
    length = 0
    while i != NONE:
        t.path[length] = i
        length += 1
        rest, in_job, on_machine = g.tail[i] - g.duration[i], g.job_after[i], g.machine_after[i]
        by_job = in_job != NONE and g.tail[in_job] == rest
        by_machine = on_machine != NONE and g.tail[on_machine] == rest
        if by_job and not (by_machine and below(t.rng, 2)):
            i = in_job
        else:
            i = on_machine if by_machine else NONE
    return length


@compiled
def _is_acyclic(g: Graph, moved: int, past: int, forwards: bool) -> bool:
    if forwards:
        other = g.job_after[moved]
        return other == NONE or (other != past and g.tail[past] >= g.tail[other] + (g.duration[other] == 0))
    other = g.job_before[moved]
    if other == NONE:
        return True
    return other != past and g.head[past] + g.duration[past] >= g.head[other] + max(1, g.duration[other])


@compiled
def _estimate(t: Tabu, source: int, target: int) -> int:
    """The worst lateness on a path through the reordered operations."""
    g, first, last = t.graph, min(source, target), max(source, target)
    count, step = last - first + 1, 1 if source < target else -1
    for at in range(count):
        t.segment[at] = t.path[source if first + at == target else first + at + step]
    head = head_after(g, t.segment[0], g.machine_before[t.path[first]])
    for at in range(count):
        t.segment_head[at] = max(head, ready_in_job(g, t.segment[at]))
        head = t.segment_head[at] + g.duration[t.segment[at]]
    after = g.machine_after[t.path[last]]
    tail, worst = -WORST if after == NONE else g.tail[after], -WORST
    for at in range(count - 1, -1, -1):
        tail = g.duration[t.segment[at]] + max(tail, tail_in_job(g, t.segment[at]))
        worst = max(worst, t.segment_head[at] + tail)
    return worst


@compiled
def _is_tabu(t: Tabu, source: int, target: int) -> bool:
    moved = t.path[source]
    for at in range(source + 1, target + 1):
        if t.until[t.row[t.path[at]] + t.column[moved]] > t.iteration:
            return True
    for at in range(target, source):  # noqa: SIM110 - compiled code has no generators
        if t.until[t.row[moved] + t.column[t.path[at]]] > t.iteration:
            return True
    return False


@compiled
def _consider(t: Tabu, source: int, target: int) -> None:
    """Tabu moves tie for the last place, unless they promise a new best."""
    if not _is_acyclic(t.graph, t.path[source], t.path[target], source < target):
        return
    score = _estimate(t, source, target)
    if score > t.move_score:
        return
    if score >= t.best_lateness and _is_tabu(t, source, target):
        score = WORST
    if score < t.move_score:
        t.move_score, t.ties = score, 0
    if score == t.move_score:
        t.ties += 1
        if not below(t.rng, t.ties):
            t.move_from, t.move_to = source, target


@compiled
def _choose_move(t: Tabu) -> None:
    length, first = _trace_critical_path(t), 0
    t.move_score, t.ties = WORST, 0
    while first < length:
        last = first
        while last + 1 < length and t.graph.machine_after[t.path[last]] == t.path[last + 1]:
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


@compiled
def _make_move(t: Tabu) -> None:
    g, moved, past = t.graph, t.path[t.move_from], t.path[t.move_to]
    until = t.iteration + t.tenure + below(t.rng, t.tenure)
    for at in range(t.move_from + 1, t.move_to + 1):
        t.until[t.row[moved] + t.column[t.path[at]]] = until
    for at in range(t.move_to, t.move_from):
        t.until[t.row[t.path[at]] + t.column[moved]] = until
    if t.move_from < t.move_to:
        relocate(g, moved, past, g.machine_after[past])
    else:
        relocate(g, moved, g.machine_before[past], past)


@LIBRARY.entry
def run(t: Tabu, last_iteration: int) -> None:
    g = t.graph
    while t.iteration < last_iteration:
        evaluate(g)
        if g.lateness < t.best_lateness:
            t.best_lateness, t.best_iteration = g.lateness, t.iteration
            for i in range(len(g.head)):
                t.best_head[i] = g.head[i]
        t.iteration += 1
        _choose_move(t)
        if t.ties:
            _make_move(t)
