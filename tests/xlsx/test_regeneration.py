"""New sheets in the place of old ones, and new rows under a list, in a workbook that its user has worked in."""

import datetime
import io

import openpyxl
import pytest
import xlsxwriter

from tests.support.workbooks import audit
from xlcbm.errors import FileError
from xlcbm.xlsx.appending import append_rows
from xlcbm.xlsx.cells import Cells, parse_area
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.regeneration import replace_sheets
from xlcbm.xlsx.retitling import retitled
from xlcbm.xlsx.tabs import active_sheet


def written(week, *, data="Data", mine=False):
    """The second week has other formats, texts and sheets than the first."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        front, listed = book.add_worksheet("Plan"), book.add_worksheet(data)
        book.add_worksheet(f"Extra {week}").write("A1", week)
        look = book.add_format({"bg_color": f"#00{week}000", "num_format": "0." + "0" * (week + 2), "bold": True})
        front.write_row("A1", [f"words of week {week} <&>", 10 * week], look)
        front.write_formula("C1", f"=SUM('{data}'!B2:B9)*total")
        rule = {"type": "formula", "criteria": "=B1>0", "format": book.add_format({"font_color": f"#{week}00000"})}
        front.conditional_format("B1", rule)
        front.add_table("A4:B6", {"name": "Results", "data": [["a", week], ["b", week]]})
        front.print_area(0, 0, 10 + week, 3)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Plan!$B$5:$B$6"})
        front.insert_chart("E1", chart)
        money = {"header": "level", "format": book.add_format({"num_format": "0.00"})}
        listed.add_table("A1:C2", {"name": "Rows", "data": [["a", week]], "columns": [{}, money, {}]})
        book.define_name("total", "=Plan!$B$1")
        book.define_name("levels", f"='{data}'!$B$2:$B${week + 1}")
        book.define_name(f"only_week_{week}", "=Plan!$A$1")
        if mine:
            add_mine(book)
    return Package.from_bytes(buffer.getvalue(), "plan.xlsx")


def add_mine(book):
    sheet = book.add_worksheet("Mine")
    sheet.write("A1", "my words", book.add_format({"italic": True, "bg_color": "#FFFF00"}))
    sheet.write_row("B1", ["=total*2", "='Extra 1'!A1+1"])
    sheet.add_table("A3:A4", {"name": "Own", "data": [[7]]})
    chart = book.add_chart({"type": "pie"})
    chart.add_series({"values": "=Mine!$A$4:$A$4"})
    sheet.insert_chart("E1", chart)
    sheet.write_comment("A1", "my note")
    sheet.print_area("A1:C4")
    sheet.activate()
    book.define_name("my_name", "=Mine!$A$4")


@pytest.fixture
def worked_in():
    return written(1, data="My data", mine=True)


@pytest.mark.parametrize("saved_by_libreoffice", [False, True])
def test_the_new_sheets_and_the_users_own_stand_side_by_side(worked_in, office, tmp_path, saved_by_libreoffice):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(worked_in.to_bytes())
    if saved_by_libreoffice:
        office.open(path).edit("rename", "Plan", "It's due").save(path)
    package = Package.open(path)
    title = "It's due" if saved_by_libreoffice else "Plan"
    titles = {"Plan": title, "Extra 2": "Extra 2"}
    for _ in range(2):
        sizes = sorted(package.parts), len(package.parts["xl/styles.xml"])
        replace_sheets(package, written(2), titles, ["Extra 1"], kept={"Data": "My data"}, own_names=["only_week_1"])
    assert sizes == (sorted(package.parts), len(package.parts["xl/styles.xml"]))
    path.write_bytes(package.to_bytes())

    assert saved_by_libreoffice or audit(path) == []
    assert not any(b"week 1" in part for part in package.parts.values()) and active_sheet(package) == "Mine"
    book = openpyxl.load_workbook(path)
    front, mine = book[title], book["Mine"]
    assert book.sheetnames == [title, "My data", "Extra 2", "Mine"]
    assert set(book.defined_names) == {"total", "levels", "only_week_2", "my_name"}
    assert book.defined_names["levels"].value.endswith("$B$2")
    look = front["B1"]
    assert (look.number_format, look.fill.fgColor.rgb, look.font.b) == ("0.0000", "FF002000", True)
    assert [rule.dxf.font.color.rgb for one in front.conditional_formatting for rule in one.rules] == ["FF200000"]
    assert (mine["A1"].fill.fgColor.rgb, mine["A1"].font.i, mine["A1"].comment.text) == ("FFFFFF00", True, "my note")
    assert [one.print_area.rpartition("!")[2] for one in (front, mine)] == ["$A$1:$D$13", "$A$1:$C$4"]
    assert [type(chart).__name__ for one in (front, mine) for chart in one._charts] == ["LineChart", "PieChart"]
    assert len({table.id for sheet in book for table in sheet.tables.values()}) == 3
    office.open(path)
    assert office.rows(f"{title}!A1:C1") == [["words of week 2 <&>", 20, 20]]
    assert office.rows("Mine!A1:C1") == [["my words", 40, None]] and mine["C1"].value == "=#REF!+1"


def test_the_users_parts_are_not_rewritten(worked_in):
    mine = worked_in.sheets()["Mine"]
    parts = [mine, *(target for _, _, target in worked_in.relations(mine))]
    before = list(map(worked_in.part, parts))
    replace_sheets(worked_in, written(2), {"Plan": "Plan"}, kept={"Data": "My data"})
    assert list(map(worked_in.part, parts)) == before


def test_a_sheet_or_a_table_of_the_users_is_never_taken_for_a_new_one(worked_in):
    with pytest.raises(FileError, match="a sheet of yours named 'MINE'"):
        replace_sheets(worked_in.copy(), written(2), {"Extra 2": "MINE"})
    with pytest.raises(FileError, match="a Table named Rows"):
        replace_sheets(worked_in, written(2), {"Data": "Data"})


def test_only_references_follow_a_title():
    formula = """Data!A1&"Data!A1"&MyData!A1&[1]Data!A1&'It''s'!$A:$B"""
    expected = """'B 1'!A1&"Data!A1"&MyData!A1&[1]Data!A1&#REF!"""
    assert retitled(formula, {"Data": "B 1", "It's": None}) == expected


def test_added_rows_look_like_the_last_and_join_its_table(worked_in, tmp_path):
    rows = [[" =b", 2.5, datetime.datetime(2026, 1, 5, 12)], ["c<", None, datetime.date(2026, 1, 6)]]
    append_rows(Cells(worked_in), "My data", 2, 0, rows)
    (path := tmp_path / "plan.xlsx").write_bytes(worked_in.to_bytes())
    sheet = openpyxl.load_workbook(path, read_only=True)["My data"]
    assert list(map(list, sheet.values))[2:] == [rows[0], ["c<", None, datetime.datetime(2026, 1, 6)]]
    assert sheet["B3"].number_format == "0.00" and audit(path) == []
    assert openpyxl.load_workbook(path)["My data"].tables["Rows"].ref == "A1:C4"
    append_rows(Cells(worked_in), "My data", 3, 0, [[None, 4]])
    assert Cells(worked_in).flat(parse_area("'My data'!A4:B4")) == ["c<", 4]

    cells, (day, absent) = Cells(worked_in), map(parse_area, ("'My data'!C3", "'My data'!F9"))
    cells.swap_formats(day, absent)
    assert [cells.shows(day), cells.shows(absent), cells.flat(day)] == ["number", "date", [46027.5]]
