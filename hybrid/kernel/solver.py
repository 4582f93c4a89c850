"""The kernel as Python sees it: load a model, add to it, search."""

import random
from collections.abc import Iterable, Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from formulations.modelling.constraint_model import ConstraintModel, LinearRow
from formulations.modelling.literals import at_most, minus, term_of
from hybrid.kernel.allocation import allocate, grow
from hybrid.kernel.engine import search
from hybrid.kernel.engine.branching import rebuild_heap
from hybrid.kernel.engine.propagators import clauses
from hybrid.kernel.engine.queue import make_room
from hybrid.native import Ints

TIME_SLICE = 60_000  # the work of about 15 ms
_TIE_BREAK = 1e-6
# The decay of activities, the conflicts in the shortest restart, and whether the last values become the phase.
_STYLES = (
    (0.9, 25, False),
    (0.99, 200, False),
    (0.95, 50, True),
    (0.85, 100, False),
    (0.98, 15, False),
    (0.92, 400, True),
)


class Stop(IntEnum):
    """Why a search returned."""

    SOLVED = search.SOLVED
    INFEASIBLE = search.INFEASIBLE
    REFUTED = search.REFUTED  # infeasible under the assumptions
    PAUSED = search.PAUSED  # at a node, for Python
    SPENT = search.SPENT


class Solver:
    """Lazy clause generation over bounds. One thread at a time may use it."""

    def __init__(self, model: ConstraintModel, seed: int = 0) -> None:
        self.kernel = allocate(model)
        self.lower = self.kernel.lower
        self.add_rows(model.rows)
        self.add_clauses(model.clauses)
        activity = self.kernel.branching.activity
        noise = np.frombuffer(random.Random(seed).randbytes(4 * len(activity)), "<u4")  # numpy's own loads slowly
        activity += noise * (_TIE_BREAK / 2**32)
        rebuild_heap(self.kernel)

    def diversify(self, index: int) -> None:
        """Search in the style of this member of a portfolio. The first two keep the usual one, and differ by seed."""
        branching = self.kernel.branching
        if index > 1:
            branching.decay, branching.restart_unit, branching.saves_phase = _STYLES[(index - 2) % len(_STYLES)]

    def bounds(self, term: int) -> tuple[int, int]:
        """A term's bounds at this node."""
        return self.lower.item(term), -self.lower.item(minus(term))

    def root_bounds(self, term: int) -> tuple[int, int]:
        """A term's bounds with no decision made."""
        return self.kernel.root.item(term), -self.kernel.root.item(minus(term))

    def restart(self) -> None:
        """Undo every decision."""
        search.backtrack(self.kernel, 0)

    def require(self, *literals: int) -> None:
        """Make these literals true for good."""
        self.add_clauses([literal] for literal in literals)

    def add_clauses(self, new: Iterable[Sequence[int]]) -> None:
        """Add clauses for good."""
        words: list[int] = []
        for clause in new:
            weakest = {term_of(literal): literal for literal in sorted(clause, reverse=True)}
            words += [len(weakest), *weakest.values()]
        self._add_packed(words, glue=0)

    def export_clauses(self) -> Ints:
        """The short clauses learnt since the last call, for a solver of the same model to import."""
        store = self.kernel.clauses
        words, store.outbox_used = store.outbox[: store.outbox_used].copy(), 0
        return words

    def import_clauses(self, words: Ints) -> None:
        """Add what another solver has exported, as learnt clauses."""
        self._add_packed(words, search.SHARED_GLUE)

    def _add_packed(self, words: Ints | list[int], glue: int) -> None:
        self.restart()
        store = self.kernel.clauses
        while store.used + clauses.LITERALS * len(words) > len(store.arena):
            store.arena = np.concatenate([store.arena, store.arena])
        self.kernel.inbox = np.asarray(words, np.int64)
        search.add_clauses(self.kernel, len(words), glue)

    def add_rows(self, new: Iterable[LinearRow]) -> None:
        """Add linear rows for good."""
        self.restart()
        rows = self.kernel.rows
        packed = [_pack(*row) for row in new]
        rows.arena = np.concatenate([rows.arena, *packed])
        rows.used = len(rows.arena)
        rows.offset, rows.slack, rows.reach = np.zeros((3, len(rows.offset) + len(packed)), int)
        make_room(self.kernel.queue, len(rows.offset))
        search.reload(self.kernel)

    def apply_cut(self, weights: ArrayLike, terms: ArrayLike, limit: int, *, filtering: bool) -> int:
        """While paused: fail on a valid row or filter by it, at this node only. Return the values removed."""
        self.kernel.inbox = _pack(weights, terms, limit)
        return search.apply_cut(self.kernel, filtering)

    def assume(self, literals: Sequence[int]) -> None:
        """Search under these literals from now on, in place of any earlier assumptions."""
        self.restart()
        self.kernel.branching.assumptions = np.array(literals, np.int64)
        self.kernel.branching.assumption_count = len(literals)

    def assume_at_most(self, term: int, value: int) -> None:
        """Assume this alone, if it is not a fact. The search goes on where it was if nothing changes."""
        literals = [at_most(term, value)] if value < self.root_bounds(term)[1] else []
        branching = self.kernel.branching
        if len(literals) != branching.assumption_count or (literals and literals[0] != branching.assumptions[0]):
            self.assume(literals)

    def branch_on(self, terms: Ints, *, eagerness: int = 1, activity: ArrayLike | None = None) -> None:
        """Let conflicts raise these variables' activity, which by default only Booleans have."""
        self.kernel.branching.learns[terms >> 1] = eagerness
        if activity is not None:
            self.kernel.branching.activity[terms >> 1] = activity
        rebuild_heap(self.kernel)

    def branch_on_times(self, times: Ints, split: Ints) -> None:
        """Fix these variables in order of time, once no Boolean is open.

        Those in `split` also take part in the choice by activity, and are then divided where a conflict last did.
        """
        self.kernel.branching.times = times
        self.kernel.branching.is_split[split >> 1] = 1
        self.branch_on(split, activity=0)

    def set_phase(self, terms: ArrayLike, values: ArrayLike) -> None:
        """Set the value that a decision on each of these variables tries first."""
        self.kernel.branching.phase[np.asarray(terms, np.int64) >> 1] = values

    def decide(self, literal: int) -> None:
        """While paused: open a level with this literal."""
        search.decide(self.kernel, literal)

    def propagate(self) -> bool:
        """Go back to the root and propagate there. False if that leaves no solution."""
        self.assume([])
        manual, self.kernel.manual = self.kernel.manual, 1
        stop = self.search(0)
        self.kernel.manual = manual
        return stop is not Stop.INFEASIBLE

    def search(self, work: int) -> Stop:
        """Search for about this much work. A unit is the propagation of one bound."""
        kernel = self.kernel
        limit = kernel.work + work
        while (stop := search.search(kernel, limit)) == search.OUT_OF_ROOM:
            self.restart()
            grow(kernel)
            search.reload(kernel)
        return Stop(stop)


def _pack(weights: ArrayLike, terms: ArrayLike, limit: int) -> Ints:
    """A row as the kernel keeps it."""
    signed = np.asarray(weights, np.int64)
    order = np.argsort(np.abs(signed), kind="stable")[np.count_nonzero(signed == 0) :]
    row = np.empty(2 + 2 * len(order), np.int64)
    row[:2] = len(order), limit
    row[2::2] = np.abs(signed[order])
    row[3::2] = np.asarray(terms, np.int64)[order] ^ (signed[order] < 0)
    return row
