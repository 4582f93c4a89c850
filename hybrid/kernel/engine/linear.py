"""Linear rows, `sum(weight * term) <= limit` with positive weights. A cut is a row that lasts for one node."""

from formulations.modelling.literals import at_least, at_most, minus
from hybrid.kernel.engine.state import BY_ROW, NONE, Kernel
from hybrid.kernel.engine.trail import add_cause, append, assign, clear, fail, lower_before, reason_for, upper
from hybrid.native import Ints, compiled

SIZE, LIMIT, PAIRS = range(3)
USE_WIDTH = 2


@compiled
def slack_of(k: Kernel, arena: Ints, row: int) -> int:
    slack = arena[row + LIMIT]
    for i in range(row + PAIRS, row + PAIRS + 2 * arena[row + SIZE], 2):
        slack -= arena[i] * k.lower[arena[i + 1]]
    return slack


@compiled
def explain_row(k: Kernel, arena: Ints, row: int, event: int, implied_term: int, value: int) -> None:
    """Why `implied_term >= value` followed before the event; with NONE, why the row failed."""
    pairs, end = row + PAIRS, row + PAIRS + 2 * arena[row + SIZE]
    excess = -arena[row + LIMIT] - 1
    for i in range(pairs, end, 2):
        term = arena[i + 1]
        excess += arena[i] * (1 - value if minus(term) == implied_term else lower_before(k, term, event))
    # The lightest terms come first, so that the excess lets off as many as it can.
    for i in range(pairs, end, 2):
        weight, term = arena[i], arena[i + 1]
        if minus(term) == implied_term or k.lower[term] == k.root[term]:
            continue
        bound = lower_before(k, term, event)
        if excess >= weight:
            let_off = min(excess // weight, max(0, bound - k.root[term]))
            excess -= let_off * weight
            bound -= let_off
        add_cause(k, at_least(term, bound))


@compiled
def enforce_row(k: Kernel, arena: Ints, row: int, slack: int, reason: int) -> None:
    if slack < 0:
        fail(k)
        explain_row(k, arena, row, k.trail.size, NONE, 0)
        return
    k.work += arena[row + SIZE] >> 4
    for i in range(row + PAIRS, row + PAIRS + 2 * arena[row + SIZE], 2):
        weight, term = arena[i], arena[i + 1]
        if weight * (upper(k, term) - k.lower[term]) > slack and term != k.rows.budget:
            assign(k, at_most(term, k.lower[term] + slack // weight), reason)


@compiled
def _enqueue_if_tight(k: Kernel, index: int) -> None:
    rows = k.rows
    if rows.slack[index] < rows.reach[index] and not rows.queued[index]:
        rows.queued[index] = 1
        rows.queue[rows.queue_size] = index
        rows.queue_size += 1


@compiled
def spend_slack(k: Kernel, term: int, rise: int) -> None:
    """Account for a term's rise, or for its undoing when `rise` is negative."""
    rows, uses = k.rows, k.rows.uses
    k.work += uses.size[term] >> 4
    for at in range(uses.start[term], uses.start[term] + uses.size[term], USE_WIDTH):
        index = uses.pool[at]
        rows.slack[index] -= uses.pool[at + 1] * rise
        if rise > 0:
            _enqueue_if_tight(k, index)


@compiled
def propagate_next_row(k: Kernel) -> None:
    rows = k.rows
    rows.queue_size -= 1
    index = rows.queue[rows.queue_size]
    rows.queued[index] = 0
    if rows.slack[index] < rows.reach[index]:
        enforce_row(k, rows.arena, rows.offset[index], rows.slack[index], reason_for(BY_ROW, rows.offset[index]))


@compiled
def drop_row_queue(k: Kernel) -> None:
    for i in range(k.rows.queue_size):
        k.rows.queued[k.rows.queue[i]] = 0
    k.rows.queue_size = 0


@compiled
def attach_rows(k: Kernel) -> None:
    """At the root, with no event waiting: start tracking the slack of every row in the arena."""
    rows, arena = k.rows, k.rows.arena
    clear(rows.uses)
    drop_row_queue(k)
    rows.count = row = 0
    while row < rows.used:
        index, end = rows.count, row + PAIRS + 2 * arena[row + SIZE]
        rows.offset[index], rows.slack[index], rows.reach[index] = row, slack_of(k, arena, row), 0
        for i in range(row + PAIRS, end, 2):
            weight, term = arena[i], arena[i + 1]
            if k.lower[term] < upper(k, term):
                if term != rows.budget:
                    rows.reach[index] = max(rows.reach[index], weight * (upper(k, term) - k.lower[term]))
                at = append(k, rows.uses, term, USE_WIDTH)
                if at != NONE:
                    rows.uses.pool[at], rows.uses.pool[at + 1] = index, weight
        rows.count += 1
        _enqueue_if_tight(k, index)
        row = end
