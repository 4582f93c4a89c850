"""Minimal conflicts: rules that cannot hold together, even with every other rule that can give switched off."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from formulations.core.soft_constraints import SoftConstraint
from hybrid.multiobjective.boxes import grow
from hybrid.multiobjective.hitting_sets import OutOfTimeError, cheapest_point
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage

_HALVING_SHARE = 0.4  # of the time left, for each set of rules that is narrowed by halving
_FEW_RULES = 32

_Levels = dict[str, int]  # by soft constraint


class Conflict(NamedTuple):
    """The paths of rules that are proven to clash, and whether it is also proven that each of them is needed."""

    paths: tuple[str, ...]
    minimal: bool


class Conflicts:
    """MARCO over whole rules. The plans in the archive mark the sets of rules that are known to hold together.

    The rules of the `background` groups, such as absences, are many and a planner can seldom change them. A conflict
    does without them if it can. Otherwise the other rules are narrowed first, so that those are few.
    """

    def __init__(
        self, archive: Archive, soft_constraints: Sequence[SoftConstraint], background: Collection[str] = ()
    ) -> None:
        self._archive = archive
        self._standing = archive.box({soft.name: 0 for soft in soft_constraints})
        self._off: dict[str, _Levels] = {}  # by path, the levels that switch the rule off
        for soft in soft_constraints:
            self._off.setdefault(soft.path, {})[soft.name] = soft.steps
        self._background = {soft.path: soft.group for soft in soft_constraints if soft.group in background}
        self.found: list[Conflict] = []
        self.complete = False

    def search(self, method: Method, budget: Budget) -> Iterator[Conflict]:
        """Yield new conflicts, until there are no more or a check stays undecided."""
        while budget.remaining and (box := self._unexplored(budget)):
            stage = Stage(self._archive, next(iter(box)), box, budget, share=0, quiet=True)
            run_stage(method, stage)
            if self._archive.is_infeasible(box):
                self.found.append(self._narrowed(box, method, budget))
                yield self.found[-1]
            elif not stage.best:
                return

    def refine(self, method: Method, budget: Budget) -> None:
        """Go on narrowing the conflicts that are not proven minimal."""
        for index, conflict in enumerate(self.found):
            if not conflict.minimal and budget.remaining:
                box = self._box_without([path for path in self._off if path not in conflict.paths])
                self.found[index] = self._narrowed(box, method, budget)
        self.found = list(dict.fromkeys(self.found))

    def _box_without(self, paths: Sequence[str]) -> _Levels:
        return self._standing | self._switching_off(paths)

    def _switching_off(self, paths: Sequence[str]) -> _Levels:
        return {name: level for path in paths for name, level in self._off[path].items()}

    def _held(self, box: _Levels) -> list[str]:
        return [path for path, off in self._off.items() if not any(box[name] for name in off)]

    def _narrowed(self, box: _Levels, method: Method, budget: Budget) -> Conflict:
        """Switch off as many rules as leave the box infeasible."""

        def drop(sets: Sequence[Sequence[str]]) -> bool:
            tops = [self._switching_off(paths) for paths in sets]
            return grow(self._archive, box, tops, method, budget.share(_HALVING_SHARE), gradual=False)

        drop([list(self._background)])
        held = [path for path in self._held(box) if path not in self._background]
        for path in held:
            if self._archive.is_infeasible(box | self._off[path]):  # known, so it needs no search
                box |= self._off[path]
        suspects = [[path] for path in self._held(box) if path not in self._background]
        if len(suspects) < len(held) and len(suspects) <= _FEW_RULES:
            # Most rules in an earlier proof are needed, and halving would then take twice as many checks.
            minimal = all([drop([suspect]) for suspect in suspects])  # noqa: C419 - each is tried
        else:
            minimal = drop(suspects)
        groups = dict.fromkeys(self._background.values())
        drop([[path for path, its_group in self._background.items() if its_group == group] for group in groups])
        minimal &= drop([[path] for path in self._background])
        minimal = minimal or self._drop_one_by_one(box, method, budget)
        return Conflict(tuple(self._held(box)), minimal)

    def _drop_one_by_one(self, box: _Levels, method: Method, budget: Budget) -> bool:
        """With even shares of the time, so that a few hard checks do not starve the rest. False if undecided."""
        held = [self._off[path] for path in self._held(box)]
        decided = True
        for index, off in enumerate(held):
            share = budget.share(1 / (len(held) - index))
            stage = Stage(self._archive, next(iter(off)), box | off, share, share=0, quiet=True)
            run_stage(method, stage)
            if self._archive.is_infeasible(box | off):
                box |= off
            else:
                decided &= stage.best is not None
        return decided

    def _unexplored(self, budget: Budget) -> _Levels | None:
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
        return self._box_without([path for path, is_off in zip(paths, point.tolist(), strict=True) if is_off])
