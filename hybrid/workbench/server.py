"""Serves a workbench on loopback, for as long as a block lasts."""

import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import uvicorn

from formulations.core.errors import Fault, InputError
from hybrid.workbench.guard import Guard
from hybrid.workbench.params import PARAMS, Options
from hybrid.workbench.routes import application
from hybrid.workbench.workbench import Workbench

_LOOPBACK = "127.0.0.1"
_PARTING_SECONDS = 2  # for requests that are under way at the end


class Served(NamedTuple):
    """A running workbench, and the address that lets its user in."""

    workbench: Workbench
    address: str


@contextmanager
def serving(path: Path | None, options: Options, port: int = 0) -> Iterator[Served]:
    """Open a file, or none, and serve it on a port, by default a free one. After the block all work is saved."""
    with ExitStack() as stack:
        listener = stack.enter_context(_listener(port))
        workbench = stack.enter_context(closing(Workbench(path, options)))
        number = listener.getsockname()[1]
        host = _LOOPBACK if number == 80 else f"{_LOOPBACK}:{number}"  # a browser leaves the default port out
        key = secrets.token_urlsafe(32)
        ending = threading.Event()
        config = uvicorn.Config(
            Guard(application(workbench, ending), host, key),
            http="h11",
            ws="none",
            loop="asyncio",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_PARTING_SECONDS,
        )
        server = uvicorn.Server(config)

        def watch() -> None:
            while not ending.wait(PARAMS.tick_seconds):
                workbench.tick()

        # Off the main thread, uvicorn leaves the signals to the command.
        threads = [threading.Thread(target=server.run, args=[[listener]]), threading.Thread(target=watch)]
        for thread in threads:
            thread.start()
            stack.callback(thread.join)
        try:
            yield Served(workbench, f"http://{host}/?key={key}")
        finally:
            ending.set()
            server.should_exit = True


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise InputError(Fault("--port", f"cannot listen on {port}: {cause}")) from None
    # Accepted sockets inherit this. Without it, a small answer waits for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
