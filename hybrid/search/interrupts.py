"""Ctrl-C as a request to stop searching, and not as the loss of the best plan."""

import threading
from collections.abc import Callable

from hybrid.search.budget import Budget

# On Windows, a thread that waits with no timeout never sees Ctrl-C.
_POLL_SECONDS = 0.1


def run_interruptibly(work: Callable[[], None], budget: Budget) -> None:
    """Do the work on another thread, so that Ctrl-C reaches this one, which then ends the budget and waits."""
    errors: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:  # noqa: BLE001 - raised again below
            errors.append(error)
        finally:
            done.set()

    def wait() -> None:
        while not done.wait(_POLL_SECONDS):
            pass

    worker = threading.Thread(target=guarded, name="hybrid", daemon=True)
    try:
        worker.start()
        wait()
    except BaseException as error:
        budget.interrupt()
        if worker.ident is not None:
            wait()
        if not isinstance(error, KeyboardInterrupt):
            raise
    if errors:
        raise errors[0]
