"""Usual headings, names that look alike, and workbooks that were made for the first release."""

import json

import pytest

import hybrid
from tests.support.tables import notices_in, read_tables

PLAIN = "job|machine|duration\nA|Mill|2"


def test_usual_headings():
    shop = read_tables(operations="Order|Op. no.|Work Center|Time (h)|Due Date|Priority\nA|10|Mill|2|9|3")
    assert shop.to_dict()["jobs"] == [
        {"name": "A", "operations": [{"machine": "Mill", "duration": 2}], "due": 9, "weight": 3}
    ]


@pytest.mark.parametrize(
    ("heading", "cells", "notice"),
    [
        (
            "weight",
            ("12.5", "3"),
            "column D (weight): this column is not used, as row 2 does not fit (expected a whole",
        ),
        ("weight", ("4", "7"), "as row 3 does not fit (A already has 4 here)"),
        ("priority", ("0", ""), "must be at least 1"),
        ("due date", ("ASAP", ""), "as row 2 does not fit"),
        ("done", ("50%", ""), "expected yes or no"),
        ("height", ("4", ""), "this column is not used; did you mean 'weight'?"),
        ("order", ("PO-1", "PO-2"), "this column is not used, as 'job' is there"),
    ],
)
def test_in_the_first_layout_a_newer_column_that_does_not_fit_is_passed_over(heading, cells, notice):
    shop = read_tables(operations=f"job|machine|duration|{heading}\nA|Mill|2|{cells[0]}\nA|Saw|1|{cells[1]}")
    assert shop == read_tables(operations=f"{PLAIN}\nA|Saw|1")
    assert notice in notices_in(shop)


def test_with_a_newer_setting_such_a_column_is_an_error():
    with pytest.raises(hybrid.InputError, match=r"column D \(weight\): expected a whole number"):
        read_tables(settings="min rest", operations="job|machine|duration|weight\nA|Mill|2|12.5")


@pytest.mark.parametrize(
    "table",
    [
        {"shifts": "shift|days|start|end\nEarly|Mon|06:00|14:00"},
        {"shifts": "who|when\nAda|Mon"},
        {"orders": "order|part\nA|Shaft"},
        {"machines": "serial|bought\n1|2019"},
        {"holiday": "from\n2027-03-01"},
    ],
)
def test_in_the_first_layout_a_newer_table_that_does_not_fit_is_passed_over(table):
    tables = {"settings": "shifts|2\nshift length|8", "operations": PLAIN}
    shop = read_tables(**tables, **table)
    assert shop == read_tables(**tables)
    assert "this table is not used" in notices_in(shop)


def test_only_a_newer_workbook_keeps_the_numbers_of_its_steps():
    operations = "job|step|machine|duration\nA|20|Mill|2\nA|10|Saw|1"
    assert [each.step for each in read_tables(operations=operations).operations] == [None, None]
    assert [each.step for each in read_tables(settings="now", operations=operations).operations] == [10, 20]


@pytest.mark.parametrize(
    ("cell", "machines", "notice"),
    [
        ("Mill, saw", ["Mill", "Saw"], ""),
        ("Saw or Mill", ["Saw", "Mill"], ""),
        ("Mill/Saw", ["Mill", "Saw"], ""),
        ('"Mill, Saw"', ["Mill, Saw"], ""),
        ("Wash/Dry", ["Wash/Dry"], ""),
        ("Mill, large", ["Mill, large"], "one machine, since 'large' is named nowhere else"),
    ],
)
def test_a_machines_cell_is_a_choice_only_of_machines_named_elsewhere(tmp_path, cell, machines, notice):
    shop = read_tables(operations=f"{PLAIN}\nB|Saw|1\nC|{cell}|1")
    assert shop.operations[2].machines == machines
    assert notice in notices_in(shop) if notice else not shop.notices
    hybrid.write(shop, tmp_path / "shop")
    assert hybrid.read(tmp_path / "shop", strict=True) == shop


@pytest.mark.parametrize(
    ("usual", "other", "is_slip"),
    [
        ("Press", "Press.", True),
        ("Lathe 1", "Lathe1", True),
        ("Grinder", "Grnder", True),
        ("Grinder", "Grindre", True),
        ("Lathe 1", "Lathe 2", False),
        ("Lathe 1", "Lathe 11", False),
        ("Line 1.1", "Line 11", False),
        ("Mill A", "Mill B", False),
        ("Milling", "Filling", False),
    ],
)
def test_names_that_look_alike_get_one_notice_from_every_format(tmp_path, usual, other, is_slip):
    shop = read_tables(operations=f"job|machine|duration\nA|{other}|1\nA|{usual}|1\nA|{usual}|1")
    (tmp_path / "shop.json").write_text(json.dumps(shop.to_dict()))
    cause = f"{usual!r} and {other!r} look alike, but count as different names."
    notices = [notice[:2] for notice in (*shop.notices, *hybrid.read(tmp_path / "shop.json").notices)]
    places = ["sheet Operations, row 2, column B (machine)", "/jobs/0/operations/0/machine"]
    assert notices == [(place, cause) for place in places if is_slip]


def test_so_do_a_tours_skills_and_a_workloads_operators():
    tour = read_tables(tasks="name|start|end|skill\nA|Mon 9:00|10:00|first-aid", employees="name|skills\nIra|first aid")
    workload = read_tables(jobs="job|operator|duration\nA|J. Berg|1\nA|J Berg|1")
    assert all("look alike" in notices_in(problem) for problem in (tour, workload))


def test_so_does_a_slip_that_splits_a_job():
    shop = read_tables(operations="job|machine|duration\nKitchen|Saw|1\nKitchen|Mill|1\nKitchn|Saw|1")
    assert "row 4, column A (job): 'Kitchen' and 'Kitchn' look alike" in notices_in(shop)


def test_steps_that_a_blank_keeps_from_being_sorted_earn_a_notice():
    workload = read_tables(jobs="job|step|operator|duration\nA|20|Noor|1\nA||Noor|2\nA|10|Noor|3")
    assert "row 3, column B (step): this is blank, so the job's rows count in their own order" in notices_in(workload)


def test_an_opposite_is_never_suggested():
    with pytest.raises(hybrid.InputError, match="'max daily work' means the opposite"):
        read_tables(settings="min daily work|4 h", tasks="name|start|end", employees="name\nIra")


@pytest.mark.parametrize(
    "tables",
    [
        {"operations": f"{PLAIN}\nSubtotal||2\nB|Saw|1"},
        {"jobs": "job|operator|duration\nA|Noor|2\nTOTAL:||2"},
        {"tasks": "name|start|end\nDesk|Mon 9:00|10:00\nSum", "employees": "name\nIra"},
    ],
)
def test_a_row_of_totals_is_named_as_such(tables):
    with pytest.raises(hybrid.InputError, match=r"row 3, column A \(\w+\): this looks like a row of totals") as caught:
        read_tables(**tables)
    assert len(caught.value.faults) == 1
