"""Random shops: the series of Artigues et al., and machine shops with an order book."""

from collections.abc import Collection, Mapping

from formulations.core.errors import Fault, InputError, unknown
from formulations.shop.problem import Shop
from hybrid.shop.generator import classical, machine_shop

_LARGEST_SIZE = 10_000


def generate(preset: str | None = None, *, seed: int = 0, **sizes: int | None) -> Shop:
    """A random shop that has a plan. The same arguments give the same shop.

    `preset` is a series of the paper's Table 3: ejs, ejs8x8, ejs10x10 or ejs6x4x2x2. `sizes` override it: jobs,
    machines, employees, extras, shifts, shift_length, skills, max_duration, activities, max_activities and
    max_people. With no preset, the crew and the horizon are made to fit the jobs and machines.

    The preset machine-shop has a calendar, due dates and every other feature of a real shop; machine-shop-plain
    lacks the set-ups, assemblies, waits and pools. Their sizes are jobs, machines, employees and extras.
    """
    given = {name: size for name, size in sizes.items() if size is not None}
    if preset in machine_shop.PRESETS:
        _require_valid(preset, given, machine_shop.SIZES)
        return machine_shop.generate(seed, given, full=machine_shop.PRESETS[preset])
    _require_valid(preset, given, classical.SIZES)
    return classical.generate(preset, seed, given)


def _require_valid(preset: str | None, sizes: Mapping[str, int], known: Collection[str]) -> None:
    faults = []
    presets = [*classical.PRESETS, *machine_shop.PRESETS]
    if preset is not None and preset not in presets:
        faults.append(Fault("", unknown("preset", preset, presets)))
    for name, size in sizes.items():
        least = 0 if name == "extras" else 1
        if name not in classical.SIZES:
            faults.append(Fault("", unknown("size", name, known)))
        elif name not in known:
            faults.append(Fault(name, f"{preset} has only these sizes: {', '.join(known)}"))
        elif not isinstance(size, int) or not least <= size <= _LARGEST_SIZE:
            faults.append(Fault(name, f"must be a whole number from {least} to {_LARGEST_SIZE}, not {size}"))
    if faults:
        raise InputError(*faults)
