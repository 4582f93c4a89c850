"""The facts of a shop's plan, each worked out once and with no solver."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from formulations.core.wording import Wording
from formulations.shop.data.timeline import Interval
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Demand, Run, by_machine, demands, runs_of
from hybrid.reports.layout import in_natural_order
from hybrid.reports.shop.dispatch import Entry, dispatch_list
from hybrid.reports.shop.loads import MachineLoad, SkillLoad, machine_loads, skill_loads
from hybrid.reports.shop.orders import Order, order_of
from hybrid.reports.shop.staffing import Costs, Duty, costs_of, duties_of
from hybrid.reports.shop.waits import Cause, Wait, WaitFinder


class Bottleneck(NamedTuple):
    """The machine or skill for which late orders waited longest; or if they waited for none, the busiest one."""

    load: MachineLoad | SkillLoad
    waited: int  # by late orders and the parts that held them up, in open time


class ShopFacts:
    """A valid plan read against its shop."""

    def __init__(self, shop: Shop, plan: ShopPlan) -> None:
        self.shop = shop
        self.plan = plan
        self.wording = Wording(shop)
        self.routes = {job.name: runs_of(job, plan) for job in shop.jobs}
        self.runs = [run for route in self.routes.values() for run in route]

    @cached_property
    def machines(self) -> dict[str, list[Run]]:
        """Each machine's operations, in order of time."""
        runs = by_machine(self.shop, self.runs)
        return {name: runs[name] for name in in_natural_order(self.shop.machines)}

    @cached_property
    def span(self) -> Interval:
        """From the first work to the end of the last order."""
        end = max((run.end for run in self.runs), default=0)
        return min(((run.setup or run.pieces)[0][0] for run in self.runs if run.pieces), default=end), end

    @cached_property
    def orders(self) -> list[Order]:
        """Every order: the late ones first, the latest at the top; then by slack; then by their end."""
        orders = [order_of(route) for route in self.routes.values()]
        return sorted(orders, key=lambda o: (-o.lateness, o.job.due is None, o.slack or 0, o.end))

    @cached_property
    def late(self) -> list[Order]:
        """The orders that are late, the latest first."""
        return [order for order in self.orders if order.lateness]

    @cached_property
    def _demands(self) -> dict[tuple[int, str], Demand]:
        return demands(self.shop, self.runs)

    @cached_property
    def duties(self) -> list[Duty]:
        """Who works in each shift, at which machines and at what cost, in order of time."""
        return duties_of(self.shop, self.plan.assignments, self._demands)

    @cached_property
    def costs(self) -> Costs:
        """What the crew costs."""
        return costs_of(self.duties)

    @cached_property
    def dispatch(self) -> dict[str, dict[int, list[Entry]]]:
        """What each machine does in each shift."""
        open_time = self.shop.timeline.open_time
        return {name: dispatch_list(runs, open_time(name)) for name, runs in self.machines.items() if runs}

    @cached_property
    def _minders(self) -> dict[tuple[str, int], list[Duty]]:
        minders = defaultdict(list)
        for duty in self.duties:
            for machine in dict.fromkeys(duty.machines):
                minders[machine, duty.shift].append(duty)
        return dict(minders)

    def minders(self, machine: str, shift: int) -> list[Duty]:
        """The people at a machine in a shift."""
        return self._minders.get((machine, shift), [])

    def next_machines(self, run: Run) -> list[str]:
        """Where an operation's work goes next."""
        return self._next_machines.get((run.job.name, run.step), [])

    @cached_property
    def _next_machines(self) -> dict[tuple[str, int], list[str]]:
        following: dict[tuple[str, int], list[str]] = {}
        for before, after in self.shop.precedences:
            machines = following.setdefault((self.runs[before].job.name, self.runs[before].step), [])
            if self.runs[after].machine not in machines:
                machines.append(self.runs[after].machine)
        return following

    @cached_property
    def machine_loads(self) -> list[MachineLoad]:
        """How busy each machine is."""
        return machine_loads(self.shop, self.machines, self.span)

    @cached_property
    def skill_loads(self) -> list[SkillLoad]:
        """How busy each skill is."""
        return skill_loads(self.shop, self.runs, self.duties, self.span)

    @cached_property
    def waits(self) -> dict[str, list[Wait]]:
        """What each late order waited for; and likewise each part that it waited for."""
        waits: dict[str, list[Wait]] = {}
        if not self.late:
            return waits
        finder = WaitFinder(self.shop, self.runs, self.plan.assignments, self._demands)
        names = [order.name for order in self.late]
        for name in names:
            if name not in waits:
                waits[name] = finder.waits(name)
                names += [wait.subject for wait in waits[name] if wait.cause is Cause.PARTS]
        return waits

    @cached_property
    def _waited(self) -> Counter[tuple[bool, str]]:
        waited: Counter[tuple[bool, str]] = Counter()
        for waits in self.waits.values():
            for wait in waits:
                if wait.cause in (Cause.MACHINE, Cause.DOWN, Cause.SKILL):
                    waited[wait.cause is Cause.SKILL, wait.subject] += wait.length
        return waited

    def waited_for(self, load: MachineLoad | SkillLoad) -> int:
        """The open time for which late orders, and the parts that held them up, waited for a machine or a skill."""
        return self._waited[isinstance(load, SkillLoad), load.name]

    @cached_property
    def bottleneck(self) -> Bottleneck | None:
        """The bottleneck, if there is any work."""
        loads: list[MachineLoad | SkillLoad] = [*self.machine_loads, *self.skill_loads]
        load = max((load for load in loads if load.share), key=lambda x: (self.waited_for(x), x.share), default=None)
        return Bottleneck(load, self.waited_for(load)) if load else None
