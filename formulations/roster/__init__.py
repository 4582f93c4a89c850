"""The roster: one row of seven days for each employee, the rows forming one cycle."""
