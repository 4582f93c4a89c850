"""Starts and stops the searches for a history's current version, and puts their answers into it."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from hybrid import Explanation, Front, InputError, Progress, Result
from hybrid.workbench import searches
from hybrid.workbench.history import History
from hybrid.workbench.params import PARAMS, Options
from hybrid.workbench.searcher import Purpose, Search, Searcher
from hybrid.workbench.versions import Version

_UNFINISHED = "unfinished"  # a note: the key of the step whose search is to go on
_log = logging.getLogger("hybrid")

Changing = Callable[[], AbstractContextManager[None]]  # a block that holds the lock, and after which tabs are told


class Planner:
    """At most one search counts at a time. Whatever an abandoned one still reports is ignored.

    The public methods are called with the lock held.
    """

    def __init__(self, history: History, options: Options, changing: Changing) -> None:
        self.search: Search | None = None
        self.front: Front[Any] | None = None  # of the current version's problem
        self.failure = ""  # why the last search gave no answer
        self._history = history
        self._options = options
        self._changing = changing
        self._is_paused = False
        self._searcher = Searcher()

    def plan(self, fallback: Result[Any] | None = None) -> None:
        """Search for the current version's plan. `fallback` is the answer if the search finds none."""
        if self._history.current.origin == "replan":
            self._start("replan", self._options.replan_limit, partial(_or_else, fallback, searches.replan))
        else:
            self._start("solve", self._options.time_limit, partial(_or_else, fallback, searches.solve))
            self._history.notes[_UNFINISHED] = self._history.step.key
            self._history.amend(is_rough=True)

    def explain(self, *, with_laws: bool = False) -> None:
        """Search for the reason why the current version has no plan."""
        limit = min(self._options.time_limit, PARAMS.explain_seconds)
        self._start("explain", limit, partial(searches.explain, with_laws=with_laws))

    def explore(self) -> None:
        """Search for the current version's front."""
        self._start("front", self._options.time_limit, searches.front)
        self.front = None

    def resume(self) -> None:
        """Start whatever search the current version still lacks."""
        if self._history.is_empty or (self.search and not self._is_paused):
            return
        version = self._history.current
        result = version.result
        is_unfinished = self._history.notes.get(_UNFINISHED) == self._history.step.key
        if result is None or is_unfinished or (result.interrupted and not result.plan):
            self.plan()
        elif not (result.plan or version.explanation):
            self.explain()

    def stop(self) -> None:
        """End the search, and keep what it has found."""
        if self.search:
            self.search.stop.set()

    def pause(self) -> None:
        """Like `stop`, but `resume` takes a search for a first or a better plan up again."""
        self._is_paused = True
        self.stop()

    def abandon(self) -> None:
        """End the search at once. The current version keeps the last plan that it was given."""
        self.failure = ""
        self._history.notes.pop(_UNFINISHED, None)
        if self.search:
            self.stop()
            self.search = None
            self._history.save()

    def wait(self, seconds: float | None = None) -> bool:
        """Wait, without the lock, until no search runs, and say whether that is so."""
        return self._searcher.wait(seconds)

    def close(self) -> None:
        """Wait, without the lock, for a search that has been stopped."""
        self._searcher.close()

    def _start(self, purpose: Purpose, time_limit: float, call: Callable[..., Any]) -> None:
        self.abandon()
        self._is_paused = False
        self.search = Search(purpose, time_limit)
        self._searcher.submit(partial(self._run, self.search, self._history.current, call))

    def _run(self, search: Search, version: Version, call: Callable[..., Any]) -> None:
        settings: dict[str, Any] = {
            "time_limit": search.time_limit,
            "threads": self._options.threads,
            "seed": self._options.seed,
            "stop": search.stop,
        }
        if search.purpose != "explain":
            settings |= {"progress": partial(self._take_progress, search), "on_plan": partial(self._take_plan, search)}
        try:
            self._finish(search, call(version, **settings))
        except InputError as error:
            self._fail(search, str(error))
        except Exception as error:  # noqa: BLE001 - the planner's work must outlive a fault of ours
            cause = f"{type(error).__name__}: {error}"
            _log.error("The search failed. %s", cause)
            self._fail(search, cause)

    def _take_progress(self, search: Search, progress: Progress) -> None:
        search.progress = search.progress | {progress.objective: progress}  # without the lock: a solver is waiting

    def _take_plan(self, search: Search, result: Result[Any]) -> None:
        with self._changing():
            if search is not self.search:
                return
            if search.purpose == "front":
                self.front = searches.front_with(self.front, result, self._history.current)
                return
            is_first = self._history.current.planned is None
            self._history.amend(result=result, explanation=None)
            if is_first:
                self._history.save()

    def _finish(self, search: Search, answer: Result[Any] | Front[Any] | Explanation[Any]) -> None:
        with self._changing():
            if search is not self.search:
                return
            if isinstance(answer, Front):
                self.front = answer
            elif isinstance(answer, Explanation):
                self._history.amend(explanation=answer)
            else:
                is_rough = answer.interrupted if search.purpose == "solve" else self._history.current.is_rough
                self._history.amend(result=answer, explanation=None, is_rough=is_rough)
            self._end()
            if isinstance(answer, Result) and not (answer.plan or search.stop.is_set()):
                self.explain()

    def _fail(self, search: Search, cause: str) -> None:
        with self._changing():
            if search is self.search:
                self._end()
                self.failure = cause

    def _end(self) -> None:
        self.search = None
        if not self._is_paused:
            self._history.notes.pop(_UNFINISHED, None)
        self._history.save()


def _or_else(
    fallback: Result[Any] | None, solve: Callable[..., Result[Any]], version: Version, **settings: Any
) -> Result[Any]:
    result = solve(version, **settings)
    return result if result.plan else fallback or result
