"""The kinds of problem. A new one is registered here."""

from formulations.core.errors import Fault, InputError, unknown
from hybrid.native import Library
from hybrid.search.kind import AnyKind

NAMES = ("shop", "roster", "workload", "tour")


def kind_named(name: str, place: str = "") -> AnyKind:
    """The kind's registration. Only that kind is imported, which keeps start-up quick."""
    match name:
        case "shop":
            from hybrid.shop.kind import SHOP

            return SHOP
        case "roster":
            from hybrid.roster.kind import ROSTER

            return ROSTER
        case "workload":
            from hybrid.workload.kind import WORKLOAD

            return WORKLOAD
        case "tour":
            from hybrid.tour.kind import TOUR

            return TOUR
    raise InputError(Fault(place, unknown("kind", name, NAMES)))


def all_libraries() -> list[Library]:
    """The compiled code of every method."""
    entries = [entry for name in NAMES for entry in kind_named(name).methods.values()]
    return list({library: None for entry in entries for library in entry.libraries()})
