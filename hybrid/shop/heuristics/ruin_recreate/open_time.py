"""A machine's open time and its set-ups, for compiled code."""

from hybrid.native import compiled
from hybrid.shop.heuristics.ruin_recreate.state import NONE, Machines, Search


@compiled
def stretch_after(machines: Machines, machine: int, time: int) -> int:
    """The first of a machine's stretches that closes after this time, or one past its last."""
    low = machines.first_stretch[machine]
    high = machines.end_stretch[machine]
    while low < high:
        middle = (low + high) >> 1
        if machines.closes[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def latest_begin(machines: Machines, machine: int, end: int, work: int) -> int:
    """The last time from which this much open time lies before `end`. It is negative if there is too little."""
    if not work:
        return end
    stretch = min(stretch_after(machines, machine, end), machines.end_stretch[machine] - 1)
    while stretch >= machines.first_stretch[machine]:
        stop = min(end, machines.closes[stretch])
        if stop - machines.opens[stretch] >= work:
            return stop - work
        work -= max(0, stop - machines.opens[stretch])
        stretch -= 1
    return -work


@compiled
def setup_for(s: Search, before: int, operation: int, mode: int) -> int:
    """The set-up that an operation needs in this mode, after another on the machine or after NONE."""
    machines = s.machines
    if not machines.class_count:
        return 0
    if before == NONE:
        return s.modes.first_setup[mode]
    row = s.modes.machine[mode] * machines.class_count + s.operations.family_class[before]
    if s.operations.family[before] == s.operations.family[operation]:
        return machines.repeat[row]
    return machines.change[row * machines.class_count + s.operations.family_class[operation]]


@compiled
def last_starting_before(s: Search, machine: int, time: int) -> int:
    """The last operation on a machine that starts before this time, or NONE."""
    plan = s.plan
    found = s.machines.near[machine]
    mode = plan.mode[found]
    if mode == NONE or s.modes.machine[mode] != machine or not s.modes.duration[mode]:
        found = plan.first_on[machine]
    while found != NONE and plan.after[found] != NONE and plan.start[plan.after[found]] < time:
        found = plan.after[found]
    while found != NONE and plan.start[found] >= time:
        found = plan.before[found]
    if found != NONE:
        s.machines.near[machine] = found
    return found


@compiled
def next_on(s: Search, machine: int, operation: int) -> int:
    """The operation after this one on its machine; after NONE, the first."""
    return s.plan.first_on[machine] if operation == NONE else s.plan.after[operation]
