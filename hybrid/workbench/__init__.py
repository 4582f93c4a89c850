"""The workbench: a local web page on which a planner tries changes and sees each new plan. `hybrid open` serves it."""
