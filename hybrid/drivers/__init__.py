"""Drivers, written once for all kinds. Each breaks its question into stages: one objective under caps."""
