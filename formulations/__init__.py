"""What is asked? For each kind: the problem and its plan as data, the rule checker, and the models."""
