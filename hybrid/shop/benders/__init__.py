"""Benders decomposition: the kernel schedules the machines, and the timetable LP evaluates each schedule."""
