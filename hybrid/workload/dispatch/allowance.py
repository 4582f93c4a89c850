"""Whether an operator may work now, given all that they have worked so far, and until when that holds."""

from hybrid.native import Ints, Struct, compiled

NEVER = 1 << 60


class Crew(Struct):
    """A *stretch* lies between two times at which an operator's limits start or end."""

    first_stretch: Ints  # by operator
    stretch_end: Ints
    first_limit: Ints  # by stretch, the limits that start with it
    limit_stretches: Ints
    limit_work: Ints
    first_rule: Ints  # by operator
    window: Ints
    max_work: Ints
    first_spell: Ints  # by operator, into the spells of work that rolling limits look back on
    stretch: Ints  # by operator, now
    ceiling: Ints  # by stretch, the most work done by its end
    done: Ints  # by operator
    next_spell: Ints
    spell_start: Ints
    spell_end: Ints
    done_before: Ints  # by spell
    oldest: Ints  # by rule, the first spell that ends inside its window
    overflowed: int


@compiled
def reset(c: Crew) -> None:
    """Go back to time 0, with no work done."""
    for stretch in range(len(c.ceiling)):
        c.ceiling[stretch] = NEVER
    for operator in range(len(c.done)):
        c.stretch[operator], c.done[operator], c.next_spell[operator] = (
            c.first_stretch[operator],
            0,
            c.first_spell[operator],
        )
        for rule in range(c.first_rule[operator], c.first_rule[operator + 1]):
            c.oldest[rule] = c.first_spell[operator]


@compiled
def record_work(c: Crew, operator: int, start: int, end: int) -> None:
    """Count a spell of work against the operator's limits."""
    spell = c.next_spell[operator]
    if c.first_rule[operator] < c.first_rule[operator + 1]:
        if spell > c.first_spell[operator] and c.spell_end[spell - 1] == start:
            c.spell_end[spell - 1] = end
        elif spell == c.first_spell[operator + 1]:
            c.overflowed = 1
        else:
            c.spell_start[spell], c.spell_end[spell], c.done_before[spell] = start, end, c.done[operator]
            c.next_spell[operator] = spell + 1
    c.done[operator] += end - start


@compiled
def _rolling_allowance(c: Crew, operator: int, rule: int, now: int) -> int:
    opens, spell = now - c.window[rule], c.oldest[rule]
    while spell < c.next_spell[operator] and c.spell_end[spell] <= opens:
        spell += 1
    c.oldest[rule] = spell
    if spell == c.next_spell[operator]:
        return c.max_work[rule]
    spare = c.max_work[rule] - c.done[operator] + c.done_before[spell] + max(0, opens - c.spell_start[spell])
    if c.spell_start[spell] <= opens:  # old work leaves the window as fast as new work enters
        return spare + c.spell_end[spell] - opens
    return spare if spare else opens - c.spell_start[spell]


@compiled
def allowance(c: Crew, operator: int, now: int) -> int:
    """How long they may work without asking again; or minus how long they must rest."""
    while c.stretch_end[c.stretch[operator]] <= now:
        stretch = c.stretch[operator] + 1
        c.stretch[operator] = stretch
        for limit in range(c.first_limit[stretch], c.first_limit[stretch + 1]):
            for covered in range(stretch, stretch + c.limit_stretches[limit]):
                c.ceiling[covered] = min(c.ceiling[covered], c.done[operator] + c.limit_work[limit])
    left, spare = c.stretch_end[c.stretch[operator]] - now, c.ceiling[c.stretch[operator]] - c.done[operator]
    allowed = min(left, spare) if spare else -left
    for rule in range(c.first_rule[operator], c.first_rule[operator + 1]):
        allowed = min(allowed, _rolling_allowance(c, operator, rule, now))
    return allowed
