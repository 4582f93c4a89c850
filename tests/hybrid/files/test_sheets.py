"""Workbooks and CSV files are read as their own programs show them, and what is written can be read again."""

import zipfile
from datetime import timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import hybrid
from hybrid.files.published import example
from hybrid.files.tables.delimited import csv_bytes, read_csv
from hybrid.files.tables.sheets import Sheet, Unreadable
from hybrid.files.tables.workbooks import read_workbook, workbook_bytes
from hybrid.workload import Workload
from tests.support.shops import workshop, workshop_data


def saved(tmp_path, rows, change=lambda _: None, replacing=()):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            for old, new in replacing:
                content = content.replace(old, new)  # noqa: PLW2901
            archive.writestr(name, content)
    return path


def rows_of(path):
    return [[cell for cell in row if cell is not None] for row in read_workbook(path)[0].rows]


def test_a_merged_cell_has_its_value_in_every_cell_but_a_title_stays_one(tmp_path):
    rows = [["Spring"], ["name", "Mon", "Tue", "Wed"], ["Day", 3], ["Late", 1, 2, 4], ["Night", 5, 6]]

    def merge(sheet):
        for cells in ("A1:D1", "B3:D3", "D4:D5"):
            sheet.merge_cells(cells)

    expected = [["Spring"], rows[1], ["Day", 3, 3, 3], rows[3], ["Night", 5, 6, 4]]
    assert rows_of(saved(tmp_path, rows, merge)) == expected


def test_a_formula_that_was_never_calculated_is_no_zero(tmp_path):
    placeholder = [(b"<v />", b"<v>0</v>"), (b"<v></v>", b"<v>0</v>")]
    ((typed, formula),) = rows_of(saved(tmp_path, [[0, "=1-1"]], replacing=placeholder))
    assert (typed, isinstance(formula, Unreadable)) == (0, True)
    calculated = [*placeholder, (b'fullCalcOnLoad="1"', b"")]
    assert rows_of(saved(tmp_path, [[0, "=1-1"]], replacing=calculated)) == [[0, 0]]


def test_excels_escapes_are_undone_and_a_text_like_one_survives(tmp_path):
    assert rows_of(saved(tmp_path, [["sawing_x000D_\nturning"]])) == [["sawing\nturning"]]
    (tmp_path / "ours.xlsx").write_bytes(workbook_bytes([Sheet("a", "a", [["part_x000D_", "_x005F_"]])]))
    assert rows_of(tmp_path / "ours.xlsx") == [["part_x000D_", "_x005F_"]]


def test_what_is_hidden_is_read_with_a_notice(tmp_path, caplog):
    def hide(sheet):
        sheet.row_dimensions[2].hidden = sheet.row_dimensions[9].hidden = sheet.column_dimensions["B"].hidden = True

    assert rows_of(saved(tmp_path, [["name", "size"], ["Oak", 2]], hide))[1] == ["Oak", 2]
    assert "hidden is read too: row 2, column B." in caplog.text


def test_midnight_in_a_workbook_from_a_mac(tmp_path):
    def as_time(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904
        sheet["A1"].number_format = "h:mm"

    assert rows_of(saved(tmp_path, [[1]], as_time)) == [[timedelta(hours=24)]]


def test_other_spreadsheet_formats_are_named(tmp_path):
    strict = [(b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main")]
    with pytest.raises(hybrid.InputError, match="Strict Open XML"):
        hybrid.read(saved(tmp_path, [[1]], replacing=strict))
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(hybrid.InputError, match=r"OpenDocument.*save it as"):
        hybrid.read(tmp_path / "book.ods")
    for name, content, words in (
        ("old.xls", b"\xd0\xcf\x11\xe0", r"an \.xls workbook"),
        ("export.xls", b"<html><table>", "a web page under a workbook's name"),
        ("export.xml", b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "XML Spreadsheet 2003"),
        ("orders.csv", b"order,part", "give the folder"),
    ):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(hybrid.InputError, match=words):
            hybrid.read(tmp_path / name)


def test_a_hidden_sheet_is_read_with_a_notice(tmp_path, caplog):
    def hide(sheet):
        sheet.parent.create_sheet("Other")
        sheet.sheet_state = "hidden"

    assert rows_of(saved(tmp_path, [["name"], ["Oak"]], hide)) == [["name"], ["Oak"]]
    assert "sheet Sheet: this sheet is hidden" in caplog.text


def test_names_are_written_as_they_were_typed(tmp_path):
    names = ["Pump\u00a0Jos\u00e9", "Valve\nrev 2", "\u0645\u06cc\u200c\u0631\u0648"]
    workload = Workload.parse({"jobs": [{"name": n, "tasks": [{"operator": "Noor", "duration": 1}]} for n in names]})
    hybrid.write(workload, path := tmp_path / "book.xlsx")
    assert [row[0] for row in read_workbook(path)[1].rows[1:]] == names
    assert hybrid.read(path) == workload


def test_one_column_of_lists_needs_no_quotes(tmp_path):
    hybrid.write(roster := example("roster"), tmp_path)
    (tmp_path / "forbidden.csv").write_text((tmp_path / "forbidden.csv").read_text().replace('"', ""))
    assert hybrid.read(tmp_path) == roster


@pytest.mark.parametrize("last", ["Elm,plain", 'Elm,"quoted"'])
def test_a_quote_that_never_closes_is_refused_with_its_line(tmp_path, last):
    (tmp_path / "jobs.csv").write_text(f'name,note\nAsh,"two\nlines"\nOak,"soon\n{last}\n')
    with pytest.raises(hybrid.InputError, match=r"jobs\.csv, line 4: .*quote"):
        read_csv(tmp_path / "jobs.csv", "jobs", None)


def test_the_longest_cell_that_is_written_can_be_read(tmp_path):
    rows = [["name", "note"], ["Oak", "=" + "x" * 131_070]]
    (tmp_path / "jobs.csv").write_bytes(csv_bytes(Sheet("jobs", "jobs", rows)))
    assert read_csv(tmp_path / "jobs.csv", "jobs", None).rows == rows
    with pytest.raises(hybrid.InputError, match="more than a cell can hold"):
        csv_bytes(Sheet("jobs", "jobs", [["x" * 131_073]]))


def test_a_character_that_xml_bars_spoils_no_workbook(tmp_path):
    table, chair = workshop_data()["jobs"]
    shop = workshop(jobs=[table | {"name": "Table\uffff", "deadline": 4}, chair])
    hybrid.write(hybrid.explain(shop), tmp_path / "why.xlsx", problem=shop)
    assert "Table\\uffff" in rows_of(tmp_path / "why.xlsx")[1][-1]
    with pytest.raises(hybrid.InputError, match=r"U\+FFFE"):
        workbook_bytes([Sheet("a", "a", [["\ufffe"]])])


def test_no_edit_of_a_workloads_plan_passes_in_silence(tmp_path, caplog):
    jobs = [{"name": "Pump", "tasks": [{"operator": "Noor", "duration": 2}]}]
    workload = Workload.parse({"jobs": jobs, "start_date": "2027-03-01T08:00"})
    hybrid.write(result := hybrid.solve(workload), tmp_path / "plan", problem=workload)
    table = tmp_path / "plan" / "pieces.csv"
    written = table.read_text()
    assert (hybrid.read_result(tmp_path / "plan", problem=workload).plan, caplog.text) == (result.plan, "")
    table.write_text(written.replace("10:00", "11:00"))
    hybrid.read_result(tmp_path / "plan", problem=workload)
    assert "(until): the date disagrees" in caplog.text
    table.write_text(written.replace("Noor", "Omar"))
    with pytest.raises(hybrid.InputError, match=r"\(operator\): this task is for Noor"):
        hybrid.read_result(tmp_path / "plan", problem=workload)
