"""The default choice of a decision: the variable most active in recent conflicts, towards its phase."""

from formulations.modelling.literals import FALSE, at_least, at_most, term_of, value_of
from hybrid.kernel.engine.library import LIBRARY
from hybrid.kernel.engine.state import NONE, Branching, Store
from hybrid.kernel.engine.trail import upper
from hybrid.native import compiled

ACTIVITY_CEILING = 1e100
_RUN_BITS = 2  # a run is four restarts


@compiled
def _sift_up(b: Branching, variable: int, at: int) -> None:
    while at and b.activity[b.heap[(at - 1) >> 1]] < b.activity[variable]:
        b.heap[at] = b.heap[(at - 1) >> 1]
        b.position[b.heap[at]] = at
        at = (at - 1) >> 1
    b.heap[at], b.position[variable] = variable, at


@compiled
def _drop_top(b: Branching) -> None:
    b.position[b.heap[0]] = NONE
    b.heap_size -= 1
    if not b.heap_size:
        return
    variable, at = b.heap[b.heap_size], 0
    while 2 * at + 1 < b.heap_size:
        child = 2 * at + 1
        if child + 1 < b.heap_size and b.activity[b.heap[child + 1]] > b.activity[b.heap[child]]:
            child += 1
        if b.activity[b.heap[child]] <= b.activity[variable]:
            break
        b.heap[at], b.position[b.heap[child]] = b.heap[child], at
        at = child
    b.heap[at], b.position[variable] = variable, at


@compiled
def offer(b: Branching, variable: int) -> None:
    """Put a variable back among those to decide."""
    if b.position[variable] == NONE:
        b.heap_size += 1
        _sift_up(b, variable, b.heap_size - 1)


@LIBRARY.entry
def rebuild_heap(k: Store) -> None:
    """Order the variables afresh, after Python has changed their activities."""
    b = k.branching
    b.heap_size = 0
    for variable in range(len(b.position)):
        b.position[variable] = NONE
        offer(b, variable)


@compiled
def bump(b: Branching, literal: int) -> None:
    """Raise the activity of a variable whose literal takes part in a conflict."""
    variable = term_of(literal) >> 1
    if b.learns[variable]:
        b.split[variable] = 1 - value_of(literal) if term_of(literal) & 1 else value_of(literal)
        b.activity[variable] += b.increment * b.learns[variable]
        if b.position[variable] != NONE:
            _sift_up(b, variable, b.position[variable])


@compiled
def decay(b: Branching) -> None:
    """Let later conflicts count for more than earlier ones."""
    b.increment /= b.decay
    if b.increment > ACTIVITY_CEILING:
        b.increment /= ACTIVITY_CEILING
        for variable in range(len(b.activity)):
            if b.learns[variable]:
                b.activity[variable] /= ACTIVITY_CEILING


@compiled
def _fix_earliest(k: Store) -> int:
    """Fix the earliest open time at its lower bound, the most urgent among equals. FALSE if none is open."""
    times, best = k.branching.times, NONE
    k.work += len(times) >> 4
    for i in range(len(times)):
        term = times[i]
        if k.lower[term] < upper(k, term) and (
            best == NONE
            or k.lower[term] < k.lower[best]
            or (k.lower[term] == k.lower[best] and upper(k, term) < upper(k, best))
        ):
            best = term
    return FALSE if best == NONE else at_most(best, k.lower[best])


@compiled
def choose(k: Store) -> int:
    """The next decision, or FALSE when every variable is fixed."""
    b = k.branching
    while b.heap_size:
        term, phase = 2 * b.heap[0], b.phase[b.heap[0]]
        low, high = k.lower[term], upper(k, term)
        if (b.alternates and b.restarts >> _RUN_BITS & 1) or b.activity[term >> 1] < 0:
            decision = _fix_earliest(k)
            if decision != FALSE:
                return decision
        if b.is_split[term >> 1]:
            split = b.split[term >> 1]
            if low < split <= high:
                return at_least(term, split) if phase >= split else at_most(term, split - 1)
        elif low < high and b.halves and b.learns[term >> 1]:
            middle = (low + high) >> 1
            return at_most(term, middle) if phase <= middle else at_least(term, middle + 1)
        elif low < high:
            return at_most(term, low) if phase <= low else at_least(term, min(phase, high))
        _drop_top(b)
    return _fix_earliest(k)


@compiled
def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... from index 1."""
    while True:
        size = 1
        while size < index:
            size = 2 * size + 1
        if size == index:
            return (size + 1) >> 1
        index -= size >> 1
