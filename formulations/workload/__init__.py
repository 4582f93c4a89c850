"""The workload: a preemptive job shop with limits on each operator's work."""
