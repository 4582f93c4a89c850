import csv
import json
import logging
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from signal import SIG_IGN, SIGINT

import psutil
import pytest

import hybrid
from hybrid.batches import worker
from hybrid.roster import generate
from tests.support.paths import COMMAND, EXAMPLE, EXAMPLES
from tests.support.shops import workshop_data


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def written(folder, problems):
    folder.mkdir()
    for index, problem in enumerate(problems):
        hybrid.write(problem, folder / f"p{index}.json")
    return folder


@pytest.fixture(scope="module")
def in_process():
    """The flag for a cluster of threads, which need not load Python and the solvers again."""
    from distributed import LocalCluster

    listening = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    quiet = {"scheduler_kwargs": {"dashboard": False}, "memory_limit": 0, "silence_logs": logging.CRITICAL}
    with LocalCluster(processes=False, n_workers=1, threads_per_worker=2, **listening, **quiet) as local:
        yield "--cluster", local.scheduler_address


def test_a_bad_file_costs_only_itself_and_a_second_run_goes_on(call, tmp_path, in_process):
    folder = written(tmp_path / "in", map(hybrid.read, EXAMPLES.values()))
    (folder / "torn.json").write_text('{"kind": "shop"')
    (folder / "~$open.xlsx").write_text("Excel's lock on a workbook")
    first = call("batch", folder, "--out", "out", *in_process)
    assert (first.returncode, "5 jobs: 4 optimal, 1 error" in first.stdout) == (2, True)
    assert "the file ends too early" in summary(tmp_path / "out")[-1]["error"]
    answers = [tmp_path / "out" / f"p{index}.json" for index in range(4)]
    assert all(hybrid.check(hybrid.read(folder / path.name), hybrid.read_result(path)) for path in answers)

    stamps = [path.stat().st_mtime_ns for path in answers]
    hybrid.write(generate(), folder / "torn.json")
    hybrid.write(generate(), folder / "p0.json")
    assert call("batch", folder, "--out", "out", *in_process).returncode == 0
    assert [path.stat().st_mtime_ns == stamp for path, stamp in zip(answers, stamps, strict=True)] == [0, 1, 1, 1]
    assert hybrid.read_result(answers[0]).kind == "roster"


def test_a_grid_of_options(call, tmp_path, in_process):
    grid = ["--grid", "method=auto,decomposed", "--grid", "objective=makespan,makespan+cost"]
    done = call("batch", EXAMPLE, "--out", "out", "--json", *grid, *in_process)
    bounds = [job["figures"].get("cost bound") for job in json.loads(done.stdout)["jobs"]]
    assert bounds == [None, 3415, None, 3415]
    assert [row["method"] for row in summary(tmp_path / "out")] == ["auto", "auto", "decomposed", "decomposed"]


def test_it_replans_from_an_earlier_batch_and_keeps_notices(call, tmp_path, in_process):
    data = workshop_data()
    data["jobs"][1]["operations"][0] |= {"machine": "saw", "needs": {}}
    (tmp_path / "slip.json").write_text(json.dumps(data))
    call("batch", "slip.json", "--out", "old", *in_process)
    assert "would overwrite the plans" in call("batch", "slip.json", "--start-from", "old", "--out", "old").stderr
    flags = ["--start-from", "old", "--steady", "--freeze-until", "2 h", "--out", "new"]
    assert call("batch", "slip.json", *flags, *in_process).returncode == 0
    stored = json.loads((tmp_path / "new" / "slip.json").read_text())
    assert (stored["objectives"]["moves"], stored["changes"], len(stored["notices"])) == (0, {}, 1)
    assert summary(tmp_path / "new")[0]["notices"] == "1"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"command": "slove"}, "did you mean 'solve'"),
        ({"grid": {"sede": [1]}}, "did you mean 'seed'"),
        ({"grid": {"seed": [1, 1]}}, "given twice"),
        ({"out": EXAMPLE.parent}, "would overwrite this problem"),
        ({"workers": 0}, "workers: must be"),
    ],
)
def test_a_bad_argument_is_refused_before_any_work(tmp_path, arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.batch([EXAMPLE], **{"out": tmp_path} | arguments)


def test_without_process_groups_as_on_windows_a_worker_ignores_ctrl_c(monkeypatch):
    handlers = {}
    monkeypatch.delattr(os, "setpgid")
    monkeypatch.setattr(worker.signal, "signal", handlers.__setitem__)
    monkeypatch.setattr(worker.gc, "set_threshold", lambda _: None)
    worker.dask_setup(None)
    assert handlers == {SIGINT: SIG_IGN}


def test_the_message_for_a_missing_dask_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(hybrid.InputError, match=r"hybrid-scheduling\[cluster\]"):
        hybrid.batch([EXAMPLE], tmp_path)


def test_it_listens_on_loopback_and_a_signal_keeps_the_plans_and_leaves_no_process(tmp_path):
    problems = [generate(), hybrid.shop.generate(jobs=30, machines=10)]
    words = [*COMMAND, "batch", written(tmp_path / "in", problems), "--out", tmp_path / "out", "--workers", "2"]
    with psutil.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "1/2" in process.stderr.readline()
        family = process.children(recursive=True)
        sockets = [each for member in (process, *family) for each in member.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        while max(member.cpu_times().user for member in family) < 5:  # long enough for a first plan
            time.sleep(0.1)
        process.send_signal(SIGINT)
        _, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (130, False)
    assert all(left.status() == psutil.STATUS_ZOMBIE for left in psutil.wait_procs(family, timeout=5)[1])
    kept = hybrid.read_result(tmp_path / "out" / "p1.json")
    assert (kept.interrupted, hybrid.check(problems[1], kept).valid) == (True, True)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, its process, and its two workers, which see none of the batch's files."""
    (home := tmp_path / "elsewhere").mkdir()
    common = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    common += ["--scheduler-file", (card := home / "scheduler.json")]
    with ExitStack() as stack:

        def start(*words):
            command, nowhere = [sys.executable, "-m", "dask", *words, *common], subprocess.DEVNULL
            process = stack.enter_context(psutil.Popen(command, cwd=home, stdout=nowhere, stderr=nowhere))
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", home) for _ in range(2)]
        for _ in range(600):
            if card.exists() and card.read_text().endswith("}"):
                break
            time.sleep(0.1)
        yield json.loads(card.read_text())["address"], scheduler, workers


def test_a_dead_worker_of_a_real_cluster_loses_nothing(tmp_path, cluster):
    address, _, workers = cluster
    written(tmp_path / "in", (hybrid.shop.generate(jobs=20, machines=10, seed=seed) for seed in range(5)))
    words = [*COMMAND, "batch", "in", "--out", "out", "--cluster", address, "--time-limit", "1"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        for _ in range(2):
            assert "/5" in process.stderr.readline()
        max(workers, key=lambda worker: worker.cpu_times().user).kill()
        process.communicate()
    assert process.returncode == 0
    rows = summary(tmp_path / "out")
    assert len(rows) == 5
    for row in rows:
        result = hybrid.read_result(tmp_path / "out" / row["result"])
        assert hybrid.check(hybrid.read(tmp_path / row["problem"]), result).valid


def test_workers_of_another_release_and_a_lost_scheduler_each_get_a_clear_message(tmp_path, cluster, monkeypatch):
    address, scheduler, _ = cluster
    problems = written(tmp_path / "in", [generate(), hybrid.shop.generate(jobs=30, machines=10)])
    words = [*COMMAND, "batch", problems, "--out", tmp_path / "out", "--cluster", address]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "1/2" in process.stderr.readline()
        monkeypatch.setattr(hybrid, "__version__", "99")
        with pytest.raises(hybrid.InputError, match=r"the worker at .* has hybrid .*, and this is 99"):
            hybrid.batch([EXAMPLE], tmp_path / "other", cluster=address)
        scheduler.kill()
        _, errors = process.communicate()
    assert (process.returncode, "scheduler was lost" in errors, "Traceback" in errors) == (2, True, False), errors
    assert [row["status"] for row in summary(tmp_path / "out")] == ["optimal", "not run"]
