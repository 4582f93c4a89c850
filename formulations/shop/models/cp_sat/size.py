"""How large the model of a network would be, found without building it."""

from formulations.shop.data.network import Network

_ARCS_IN_A_PART = 3  # a part takes about as much memory as this many arcs of a machine's sequence


def size_of(network: Network) -> int:
    """An estimate in parts, where a part is an operation or a set-up in one stretch of a machine's open time."""
    windows, size = network.windows, 0
    for machine, modes in enumerate(network.on_machine):
        open_time, operations = network.open_time[machine], network.modes.operation[modes].tolist()
        spans = [(windows.earliest_start.item(i), windows.latest_end.item(i)) for i in operations]
        size += sum(len(open_time.overlapping(*span)) for span in spans)
        setups = network.setups
        if setups and (setups.change[machine].any() or setups.repeat[machine].any() or setups.first[modes].any()):
            size += sum(len(open_time.overlapping(0, end)) for _, end in spans) + len(modes) ** 2 // _ARCS_IN_A_PART
    return size
