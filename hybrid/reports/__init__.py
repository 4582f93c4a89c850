"""Answers for people. Each kind has a module of its name, with `plan_lines` and `appointments`."""
