"""The tour: fixed tasks over one or more weeks, shared fairly among the employees."""
