"""`batch`: keeps the cluster supplied with jobs, and stores each answer as it comes."""

import inspect
import json
import pickle
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import hybrid
from formulations.core.errors import InputError, unknown
from formulations.core.notices import Notice, notices_of, stored_notices
from formulations.core.records import whole_argument
from hybrid.api.settings import Settings, cores, kind_of, plan_in
from hybrid.batches import worker
from hybrid.batches.cluster import connected, require_connection, require_dask, watching_for_loss
from hybrid.batches.jobs import Job, earlier_result, fingerprint, finished, jobs_of
from hybrid.batches.summary import BatchRow, row_of, write_summary
from hybrid.files.atomic import make_folder, require_writable, write_files
from hybrid.files.json_text import format_json

_POLL_SECONDS = 0.1
_POLLS_AFTER_A_STOP = 100
_AHEAD = 12  # jobs handed out for each thread of the cluster


class _Task(NamedTuple):
    job: Job
    stamp: str
    data: dict[str, Any]
    arguments: dict[str, Any]
    notices: tuple[Notice, ...]  # they stay here, since a worker gets plain data


def batch(
    problems: Sequence[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    command: str = "solve",
    grid: Mapping[str, Sequence[Any]] | None = None,
    cluster: str | None = None,
    workers: int | None = None,
    kind: str | None = None,
    strict: bool = False,
    progress: Callable[[BatchRow, int], None] | None = None,
    stop: threading.Event | None = None,
    **arguments: Any,
) -> list[BatchRow]:
    """Run `solve`, `front`, `compare` or `explain` with these `arguments` on each problem and each point of the grid.

    Answers and `summary.csv` go to the folder `out`; what is there from the same job is not done again.
    `cluster` is a Dask scheduler's address; with none, `workers` processes are started. `progress` gets each row and
    the number of jobs. The `stop` event and Ctrl-C end the running jobs, which keep their best plans.
    `start_from` may be a file, or the folder of an earlier batch. `strict` fails each job whose files get a notice.
    """
    _check_arguments(command, {**arguments, **(grid or {})})
    require_dask()
    start = arguments.get("start_from")
    if isinstance(start, str | PathLike) and Path(start).resolve() == Path(out).resolve():
        raise InputError(
            "the new results would overwrite the plans to start from; choose another folder", source=str(out)
        )
    jobs = jobs_of([Path(path) for path in problems], grid or {}, folder := Path(out))
    count = min(cores(), len(jobs)) if workers is None else whole_argument("workers", workers, 1, 1024)
    make_folder(folder)
    require_writable(folder / "summary.csv")
    run = _Batch(jobs, command, {"threads": 1} | arguments, progress, stop or threading.Event())
    try:
        tasks = run.tasks(kind, strict=strict)
        if first := next(tasks, None):
            with connected(cluster, count) as client, watching_for_loss(client):
                run.hand_out(client, chain([first], tasks), _AHEAD)
                # A job can die of another's crash on the same worker, so each gets one more try alone.
                for task in run.take_killed():
                    run.hand_out(client, iter([task]), 1)
    finally:
        write_summary(list(run.rows.values()), folder / "summary.csv")
    return list(run.rows.values())


def _check_arguments(command: str, arguments: Mapping[str, Any]) -> None:
    if command not in worker.COMMANDS:
        raise InputError(unknown("command", command, worker.COMMANDS))
    own = [p.name for p in inspect.signature(getattr(hybrid, command)).parameters.values() if p.kind is p.KEYWORD_ONLY]
    known = [name for name in (*own, *Settings.__annotations__) if name not in ("progress", "on_plan", "stop")]
    if faults := [unknown(f"option of {command}", name, known) for name in arguments if name not in known]:
        raise InputError(*faults)


def _thread_count(client: Any) -> int:
    return max(1, sum(client.nthreads().values()))


class _Batch:
    def __init__(
        self,
        jobs: Sequence[Job],
        command: str,
        arguments: dict[str, Any],
        progress: Callable[[BatchRow, int], None] | None,
        stop: threading.Event,
    ) -> None:
        self._jobs, self._command, self._arguments, self._progress = jobs, command, arguments, progress
        self._stop, self._name, self._killed = stop, secrets.token_hex(8), list[_Task]()
        self.rows = {job.result: BatchRow(job.problem, job.varied, "not run") for job in jobs}

    def _record(self, job: Job, answer: Mapping[str, Any]) -> None:
        row = self.rows[job.result] = row_of(job, answer)
        if self._progress:
            self._progress(row, len(self._jobs))

    def tasks(self, kind: str | None, *, strict: bool) -> Iterator[_Task]:
        """Problems are read only as they are needed."""
        for job in self._jobs:
            try:
                task = self._task(job, kind, strict=strict)
            except InputError as error:
                self._record(job, {"error": "; ".join(error.lines)})
                continue
            if earlier := finished(job, task.stamp):
                self._record(job, earlier)
            else:
                yield task

    def _task(self, job: Job, kind: str | None, *, strict: bool) -> _Task:
        problem = hybrid.read(job.problem, kind=kind, strict=strict)
        data = problem.to_dict()
        arguments = self._arguments | dict(job.varied)
        start, plan = arguments.get("start_from"), None
        if isinstance(start, str | PathLike):
            start = hybrid.read_result(earlier_result(job, Path(start)), problem=problem, strict=strict)
        if start is not None:
            plan = arguments["start_from"] = plan_in(kind_of(problem), start, "start from")
        stamp = fingerprint(self._command, data, arguments | ({"start_from": plan.to_dict()} if plan else {}))
        return _Task(job, stamp, data, arguments, notices_of(problem, plan))

    def take_killed(self) -> list[_Task]:
        killed, self._killed = self._killed, []
        return killed

    def hand_out(self, client: Any, tasks: Iterator[_Task], ahead: int) -> None:
        """Jobs and answers travel a poll's worth at a time: one by one, Dask costs a third as much as a quick job."""
        running: dict[Any, _Task] = {}
        heading = hybrid.__version__, self._name, self._command
        most, polls = ahead * _thread_count(client), 0
        while polls < _POLLS_AFTER_A_STOP:
            try:
                if fresh := list(islice(tasks, 0 if self._stop.is_set() else max(0, most - len(running)))):
                    # Pickled here, or Dask would look inside.
                    calls = [pickle.dumps((*heading, task.data, task.arguments)) for task in fresh]
                    running.update(zip(client.map(worker.answer, calls, pure=False), fresh, strict=True))
                if not running:
                    return
                if self._stop.is_set() and (polls := polls + 1) == 1:
                    client.run(worker.stop_batch, self._name, on_error="ignore")
                time.sleep(_POLL_SECONDS)
                require_connection(client)
                if not self._collect(client, running):
                    with suppress(OSError):  # workers may have joined
                        most = ahead * _thread_count(client)
            except KeyboardInterrupt:
                self._stop.set()

    def _collect(self, client: Any, running: dict[Any, _Task]) -> bool:
        """False if no job has ended."""
        ended, texts = [future for future in running if future.done()], dict[Any, str]()
        if ended:
            with suppress(Exception):  # each is then asked alone
                texts = dict(zip(ended, client.gather(ended), strict=True))
        for future in ended:
            try:
                answer = json.loads(texts.get(future) or future.result())
            except Exception as error:  # noqa: BLE001 - whatever happened to one job must not end the others
                require_connection(client)
                if type(error).__name__ == "KilledWorker":
                    self._killed.append(running[future])
                answer = {"error": f"the job failed on its worker: {type(error).__name__}: {str(error)[:200]}"}
            self._store(running[future], answer)
            del running[future]
        return bool(ended)

    def _store(self, task: _Task, answer: dict[str, Any]) -> None:
        if answer.get("interrupted") and answer.get("status") == "unknown":
            return
        if "error" not in answer:
            answer |= stored_notices(task.notices)
            stamped = answer if answer.get("interrupted") else answer | {"batch": task.stamp}
            write_files({task.job.result: (format_json(stamped) + "\n").encode(errors="backslashreplace")})
        self._record(task.job, answer)
