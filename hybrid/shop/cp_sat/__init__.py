"""The `cp-sat` method: OR-Tools on the whole shop, or on one span of time after another where that is too large."""

from hybrid.shop.cp_sat.method import CpSat

__all__ = ["CpSat"]
