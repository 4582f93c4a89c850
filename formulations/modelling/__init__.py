"""Constraint programs and integer programs as plain data, for any solver to load."""
