"""What runs on a worker. Problems and answers travel as plain data, so no disk is shared."""

import gc
import json
import math
import os
import pickle
import signal
import threading
from collections import defaultdict
from contextlib import suppress
from typing import Any

import hybrid
from formulations.core.errors import InputError
from hybrid.api.settings import method_of
from hybrid.kinds import kind_named
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within

COMMANDS = ("solve", "front", "compare", "explain")

_stops: defaultdict[str, threading.Event] = defaultdict(threading.Event)  # by batch


def dask_setup(_: object) -> None:
    """For the workers that a batch starts itself. Ctrl-C must reach them only as a request to stop."""
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)
    else:  # Windows sends it to every process on the console
        with suppress(ValueError):  # only the main thread may set a handler
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)


def stop_batch(batch: str) -> None:
    """End this worker's jobs of one batch, each with its best plan."""
    _stops[batch].set()


def answer(call: bytes) -> str:
    """Run one job, and return its answer as JSON text, which Dask need not walk through."""
    release, *job = pickle.loads(call)
    if release != hybrid.__version__:  # this worker joined after the batch had looked
        return json.dumps({"error": f"its worker has hybrid {hybrid.__version__}, and not {release}"})
    return json.dumps(_answer(*job))


def _answer(batch: str, command: str, data: dict[str, Any], arguments: dict[str, Any]) -> dict[str, Any]:
    """The answer, or else only an `error`. Compiling does not count against the job's time."""
    stop, kind = _stops[batch], kind_named(data["kind"])
    if stop.is_set():
        return {"status": "unknown", "interrupted": True}
    try:
        compile_within(
            method_of(kind, {"method": arguments.get("method")})[1].libraries(), Budget(math.inf, stops=(stop,))
        )
        found = getattr(hybrid, command)(kind.problem.parse(data), stop=stop, **arguments).to_dict()
    except InputError as error:
        return {"error": "; ".join(error.lines)}
    return found | ({"interrupted": True} if stop.is_set() else {})
