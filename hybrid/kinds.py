"""The kinds of problem. A new one is registered here."""

from importlib import import_module

from formulations.errors import Fault, InputError, unknown
from hybrid.drivers.kind import Kind
from hybrid.native import Library

NAMES = ("shop", "roster", "workload", "tour")


def kind_named(name: str, place: str = "") -> Kind:
    if name not in NAMES:
        raise InputError(Fault(place, unknown("kind", name, NAMES)))
    kind: Kind = import_module(f"hybrid.{name}.kind").KIND
    return kind


def all_libraries() -> list[Library]:
    entries = [entry for name in NAMES for entry in kind_named(name).methods.values()]
    return list({library: None for entry in entries for library in entry.libraries()})
