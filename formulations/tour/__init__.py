"""The tour: a week of fixed tasks, shared fairly."""
