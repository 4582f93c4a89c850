"""Our formulation: the machines, and a Boolean for each post and shift. The timetable is left to cuts."""

import numpy as np

from formulations.constraint_model import LinearRow
from formulations.literals import at_least, at_most, off, on
from formulations.relaxation import Label, LinkedLp
from formulations.shop.crewed import works_labels
from formulations.shop.floor import Floor, FloorModel
from formulations.shop.indexed import IndexedShop
from formulations.shop.posts import Posts
from relaxations.lp import UNBOUNDED, Ints, LinearProgram
from relaxations.timetable import PriceCut, add_timetable


class StaffedModel(FloorModel):
    """`already` marks, by post and shift, what is staffed whatever these operations do."""

    def __init__(self, floor: Floor, posts: Posts, already: Ints, cost_cap: int) -> None:
        super().__init__(floor)
        self.posts, self.already, model = posts, already, self.model
        self.open = posts.staffed(floor.earliest, floor.latest + floor.duration, already.shape[1]) > already
        self.staffed = np.zeros_like(already)
        self.staffed[self.open] = [model.boolean() for _ in range(np.count_nonzero(self.open))]
        self.totals = np.array([model.integer(0, most) for most in self.open.sum(axis=1).tolist()], np.int64)
        self.cost = model.budget = model.integer(0, cost_cap)
        for post in np.flatnonzero(self.open.any(axis=1)).tolist():
            self._add_presence(post)
            self._add_covers(post)
            self._add_total(post)
        self._add_nesting()

    def _add_presence(self, post: int) -> None:
        """An operation is before a shift, or after it, or its post is staffed."""
        length, staffed = self.posts.shift_length, self.staffed[post].tolist()
        for operation in self.posts.operations[post].tolist():
            start, duration = int(self.starts[operation]), int(self.floor.duration[operation])
            for shift in self.posts.shifts_open_to(self.floor, operation):
                if staffed[shift]:
                    before, after = at_most(start, shift * length - duration), at_least(start, (shift + 1) * length)
                    self.model.any_of(before, after, on(staffed[shift]))

    def _add_covers(self, post: int) -> None:
        for first, end, shifts in self.posts.covers(self.floor, post):
            if (missing := shifts - int(self.already[post, first:end].sum())) > 0:
                terms = self.staffed[post, first:end][self.open[post, first:end]]
                self.model.sum_at_least(((1, term) for term in terms.tolist()), missing)

    def _add_total(self, post: int) -> None:
        """With a name for the number of staffed shifts, one learnt clause stands for all ways to reach it."""
        terms = self.staffed[post, self.open[post]].tolist()
        self.model.sum_equals([*((1, term) for term in terms), (-1, int(self.totals[post]))], 0)

    def _add_nesting(self) -> None:
        """A higher level of a need is staffed only with the one below it."""
        posts = self.posts
        for post in np.flatnonzero(
            (posts.machine[1:] == posts.machine[:-1]) & (posts.activity[1:] == posts.activity[:-1])
        ):
            for shift in np.flatnonzero(self.open[post] & self.open[post + 1]):
                self.model.any_of(off(int(self.staffed[post + 1, shift])), on(int(self.staffed[post, shift])))

    def row_of(self, cut: PriceCut, root: Ints) -> LinearRow:
        """The cut in this model's variables. Each post's cheapest open shift prices its total."""
        shifts = min(cut.prices.shape[1], self.open.shape[1])
        weights = np.zeros_like(self.already)
        weights[:, :shifts] = self.posts.people[:, None] * cut.prices[self.posts.activity, :shifts]
        constant = cut.constant + int((weights * self.already).sum())
        undecided = self.open & (root[self.staffed] + root[self.staffed ^ 1] < 0)
        cheapest = np.where(undecided, weights, UNBOUNDED).min(axis=1) * undecided.any(axis=1)
        return LinearRow(
            np.concatenate([(weights - cheapest[:, None])[self.open], cheapest, [-cut.scale]]),
            np.concatenate([self.staffed[self.open], self.totals, [self.cost]]),
            -constant,
        )


class StaffedLp:
    """The timetable LP with the posts' shifts as columns, each window holding enough of them for its work."""

    def __init__(self, shop: IndexedShop, floor: Floor, shift_count: int) -> None:
        self.shop, self.lp = shop, LinearProgram()
        posts, crew = shop.posts, shop.crew.until(shift_count)
        reachable = posts.staffed(floor.earliest, floor.latest + floor.duration, crew.shift_count)
        self.staffed: Ints = self.lp.add_columns(0, 0, reachable.ravel()).reshape(reachable.shape)
        cells = posts.activity[:, None] * crew.shift_count + np.arange(crew.shift_count)
        people = np.repeat(posts.people, crew.shift_count)
        self.works = add_timetable(self.lp, crew, cells.ravel(), self.staffed.ravel(), people)
        covers = [(post, cover) for post in range(len(posts)) for cover in posts.covers(floor, post)]
        if windows := [self.staffed[post, cover.first : cover.end] for post, cover in covers]:
            rows = np.repeat(np.arange(len(windows)), [len(window) for window in windows])
            self.lp.add_rows(rows, np.concatenate(windows), 1, [cover.shifts for _, cover in covers], UNBOUNDED)

    def linked_to(self, model: StaffedModel) -> LinkedLp:
        return LinkedLp(self.lp, self.staffed[model.open], model.staffed[model.open], self._labels)

    def _labels(self) -> dict[int, Label]:
        shop, posts = self.shop, self.shop.posts
        names = works_labels(shop, self.staffed.shape[1], self.works)
        levels: dict[tuple[str, str], int] = {}
        for post, columns in enumerate(self.staffed.tolist()):
            place = shop.machines[posts.machine[post]], shop.activities[posts.activity[post]]
            levels[place] = levels.get(place, 0) + int(posts.people[post])
            names |= {column: ("staffed", *place, levels[place], shift) for shift, column in enumerate(columns)}
        return names
