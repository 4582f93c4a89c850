"""The kernel's machine code."""

from formulations.modelling import literals
from hybrid.native import Library, compiled

LIBRARY = Library("hybrid.kernel.engine", usual_seconds=25)

for _function in (
    literals.minus,
    literals.at_least,
    literals.at_most,
    literals.term_of,
    literals.value_of,
    literals.negated,
    literals.on,
    literals.off,
):
    compiled(_function)
