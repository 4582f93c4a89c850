"""The tabu search as Python sees it: runs that end when they stall, each begun between two good schedules.

The restarts are path relinking, after Peng, Lü and Cheng.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from formulations.shop.data.job_shop import JobShop
from hybrid.native import Floats, Ints, ints, seeded_generator
from hybrid.shop.heuristics.tabu.dispatching import non_delay_schedule, work_remaining
from hybrid.shop.heuristics.tabu.graph import NONE, WORST, Graph
from hybrid.shop.heuristics.tabu.moves import Tabu, run
from hybrid.shop.heuristics.tabu.params import TABU
from hybrid.shop.heuristics.tabu.problem import TabuProblem, of_job_shop
from hybrid.shop.heuristics.tabu.windows import window_problem

_MOST_PAIRS = 1 << 20


class Solution(NamedTuple):
    """A schedule of a `TabuProblem`, and how late it is for the search's current aim."""

    starts: Ints
    modes: Ints
    lateness: int


class RelinkingSearch:
    """Looks for a schedule that keeps every window, and ends by the makespan that it is aimed at."""

    def __init__(self, problem: TabuProblem, seed: int) -> None:
        self._problem, self._seed = problem, seed
        self._graph = graph = _graph_of(problem)
        size, longest_queue = len(problem.job), np.bincount(graph.mode_machine[graph.first_mode[:-1]]).max()
        self._tabu = Tabu(
            graph=graph,
            order_until=ints(min(_MOST_PAIRS, 1 << (size * size).bit_length())),
            mode_until=ints(len(graph.mode_machine)),
            tenure=TABU.least_tenure + int(longest_queue) // TABU.queue_per_tenure,
            mode_tenure=TABU.mode_tenure,
            workload_weight=TABU.workload_weight,
            rng=seeded_generator(seed),
            **{name: ints(size) for name in ("path", "segment", "segment_head", "best_head", "best_mode")},
        )
        self._population: list[Solution] = []
        self._population_size = 1 if size > TABU.most_operations_whole else TABU.first_members
        self._fruitless_runs = 0
        self._patience = max(TABU.least_patience, TABU.patience_per_operation * size)
        self._best: Solution | None = None
        self._gained_at = 0
        self._remaining = work_remaining(graph, np.argsort(problem.rank))
        self._start_first()

    @cached_property
    def _rng(self) -> "np.random.Generator":
        """Made on first use, since a small shop is solved in less time than numpy's generators take to import."""
        return np.random.default_rng(self._seed)

    @property
    def iterations_without_gain(self) -> int:
        return self._tabu.iteration - self._gained_at

    def aim_for(self, makespan: int) -> None:
        """Count as late whatever ends after this time."""
        problem, tabu = self._problem, self._tabu
        self._graph.deadline[: problem.real_count] = np.minimum(problem.latest_end[: problem.real_count], makespan)
        self._population = [self._measured(member.starts, member.modes) for member in self._population]
        self._best = self._best and self._measured(self._best.starts, self._best.modes)
        if tabu.best_lateness != WORST:
            tabu.best_lateness = self._measured(tabu.best_head, tabu.best_mode).lateness
        self._gained_at = tabu.iteration

    def _measured(self, starts: Ints, modes: Ints) -> Solution:
        lateness = (starts + self._graph.mode_duration[modes] - self._graph.deadline).max()
        return Solution(starts.copy(), modes.copy(), int(lateness))

    def begin_at(self, times: Ints | Floats, modes: Ints) -> None:
        """Begin a run with these modes, and each machine in order of these times, which must not fall along an arc."""
        graph, tabu = self._graph, self._tabu
        graph.order[:] = np.lexsort([self._problem.rank, times])
        graph.position[graph.order] = np.arange(len(times))
        graph.mode[:], graph.duration[:] = modes, graph.mode_duration[modes]
        machine = graph.mode_machine[modes]
        queues = np.lexsort([graph.position, machine])
        is_first = np.diff(machine[queues], prepend=NONE) != 0
        graph.first_on[:] = graph.machine_before[:] = graph.machine_after[:] = NONE
        graph.first_on[machine[queues[is_first]]] = queues[is_first]
        before, after = queues[:-1][~is_first[1:]], queues[1:][~is_first[1:]]
        graph.machine_before[after], graph.machine_after[before] = before, after
        tabu.iteration += 2 * max(tabu.tenure, tabu.mode_tenure)  # nothing is tabu any more
        tabu.best_lateness = WORST

    def improve(self, iterations: int) -> Solution | None:
        """Search on. Return the least late schedule so far, if it is late for nothing but the aim."""
        problem, tabu = self._problem, self._tabu
        if len(problem.job) > TABU.most_operations_whole and self._rng.random() < TABU.window_chance:
            self._improve_window()
        else:
            run(tabu, tabu.iteration + iterations)
        if not self._best or tabu.best_lateness < self._best.lateness:
            self._best, self._gained_at = self._measured(tabu.best_head, tabu.best_mode), tabu.best_iteration
        if tabu.iteration - tabu.best_iteration > self._patience:
            self._admit(self._measured(tabu.best_head, tabu.best_mode))
            self._restart()
        starts, modes, _ = self._best
        fits = (starts <= problem.latest_start) & (starts + problem.mode_duration[modes] <= problem.latest_end)
        return self._best if fits.all() else None

    def _improve_window(self) -> None:
        """Search a random window of the run's best schedule, and go on from the result."""
        graph, tabu, rng = self._graph, self._tabu, self._rng
        best_iteration, best_lateness = tabu.best_iteration, tabu.best_lateness
        if best_lateness != WORST:
            self.begin_at(tabu.best_head, tabu.best_mode)
        run(tabu, tabu.iteration)
        lean = rng.random()
        times = lean * (graph.end - graph.duration) - (1 - lean) * graph.tail
        order = np.lexsort([graph.position, times])
        size = int(TABU.window_size * rng.uniform(0.5, 1.5))
        first = int(rng.integers(-size // 2, len(order) - size // 2))
        inside = order[max(0, first) : first + size]
        part = RelinkingSearch(window_problem(self._problem, graph, inside), int(rng.integers(1 << 30)))
        part.begin_at(np.arange(len(inside)), np.arange(len(inside)))
        run(part._tabu, part._tabu.iteration + TABU.window_iterations)
        inside[:] = inside[np.argsort(part._tabu.best_head, kind="stable")]
        self.begin_at(np.argsort(order), graph.mode)
        run(tabu, tabu.iteration)
        if tabu.best_lateness >= best_lateness:
            tabu.best_iteration = best_iteration

    def _admit(self, new: Solution) -> None:
        """A schedule competes with one that is much like it, and otherwise with the worst."""
        population = self._population
        distances = [self._distance(new, member) for member in population]
        if distances and min(distances) < TABU.least_distance:
            rival = distances.index(min(distances))
        elif len(population) < self._population_size:
            population.append(new)
            return
        else:
            rival = max(range(len(population)), key=lambda index: population[index].lateness)
        if new.lateness < min(member.lateness for member in population):
            self._fruitless_runs = 0
        if new.lateness <= population[rival].lateness:
            population[rival] = new

    def _distance(self, one: Solution, other: Solution) -> float:
        """The share of the operations that are on another machine, or follow another operation there."""
        followed = []
        for starts, modes, _ in (one, other):
            queues = np.lexsort([starts, self._graph.mode_machine[modes]])
            followed.append(np.roll(queues, 1)[np.argsort(queues)])
        return float(((one.modes != other.modes) | (followed[0] != followed[1])).mean())

    def _restart(self) -> None:
        self._fruitless_runs += 1
        if self._fruitless_runs > TABU.runs_per_member * self._population_size:
            self._population_size = min(TABU.most_members, self._population_size + 1)
            self._fruitless_runs = 0
        if self._population_size == 1:
            self.begin_at(*self._population[0][:2])
        elif len(self._population) < self._population_size:
            self.begin_at(*self._dispatched(noise=1.0))
        else:
            one, other = (self._population[index] for index in self._rng.permutation(len(self._population))[[0, -1]])
            self._relink(one, other)

    def _relink(self, one: Solution, other: Solution) -> None:
        """Begin between two schedules: each job leans to one or the other, in its times and in its modes."""
        job, rng = self._problem.job, self._rng
        lean = rng.uniform(0.5 - TABU.lean, 0.5 + TABU.lean, job.max() + 1)[job]
        times = lean * one.starts + (1 - lean) * other.starts
        self.begin_at(self._along_arcs(times), np.where(rng.random(len(job)) < lean, one.modes, other.modes))

    def _start_first(self) -> None:
        """Begin with each operation halfway through its window. With long jobs, a dispatched order is far worse."""
        problem = self._problem
        halfway = problem.release + np.minimum(problem.latest_start, self._remaining.max() - self._remaining)
        halfway[problem.real_count :] = 2 * problem.release[problem.real_count :]
        has_choice = len(problem.mode_operation) > len(problem.job)
        modes = self._dispatched(noise=0.0)[1] if has_choice else problem.mode_operation
        self.begin_at(self._along_arcs(halfway.astype(float)), modes)

    def _dispatched(self, noise: float) -> tuple[Ints, Ints]:
        """The starts and modes of a non-delay schedule, in which the jobs with most work left go first."""
        problem = self._problem
        urgency = self._remaining * (1 + noise * self._rng.random(problem.job.max() + 1))[problem.job]
        by_deadline = problem.latest_start - problem.latest_end.max()
        return non_delay_schedule(self._graph, np.minimum(by_deadline, -urgency))

    def _along_arcs(self, times: Floats) -> Floats:
        """The times, raised where they would fall along a precedence."""
        before, after = self._problem.arcs[:, 0], self._problem.arcs[:, 1]
        if (times[before] <= times[after]).all():
            return times
        raised = times.tolist()
        for earlier, later, _ in self._problem.arcs[np.argsort(self._problem.rank[after])].tolist():
            raised[later] = max(raised[later], raised[earlier])
        return np.array(raised)


class TabuSearch(RelinkingSearch):
    """The search for a classical job shop, whose schedules are their starts."""

    def __init__(self, job_shop: JobShop, seed: int) -> None:
        super().__init__(of_job_shop(job_shop), seed)

    def start_from(self, starts: Ints) -> None:
        """Begin a run at a valid schedule."""
        times = np.concatenate([starts, self._problem.release[len(starts) :]])
        self.begin_at(times, np.arange(len(times)))

    def advance(self, iterations: int) -> Ints | None:
        """Search on. Return the starts of the least late schedule so far, if it is late for nothing but the aim."""
        best = self.improve(iterations)
        return best.starts[: self._problem.real_count] if best else None


def _graph_of(problem: TabuProblem) -> Graph:
    size, arcs = len(problem.job), problem.arcs
    incoming, outgoing = (arcs[np.argsort(arcs[:, column], kind="stable")] for column in (1, 0))
    first_mode = np.searchsorted(problem.mode_operation, np.arange(size + 1))
    own_machine = problem.mode_machine.max() + 1 + np.arange(len(problem.mode_machine))
    mode_machine = np.where(problem.mode_duration > 0, problem.mode_machine, own_machine)
    implied = np.full(size, NONE)
    shortest = np.minimum.reduceat(problem.mode_duration, first_mode[:-1])
    np.maximum.at(implied, arcs[:, 1], (problem.release + shortest)[arcs[:, 0]] + arcs[:, 2])
    by_operation = ("mode", "duration", "machine_before", "machine_after", "order", "position", "is_marked")
    return Graph(
        release=problem.release,
        deadline=problem.latest_end.copy(),
        first_predecessor=np.searchsorted(incoming[:, 1], np.arange(size + 1)),
        predecessor=incoming[:, 0],
        predecessor_delay=incoming[:, 2],
        first_successor=np.searchsorted(outgoing[:, 0], np.arange(size + 1)),
        successor=outgoing[:, 1],
        successor_delay=outgoing[:, 2],
        first_mode=first_mode,
        mode_machine=mode_machine,
        mode_duration=problem.mode_duration,
        sources=np.flatnonzero(problem.release > implied),
        first_on=ints(mode_machine.max() + 1),
        **{name: ints(size) for name in (*by_operation, "displaced", "ready", "end", "rest", "tail")},
    )
