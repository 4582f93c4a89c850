"""Plan production and people together, with constraint programming and LP relaxations.

The names listed here, and those of each kind's package such as `hybrid.shop`, are the public API.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from formulations.core.changes import PlanChanges
    from formulations.core.errors import InputError, Violation
    from formulations.core.notices import Notice
    from formulations.core.soft_constraints import Change
    from hybrid import roster, shop, tour, workload
    from hybrid.api.check import check
    from hybrid.api.compare import compare
    from hybrid.api.explain import explain
    from hybrid.api.front import front
    from hybrid.api.relax import relax
    from hybrid.api.solve import solve
    from hybrid.batches import BatchRow, batch
    from hybrid.explanations import Explanation, Repair
    from hybrid.files import read, read_result, write
    from hybrid.results import Comparison, Front, Progress, Relaxation, Result, Verdict, WeightedSum

__version__ = "0.2.0"

__all__ = [
    "BatchRow",
    "Change",
    "Comparison",
    "Explanation",
    "Front",
    "InputError",
    "Notice",
    "PlanChanges",
    "Progress",
    "Relaxation",
    "Repair",
    "Result",
    "Verdict",
    "Violation",
    "WeightedSum",
    "batch",
    "check",
    "compare",
    "explain",
    "front",
    "read",
    "read_result",
    "relax",
    "roster",
    "shop",
    "solve",
    "tour",
    "workload",
    "write",
]

# Names load on first use, so that `hybrid --help` does not wait for the solvers.
_HOMES = {
    "formulations.core.changes": ("PlanChanges",),
    "formulations.core.notices": ("Notice",),
    "formulations.core.errors": ("InputError", "Violation"),
    "hybrid.api.front": ("front",),
    "hybrid.api.relax": ("relax",),
    "hybrid.api.solve": ("solve",),
    "hybrid.batches": ("BatchRow", "batch"),
    "hybrid.api.check": ("check",),
    "hybrid.api.compare": ("compare",),
    "formulations.core.soft_constraints": ("Change",),
    "hybrid.api.explain": ("explain",),
    "hybrid.explanations": ("Explanation", "Repair"),
    "hybrid.files": ("read", "read_result", "write"),
    "hybrid.results": ("Comparison", "Front", "Progress", "Relaxation", "Result", "Verdict", "WeightedSum"),
}

logging.getLogger("hybrid").addHandler(logging.NullHandler())

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'hybrid' has no attribute {name!r}")
        home = next((module for module, names in _HOMES.items() if name in names), None)
        return getattr(import_module(home), name) if home else import_module(f"hybrid.{name}")

    def __dir__() -> list[str]:
        return __all__
