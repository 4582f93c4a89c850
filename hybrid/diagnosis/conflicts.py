"""Minimal conflicts: rules that cannot hold together, even with every other rule that can give switched off."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from formulations.core.soft_constraints import SoftConstraint
from hybrid.multiobjective.boxes import grow
from hybrid.multiobjective.hitting_sets import OutOfTimeError, cheapest_point
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage

_HALVING_SHARE = 0.4


class Conflict(NamedTuple):
    paths: tuple[str, ...]
    minimal: bool  # proven to be; that it is a conflict is always proven


class Conflicts:
    """MARCO over whole rules. The plans in the archive mark the sets of rules that are known to hold together."""

    def __init__(self, archive: Archive, soft_constraints: Sequence[SoftConstraint]) -> None:
        self._archive, self._standing = archive, archive.box({soft.name: 0 for soft in soft_constraints})
        self._off: dict[str, dict[str, int]] = {}  # by path, the levels that switch the rule off
        for soft in soft_constraints:
            self._off.setdefault(soft.path, {})[soft.name] = soft.steps
        self.found: list[Conflict] = []
        self.complete = False

    def search(self, method: Method, budget: Budget) -> Iterator[Conflict]:
        while budget.remaining and (box := self._unexplored(budget)):
            run_stage(method, stage := Stage(self._archive, next(iter(box)), box, budget, share=0, quiet=True))
            if self._archive.is_infeasible(box):
                rules = list(self._off.values())
                minimal = grow(self._archive, box, rules, method, budget.share(_HALVING_SHARE), gradual=False)
                minimal = minimal or self._drop_one_by_one(box, method, budget)
                paths = tuple(path for path, off in self._off.items() if not any(box[name] for name in off))
                self.found.append(Conflict(paths, minimal))
                yield self.found[-1]
            elif not stage.best:
                return

    def _drop_one_by_one(self, box: dict[str, int], method: Method, budget: Budget) -> bool:
        """With even shares of the time, so that a few hard checks do not starve the rest. False if undecided."""
        held, decided = [off for off in self._off.values() if not any(box[name] for name in off)], True
        for index, off in enumerate(held):
            share = budget.share(1 / (len(held) - index))
            run_stage(method, stage := Stage(self._archive, next(iter(off)), box | off, share, share=0, quiet=True))
            if self._archive.is_infeasible(box | off):
                box |= off
            else:
                decided &= stage.best is not None
        return decided

    def _unexplored(self, budget: Budget) -> dict[str, int] | None:
        """As many rules as possible that hold no known conflict, and that no known plan keeps."""
        paths = list(self._off)
        clashing = [[path not in conflict.paths for path in paths] for conflict in self.found]
        broken = [[any(c.steps[name] for name in self._off[path]) for path in paths] for c in self._archive.candidates]
        boxes, taken = (np.array(rows, np.int64).reshape(-1, len(paths)) for rows in (clashing, broken))
        try:
            point = cheapest_point([Fraction] * len(paths), np.ones(len(paths), np.int64), boxes, taken, budget)
        except OutOfTimeError:
            return None
        if point is None:
            self.complete = all(conflict.minimal for conflict in self.found)
            return None
        off = (self._off[path] for path, is_off in zip(paths, point.tolist(), strict=True) if is_off)
        return self._standing | {name: top for levels in off for name, top in levels.items()}
