"""The state that all propagators share: the bounds, the trail, the queue, and conflict analysis."""

from hybrid.native import Floats, Ints, Struct

NONE = -1

# A reason and a place in the queue are both `index << KIND_BITS | kind`. The kinds of the global propagators follow
# these, in `propagators/__init__.py`.
KIND_BITS = 4
KIND_MASK = (1 << KIND_BITS) - 1
DECISION, EAGER, BY_ARC, BY_CLAUSE, BY_CUT, BY_ROW = range(6)


class Lists(Struct):
    """One growing list of fixed-width entries for each term, all in one pool."""

    start: Ints
    size: Ints
    capacity: Ints
    pool: Ints
    used: int


class Trail(Struct):
    """The changes of bounds, in order. Each is an *event*."""

    term: Ints
    old: Ints
    new: Ints
    earlier: Ints  # the same term's event before this one
    reason: Ints
    level: Ints
    chain: Ints  # how many precedences in a row led here
    size: int
    head: int  # the first event not yet propagated
    level_start: Ints
    eager: Ints  # eager reasons, each a count and its literals; dropped on backtracking
    eager_used: int
    eager_start: Ints


class Queue(Struct):
    """The propagators that wait to run: the lowest kind first, and first in, first out within a kind."""

    first_watcher: Ints  # by term, into `watchers`
    watchers: Ints  # the propagators to run when the term's bound rises
    first: Ints  # by kind
    last: Ints
    behind: Ints  # by propagator: the next of its kind, itself if it is the last, and 0 if it is not waiting
    size: int


class Analysis(Struct):
    """The work arrays of conflict analysis."""

    antecedents: Ints  # literals that hold and together imply the one explained, or a contradiction
    antecedent_count: int
    needed: Ints  # by event, the value for which it is in the conflict
    strongest: Ints  # by term, its event in the learnt clause
    events: Ints
    event_count: int
    open_count: int
    learnt: Ints
    learnt_size: int
    glue: int
    verdict: Ints  # by event, for minimising: stamped as implied or as not implied
    verdict_value: Ints
    stack: Ints
    level_stamp: Ints
    stamp: int


class Branching(Struct):
    """What decides the next branch, and when to restart."""

    activity: Floats
    learns: Ints  # by variable: how fast its activity grows in conflicts, if at all
    increment: float
    decay: float
    heap: Ints
    position: Ints
    heap_size: int
    phase: Ints  # by variable, the value to try first
    saves_phase: int
    halves: int  # a decision keeps the half of a range that holds the phase
    split: Ints  # by variable: the bound of it that was last in a conflict, as the first value above the divide
    times: Ints  # terms that are fixed in order of time, the earliest first, once nothing more active is open
    is_split: Ints  # by variable: a decision divides it there
    alternates: int  # every other run of restarts fixes the times before all else
    assumptions: Ints
    assumption_count: int
    restart_at: int
    restart_unit: int
    restarts: int


class Store(Struct):
    """The kernel without its propagators: all that a propagator may read, and change through `trail.py`."""

    lower: Ints  # by term
    root: Ints  # by term, the lower bound that holds with no decision made
    latest: Ints  # by term, its last event
    level: int
    trail: Trail
    queue: Queue
    analysis: Analysis
    branching: Branching
    inbox: Ints  # arguments from Python
    wakes: Ints  # by term: a change pauses the search for a constraint written in Python
    woken: int
    failed: int
    infeasible: int
    out_of_room: int
    learning: int
    manual: int  # Python takes the decisions
    nodes: int
    fails: int
    work: int
