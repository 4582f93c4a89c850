"""The simulation and the annealing as Python sees them."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from formulations.workload.indexed import IndexedWorkload
from formulations.workload.timeline import Span, joined
from hybrid.native import ints, seeded_generator
from hybrid.workload.dispatch.allowance import NEVER, Crew
from hybrid.workload.dispatch.annealing import LIBRARY, Annealing, anneal, run_once
from hybrid.workload.dispatch.simulation import Simulation, simulate
from relaxations.capacity import Limit, Rolling

_EVENTS_PER_SLICE = 300_000
_HEAT = (0.3, 0.03)  # from and to, in mean durations
_MOVES_PER_COOLING = 300  # for each task


def _crew(limits: Sequence[Sequence[Limit]], rolling: Sequence[Sequence[Rolling]]) -> Crew:
    first_stretch, ends, rows = [0], list[int](), list[tuple[int, int, int]]()
    for mine in limits:
        times = sorted({time for limit in mine for time in limit[:2]})
        for start, end, most in mine:
            first = bisect_left(times, start)
            rows.append((len(ends) + first + 1, bisect_left(times, end) - first, most))
        ends += [*times, NEVER]
        first_stretch.append(len(ends))
    crew = Crew(first_stretch=first_stretch, stretch_end=ends, ceiling=ints(len(ends)))
    stretch, crew.limit_stretches, crew.limit_work = np.array(sorted(rows), np.int64).reshape(-1, 3).T
    crew.first_limit = np.searchsorted(stretch, np.arange(len(ends) + 1))
    crew.first_rule = np.cumsum([0, *map(len, rolling)])
    crew.window, crew.max_work = np.array([rule for rules in rolling for rule in rules], np.int64).reshape(-1, 2).T
    crew.oldest = ints(len(crew.window))
    crew.stretch, crew.done, crew.next_spell = ints(3 * len(limits)).reshape(3, -1)
    return crew


class Dispatcher:
    """Turns priorities into a schedule that keeps every limit."""

    def __init__(self, crew: Crew, operator: Sequence[int], duration: Sequence[int], is_last: Sequence[int]) -> None:
        self.simulation = s = Simulation(crew=crew, operator=operator, duration=duration, is_last=is_last)
        s.priority, s.ready, s.end, s.left, s.behind = ints(5 * len(duration)).reshape(5, -1)
        s.queue, s.running, s.since, s.wake = ints(4 * len(crew.done)).reshape(4, -1)
        self._make_room(4 * len(duration) + 2 * len(crew.ceiling))

    @classmethod
    def of(cls, workload: IndexedWorkload) -> "Dispatcher":
        """The dispatcher for a whole workload."""
        is_last = [task not in workload.following for task in range(len(workload))]
        return cls(_crew(workload.limits, workload.rolling), workload.operator, workload.duration, is_last)

    def _make_room(self, pieces: int) -> None:
        crew, self._room = self.simulation.crew, pieces
        crew.first_spell = np.cumsum([0, *np.where(np.diff(crew.first_rule), pieces, 0)])
        crew.spell_start, crew.spell_end, crew.done_before = ints(3 * crew.first_spell[-1]).reshape(3, -1)
        crew.overflowed = 0

    def schedule(self, priority: ArrayLike, until: int = NEVER - 1) -> list[list[Span]]:
        """Each task's pieces, as far as they end by `until`. Before the code is compiled, it runs as Python."""
        s = self.simulation
        s.priority[:] = priority
        while True:
            s.pieces, s.crew.overflowed = ints(3 * self._room), 0
            (run_once if LIBRARY.is_built else simulate)(s, until)
            if not s.crew.overflowed:
                break
            self._make_room(4 * self._room)
        pieces: list[list[Span]] = [[] for _ in s.duration]
        for task, start, end in s.pieces[: s.pieces_used].reshape(-1, 3).tolist():
            pieces[task].append((start, end))
        self.events, s.pieces = s.pieces_used // 3, ints(0)
        return pieces


def working_hours(limits: Sequence[Limit], rolling: Sequence[Rolling], horizon: int) -> list[Span]:
    """Those of an operator who works whenever the limits allow."""
    last = Limit(horizon, horizon + 1, 0)  # so that a piece ends at the horizon
    return joined(Dispatcher(_crew([[*limits, last]], [rolling]), [0], [horizon + 1], [1]).schedule([0], horizon)[0])


class LocalSearch:
    """Simulated annealing over priorities, in short turns, reheated after each cooling."""

    def __init__(self, workload: IndexedWorkload, seed: int) -> None:
        self._dispatcher, self._size = Dispatcher.of(workload), len(workload)
        self._mean = sum(workload.duration) / len(workload)
        self._state = a = Annealing(simulation=self._dispatcher.simulation, rng=seeded_generator(seed))
        a.first_task, a.tasks = (
            np.cumsum([0, *map(len, workload.tasks_of)]),
            np.argsort(workload.operator, kind="stable"),
        )
        a.ready, a.end, a.best_priority = ints(3 * len(workload)).reshape(3, -1)
        self.moves = self._cooled_at = 0

    def start_from(self, ends: Sequence[int]) -> None:
        """Start from the schedule in which the tasks end in this order."""
        self._dispatcher.schedule(ends)

    @property
    def coolings(self) -> int:
        """How many times the temperature has fallen all the way."""
        return self.moves // (_MOVES_PER_COOLING * self._size)

    def advance(self, cutoff: int, bound: int) -> list[list[Span]] | None:
        """One turn. Return a schedule within the cutoff, if it finds one."""
        a, dispatcher, (hot, cold) = self._state, self._dispatcher, _HEAT
        progress = self.moves / (_MOVES_PER_COOLING * self._size) % 1
        a.temperature, a.best_makespan = self._mean * hot * (cold / hot) ** progress, cutoff + 1
        a.goal = max(bound, cutoff - int(self._mean))
        anneal(a, moves := max(1, _EVENTS_PER_SLICE // dispatcher.events))
        self.moves += moves
        if a.best_makespan > cutoff and not a.simulation.crew.overflowed:
            return None
        current = a.simulation.priority.copy()
        pieces = dispatcher.schedule(a.best_priority if a.best_makespan <= cutoff else current)
        a.simulation.priority[:] = current
        return pieces
