import pytest

import hybrid
from hybrid.shop import generate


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


def test_the_seed_decides_the_shop():
    assert generate(seed=1, jobs=9) == generate(seed=1, jobs=9) != generate(seed=2, jobs=9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"preset": "ejs8"}, "did you mean"),
        ({"jobs": 0}, "from 1 to"),
        ({"employees": 2, "extras": 3}, "include the extras"),
    ],
)
def test_bad_sizes_are_refused(arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        generate(**arguments)
