"""Several searches on one stage, over any number of threads."""

import threading
from collections import deque
from collections.abc import Generator, Iterable

from hybrid.search.stage import Stage

# A search yields between short turns of work. It may yield another search, which joins the portfolio.
Search = Generator["Search | None", None, None]

_MOST_THREADS = 16


def run_portfolio(stage: Stage, searches: Iterable[Search]) -> None:
    """Give the searches turns in rotation until they or the stage end. One thread makes it repeatable."""
    _Portfolio(stage, searches).run()


class _Portfolio:
    def __init__(self, stage: Stage, searches: Iterable[Search]) -> None:
        self._stage, self._waiting = stage, deque(searches)
        self._running = 0
        self._changed = threading.Condition()
        self._errors: list[BaseException] = []

    def run(self) -> None:
        helpers = [
            threading.Thread(target=self._work) for _ in range(min(self._stage.budget.threads, _MOST_THREADS) - 1)
        ]
        for helper in helpers:
            helper.start()
        self._work()
        for helper in helpers:
            helper.join()
        for search in self._waiting:
            search.close()
        if self._errors:
            raise self._errors[0]

    def _work(self) -> None:
        while search := self._take():
            onward: list[Search] = []
            try:
                newcomer = next(search)
                onward = [newcomer, search] if newcomer else [search]
            except StopIteration:
                pass
            except BaseException as error:  # noqa: BLE001 - `run` raises it once every thread has stopped
                self._errors.append(error)
                self._stage.abandon()
            with self._changed:
                self._waiting += onward
                self._running -= 1
                self._changed.notify_all()

    def _take(self) -> Search | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._running)
            if not self._waiting or not self._stage.remaining:
                return None
            self._running += 1
            return self._waiting.popleft()
