"""A Dask cluster: one that exists, or one started here that listens on loopback only."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import Any

import hybrid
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
    """The `distributed` module, or an error that says how to install it."""
    try:
        import distributed
    except ImportError:
        raise InputError("batches run on Dask, which is an extra: pip install 'hybrid-scheduling[cluster]'") from None
    return distributed


@contextmanager
def connected(address: str | None, workers: int) -> Iterator[Any]:
    """A client of the scheduler at this address, or with None of a new cluster of that many workers."""
    distributed = require_dask()
    import dask

    is_foreign = address is not None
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
                local_directory=stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)),
            )
            address = stack.enter_context(local).scheduler_address
        try:
            client = distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except (OSError, TypeError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        stack.enter_context(_closing(client))
        if is_foreign:
            _require_same_release(client)
        yield client


@contextmanager
def _closing(client: Any) -> Iterator[None]:
    """Close the client afterwards. Dask logs tracebacks once its scheduler is gone, where one message is enough."""

    def is_connected(_: logging.LogRecord) -> bool:
        return bool(client.status == "running")

    log = logging.getLogger("distributed.client")
    log.addFilter(is_connected)
    try:
        yield
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECTING_SECONDS)
        log.removeFilter(is_connected)


def _require_same_release(client: Any) -> None:
    """Another release may read a problem differently, or not at all."""

    def release() -> str:
        """A local function travels by value, so a worker need not have it."""
        return str(import_module("hybrid").__version__)

    with watching_for_loss(client):
        releases = client.run(release, on_error="return")
    faults = [
        f"the worker at {address} has hybrid {found}, and this is {hybrid.__version__}"
        if isinstance(found, str)
        else f"the worker at {address} cannot import hybrid: {found}"
        for address, found in releases.items()
        if found != hybrid.__version__
    ]
    if faults:
        raise InputError(*faults, "install the same release on every worker")


def require_connection(client: Any) -> None:
    """Raise if the client has lost its scheduler, which takes all jobs in progress with it."""
    if client.status != "running":
        raise _lost()


@contextmanager
def watching_for_loss(client: Any) -> Iterator[None]:
    """Explain any error in the block that comes of a lost scheduler."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if isinstance(error, OSError) or client.status != "running":
            raise _lost() from error
        raise


def _lost() -> InputError:
    return InputError("the Dask scheduler was lost. The answers so far are kept: run the same batch again to go on")
