"""Algorithm 6.1 of the thesis. Solutions are rows of flat arrays: first the generating ones, then the archive."""

import math

from hybrid.native import Floats, Ints, Library, RandomGenerator, Struct, below, compiled, uniform
from hybrid.roster.annealing.scoring import BROKEN, SCORES, Rules, overwrite, score_cycle, score_runs

LIBRARY = Library("hybrid.roster.annealing", usual_seconds=6)

AT_RANDOM, BY_WEIGHT, BY_VIOLATION = range(3)

_COOLING, _COLDEST = 0.999, 1e-5
_HARD_WEIGHT, _WEIGHT_FACTOR = 5.0, 1.05
_LEAST_HARD_WEIGHT, _HARD_WEIGHT_FACTOR = 1e-4, 1.01
_LONGEST_SWAP = 7


class Annealing(Struct):
    """The state of the search."""

    rules: Rules
    rng: RandomGenerator
    objectives: Ints  # their places in a score
    generators: int
    rows: int  # in use
    days: Ints
    scores: Floats
    weights: Floats  # laid out as the scores are
    least_weight: float  # of an objective
    straying: int  # the generating solutions whose weight on broken rules moves
    idle: Ints  # iterations since each generating solution added to the archive
    update: int
    restart_after: int  # 0 for never
    temperature: float
    iterations: int
    trial: Floats
    one: Ints
    other: Ints


@compiled
def _days(a: Annealing, row: int) -> Ints:
    return a.days[row * a.rules.length : (row + 1) * a.rules.length]


@compiled
def _score(a: Annealing, row: int) -> Floats:
    return a.scores[row * SCORES : (row + 1) * SCORES]


@compiled
def _copy(a: Annealing, source: int, target: int, with_weights: bool) -> None:
    for day in range(a.rules.length):
        a.days[target * a.rules.length + day] = a.days[source * a.rules.length + day]
    for place in range(SCORES):
        a.scores[target * SCORES + place] = a.scores[source * SCORES + place]
        if with_weights:
            a.weights[target * SCORES + place] = a.weights[source * SCORES + place]


@compiled
def _no_worse(a: Annealing, one: Floats, other: Floats) -> bool:
    for index in range(len(a.objectives)):
        if one[a.objectives[index]] > other[a.objectives[index]]:
            return False
    return one[BROKEN] <= other[BROKEN]


@compiled
def _is_new(a: Annealing, score: Floats) -> bool:
    if score[BROKEN]:
        return False
    for row in range(a.generators, a.rows):  # noqa: SIM110 - compiled code has no generators
        if _no_worse(a, _score(a, row), score):
            return False
    return True


@compiled
def _archive(a: Annealing, source: int) -> None:
    """A full archive takes only what dominates one of its own."""
    for row in range(a.rows - 1, a.generators - 1, -1):
        if _no_worse(a, _score(a, source), _score(a, row)):
            a.rows -= 1
            _copy(a, a.rows, row, True)
    if a.rows < len(a.scores) // SCORES:
        _copy(a, source, a.rows, True)
        a.rows += 1


@compiled
def _accepts(a: Annealing, row: int) -> bool:
    """(6.1). A move that is nowhere worse has probability 1."""
    score = _score(a, row)
    gain = a.weights[row * SCORES + BROKEN] * (score[BROKEN] - a.trial[BROKEN])
    for index in range(len(a.objectives)):
        place = a.objectives[index]
        gain += a.weights[row * SCORES + place] * (score[place] - a.trial[place])
    return gain >= 0 or uniform(a.rng) < math.exp(gain / a.temperature)


@compiled
def _move(a: Annealing, row: int) -> None:
    """PeriodIntervalSwap: two employees trade the same one to seven days, so the demand and the hours stay met."""
    rules, days, score = a.rules, _days(a, row), _score(a, row)
    first, count = below(a.rng, rules.length), 1 + below(a.rng, _LONGEST_SWAP)
    employees = rules.length // rules.period
    second = (first + rules.period * (1 + below(a.rng, max(1, employees - 1)))) % rules.length
    for step in range(count):
        a.one[step], a.other[step] = days[(first + step) % rules.length], days[(second + step) % rules.length]
    for place in range(SCORES):
        a.trial[place] = score[place]
    overwrite(rules, days, first, a.other, count, a.trial)
    overwrite(rules, days, second, a.one, count, a.trial)
    score_cycle(rules, days, a.trial)
    is_new = _is_new(a, a.trial)
    a.idle[row] = 0 if is_new else a.idle[row] + 1
    if is_new or _accepts(a, row):
        for place in range(SCORES):
            score[place] = a.trial[place]
        if is_new:
            _archive(a, row)
    elif 0 < a.restart_after <= a.idle[row]:
        _copy(a, a.generators + below(a.rng, a.rows - a.generators), row, False)
        a.idle[row] = 0
    else:
        for step in range(count):
            days[(first + step) % rules.length], days[(second + step) % rules.length] = a.one[step], a.other[step]


@compiled
def _nearest(a: Annealing, row: int) -> int:
    """Of the archive's solutions that this one neither dominates nor equals. -1 if there is none."""
    compared = a.weights if a.update == BY_WEIGHT else a.scores
    nearest, shortest = -1, math.inf
    for other in range(a.generators, a.rows):
        distance = 0.0
        for index in range(len(a.objectives)):
            place = a.objectives[index]
            distance += abs(compared[row * SCORES + place] - compared[other * SCORES + place])
        if distance < shortest and not _no_worse(a, _score(a, row), _score(a, other)):
            nearest, shortest = other, distance
    return nearest


@compiled
def _reweigh(a: Annealing, row: int, at_random: bool) -> None:
    """(6.2): away from the nearest neighbour."""
    neighbour, total = -1 if at_random else _nearest(a, row), 0.0
    for index in range(len(a.objectives)):
        mine = row * SCORES + a.objectives[index]
        if at_random:
            a.weights[mine] = uniform(a.rng)
        elif neighbour >= 0:
            ahead = a.scores[mine] <= a.scores[neighbour * SCORES + a.objectives[index]]
            a.weights[mine] *= _WEIGHT_FACTOR if ahead else 1 / _WEIGHT_FACTOR
        total += a.weights[mine]
    for index in range(len(a.objectives)):
        mine = row * SCORES + a.objectives[index]
        a.weights[mine] = max(a.least_weight, a.weights[mine] / total)


@compiled
def _reweigh_rules(a: Annealing, row: int) -> None:
    """Not in the thesis. Rules weigh less while they hold, so that a solution can cross to rosters no swap reaches."""
    place = row * SCORES + BROKEN
    factor = _HARD_WEIGHT_FACTOR if a.scores[place] else 1 / _HARD_WEIGHT_FACTOR
    a.weights[place] = min(_HARD_WEIGHT, max(_LEAST_HARD_WEIGHT, a.weights[place] * factor))


@LIBRARY.entry
def admit(a: Annealing, row: int) -> None:
    """Score the days that Python put in a generating solution, weigh it at random, and archive it."""
    score_runs(a.rules, _days(a, row), _score(a, row))
    score_cycle(a.rules, _days(a, row), _score(a, row))
    _reweigh(a, row, True)
    a.weights[row * SCORES + BROKEN] = _HARD_WEIGHT
    if _is_new(a, _score(a, row)):
        _archive(a, row)


@LIBRARY.entry
def iterate(a: Annealing, count: int) -> None:
    """Move and reweigh each generating solution, this many times."""
    for _ in range(count):
        for row in range(a.generators):
            _move(a, row)
            _reweigh(a, row, a.update == AT_RANDOM)
            if row < a.straying:
                _reweigh_rules(a, row)
        a.temperature = a.temperature * _COOLING if a.temperature >= _COLDEST else 1.0
        a.iterations += 1
