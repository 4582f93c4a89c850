import pytest

import hybrid
from hybrid.workload import generate


def in_minutes(workload):
    data = workload.to_dict()
    for record in (*data["limits"], *(task for job in data["jobs"] for task in job["tasks"])):
        record.update({name: 60 * value for name, value in record.items() if name != "operator"})
    return workload.parse(data)


@pytest.mark.parametrize("seed", range(3))
def test_the_same_shop_in_minutes_is_solved_too_and_is_no_longer(seed):
    hours = generate(jobs=6, operators=4, seed=seed)
    coarse, fine = hybrid.solve(hours), hybrid.solve(in_minutes(hours))
    assert (coarse.status, fine.status) == ("optimal", "optimal")
    assert fine.objectives["makespan"] <= 60 * coarse.objectives["makespan"]


def test_the_iterative_method_activates_only_some_limits():
    workload = generate(jobs=5, operators=3, max_duration=20, global_density=0.4, local_density=0.1, seed=1)
    lazy, eager = (hybrid.solve(workload, method=method) for method in ("iterative", "all-limits"))
    assert lazy.bounds == eager.bounds == eager.objectives
    assert 0 < lazy.stats["active_limits"] < eager.stats["active_limits"]


def test_the_generator_is_repeatable_and_meets_its_density():
    workload = generate(global_density=0.4, horizon=1000, seed=5)
    assert workload == generate(global_density=0.4, horizon=1000, seed=5) != generate(global_density=0.4, horizon=1000)
    for operator in workload.operators:
        rest = sum(each.end - each.start - each.max_work for each in workload.limits if each.operator == operator)
        assert 400 <= rest < 600
