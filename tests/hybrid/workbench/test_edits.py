"""What each edit does to a problem, and how edits are made again once the file has changed."""

import pytest

import hybrid
from hybrid.shop import Downtime, Shop
from hybrid.tour import Tour
from hybrid.workbench.edits import parse_edit, replay
from hybrid.workbench.edits.repairs import MakeRepair
from tests.support.workbench import shop_data, tour_data

SHOP = Shop.parse(shop_data())
TOUR = Tour.parse(tour_data())
EDITS = [
    (SHOP, {"edit": "pin", "job": "Shaft", "step": 0, "machine": "Lathe 2", "start": 400}),
    (SHOP, {"edit": "downtime", "machine": "Mill", "start": "2027-03-01T08:00", "end": 600}),
    (SHOP, {"edit": "absence", "person": "Ada", "start": 800, "end": 900}),
    (SHOP, {"edit": "close", "start": 840, "repeats": True}),
    (SHOP, {"edit": "order", "job": "Shaft", "due": "2027-03-02T10:00", "weight": 3}),
    (SHOP, {"edit": "rush", "job": "Spare", "like": "Flange", "due": 700}),
    (TOUR, {"edit": "give", "task": "Rounds", "people": ["Chidi"]}),
    (TOUR, {"edit": "leave", "person": "Ben", "start": "Tue", "end": "Tue"}),
]


def settled(problem, data):
    return parse_edit(data).settled_in(problem)


def made(problem, data):
    return settled(problem, data).apply_to(problem)


def test_what_each_edit_does():
    pin, downtime, absence, close, order, rush, give, leave = (made(*edit) for edit in EDITS)
    assert (pin.operations[0].start, pin.operations[0].pinned_machine) == (400, "Lathe 2")
    assert downtime.downtime == (Downtime(machine="Mill", start=480, end=600),)
    assert [person.unavailable for person in absence.employees] == [(0, 1), ()]
    assert close.downtime == (Downtime(start=840, end=1320), Downtime(start=2280, end=2760))
    assert [person.unavailable for person in close.employees] == [(1, 3), (1, 3)]
    assert (order.jobs[0].due, order.jobs[0].weight) == (2040, 3)
    assert (rush.jobs[2].name, rush.jobs[2].due, rush.jobs[2].operations) == ("Spare", 700, SHOP.jobs[1].operations)
    assert give.assignments == {"Rounds": "Chidi"}
    assert leave.employees[1].unavailable == ((1440, 2880),)


@pytest.mark.parametrize(("problem", "data"), EDITS, ids=[data["edit"] for _, data in EDITS])
def test_an_edit_is_stored_whole_and_dropped_once_the_file_has_it(problem, data):
    edit = settled(problem, data)
    assert edit.words and parse_edit(edit.to_dict()) == edit
    edited = edit.apply_to(problem)
    assert edited != problem
    assert replay(edited, [edit]) == (edited, (), [])


def test_a_pin_moves_on_to_where_the_work_fits_into_open_time():
    shop = SHOP.replace(downtime=[{"machine": "Mill", "start": 500, "end": 530}])
    pin = {"edit": "pin", "job": "Flange", "step": 0, "machine": "Mill"}
    assert [made(shop, pin | {"start": start}).operations[1].start for start in (0, 380, 381)] == [360, 380, 530]


@pytest.mark.parametrize(
    ("problem", "data", "cause"),
    [
        (SHOP, {"edit": "pin", "job": "Shaft", "step": 0, "machine": "Mill"}, "only run on Lathe 1 or Lathe 2"),
        (SHOP, {"edit": "pin", "job": "Shaft", "step": 1}, "no such step"),
        (SHOP, {"edit": "order", "job": "Shoft"}, "did you mean 'Shaft'"),
        (SHOP, {"edit": "downtime", "start": 600, "end": 600}, "after the start"),
        (SHOP, {"edit": "downtime", "start": "2027-02-01T00:00", "end": 600}, "before the start"),
        (SHOP, {"edit": "downtime", "start": 0, "end": 10**30}, "whole number from 0"),
        (SHOP, {"edit": "absence", "person": "Ada", "start": 0, "end": 60}, "no shift lies"),
        (SHOP, {"edit": "close", "start": 361}, "no shift starts at Mon 1 Mar 06:01"),
        (SHOP, {"edit": "rush", "job": "Shaft", "like": "Flange"}, "already an order"),
        (SHOP, {"edit": "give", "task": "Rounds"}, "for a tour"),
        (TOUR, {"edit": "give", "task": "Dosing", "people": ["Chidi"]}, "not qualified"),
    ],
)
def test_an_edit_that_does_not_fit_says_why(problem, data, cause):
    with pytest.raises(hybrid.InputError, match=cause):
        made(problem, data)


def test_edits_follow_names_steps_and_dates_into_a_changed_file():
    data = shop_data()
    for number, operation in zip((10, 20), data["jobs"][1]["operations"], strict=True):
        operation["step"] = number
    shop = Shop.parse(data)
    edits = [
        settled(shop, {"edit": "pin", "job": "Flange", "step": 1, "start": 1800}),
        settled(shop, {"edit": "order", "job": "Shaft", "due": 2140}),
    ]
    del data["jobs"][0]
    data["jobs"][0]["operations"].insert(0, {"machine": "Saw", "duration": 5, "step": 5})
    edited, kept, misfits = replay(Shop.parse(data | {"start_date": "2027-03-02T00:00"}), edits)
    assert [operation.start for operation in edited.operations] == [None, None, 360]
    assert kept == (edits[0],)
    assert misfits == ["Shaft: due Tue 2 Mar 11:40, priority 1: unknown order 'Shaft'; known: Flange"]


def test_an_edit_keeps_its_time_when_the_unit_changes():
    hourly = SHOP.replace(start_date=None, time_unit=60)
    edit = settled(hourly, {"edit": "downtime", "start": 6, "end": 8})
    assert edit.apply_to(hourly.replace(time_unit=30)).downtime == (Downtime(start=12, end=16),)


def test_a_repair_finds_its_rows_again_after_others_are_added():
    stop, other = {"machine": "Mill", "start": 0, "end": 500}, {"machine": "Mill", "start": 900, "end": 910}
    data = shop_data() | {"downtime": [stop, stop]}
    data["jobs"][1]["deadline"] = 400
    changes = [
        hybrid.Change("/downtime/0", stop, None),
        hybrid.Change("/downtime/1", stop, None),
        hybrid.Change("/jobs/1/deadline", 400, 600),
    ]
    repair = hybrid.Repair(changes=tuple(changes), weight=1, proven=False, plan=None)
    edit = parse_edit(MakeRepair.of(Shop.parse(data), repair).to_dict())
    assert edit.apply_to(Shop.parse(data)) == repair.apply(Shop.parse(data))

    repaired = edit.apply_to(Shop.parse(data | {"downtime": [other, stop, stop], "jobs": data["jobs"][::-1]}))
    assert repaired.downtime == (Downtime(**other),)
    assert {job.name: job.deadline for job in repaired.jobs} == {"Flange": 600, "Shaft": None}
    with pytest.raises(hybrid.InputError, match="no longer there"):
        edit.apply_to(Shop.parse(data | {"jobs": data["jobs"][:1], "downtime": []}))
