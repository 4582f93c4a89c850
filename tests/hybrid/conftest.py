import logging
import signal
import sys
import time
from types import SimpleNamespace

import pytest

from hybrid.cli import app, watching


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """Like `run`, but in this process, which saves loading Python and the solvers for each command."""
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
