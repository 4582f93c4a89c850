"""`hybrid open` as a process."""

import os
import signal
import subprocess

import pytest

import hybrid
from hybrid.cli.workbench import open_workbench
from tests.support.paths import COMMAND
from tests.support.workbench import PATIENCE, Client


def test_the_command_prints_its_address_and_ends_on_ctrl_c(run, shop_file, tmp_path):
    state = {"HYBRID_STATE": str(tmp_path / "state")}
    words = [*COMMAND, "open", shop_file, "--no-browser", "--threads", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, env=os.environ | state, text=True, **pipes) as process:
        try:
            client = Client(process.stdout.readline().strip())
            assert client.settled()["hasPlan"]
            refused = run("open", "--port", client.port, "--no-browser", **state)
            tab = client.connect()
            tab.request("GET", "/events", headers={"Cookie": client.cookie})
            tab.getresponse().readline()
        finally:
            process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=PATIENCE)
    tab.close()
    assert (process.returncode, output, len(errors.splitlines())) == (0, "", 1)
    assert refused.returncode == 2 and f"--port: cannot listen on {client.port}" in refused.stderr


def test_a_missing_file_is_refused_before_anything_is_served(tmp_path):
    with pytest.raises(hybrid.InputError, match=r"nothing\.xlsx: cannot read it"):
        open_workbench(tmp_path / "nothing.xlsx", no_browser=True)
