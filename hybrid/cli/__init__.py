"""The `hybrid` command."""

import gc
import os
import sys
import time

# The time limit counts from here.
STARTED = time.monotonic()

INTERRUPTED = 130


def main() -> None:
    """The entry point, which tunes the interpreter before anything large is imported."""
    # Nothing here multiplies matrices, and starting BLAS's threads slows every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would look through every installed package for plugins, and the command uses none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Imports make objects that live to the end: looking through them for garbage, then or at exit, is lost time.
    gc.set_threshold(400_000)
    # A thread that comes back from compiled code should not wait long for one that is running Python.
    sys.setswitchinterval(0.0005)
    try:
        from hybrid.cli.app import run

        run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()
