"""Answers in words, for the terminal. Each kind has a module of its name, with a `plan_lines`."""
