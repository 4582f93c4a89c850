"""How large a shop the kernel can hold whole."""

from formulations.core.errors import InputError
from formulations.shop.data.job_shop import JobShop

# It has a Boolean for each pair of operations on a machine, at about a kilobyte each.
MOST_PAIRS = 150_000

# About 20 jobs on 20 machines. Beyond that, time is better spent on neighbourhoods than on a proof of the cost.
PROVABLE_PAIRS = 4000

# About 17 jobs on 10 machines. Up to that, the proof of the cost comes first.
LIKELY_PROVEN_PAIRS = 1400


def require_kernel_size(job_shop: JobShop) -> None:
    if job_shop.pair_count > MOST_PAIRS:
        raise InputError(
            f"this shop has {job_shop.pair_count} pairs of operations that share a machine, "
            f"and only the methods auto and cp-sat take more than {MOST_PAIRS}"
        )
