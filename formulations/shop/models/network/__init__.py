"""The kernel's model of any shop's network: the Benders master of `auto`.

`operations.py` has the variables and precedences, `machines.py` the order on each machine, `staffing.py` the open time
and the people, and `redundant.py` the redundant bounds. `master.py` puts them together under the objectives.
"""
