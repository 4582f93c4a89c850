"""Linear rows, `sum(weight * term) <= limit` with positive weights. A cut is a row that lasts for one node.

Rule: no term may rise by more than the row's slack allows. The slack is kept up to date with each event.
Explanation, built lazily: the other terms' lower bounds, weakened as far as the conclusion still follows.
"""

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import at_least, at_most, minus
from hybrid.kernel.engine.queue import enqueue
from hybrid.kernel.engine.state import BY_ROW, NONE, Lists, Store
from hybrid.kernel.engine.trail import (
    add_antecedent,
    append,
    assign,
    clear,
    empty_lists,
    fail,
    lower_before,
    tagged,
    upper,
)
from hybrid.native import Ints, Struct, compiled

SIZE, LIMIT, PAIRS = range(3)
USE_WIDTH = 2


class Rows(Struct):
    """Linear rows. The arena holds a length, a limit, then (weight, term) pairs by rising weight."""

    arena: Ints
    used: int
    offset: Ints
    slack: Ints
    reach: Ints  # with this much slack, a row can deduce nothing
    count: int
    budget: int  # a term that rows read but never bound: minus the cost, whose bound would move at every node
    uses: Lists


def allocate(model: ConstraintModel, room: int) -> Rows:
    """No rows yet: the solver adds them."""
    return Rows(arena=[], offset=[], budget=minus(model.budget), uses=empty_lists(len(model.lower), 8 * room))


@compiled
def slack_of(k: Store, arena: Ints, row: int) -> int:
    """The limit less the least that the sum can be."""
    slack = arena[row + LIMIT]
    for i in range(row + PAIRS, row + PAIRS + 2 * arena[row + SIZE], 2):
        slack -= arena[i] * k.lower[arena[i + 1]]
    return slack


@compiled
def explain_row(k: Store, arena: Ints, row: int, event: int, implied_term: int, value: int) -> None:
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
        add_antecedent(k, at_least(term, bound))


@compiled
def enforce_row(k: Store, rows: Rows, arena: Ints, row: int, slack: int, reason: int) -> None:
    """Fail if the slack is negative, or else cap each term by it."""
    if slack < 0:
        fail(k)
        explain_row(k, arena, row, k.trail.size, NONE, 0)
        return
    k.work += arena[row + SIZE] >> 4
    for i in range(row + PAIRS, row + PAIRS + 2 * arena[row + SIZE], 2):
        weight, term = arena[i], arena[i + 1]
        if weight * (upper(k, term) - k.lower[term]) > slack and term != rows.budget:
            assign(k, at_most(term, k.lower[term] + slack // weight), reason)


@compiled
def _enqueue_if_tight(k: Store, rows: Rows, index: int) -> None:
    if rows.slack[index] < rows.reach[index]:
        enqueue(k.queue, tagged(BY_ROW, index))


@compiled
def spend_slack(k: Store, rows: Rows, term: int, rise: int) -> None:
    """Account for a term's rise, or for its undoing when `rise` is negative."""
    uses = rows.uses
    k.work += uses.size[term] >> 4
    for at in range(uses.start[term], uses.start[term] + uses.size[term], USE_WIDTH):
        index = uses.pool[at]
        rows.slack[index] -= uses.pool[at + 1] * rise
        if rise > 0:
            _enqueue_if_tight(k, rows, index)


@compiled
def propagate_row(k: Store, rows: Rows, index: int) -> None:
    """Enforce a row of the arena."""
    if rows.slack[index] < rows.reach[index]:
        enforce_row(k, rows, rows.arena, rows.offset[index], rows.slack[index], tagged(BY_ROW, rows.offset[index]))


@compiled
def attach_rows(k: Store, rows: Rows) -> None:
    """At the root, with no event waiting: start tracking the slack of every row in the arena."""
    arena = rows.arena
    clear(rows.uses)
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
        _enqueue_if_tight(k, rows, index)
        row = end
