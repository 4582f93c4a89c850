import pytest

import hybrid
from formulations.workload.tidying import tidied
from hybrid.workload import Workload, WorkloadPlan

DATA = {
    "jobs": [
        {"name": "Pump", "tasks": [{"operator": "Noor", "duration": 3}, {"operator": "Piet", "duration": 3}]},
        {"name": "Valve", "tasks": [{"operator": "Noor", "duration": 2}, {"operator": "Piet", "duration": 0}]},
    ],
    "limits": [{"operator": "Noor", "start": 0, "end": 6, "max_work": 4}],
    "rolling_limits": [{"operator": "Piet", "window": 3, "max_work": 2}],
}
PIECES = {"Pump": [[[0, 3]], [[3, 5], [6, 7]]], "Valve": [[[5, 7]], []]}


def verdict(**pieces):
    return hybrid.check(Workload.parse(DATA), WorkloadPlan.parse({"pieces": PIECES | pieces}))


def test_a_valid_plan():
    assert verdict().objectives == {"makespan": 7}


@pytest.mark.parametrize(
    ("pieces", "rule", "words"),
    [
        ({"Valve": [[[5, 7]]]}, "completeness", "Valve has 2 tasks, but pieces for 1"),
        ({"Valve": [[[7, 5]], []]}, "completeness", "no span of time"),
        ({"Valv": []}, "completeness", "did you mean 'Valve'"),
        ({"Valve": [[[6, 7]], []]}, "duration", "takes 2, but its pieces add up to 1"),
        ({"Pump": [[[0, 3]], [[2, 4], [6, 7]]]}, "precedence", "starts at 2, before"),
        ({"Valve": [[[2, 3], [6, 7]], []]}, "operator_overlap", "Noor works on Pump and Valve at once"),
        ({"Valve": [[[4, 6]], []]}, "limits", "Noor works 5 from 0 to 6, but may work 4"),
        ({"Pump": [[[0, 3]], [[3, 6]]]}, "rolling_limits", "Piet works 3 from 3 to 6"),
    ],
)
def test_each_rule_names_its_breach(pieces, rule, words):
    (breach,) = verdict(**pieces).violations
    assert (breach.rule.replace(" ", "_"), words in breach.message) == (rule, True)


def test_tidying_joins_the_pieces_that_no_rule_keeps_apart():
    split = {"Pump": [[[0, 1], [2, 4]], [[4, 6], [7, 8]]], "Valve": [[[1, 2], [6, 7]], []]}
    workload = Workload.parse(DATA)
    neat = tidied(workload, WorkloadPlan.parse({"pieces": split}))
    assert hybrid.check(workload, neat).objectives == {"makespan": 8}
    assert [len(task) for job in neat.pieces.values() for task in job] == [1, 2, 1, 0]


def test_tidying_moves_a_piece_past_another_to_where_there_is_room():
    jobs = [{"name": name, "tasks": [{"operator": "Rosa", "duration": 8 if name == "B" else 5}]} for name in "ABC"]
    workload = Workload.parse({"jobs": jobs, "rolling_limits": [{"operator": "Rosa", "window": 8, "max_work": 6}]})
    split = {"A": [[[0, 5]]], "B": [[[5, 6], [8, 14], [16, 17]]], "C": [[[20, 25]]]}
    neat = tidied(workload, WorkloadPlan.parse({"pieces": split}))
    assert (hybrid.check(workload, neat).valid, len(neat.pieces["B"][0])) == (True, 2)
