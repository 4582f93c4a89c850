import logging
import math
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from tests.support.paths import COMMAND

# Before the product is imported: a stray index in compiled code then stops the tests, and cannot pass by luck.
os.environ.setdefault("HYBRID_CHECK_BOUNDS", "1")

# A shell starts a background job with SIGINT ignored, and Python then leaves it so, here and in every child.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    from hybrid.kinds import all_libraries
    from hybrid.search.budget import Budget
    from hybrid.search.compiling import compile_within

    libraries = all_libraries()
    assert compile_within(libraries, Budget(math.inf)), "\n".join(str(each.error) for each in libraries if each.error)


@pytest.fixture
def run(tmp_path):
    """The `hybrid` command, in an empty folder."""

    def command(*arguments, **environment):
        words, env = [*COMMAND, *map(str, arguments)], os.environ | environment
        done = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True, check=False)
        assert "Traceback" not in done.stderr
        return done

    return command


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """Like `run`, but in this process, which saves loading Python and the solvers for each command."""
    from hybrid.cli import app, watching

    monkeypatch.chdir(tmp_path)
    log = logging.getLogger("hybrid")

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["hybrid", *map(str, arguments)])
        monkeypatch.setattr(watching, "STARTED", time.monotonic())
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        log_handlers, level = list(log.handlers), log.level
        try:
            with pytest.raises(SystemExit) as ending:
                app.run()
        finally:
            log.handlers = log_handlers
            log.setLevel(level)
            for number, handler in handlers.items():
                signal.signal(number, handler)
        out, err = capsys.readouterr()
        return SimpleNamespace(returncode=ending.value.code, stdout=out, stderr=err)

    return command
