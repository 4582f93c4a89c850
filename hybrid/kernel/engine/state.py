"""All that the compiled kernel knows, as structs. `allocation.py` allocates them."""

from hybrid.native import Floats, Ints, Struct

NONE = -1

# A reason is `index << REASON_BITS | kind`.
REASON_BITS = 3
DECISION, BY_ARC, BY_CLAUSE, BY_ROW, BY_CUT, BY_LITERALS, BY_WORK = range(7)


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
    notes: Ints  # reasons that must be written down when they are found, dropped on backtracking
    notes_used: int
    notes_start: Ints


class Arcs(Struct):
    """Precedences, as `lower[target] >= lower[source] + delay` under a guard, sorted by source."""

    first: Ints  # by term
    source: Ints
    target: Ints
    delay: Ints
    guard: Ints
    first_guarded: Ints  # by term, into `guarded`
    guarded: Ints
    longest_chain: int


class Clauses(Struct):
    arena: Ints
    used: int
    learnt: int
    learnt_limit: int
    watches: Lists
    outbox: Ints  # short learnt clauses, for a kernel on another thread: a length, then the literals
    outbox_used: int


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
    queue: Ints
    queued: Ints
    queue_size: int


class Machines(Struct):
    first: Ints  # by machine, into `start` and `duration`
    start: Ints
    duration: Ints
    of_variable: Ints
    changed: Ints
    by_head: Ints  # each machine's tasks by falling head, forwards and then mirrored; kept nearly sorted
    head: Ints
    due: Ints
    length: Ints
    term: Ints
    load: Ints
    enabled: int


class Calendars(Struct):
    """Two for each operator: the limits, and their mirror image."""

    limited: Ints
    first_time: Ints  # into `times`, at which limits start or end
    times: Ints
    first_cell: Ints  # into `cells`, a square of the most work from each of those times to each
    cells: Ints
    first_rule: Ints
    window: Ints
    max_work: Ints


class Operators(Struct):
    first: Ints  # by operator, into the next four
    start: Ints
    end: Ints
    duration: Ints
    extra: Ints
    first_order: Ints  # by calendar, into `orders`
    orders: Ints
    of_variable: Ints
    changed: Ints
    unchecked: Ints  # its shared limits have not been checked since it changed
    by_head: Ints  # as for machines
    # The work arrays, by falling head. An opener and a closer are the terms of a window's ends.
    item: Ints
    opener: Ints
    closer: Ints
    length: Ints
    head: Ints
    soonest: Ints
    due: Ints
    head_stretch: Ints
    soonest_stretch: Ints
    room: Ints
    load: Ints
    earlier: Ints
    # For the shared limits. The first two are squares, by due time and head.
    rooms: Ints
    loads: Ints
    done_at_head: Ints
    done_at_due: Ints
    head_before: Ints
    due_before: Ints


class Analysis(Struct):
    causes: Ints  # literals that hold and together imply the one explained, or a contradiction
    cause_count: int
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
    activity: Floats
    learns: Ints  # by variable: how fast its activity grows in conflicts, if at all
    increment: float
    decay: float
    heap: Ints
    position: Ints
    heap_size: int
    target: Ints  # by variable, the value to try first
    saves_phase: int
    halves: int  # a decision keeps the half of a range that holds the target
    assumptions: Ints
    assumption_count: int
    restart_at: int
    restart_unit: int
    restarts: int


class Kernel(Struct):
    lower: Ints  # by term
    root: Ints  # by term, the lower bound that holds with no decision made
    latest: Ints  # by term, its last event
    level: int
    trail: Trail
    arcs: Arcs
    clauses: Clauses
    rows: Rows
    machines: Machines
    operators: Operators
    calendars: Calendars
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
