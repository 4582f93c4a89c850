"""A cycle's broken rules and its objectives, kept up to date as days are overwritten."""

import math

from formulations.core.week import DAY, FRIDAY, SATURDAY, SUNDAY, WEEK
from formulations.roster.problem import IDEAL_BLOCK, MOST_EASY_NIGHTS
from hybrid.native import Floats, Ints, Struct, compiled

# A score holds the objectives in the contract's order, then the counts of broken rules.
DEVIATION, WORKING, WORKING_NIGHT, GAP, SPREAD, NIGHTS, BROKEN_NEARBY, BROKEN = range(8)
SCORES = 8


class Rules(Struct):
    """A roster's rules for compiled code. Arrays are by symbol. The runs of the symbol after `off` are work blocks."""

    length: int
    period: int  # the days from one employee to the next
    off: int
    shortest: Ints
    longest: Ints
    is_night: Ints
    is_overnight: Ints
    start: Ints
    end: Ints
    sequences: Ints  # each forbidden one as its length, then its symbols; a negative one matches any
    reach: int  # the longest of them
    fewest_days: int  # worked in a week
    most_days: int
    caps: Floats
    rest_minutes: int
    rest_least: int
    rest_exceptions: int
    rest_span: int  # 0 with no weekly rest
    full_rest: Ints  # by week, while scoring
    any_rest: Ints


@compiled
def _at(rules: Rules, days: Ints, day: int) -> int:
    while day >= rules.length:
        day -= rules.length
    return days[day + rules.length if day < 0 else day]


@compiled
def _starts_block(rules: Rules, days: Ints, day: int) -> bool:
    return _at(rules, days, day) != rules.off and _at(rules, days, day - 1) == rules.off


@compiled
def _matches(wanted: int, symbol: int) -> bool:
    return wanted == symbol or wanted < 0


@compiled
def _sequences_from(rules: Rules, days: Ints, day: int, symbol: int) -> int:
    found = entry = 0
    while entry < len(rules.sequences):
        size = rules.sequences[entry]
        if rules.sequences[entry + 1] == symbol:
            matched = 1
            while matched < size and _matches(rules.sequences[entry + 1 + matched], _at(rules, days, day + matched)):
                matched += 1
            found += matched == size
        entry += size + 1
    return found


@compiled
def _add_stretch(rules: Rules, days: Ints, first: int, stop: int, score: Floats, sign: int) -> None:
    """Blocks start at both ends, so no run crosses them."""
    broken = deviation = long_nights = run = block = nights = 0
    following = _at(rules, days, first)
    for day in range(first, stop):
        symbol, following = following, _at(rules, days, day + 1)
        run, block, nights = run + 1, block + (symbol != rules.off), (nights + 1) * rules.is_night[symbol]
        long_nights += nights > MOST_EASY_NIGHTS
        broken += _sequences_from(rules, days, day, symbol)
        if following != symbol:
            broken += not rules.shortest[symbol] <= run <= rules.longest[symbol]
            run = 0
            if following == rules.off:
                broken += not rules.shortest[rules.off + 1] <= block <= rules.longest[rules.off + 1]
                deviation, block = deviation + (block - IDEAL_BLOCK) * (block - IDEAL_BLOCK), 0
    score[BROKEN_NEARBY] += sign * broken
    score[DEVIATION] += sign * deviation
    score[NIGHTS] += sign * long_nights


@compiled
def score_runs(rules: Rules, days: Ints, score: Floats) -> None:
    """Score the runs, blocks and forbidden sequences of the whole cycle."""
    score[DEVIATION] = score[NIGHTS] = score[BROKEN_NEARBY] = 0
    for day in range(rules.length):
        if _starts_block(rules, days, day):
            _add_stretch(rules, days, day, day + rules.length, score, 1)
            return
    score[BROKEN_NEARBY] = rules.length


@compiled
def overwrite(rules: Rules, days: Ints, first: int, symbols: Ints, count: int, score: Floats) -> None:
    """Overwrite some days. Only the blocks around them are scored again, unless those are the whole cycle."""
    left, right = first - max(1, rules.reach), first + count + 1
    while right - left < rules.length and not _starts_block(rules, days, left):
        left -= 1
    while right - left < rules.length and not _starts_block(rules, days, right):
        right += 1
    nearby = right - left + rules.reach < rules.length
    if nearby:
        _add_stretch(rules, days, left, right, score, -1)
    for step in range(count):
        days[(first + step) % rules.length] = symbols[step]
    if nearby:
        _add_stretch(rules, days, left, right, score, 1)
    else:
        score_runs(rules, days, score)


@compiled
def score_cycle(rules: Rules, days: Ints, score: Floats) -> None:
    """Score what depends on the whole cycle: the weekends, the days in each week, the weekly rest and the caps."""
    weeks = rules.length // 7
    free = clear = squares = widest = 0
    first = last = -1
    for week in range(weeks):
        if days[7 * week + SATURDAY] == rules.off and days[7 * week + SUNDAY] == rules.off:
            free, clear = free + 1, clear + 1 - rules.is_overnight[days[7 * week + FRIDAY]]
            streak = week - last - 1 if last >= 0 else 0
            squares, widest = squares + streak * streak, max(widest, streak)
            first, last = week if first < 0 else first, week
    streak = first + weeks - last - 1 if free else 0
    score[WORKING], score[WORKING_NIGHT] = weeks - free, weeks - clear
    score[GAP] = max(widest, streak) + 1 if free else weeks + 1
    score[SPREAD] = math.sqrt((weeks * weeks * (weeks - free) + squares + streak * streak) / weeks)
    score[BROKEN] = score[BROKEN_NEARBY] + (_broken_rests(rules, days) if rules.rest_span else 0)
    if rules.fewest_days > 0 or rules.most_days < 7:
        score[BROKEN] += _broken_weeks(rules, days)
    for objective in range(len(rules.caps)):
        score[BROKEN] += score[objective] > rules.caps[objective]


@compiled
def _broken_weeks(rules: Rules, days: Ints) -> int:
    broken = 0
    for monday in range(0, rules.length, 7):
        worked = 0
        for day in range(monday, monday + 7):
            worked += days[day] != rules.off
        broken += not rules.fewest_days <= worked <= rules.most_days
    return broken


@compiled
def _broken_rests(rules: Rules, days: Ints) -> int:
    weeks, broken, begin = rules.length // 7, 0, -1
    for week in range(weeks):
        rules.full_rest[week] = rules.any_rest[week] = 0
    for day in range(2 * rules.length):
        symbol = _at(rules, days, day)
        if symbol != rules.off:
            end = day * DAY + rules.start[symbol]
            if begin >= 0 and end - begin >= rules.rest_least:
                week = (begin + end) // (2 * WEEK) % weeks
                rules.any_rest[week] = max(rules.any_rest[week], end - begin)
                if end - begin >= rules.rest_minutes and end // DAY > (begin + DAY - 1) // DAY:
                    rules.full_rest[week] = max(rules.full_rest[week], end - begin)
            begin = day * DAY + rules.end[symbol]
            if day >= rules.length:
                break
    for first in range(weeks):
        reduced = total = 0
        for step in range(rules.rest_span):
            week = (first + step) % weeks
            reduced += not rules.full_rest[week]
            total += rules.full_rest[week] if rules.full_rest[week] else rules.any_rest[week]
        broken += not rules.any_rest[first]
        broken += reduced > rules.rest_exceptions or total < rules.rest_span * rules.rest_minutes
    return broken
