"""Several objectives at once: in order, as a weighted sum, or as a Pareto front."""
