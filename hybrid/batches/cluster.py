"""A Dask cluster: one that exists, or one started here that listens on loopback only."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import Any

from formulations.core.errors import InputError

_LOOPBACK = "127.0.0.1"
_CONNECTING_SECONDS = 10
_LOCAL = {
    "distributed.worker.profile.enabled": False,
    "distributed.worker.daemon": True,
    "distributed.comm.compression": None,
    "distributed.scheduler.worker-saturation": 6,  # quick jobs need not wait for the scheduler; idle workers steal
    "distributed.scheduler.work-stealing-interval": "200ms",
}


def require_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("batches run on Dask, which is an extra: pip install 'hybrid-scheduling[cluster]'") from None
    return distributed


@contextmanager
def connected(address: str | None, workers: int) -> Iterator[Any]:
    distributed = require_dask()
    import dask

    with ExitStack() as stack:
        if address is None:
            stack.enter_context(dask.config.set(_LOCAL))
            local = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                preload=["hybrid.batches.worker"],
                local_directory=stack.enter_context(TemporaryDirectory()),
            )
            address = stack.enter_context(local).scheduler_address
        try:
            client = distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except (OSError, TypeError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        stack.callback(client.close)
        yield client
