"""The state that every tab shows: the file, the search, the figures, the edits and the scenarios."""

import time
from typing import Any

from formulations.core.wording import Wording
from hybrid.files.text import LARGEST_FILE
from hybrid.kinds import NAMES
from hybrid.workbench import searches
from hybrid.workbench.downloads import DOWNLOADS
from hybrid.workbench.edits.times import end_in
from hybrid.workbench.searcher import Search
from hybrid.workbench.session import Session
from hybrid.workbench.versions import Version
from hybrid.workbench.views.figures import figures
from hybrid.workbench.workbench import Workbench

_MOST_FAULTS = 200
_ACTIVITIES = {
    "solve": "Searching",
    "replan": "Re-planning",
    "explain": "Looking for the cause",
    "front": "Looking for trade-offs",
}
_PROVEN = {
    "solve": "Proven optimal",
    "replan": "Re-planned, with the fewest moves",
    "front": "A proven point of the front",
}
_UNPROVEN = {"solve": "Valid, not proven optimal", "replan": "Re-planned", "front": "A point of the front"}


def state(workbench: Workbench) -> dict[str, Any]:
    """The state as plain data. `scripts/types.ts` says what each field means."""
    session = workbench.opened
    return {
        "name": session.name if session else None,
        "isWatched": workbench.is_watching,
        "errors": workbench.errors[:_MOST_FAULTS],
        "trouble": session.store.trouble if session else "",
        "largestFile": LARGEST_FILE,
        "kinds": list(NAMES),
        "kept": [{"name": name, "isFile": name == workbench.file_name} for name in workbench.kept_names()],
        "work": _work(session) if session and not session.history.is_empty else None,
    }


def _work(session: Session) -> dict[str, Any]:
    history = session.history
    version = history.current
    problem = version.problem
    search = session.planner.search
    is_planning = search is not None and search.purpose in ("solve", "replan")
    until = version.frozen_until
    return {
        "kind": problem.kind,
        "step": history.step.key,
        "label": history.step.label,
        "undo": history.to_undo,
        "redo": history.to_redo,
        "search": _search(search) if search else None,
        "status": version.result.status if version.result else None,
        "verdict": _verdict(version),
        "reason": version.result.reason if version.result else None,
        "canOptimise": not (search.purpose == "solve" if search else _is_proven_best(version)),
        "isRough": version.is_rough and version.planned is not None and not is_planning,
        "hasPlan": version.planned is not None,
        "figures": figures(version, search.progress if search and is_planning else {}),
        "failure": session.planner.failure,
        "notices": session.notices[:_MOST_FAULTS],
        "dropped": session.dropped,
        "isBehindFile": session.is_behind_file,
        "edits": [edit.words for edit in version.edits],
        "frozenUntil": None if until is None else Wording(problem).time(end_in(problem, until)),
        "movesFirst": version.moves_first if searches.counts_moves(problem) else None,
        "hasFront": bool(searches.front_objectives(problem)),
        "values": _front_values(version),
        "scenarios": list(history.scenarios),
        "hasDates": problem.start_date is not None,
        "downloads": [
            {"what": what, "title": download.title}
            for what, download in DOWNLOADS.items()
            if version.planned or not download.is_plan
        ],
    }


def _search(search: Search) -> dict[str, Any]:
    return {
        "purpose": search.purpose,
        "activity": "Stopping" if search.stop.is_set() else _ACTIVITIES[search.purpose],
        "seconds": min(search.time_limit, round(time.monotonic() - search.began, 1)),
        "limit": search.time_limit,
    }


def _is_proven_best(version: Version) -> bool:
    return version.origin == "solve" and version.result is not None and version.result.status == "optimal"


def _front_values(version: Version) -> list[float] | None:
    """Where the plan lies on the front's axes."""
    if not version.planned:
        return None
    return [version.planned.result.objectives[name] for name in searches.front_objectives(version.problem)]


def _verdict(version: Version) -> str:
    """The status in a few words. A re-plan is called optimal only in its moves, which is what it minimises."""
    result = version.result
    if result is None:
        return "No plan yet"
    if result.status == "optimal":
        proven = _PROVEN[version.origin] + ", given the frozen past" * (version.frozen_until is not None)
        return proven if result.bounds else "Valid"
    if result.status == "feasible":
        return _UNPROVEN[version.origin]
    return "No plan keeps all the rules" if result.status == "infeasible" else "No plan found, and none ruled out"
