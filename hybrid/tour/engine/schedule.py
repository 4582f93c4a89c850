"""Everybody's work as linked lists of items in order of time, with a journal to undo changes.

An *item* here is a place in a task or, after those, a duty. The searches move *bundles*: the places of a `together`
group, or any other place alone. A bundle goes by its first place. Two places of one task overlap, so the rule that
nobody does two things at once also keeps a team's people different.
"""

from formulations.core.week import WEEK
from hybrid.native import Ints, Library, Struct, compiled

LIBRARY = Library("hybrid.tour.engine", usual_seconds=10)

NONE = -1  # no item, no person or no day


class Schedule(Struct):
    """A tour's data, and a solution that keeps every rule."""

    places: int
    weeks: int
    has_rules: int
    # By item.
    start: Ints
    end: Ints
    day: Ints
    task: Ints
    bundle: Ints
    next_in_bundle: Ints
    is_fixed: Ints
    # By bundle.
    minutes: Ints
    size: Ints  # its number of places
    # By task.
    first_place: Ints
    words: int  # in a task's row of bits, which has a bit for each person
    bit: Ints  # the 64 words that have one bit set
    able: Ints  # bits: the person may take an open place
    had: Ints  # bits: the pair is among the `previous` ones
    # The previous pairs that are not pinned.
    previous_task: Ints
    previous_person: Ints
    # By person.
    days_before: Ints
    max_daily_work: Ints
    max_weekly_work: Ints
    max_daily_span: Ints
    min_daily_rest: Ints
    min_weekly_rest: Ints
    max_days_in_a_row: Ints
    # The solution.
    owner: Ints  # by item
    has: Ints  # bits like `had`, for the pairs of the solution; kept only if there are previous pairs
    first: Ints  # by person, their earliest item
    following: Ints  # by item, its owner's next one
    gap: Ints  # by person, the minutes of their tasks less their target
    count: Ints  # by person, of bundles
    pool: Ints  # the bundles that nobody has
    position_in_pool: Ints
    pool_size: int
    unassigned: int
    employees_used: int
    moves: int
    journal: Ints  # pairs of a bundle and its owner before
    journal_used: int


class Goal(Struct):
    """The most that a solution may have of each objective."""

    unassigned: int
    equity: int
    employees_used: int
    moves: int


@compiled
def is_able(s: Schedule, bundle: int, person: int) -> bool:
    """Say whether the person could take the bundle if they had only what is fixed."""
    return (s.able[s.task[bundle] * s.words + (person >> 6)] >> (person & 63)) & 1 == 1


@compiled
def previous_places(s: Schedule, bundle: int, person: int) -> int:
    """Count the bundle's tasks that the person had in the previous plan."""
    count, place = 0, bundle if len(s.previous_task) else NONE
    while place != NONE:
        count += (s.had[s.task[place] * s.words + (person >> 6)] >> (person & 63)) & 1
        place = s.next_in_bundle[place]
    return count


@compiled
def clash(s: Schedule, bundle: int, item: int, person: int) -> bool:
    """Say whether overlap, the daily span or the daily rest keeps the person from both a bundle and an item."""
    place = bundle
    while place != NONE:
        gap = max(s.start[place] - s.end[item], s.start[item] - s.end[place])
        if s.day[place] != s.day[item]:
            if gap < s.min_daily_rest[person]:
                return True
        elif gap < 0 or max(s.end[place] - s.start[item], s.end[item] - s.start[place]) > s.max_daily_span[person]:
            return True
        place = s.next_in_bundle[place]
    return False


@compiled
def _weeks_rested(rested: int, begins: int, ends: int) -> int:
    """Given how many weeks from the first have their weekly rest, return how many do with one more."""
    return (ends - 1) // WEEK + 1 if begins < (rested + 1) * WEEK else rested


@compiled
def keeps_rules(s: Schedule, bundle: int, person: int, day_off: int, ejecting: bool) -> bool:
    """Say whether the person keeps the limits on work, days in a row and weekly rest with a further bundle.

    If `ejecting`, they give up what clashes with it, and what is not fixed on the `day_off`.
    """
    if not s.has_rules:
        return True
    item, new = s.first[person], bundle
    day, run, ended, day_work, week_work, week_ends, rested = -1, s.days_before[person], 0, 0, 0, 0, 0
    while item != NONE or new != NONE:
        if new != NONE and (item == NONE or s.start[new] <= s.start[item]):
            current = new
            new = s.next_in_bundle[new]
        else:
            current = item
            item = s.following[item]
            if (
                ejecting
                and not s.is_fixed[current]
                and (s.day[current] == day_off or clash(s, bundle, current, person))
            ):
                continue
        if s.day[current] != day:
            run = run + 1 if s.day[current] == day + 1 else 1
            day, day_work = s.day[current], 0
            if day >= week_ends:
                week_work, week_ends = 0, day - day % 7 + 7
            if s.start[current] - ended >= s.min_weekly_rest[person]:
                rested = _weeks_rested(rested, ended, s.start[current])
        ended = s.end[current]
        day_work += ended - s.start[current]
        week_work += ended - s.start[current]
        if day_work > s.max_daily_work[person] or week_work > s.max_weekly_work[person]:
            return False
        if run > s.max_days_in_a_row[person]:
            return False
    if s.weeks * WEEK - ended >= s.min_weekly_rest[person]:
        rested = _weeks_rested(rested, ended, s.weeks * WEEK)
    return rested == s.weeks or not s.min_weekly_rest[person]


@compiled
def fits(s: Schedule, bundle: int, person: int) -> bool:
    """Say whether the person can take the bundle on top of all that they have."""
    if not is_able(s, bundle, person):
        return False
    item = s.first[person]
    while item != NONE:
        if clash(s, bundle, item, person):
            return False
        item = s.following[item]
    return keeps_rules(s, bundle, person, NONE, False)


@compiled
def _link(s: Schedule, item: int, person: int) -> None:
    before, after = NONE, s.first[person]
    while after != NONE and s.start[after] < s.start[item]:
        before, after = after, s.following[after]
    s.following[item] = after
    if before == NONE:
        s.first[person] = item
    else:
        s.following[before] = item


@compiled
def _unlink(s: Schedule, item: int, person: int) -> None:
    before = s.first[person]
    if before == item:
        s.first[person] = s.following[item]
        return
    while s.following[before] != item:
        before = s.following[before]
    s.following[before] = s.following[item]


@compiled
def _flip_pair(s: Schedule, task: int, person: int) -> None:
    if person != NONE:
        s.has[task * s.words + (person >> 6)] ^= s.bit[person & 63]


@compiled
def is_lost(s: Schedule, pair: int) -> bool:
    """Say whether the person of a previous pair is now off its task."""
    person = s.previous_person[pair]
    return (s.has[s.previous_task[pair] * s.words + (person >> 6)] >> (person & 63)) & 1 == 0


@compiled
def set_owner(s: Schedule, bundle: int, person: int) -> None:
    """Hand a bundle to a person, or to the pool, and bring the objectives up to date. No rule is checked."""
    old, place = s.owner[bundle], bundle
    while place != NONE:
        if old != NONE:
            _unlink(s, place, old)
        if person != NONE:
            _link(s, place, person)
        if len(s.previous_task):
            _flip_pair(s, s.task[place], old)
            _flip_pair(s, s.task[place], person)
        s.owner[place] = person
        place = s.next_in_bundle[place]
    if old == NONE:
        s.pool_size -= 1
        last = s.pool[s.pool_size]
        s.pool[s.position_in_pool[bundle]] = last
        s.position_in_pool[last] = s.position_in_pool[bundle]
        s.unassigned -= s.size[bundle]
    else:
        s.gap[old] -= s.minutes[bundle]
        s.count[old] -= 1
        s.employees_used -= s.count[old] == 0
        s.moves += previous_places(s, bundle, old)
    if person == NONE:
        s.pool[s.pool_size] = bundle
        s.position_in_pool[bundle] = s.pool_size
        s.pool_size += 1
        s.unassigned += s.size[bundle]
    else:
        s.employees_used += s.count[person] == 0
        s.gap[person] += s.minutes[bundle]
        s.count[person] += 1
        s.moves -= previous_places(s, bundle, person)


@compiled
def give(s: Schedule, bundle: int, person: int) -> None:
    """Set a bundle's owner in a way that can be undone."""
    s.journal[s.journal_used] = bundle
    s.journal[s.journal_used + 1] = s.owner[bundle]
    s.journal_used += 2
    set_owner(s, bundle, person)


@compiled
def undo(s: Schedule, mark: int) -> None:
    """Take back what was given since the journal had this length."""
    while s.journal_used > mark:
        s.journal_used -= 2
        set_owner(s, s.journal[s.journal_used], s.journal[s.journal_used + 1])


@compiled
def equity(s: Schedule) -> int:
    """Return the largest gap less the smallest."""
    low = high = s.gap[0]
    for person in range(len(s.gap)):
        low = min(low, s.gap[person])
        high = max(high, s.gap[person])
    return high - low


@LIBRARY.entry
def adopt(s: Schedule, other: Schedule) -> None:
    """Take the owners that Python wrote in another schedule's `owner`."""
    for item in range(len(s.owner)):
        if item >= s.places and s.owner[item] == NONE:
            _link(s, item, other.owner[item])
            s.owner[item] = other.owner[item]
        elif s.owner[item] != other.owner[item]:
            set_owner(s, item, other.owner[item])
