"""Everybody's week as linked lists of items in order of time, with a journal to undo changes."""

from formulations.core import week
from formulations.core.week import WEEK
from hybrid.native import Ints, Library, Struct, compiled

LIBRARY = Library("hybrid.tour.engine", borrowed=[week], usual_seconds=10)

NONE = -1
ALL_DAYS = 7  # for `fits`: no day is left out


class Week(Struct):
    tasks: int  # the items after them are duties
    start: Ints
    end: Ints
    day: Ints
    is_fixed: Ints
    previous: Ints
    able: Ints  # bits, in a row of `words` for each task
    words: int
    days_before: Ints
    max_daily_work: int
    max_weekly_work: int
    max_daily_span: int
    min_daily_rest: int
    min_weekly_rest: int
    max_days_in_a_row: int
    has_rules: int
    owner: Ints
    first: Ints  # by person
    following: Ints
    gap: Ints  # by person, the minutes of their tasks less their target
    count: Ints  # by person, of tasks
    pool: Ints  # the tasks that nobody has, but somebody could
    place_in_pool: Ints
    pool_size: int
    used: int
    moves: int
    journal: Ints  # pairs of a task and its owner before
    journal_used: int


@compiled
def is_able(w: Week, task: int, person: int) -> bool:
    return (w.able[task * w.words + (person >> 6)] >> (person & 63)) & 1 == 1


@compiled
def clash(w: Week, one: int, other: int) -> bool:
    gap = max(w.start[one] - w.end[other], w.start[other] - w.end[one])
    if w.day[one] != w.day[other]:
        return gap < w.min_daily_rest
    return gap < 0 or max(w.end[one] - w.start[other], w.end[other] - w.start[one]) > w.max_daily_span


@compiled
def keeps_rules(w: Week, task: int, person: int, day_out: int) -> bool:
    """With the task, and without what clashes with it or can be taken from one day."""
    if not w.has_rules:
        return True
    item, waiting = w.first[person], True
    day, streak, ended, day_work, work, rest = -1, w.days_before[person], 0, 0, 0, 0
    while item != NONE or waiting:
        if waiting and (item == NONE or w.start[task] <= w.start[item]):
            current, waiting = task, False
        else:
            current, item = item, w.following[item]
            if clash(w, task, current) or (w.day[current] == day_out and not w.is_fixed[current]):
                continue
        if w.day[current] != day:
            streak = streak + 1 if w.day[current] == day + 1 else 1
            day, day_work, rest = w.day[current], 0, max(rest, w.start[current] - ended)
        ended = w.end[current]
        day_work, work = day_work + ended - w.start[current], work + ended - w.start[current]
        if day_work > w.max_daily_work or streak > w.max_days_in_a_row:
            return False
    return work <= w.max_weekly_work and max(rest, WEEK - ended) >= w.min_weekly_rest


@compiled
def fits(w: Week, task: int, person: int) -> bool:
    if not is_able(w, task, person):
        return False
    item = w.first[person]
    while item != NONE:
        if clash(w, task, item):
            return False
        item = w.following[item]
    return keeps_rules(w, task, person, ALL_DAYS)


@compiled
def link(w: Week, item: int, person: int) -> None:
    before, after = NONE, w.first[person]
    while after != NONE and w.start[after] < w.start[item]:
        before, after = after, w.following[after]
    w.following[item], w.owner[item] = after, person
    if before == NONE:
        w.first[person] = item
    else:
        w.following[before] = item


@compiled
def _unlink(w: Week, item: int, person: int) -> None:
    before = w.first[person]
    if before == item:
        w.first[person] = w.following[item]
        return
    while w.following[before] != item:
        before = w.following[before]
    w.following[before] = w.following[item]


@compiled
def set_owner(w: Week, task: int, person: int) -> None:
    old, minutes = w.owner[task], w.end[task] - w.start[task]
    if w.previous[task] != NONE:
        w.moves += (old == w.previous[task]) - (person == w.previous[task])
    if old == NONE:
        w.pool_size -= 1
        last = w.pool[w.pool_size]
        w.pool[w.place_in_pool[task]], w.place_in_pool[last] = last, w.place_in_pool[task]
    else:
        _unlink(w, task, old)
        w.gap[old], w.count[old] = w.gap[old] - minutes, w.count[old] - 1
        w.used -= w.count[old] == 0
    if person == NONE:
        w.pool[w.pool_size], w.place_in_pool[task], w.owner[task] = task, w.pool_size, NONE
        w.pool_size += 1
    else:
        link(w, task, person)
        w.used += w.count[person] == 0
        w.gap[person], w.count[person] = w.gap[person] + minutes, w.count[person] + 1


@compiled
def give(w: Week, task: int, person: int) -> None:
    w.journal[w.journal_used], w.journal[w.journal_used + 1] = task, w.owner[task]
    w.journal_used += 2
    set_owner(w, task, person)


@compiled
def undo(w: Week, mark: int) -> None:
    while w.journal_used > mark:
        w.journal_used -= 2
        set_owner(w, w.journal[w.journal_used], w.journal[w.journal_used + 1])


@compiled
def equity(w: Week) -> int:
    low = high = w.gap[0]
    for person in range(len(w.gap)):
        low, high = min(low, w.gap[person]), max(high, w.gap[person])
    return high - low


@LIBRARY.entry
def adopt(w: Week, other: Week) -> None:
    """Take the owners that Python wrote in another week's `owner`."""
    for item in range(len(w.owner)):
        if item >= w.tasks and w.owner[item] == NONE:
            link(w, item, other.owner[item])
        elif w.owner[item] != other.owner[item]:
            set_owner(w, item, other.owner[item])
