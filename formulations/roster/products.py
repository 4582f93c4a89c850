"""Products of a network with a counter, for the rules that its weekdays alone cannot express."""

from collections.abc import Sequence

from formulations.core.week import SUNDAY
from formulations.roster.network import NO_NODE, Arc, Network, Numbering, require_room


def with_days_per_week(network: Network, off: int, bounds: Sequence[int]) -> Network:
    """Count in each node the days worked since Monday, and keep only the arcs that end a week within the bounds.

    The count restarts each Monday, so it is right all along any closed walk. The pools are shared.
    """
    nodes = Numbering()
    arcs = []
    for arc in network.arcs:
        for before in range(min(arc.first_day, bounds[1]) + 1):
            after = _worked_after(arc, before, off, bounds)
            if after is not None:
                arcs.append(arc._replace(tail=nodes[arc.tail, before], head=nodes[arc.head, after]))
    arcs = _without_dead_ends(arcs)
    require_room(len(arcs))
    return Network(arcs, network.fillings)


def _worked_after(arc: Arc, worked: int, off: int, bounds: Sequence[int]) -> int | None:
    """The days worked in the week of the arc's head, or None if some week cannot keep the bounds."""
    for day, symbol in enumerate(arc.days, arc.first_day):
        worked += symbol != off
        days_left = SUNDAY - day % 7
        if worked > bounds[1] or worked + days_left < bounds[0]:
            return None
        if not days_left:
            worked = 0
    return worked


def _without_dead_ends(arcs: list[Arc]) -> list[Arc]:
    while True:
        passable = {arc.tail for arc in arcs} & {arc.head for arc in arcs}
        kept = [arc for arc in arcs if arc.tail in passable and arc.head in passable]
        if len(kept) == len(arcs):
            return kept
        arcs = kept


def over_weeks(network: Network, weeks: int) -> Network:
    """Copy the network for each week of a period, so that a node knows its day of the period.

    An arc or a filling that passes a Sunday leads into the next week's copy.
    """
    require_room(weeks * (len(network.arcs) + len(network.fillings)))

    def copy_of(node: int, week: int) -> int:
        return NO_NODE if node == NO_NODE else node * weeks + week % weeks

    arcs = []
    fillings = []
    for week in range(weeks):
        for arc in network.arcs:
            day = 7 * week + arc.first_day
            last_week = (day + len(arc.days)) // 7
            tail, head = copy_of(arc.tail, week), copy_of(arc.head, last_week)
            arcs.append(arc._replace(tail=tail, head=head, first_day=day, pool=copy_of(arc.pool, last_week)))
        for filling in network.fillings:
            day = 7 * week + filling.first_day
            last_week = (day + len(filling.days)) // 7
            tail, head = copy_of(filling.tail, week), copy_of(filling.head, last_week)
            fillings.append(filling._replace(tail=tail, head=head, first_day=day))
    return Network(arcs, fillings)
