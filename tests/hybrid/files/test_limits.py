"""Past a limit there is a clear refusal. `experiments/limits.py` measures what it costs."""

import json

import pytest

import hybrid
from tests.support.paths import EXAMPLES


def changed(kind, **fields):
    return json.dumps(json.loads(EXAMPLES[kind].read_text()) | fields)


def people(count):
    return [{"name": f"E{index}"} for index in range(count)]


def one_task(duration):
    return [{"name": "J", "tasks": [{"operator": "Rosa", "duration": duration}]}]


PAST_A_LIMIT = {
    "/shifts: must be at most": lambda: changed("shop", shifts=10**12),
    "/shift_length: must be at most": lambda: changed("shop", shift_length=10**12),
    "/employees: must be at most 20000": lambda: changed("roster", employees=10**6),
    "/employees: this has 60000 items": lambda: changed("tour", employees=people(60_000)),
    "at most 400000 objects": lambda: '{"employees": [' + "{}," * 400_001 + "{}]}",
    "duration: must be at most": lambda: changed("workload", jobs=one_task(10**12), limits=[]),
    "more than 500000 pieces": lambda: changed("workload", jobs=one_task(10**9), limits=[]),
    "nested too deeply": lambda: '{"jobs": ' + "[" * 10**5 + "]" * 10**5 + "}",
    "far too long": lambda: '{"shifts": ' + "9" * 10**5 + "}",
    "is too large": lambda: changed("shop", shifts="HUGE").replace('"HUGE"', "1e999999999"),
    "at most 250000 lines": lambda: "1 1\n" * 300_000,
    "1000000000": lambda: "1000000000 1000000000\n0 1\n",
}


@pytest.mark.parametrize("words", PAST_A_LIMIT)
def test_the_refusal_names_the_limit(tmp_path, words):
    (tmp_path / "problem").write_text(PAST_A_LIMIT[words]())
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.read(tmp_path / "problem")


def test_a_file_that_is_too_large(tmp_path):
    with (tmp_path / "problem").open("wb") as file:
        file.truncate(2**30)
    with pytest.raises(hybrid.InputError, match="larger than 100 MB"):
        hybrid.read(tmp_path / "problem")
