"""The compiled part of the kernel."""

from hybrid.kernel.engine import search
from hybrid.kernel.engine.library import LIBRARY

__all__ = ["LIBRARY", "search"]
