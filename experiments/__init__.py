"""Benchmarks, and the papers' experiments. Run a module with `python -m experiments.NAME --help`."""
