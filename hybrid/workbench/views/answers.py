"""A front and an explanation on the workbench, where a click takes a point or makes a repair."""

from collections.abc import Iterator
from typing import Any

from formulations.core.records import Problem
from hybrid import Explanation, Front
from hybrid.reports import explanations
from hybrid.reports.layout import capitalised
from hybrid.reports.pages.front import choices
from hybrid.reports.pages.markup import Content, bullets, folded, joined, note, tag
from hybrid.workbench import searches

_MOST_CONFLICTS = 3
_MOST_CHANGES = 6  # named in a repair's sentence


def front(problem: Problem[Any], found: Front[Any]) -> dict[str, Any]:
    """The menu and the plot, and each point's values, by which it is taken."""
    values = [[point.objectives[name] for name in found.objective_names] for point in found.points]
    markup = choices(problem, found) if found.points else note("The search for trade-offs has found no plan.")
    return {"html": markup, "values": values, "isComplete": found.status == "optimal"}


def explanation(problem: Problem[Any], found: Explanation[Any]) -> dict[str, Any]:
    """The conflicts, a sentence for each repair, and whether more rules could be let to give."""
    sparing = explanations.sparing_repair(found)
    repairs = []
    for index, repair in enumerate(searches.repairs_in(found)):
        sentence = explanations.repair_sentence(found, repair, _MOST_CHANGES, problem)
        remarks = ["the smallest change" if repair.proven else "the smallest change found"] * (index == 0)
        remarks += ["keeps all absences and downtime"] * bool(sparing and index == sparing)
        repairs.append({"words": capitalised(sentence), "remark": ", ".join(remarks)})
    laws = [law.replace("_", " ") for law in searches.laws_of(problem) if law not in found.groups]
    return {"html": joined(_conflicts(found)), "repairs": repairs, "laws": laws if found.status != "feasible" else []}


def _conflicts(found: Explanation[Any]) -> Iterator[Content]:
    for index, conflict in enumerate(found.conflicts[:_MOST_CONFLICTS]):
        lines = list(explanations.conflict_lines(found, conflict))
        yield tag("h3", explanations.conflict_heading(found, index))
        yield bullets(lines)
        if len(lines) < len(conflict):
            yield folded("Every rule", bullets(found.rules.get(path, path) for path in conflict))
    if found.status == "feasible":
        yield tag("p", "A plan exists, but the search has not found it yet. Search again to give it more time.")
    elif found.repairable is False:
        yield tag("p", "No repair exists among the rules that may give.")
    elif not found.repairs:
        yield tag("p", "No repair was found in the time, and none is ruled out.")
