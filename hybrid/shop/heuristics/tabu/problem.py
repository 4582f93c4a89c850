"""What the tabu search needs of a classical job shop or of a flexible network."""

from typing import NamedTuple

import numpy as np

from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.network import Network
from hybrid.native import Ints


class TabuProblem(NamedTuple):
    """Operations with windows, precedences and modes. Downtime is operations that cannot move, after the real ones."""

    real_count: int
    job: Ints
    rank: Ints  # in a topological order
    release: Ints
    latest_start: Ints
    latest_end: Ints
    arcs: Ints  # rows of (before, after, delay)
    mode_operation: Ints  # the modes of one operation stand together
    mode_machine: Ints
    mode_duration: Ints


def of_job_shop(job_shop: JobShop) -> TabuProblem:
    """Each operation has one mode."""
    machine, start, end = job_shop.downtime.T
    operations = np.arange(len(job_shop) + len(start))
    return TabuProblem(
        real_count=len(job_shop),
        job=np.concatenate([job_shop.job, operations[len(job_shop) :]]),
        rank=operations,
        release=np.concatenate([job_shop.earliest, start]),
        latest_start=np.concatenate([job_shop.latest, start]),
        latest_end=np.concatenate([job_shop.latest + job_shop.duration, end]),
        arcs=np.column_stack([job_shop.chained, job_shop.chained + 1, np.zeros_like(job_shop.chained)]),
        mode_operation=operations,
        mode_machine=np.concatenate([job_shop.machine, machine]),
        mode_duration=np.concatenate([job_shop.duration, end - start]),
    )


def of_network(network: Network) -> TabuProblem:
    """Its usable modes, in order. It must have room, and its crew, set-ups and closed time are left out."""
    modes, windows = network.modes, network.windows
    return TabuProblem(
        real_count=len(network),
        job=network.job,
        rank=np.argsort(network.order),
        release=windows.earliest_start,
        latest_start=windows.latest_start,
        latest_end=windows.latest_end,
        arcs=network.arcs,
        mode_operation=modes.operation[windows.usable],
        mode_machine=modes.machine[windows.usable],
        mode_duration=modes.duration[windows.usable],
    )
