"""What the command lets a user choose, and the workbench's own constants."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_state_path


def state_folder() -> Path:
    """Where work is kept between runs: in `HYBRID_STATE` if that is set, and else in the user's state folder."""
    return Path(os.environ.get("HYBRID_STATE") or user_state_path("hybrid")) / "workbench"


@dataclass(frozen=True, kw_only=True)
class Options:
    """How files are read and how searches run."""

    time_limit: float = 60.0
    """The seconds for a first plan, for optimising again, and for a front."""

    replan_limit: float = 10.0
    """The seconds for re-planning after a change."""

    threads: int | None = None
    seed: int = 0
    kind: str | None = None
    encoding: str | None = None
    instance: str | None = None
    folder: Path = field(default_factory=state_folder)


@dataclass(frozen=True)
class WorkbenchParams:
    """How much is kept, and how often things are looked at."""

    most_steps: int = 200
    """The steps that can be undone."""

    most_scenarios: int = 50

    explain_seconds: float = 20.0
    """The longest search for a conflict and its repairs."""

    tick_seconds: float = 0.25
    """Between two looks at the file and at the open tabs."""

    event_seconds: float = 0.03
    """Between two looks for news to send to a tab."""

    unattended_seconds: float = 3.0
    """How long a search goes on after the last tab has closed. A reload takes less."""

    largest_action: int = 64 * 2**10
    """The bytes in a request other than an upload."""


PARAMS = WorkbenchParams()
