"""A shop's charts: the machines, and the crew on the same axis."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.shop.data.timeline import joined
from formulations.shop.problem import Shop
from formulations.shop.runs import Run
from hybrid.reports.layout import figure
from hybrid.reports.pages.chart import Axis, Bar, Chart, Group, Row, gaps, short_names
from hybrid.reports.pages.markup import colour, legend, section
from hybrid.reports.shop.dispatch import length_of
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.words import machines_words, shift_words, standing_words, step_of

_MOST_COLOURED = 14  # orders; beyond that, colours would repeat too often, and say instead which orders are late
_MOST_STOPS = 500  # drawn for each machine
_ON_TIME, _LATE = "c1", "c5"


def _axis(facts: ShopFacts) -> Axis:
    """From the first shift that is worked to the last, with the whole shop's closed time."""
    shop = facts.shop
    start, end = facts.span
    staffed = {duty.shift for duty in facts.duties}
    every = enumerate(shop.timeline.shifts)
    worked = [shift for number, shift in every if number in staffed or (shift.start < end and start < shift.end)]
    start = min([start, *(shift.start for shift in worked)]) if shop.dates else 0
    end = max([end, start + 1, *(shift.end for shift in worked if facts.duties)])
    shifts = [
        shift._replace(name=shift.name or f"shift {number}")
        for number, shift in enumerate(shop.timeline.shifts)
        if shift.start < end and start < shift.end
    ]
    return Axis(start, end, gaps(shop.timeline.open_time(None).blocks, start, end), shifts, shop.now or None)


def _tones(shop: Shop) -> dict[str, str]:
    """A colour for each order, which its parts share."""
    assemblies = {part: job.name for job in shop.jobs for part in job.after}
    products: dict[str, int] = {}
    tones = {}
    for job in shop.jobs:
        product = job.name
        while product in assemblies:
            product = assemblies[product]
        tones[job.name] = colour(products.setdefault(product, len(products)))
    return tones


def _id(run: Run) -> str:
    return f"{run.job.name}/{run.step}"


class MachineChart:
    """A row for each machine, under one for the due dates."""

    def __init__(self, facts: ShopFacts, changes: PlanChanges) -> None:
        self._facts = facts
        self._late = {order.name for order in facts.late}
        self._moved = {(change.job, change.step): change.before for change in changes.operations}
        self._short = short_names(facts.routes)
        self._is_by_lateness = facts.shop.has_due_dates and len(facts.routes) > _MOST_COLOURED
        self._tones = _tones(facts.shop)
        if self._is_by_lateness:
            self._tones = {name: _LATE if name in self._late else _ON_TIME for name in facts.routes}
        self._standings = {order.name: standing_words(facts, order) for order in facts.orders}
        self._before = defaultdict(list)
        for before, after in facts.shop.precedences:
            self._before[_id(facts.runs[after])].append(_id(facts.runs[before]))

    def chart(self) -> Chart:
        """The chart's data."""
        facts = self._facts
        axis = _axis(facts)
        rows = [Row("Due", list(self._due_marks()))] if facts.shop.has_due_dates else []
        for name, runs in facts.machines.items():
            stops = islice(self._stops(name, axis), _MOST_STOPS)
            rows.append(Row(name, [*stops, *map(self._bar, runs)], {"machine": name}))
        groups = [Group(job.name, self._standings[job.name], job.due, job.after) for job in facts.shop.jobs]
        return Chart(facts.shop, "Machines", "an order or a machine", axis, rows, groups)

    def legend(self) -> Markup:
        """The colours and shapes that the chart has."""
        shop, runs = self._facts.shop, self._facts.runs
        meanings = [
            (_ON_TIME, "on time", self._is_by_lateness),
            (_LATE, "late", self._is_by_lateness and self._late),
            ("flag-late", "late", not self._is_by_lateness and self._late),
            ("setup", "set-up", any(run.setup for run in runs)),
            ("span.thin", "pause", any(len(run.pieces) > 1 for run in runs)),
            ("away", "down", any(stop.machine for stop in shop.downtime)),
            ("due", "due date", shop.has_due_dates),
            ("overdue", "due date missed", self._late),
            ("flag-moved", "moved", self._moved),
            ("flag-pinned", "pinned", any(map(_is_pinned, runs))),
            ("now", "now", shop.now),
        ]
        return legend((style, words) for style, words, applies in meanings if applies)

    def _bar(self, run: Run) -> Bar:
        wording = self._facts.wording
        name = run.job.name
        pieces = joined(run.pieces)
        work = wording.duration(run.mode.duration) + " of work" + (f" in {len(pieces)} pieces" if pieces[1:] else "")
        note = [
            f"{name}, step {step_of(run)}, on {run.machine}",
            wording.interval(run.start, run.end, "{} to {}"),
            work,
        ]
        if run.setup:
            note.append(f"Set-up of {wording.duration(length_of(run.setup))} from {wording.time(run.setup[0][0])}")
        if before := self._moved.get((name, run.step)):
            note.append(f"Was on {before.machine}, {wording.interval(before.start, before.end, '{} to {}')}")
        if run.job.due is not None:
            note.append(self._standings[name])
        flags = {"late": name in self._late, "moved": (name, run.step) in self._moved, "pinned": _is_pinned(run)}
        return Bar(
            run.start,
            run.end,
            self._tones[name],
            note,
            label=name,
            short=self._short.get(name, ""),
            pieces=pieces if len(pieces) > 1 else (),
            setup=run.setup,
            id=_id(run),
            after=self._before[_id(run)],
            group=name,
            flags=[flag for flag, applies in flags.items() if applies],
            subject={"job": name, "step": run.step, "machine": run.machine},
        )

    def _due_marks(self) -> Iterator[Bar]:
        for order in self._facts.orders:
            name, due = order.name, order.job.due
            if due is not None:
                note = [f"{name} is due", self._standings[name]]
                mark = Bar(due, due, "due", note, name, self._short.get(name, ""), "mark", group=name)
                mark = mark._replace(id=f"{name}/due", subject={"job": name})
                yield mark._replace(tone="overdue", flags=["late"]) if order.lateness else mark

    def _stops(self, machine: str, axis: Axis) -> Iterator[Bar]:
        """A machine's own downtime, where the shop is open."""
        timeline = self._facts.shop.timeline
        if timeline.open_time(machine) is timeline.open_time(None):
            return
        for stop in timeline.downtime(machine):
            parts = timeline.open_time(None).parts(max(stop[0], axis.start), min(stop[1], axis.end))
            if not parts:
                continue
            start, end = parts[0].start, parts[-1].end
            note = [f"{machine} is down", self._facts.wording.interval(start, end, "{} to {}")]
            yield Bar(start, end, "away", note, "down", shape="back")


def _is_pinned(run: Run) -> bool:
    return run.operation.start is not None or run.operation.pinned_machine is not None


def crew_section(facts: ShopFacts) -> Markup | None:
    """A row for each person who works, with their shifts and their absences."""
    if not facts.duties:
        return None
    shop, axis = facts.shop, _axis(facts)
    shifts = shop.timeline.shifts
    tones = {load.name: colour(index) for index, load in enumerate(facts.skill_loads)}
    bars = defaultdict(list)
    for duty in facts.duties:
        name, machines = duty.person.name, machines_words(facts, duty)
        what = f"{name}: {duty.activity}" + (f" at {machines}" if machines else "")
        note = [what, shift_words(facts, duty.shift), f"Costs {figure(float(duty.cost))}"]
        start, end, _ = shifts[duty.shift]
        bar = Bar(start, end, tones[duty.activity], note, machines or duty.activity, duty.activity, group=duty.activity)
        bars[name].append(bar._replace(subject={"person": name, "shift": duty.shift, "activity": duty.activity}))
    rows = []
    for person in (person for person in shop.employees if person.name in bars):
        absences = [number for number in person.unavailable if number < len(shifts)]
        away = [
            Bar(
                *shifts[number][:2],
                "away",
                [f"{person.name} is away", shift_words(facts, number)],
                "away",
                shape="back",
            )
            for number in absences
        ]
        rows.append(Row(person.name + " (extra)" * person.extra, [*away, *bars[person.name]], {"person": person.name}))
    chart = Chart(shop, "Crew", "a person or a skill", axis, rows, [Group(name) for name in tones])
    key = legend((tone, name) for name, tone in tones.items())
    # On paper, the grid of people by date says the same in fewer sheets.
    return section("Crew", key, chart.markup(), classes="screen" if shop.dates else "")
