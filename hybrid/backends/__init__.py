"""Runs models in OR-Tools and SCIP within a time budget."""
