"""The public functions, one to a file, and what they share: the settings and the run."""
