"""Set-up times as arrays."""

from dataclasses import dataclass

import numpy as np

from formulations.shop.problem import Shop
from relaxations.lp import Ints

_ANY_OTHER = 0


@dataclass(frozen=True)
class Setups:
    """The set-up before each operation, given the one before it. The triangle inequality need not hold.

    Families that no row names all behave alike, so they share one *class*; each other family is a class of its own.
    """

    family: Ints  # by operation
    family_class: Ints  # by operation
    change: Ints  # by machine, class before and class after: between different families
    repeat: Ints  # by machine and class: within one family
    first: Ints  # by mode: if it is the first on its machine

    def between(self, machine: int, before: int, after: int) -> int:
        """The set-up for operation `after`, when it follows operation `before` on a machine."""
        if self.family[before] == self.family[after]:
            return self.repeat.item(machine, self.family_class[after])
        return self.change.item(machine, self.family_class[before], self.family_class[after])

    def matrix(self, machine: int, operations: Ints) -> Ints:
        """`between`, for each pair of these operations. The diagonal means nothing."""
        family, family_class = self.family[operations], self.family_class[operations]
        changes = self.change[machine][np.ix_(family_class, family_class)]
        return np.where(family[:, None] == family, self.repeat[machine, family_class], changes)


def setups_of(shop: Shop, first: Ints) -> Setups:
    """The shop's rows as tables. Later rows overwrite earlier ones."""
    machines = {name: number for number, name in enumerate(shop.machines)}
    named = dict.fromkeys(name for row in shop.setups for name in (row.from_, row.to) if name is not None)
    classes = {name: number for number, name in enumerate(named, _ANY_OTHER + 1)}
    change = np.zeros((len(machines), len(classes) + 1, len(classes) + 1), np.int64)
    repeat = np.zeros(change.shape[:2], np.int64)
    for row in shop.setups:
        where = slice(None) if row.machine is None else machines[row.machine]
        before = slice(None) if row.from_ is None else classes[row.from_]
        after = slice(None) if row.to is None else classes[row.to]
        if row.to is not None and row.from_ == row.to:
            repeat[where, after] = row.duration
        else:
            change[where, before, after] = row.duration
    names = [job.family(step) for job in shop.jobs for step in range(len(job.operations))]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    family = np.array([numbers[name] for name in names], np.int64)
    family_class = np.array([classes.get(name, _ANY_OTHER) for name in names], np.int64)
    return Setups(family, family_class, change, repeat, first)
