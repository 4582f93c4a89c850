import pytest

from hybrid import InputError
from hybrid.shop import Shop
from tests.support.shops import workshop, workshop_data


def changed(path, value):
    data = target = workshop_data()
    *steps, last = (int(step) if step.isdigit() else step for step in path.strip("/").split("/"))
    for step in steps:
        target = target[step]
    target[last] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("/shift_lenght", 4, "unknown field 'shift_lenght'; did you mean 'shift_length'?"),
        ("/jobs/0/dedline", None, "did you mean 'deadline'?"),
        ("/version", 2, "this release reads version 1, not 2"),
        ("/shifts", None, "required when there are employees or needs"),
        ("/shifts", 10**6, "must be at most 10000"),
        ("/shift_length", 0, "must be at least 1, not 0"),
        ("/jobs", [], "a shop needs at least one job"),
        ("/jobs", {}, "expected a list, not an object"),
        ("/jobs/1/name", "Table", "'Table' is already the name of /jobs/0"),
        ("/jobs/1/name", " ", "a name cannot be blank"),
        ("/jobs/1/name", 7, "expected text, not 7"),
        ("/jobs/1/operations", [], "a job needs at least one operation"),
        ("/jobs/0/operations/1/duration", -1, "must be at least 0, not -1"),
        ("/jobs/0/operations/1/duration", 2.5, "expected a whole number, not 2.5"),
        ("/jobs/0/operations/1/duration", True, "expected a whole number, not true"),
        ("/jobs/0/operations/1/duration", "3", "expected a whole number, not '3'"),
        ("/jobs/0/operations/1/machine", None, "this field is required"),
        ("/employees/0/costs/sawing", [], "a list of costs cannot be empty"),
        ("/employees/0/costs/sawing", [1, -2], "in shift 1, a cost must be between 0"),
        ("/employees/0/costs/sawing", float("nan"), "a cost must be between 0"),
        ("/employees/0/costs/sawing", 0.00001, "at most 4 decimals"),
        ("/employees/0/extra", "yes", "expected true or false"),
        ("/downtime/0/machine", "lathe", "did you mean 'Lathe'?"),
        ("/downtime/0/end", 7, "must be after the start, 8, not 7"),
        ("/objective", ["costs"], "unknown objective 'costs'; did you mean 'cost'?"),
    ],
)
def test_a_fault_names_its_place_and_its_cause(path, value, cause):
    with pytest.raises(InputError) as caught:
        Shop.parse(changed(path, value))
    assert [fault for fault in caught.value.faults if fault.place == path and cause in fault.cause]


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as caught:
        Shop.parse(changed("/jobs/0/release", -1) | {"shifts": "x", "colour": 1})
    assert {fault.place for fault in caught.value.faults} == {"/jobs/0/release", "/shifts", "/colour"}


def test_a_null_is_absent_and_a_whole_float_is_whole():
    data = changed("/jobs/1/deadline", None) | {"shifts": 4.0, "objective": None}
    data["employees"][1]["costs"]["sawing"] = None
    assert Shop.parse(data) == workshop()


def test_a_shop_survives_its_own_format():
    assert workshop().to_dict() == workshop_data() | {"version": 1}


def test_a_copy_does_not_keep_what_was_worked_out_for_the_original():
    shop = workshop()
    assert (shop.horizon, shop.replace(shifts=5).horizon, shop.model_copy(update={"shifts": 6}).horizon) == (16, 20, 24)
