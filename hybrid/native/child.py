"""Runs a step of compiling in a child process, which a time limit can stop and whose crash is only an error."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

_POLL_SECONDS = 0.05
_CREATE_NEW_PROCESS_GROUP, _CREATE_NO_WINDOW = 0x200, 0x8000000  # `subprocess` has these only on Windows


class BuildError(RuntimeError):
    """The machine code could not be built or loaded. `cause` says why in one line, and the message in full."""

    def __init__(self, cause: str, details: str = "") -> None:
        super().__init__(f"{cause}\n{details}".strip())
        self.cause = cause


def run_module(module: str, arguments: Sequence[str], given: bytes, should_stop: Callable[[], bool]) -> bytes | None:
    """What `python -m MODULE` writes to its standard output, or None if it was stopped first."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0"}
    try:
        # Files and not pipes, so that the child never waits for us, nor we for it.
        with ExitStack() as stack:
            stdin, stdout, stderr = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(3))
            stdin.write(given)
            stdin.seek(0)
            child = subprocess.Popen(command, env=environment, stdin=stdin, stdout=stdout, stderr=stderr, **_apart())
            status = _wait(child, should_stop)
            stdout.seek(0)
            stderr.seek(0)
            output, messages = stdout.read(), stderr.read().decode(errors="replace")
    except OSError as error:
        raise BuildError(f"the compiler cannot be started: {error}") from error
    if status:
        errors = re.findall(r"^(?:[\w.]*(?:Error|Exception)|LLVM ERROR)\b.*", messages, re.MULTILINE)
        raise BuildError(errors[-1].strip() if errors else f"the compiler ended with status {status}", messages)
    return None if status is None else output


def _apart() -> dict[str, Any]:
    """Options that keep the terminal's Ctrl-C from the child, so that it ends only when we stop it."""
    if sys.platform == "win32":
        return {"creationflags": _CREATE_NEW_PROCESS_GROUP | _CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _wait(child: "subprocess.Popen[bytes]", should_stop: Callable[[], bool]) -> int | None:
    try:
        while not should_stop():
            try:
                return child.wait(_POLL_SECONDS)
            except subprocess.TimeoutExpired:
                continue
        return None
    finally:
        child.kill()
        child.wait()
