import pytest

import hybrid
from hybrid.shop import generate

SHOP = generate("ejs", seed=3)


@pytest.mark.parametrize("search", ["learning", "paper"])
@pytest.mark.parametrize("method", ["direct", "decomposed"])
def test_reduced_costs_filter_only_when_asked_to(method, search):
    shop = generate("ejs", seed=3, jobs=3 if search == "paper" else 4)
    on, off = (hybrid.solve(shop, method=method, search=search, reduced_costs=flag) for flag in (True, False))
    assert (on.status, on.objectives) == ("optimal", off.objectives)
    assert on.stats["values_filtered"] > 0 == off.stats["values_filtered"]
    assert 0 < on.stats["nodes"] < off.stats["nodes"]
    assert min(on.stats["lp_solves"], on.stats["fails"]) > 0


def test_cp_solves_no_lp():
    stats = hybrid.solve(generate("ejs", seed=3, jobs=2), method="cp").stats
    assert stats["lp_solves"] == stats["values_filtered"] == 0 < stats["nodes"]


def test_a_later_trigger_solves_more_lps_for_each_node():
    shop = generate("ejs", seed=3, jobs=3)
    settings = {"method": "decomposed", "search": "paper", "objective": "makespan", "caps": {"cost": 30}}
    runs = [hybrid.solve(shop, trigger=trigger, **settings).stats for trigger in ("demand", "assignment", "interval")]
    rates = [stats["lp_solves"] / stats["nodes"] for stats in runs]
    assert rates[0] <= rates[1] <= rates[2]
    assert rates[0] < rates[2]


def test_the_relaxations_name_their_columns_and_grow_stronger():
    best = hybrid.solve(SHOP).objectives
    direct, decomposed, staffed = (
        hybrid.relax(SHOP, formulation, caps={"makespan": best["makespan"]})
        for formulation in ("direct", "decomposed", "staffed")
    )
    assert direct.bound < decomposed.bound <= best["cost"]
    assert direct.bound < staffed.bound <= best["cost"]
    staff = {person.name: person for person in SHOP.employees}
    for relaxation, kinds in ((direct, {"demand"}), (decomposed, {"demand", "interval"}), (staffed, {"staffed"})):
        assert {label[0] for label in relaxation.solution} == {"works", *kinds}
        assert relaxation.solution.keys() == relaxation.reduced_costs.keys()
        works = [(label[1:], share) for label, share in relaxation.solution.items() if label[0] == "works"]
        assert sum(share * float(staff[who].cost(*slot)) for (who, *slot), share in works) == pytest.approx(
            relaxation.bound
        )
        assert max(relaxation.reduced_costs.values()) > 0
    assert hybrid.relax(SHOP, "direct", caps={"makespan": 5}) == hybrid.Relaxation(float("inf"), {}, {})
