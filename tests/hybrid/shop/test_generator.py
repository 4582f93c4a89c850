import pytest

import hybrid
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.features import extensions
from formulations.shop.variants import without_extras
from hybrid.shop import generate
from hybrid.shop.first_come import first_come_plan


@pytest.mark.parametrize(
    ("preset", "table_3"),
    [
        ("ejs", (6, 4, 25, 10, 4, 8, 8, 1, 1, 2)),
        ("ejs8x8", (8, 8, 40, 20, 8, 8, 8, 1, 1, 4)),
        ("ejs10x10", (10, 10, 50, 20, 10, 10, 10, 1, 1, 4)),
        ("ejs6x4x2x2", (6, 4, 50, 20, 5, 9, 10, 2, 2, 4)),
    ],
)
def test_a_preset_has_the_papers_sizes_and_a_plan(preset, table_3):
    for seed in range(3):
        shop = generate(preset, seed=seed)
        needs = [operation.needs for operation in shop.operations]
        assert table_3 == (
            len(shop.jobs),
            len(shop.machines),
            len(shop.employees),
            sum(person.extra for person in shop.employees),
            len(shop.employees[-1].costs),
            shop.shifts,
            shop.shift_length,
            max(map(len, needs)),
            max(people for need in needs for people in need.values()),
            len(shop.employees[0].costs),
        )
        assert hybrid.solve(shop, objective=[]).status == "optimal"


@pytest.mark.parametrize(
    "sizes", [{}, {"jobs": 1}, {"jobs": 6, "machines": 1, "employees": 1}, {"jobs": 90, "extras": 0}]
)
def test_a_machine_shop_of_any_size_has_a_plan(sizes):
    shop = generate("machine-shop", **sizes)
    assert (len(shop.jobs), len(shop.employees)) == (sizes.get("jobs", 20), sizes.get("employees", len(shop.employees)))
    assert first_come_plan(IndexedShop(without_extras(shop)))


def test_a_machine_shop_has_every_feature_and_tight_dates():
    full, plain = (generate(preset, jobs=40) for preset in ("machine-shop", "machine-shop-plain"))
    basic = {
        "calendar",
        "min_rest",
        "alternatives",
        "pausable",
        "due",
        "fractional needs",
        "every",
        "downtime with no machine",
    }
    assert set(extensions(plain)) == basic
    assert set(extensions(full)) == basic | {"setups", "after", "wait", "pooled"}
    assert hybrid.check(full, first_come_plan(IndexedShop(full))).objectives["late_jobs"] > 4
    assert full == generate("machine-shop", jobs=40) != generate("machine-shop", jobs=40, seed=1)


def test_the_seed_decides_the_shop():
    assert generate(seed=1, jobs=9) == generate(seed=1, jobs=9) != generate(seed=2, jobs=9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"preset": "ejs8"}, "did you mean"),
        ({"jobs": 0}, "from 1 to"),
        ({"employees": 2, "extras": 3}, "include the extras"),
        ({"preset": "machine-shop", "employees": 2, "extras": 2}, "include the extras"),
        ({"preset": "machine-shop", "shifts": 9}, "only these sizes: jobs, machines, employees, extras"),
    ],
)
def test_bad_sizes_are_refused(arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        generate(**arguments)
