"""Refresh, the buttons and doctor --excel: the real xlwings, on a stand-in for Excel's objects."""

import ast
import os
import re
import shutil
import sys
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from unittest import mock

import pytest

from tests.support import com_excel
from tests.support.com_excel import MANUAL, SEMIAUTOMATIC, Mac, start_excel
from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.windows import ComError
from tests.support.workbooks import add_sheet, close, parts, stored, type_into
from tests.support.worksheet import on_windows
from xlcbm import optimise
from xlcbm.addin import excel as ribbon
from xlcbm.addin import live as live_module
from xlcbm.addin import trial
from xlcbm.addin.rewriting import rewrite_open
from xlcbm.addin.selection import selected
from xlcbm.addin.system import System, xlwings_file
from xlcbm.errors import FileError
from xlcbm.xlsx.cells import Area, Cells, address
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.sheet_xml import formula_texts

pytestmark = pytest.mark.usefixtures("has_libreoffice")

CHANGES = {"life_scale": 3100, "life_shape": 2.2, "machine_mtbf": "never", "breakdown_cost": 900}


def press(book, action="refresh", *answers):
    """As the VBA asks on Windows. `answers` are the user's, one for each dialog."""
    sys.modules["xlwings._xlwindows"].BOOK_CALLER = book.api
    book.api.Application.answers = list(answers)
    return ribbon.from_windows(f"{action}\n{book.name}").split("\n", 2)


def members_used(work):
    """Of xlwings' Windows engine."""
    used = set()

    def record(frame, event, argument):
        called, caller = frame.f_code.co_filename, frame.f_back.f_code.co_filename
        if event == "call" and called.endswith("_xlwindows.py") and "_xlwindows" not in caller:
            used.add(frame.f_code.co_qualname)

    def watched(method):
        def run(*arguments, **keywords):
            sys.setprofile(record)
            try:
                return method(*arguments, **keywords)
            finally:
                sys.setprofile(None)

        return run

    methods = {name: watched(one) for name, one in vars(ribbon.Excel).items() if callable(one) and name[0] != "_"}
    with mock.patch.multiple(ribbon.Excel, **methods):
        return work(), used


def members_of_a_mac():
    """xlwings' Mac engine cannot load here, so its source is read."""
    tree, defined = ast.parse(xlwings_file("_xlmac.py").read_text(encoding="utf-8")), set()
    for kind in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        attributes = re.findall(r"self\.(\w+) = ", ast.unparse(kind))
        defined |= {f"{kind.name}.{name}" for name in [*attributes, *(getattr(one, "name", "") for one in kind.body)]}
    return defined


@pytest.mark.slow
@on_windows
def test_refresh_in_excel(built):
    app, excel = start_excel()
    book, calc = app.books.open(built), com_excel.calc()
    for name, value in CHANGES.items():
        calc.type(name, [[value]])
    calc.type("Stored tables!AN9", [["left by a longer list"]])
    assert "Refresh" in calc["status"]
    excel.Calculation = SEMIAUTOMATIC
    for name in ("cost_rate", "breakdown_cost"):
        calc.number_format(name, "[$$-409]#,##0.00")
    assert book.api.Names("breakdown_cost").RefersToRange.Value == Decimal(900)
    reply, used = members_used(lambda: press(book))
    assert reply == ["done", "", ""]

    best = optimise(example(life_scale=3100, life_shape=2.2, machine_mtbf="never"), ratios(0.5, 4.5))
    assert [calc["status"], calc["saving"], calc["Stored tables!AN9"]] == close(["OK", best.saving, ""])
    assert {mode for _, mode in excel.writes} == {MANUAL} and excel.Calculation == SEMIAUTOMATIC
    assert any(str(text).startswith("xlcbm: Writing the tables, ") for text in excel.statuses)
    assert excel.StatusBar is False and sys.modules["xlwings._xlwindows"].BOOK_CALLER is None
    assert {"App.status_bar", "Name.refers_to_range", "Sheet.visible"} <= used
    assert used | {"App.calculation", "Book.close", "Names.add"} <= members_of_a_mac()

    excel.writes = []
    calc.type("life_scale", [[-5]])
    assert press(book) == ["failed", "", "life_scale is -5; it must be a number above 0."]
    calc.type("life_scale", [["=1/0"]])
    assert "life_scale is the error #DIV/0!" in press(book)[2]
    assert "is not an xlcbm calculator" in press(app.books.add())[2] and excel.writes == []


@pytest.mark.long
@pytest.mark.slow
@on_windows
def test_the_report_button_makes_a_live_workbook_plain(live, tmp_path):
    book = start_excel()[0].books.open(live)
    snapshot = shutil.copyfile(live, tmp_path / "xlcbm-snapshot-1.xlsm")
    type_into(snapshot, life_scale=3100)
    assert press(book, "report", tmp_path / "to share", snapshot)[:2] == ["done", ""]
    [report] = tmp_path.iterdir()
    assert report.name == "to share.xlsx"
    assert not any(
        "CBM_" in formula_texts(xml) or "vba" in name or "vml" in name for name, xml in parts(report).items()
    )
    assert "Functions" not in Package.open(report).sheets()
    assert stored(report, "status", "saving") == close(["OK", optimise(example(life_scale=3100), EXAMPLE_COSTS).saving])

    snapshot.write_text("not a workbook")
    outcome, _, message = press(book, "report", report, snapshot)
    assert outcome == "failed" and message.startswith(f"{book.name} is damaged") and not snapshot.exists()


@on_windows
def test_the_fit_button_in_excel():
    app, excel = start_excel()
    book = app.books.add()
    com_excel.calc().type("B2", [["Hours", "Status"], *([100 * age, "FS"[age % 3 == 0]] for age in range(3, 15))])
    excel.Selection = book.api.ActiveSheet.Range("B1:C1000")
    # The first answer is no choice, so the dialog comes again.
    reply = press(book, "fit", "7", "1", "")
    assert reply == ["done", "", ""], reply
    [first, second, account] = excel.asked
    assert first == second and "Sheet1!B1:C14" in first[1] and "2   Wear" in first[1]
    assert account[0] == "AskToGoOn" and "Hours" in account[1]
    com_excel.calc().number_format("B3:B14", "[HH]:MM")
    assert "formatted as a date or a time" in (press(book, "fit", "1", "")[2] or excel.asked[-1][1])
    com_excel.calc().number_format("B3:B14", "0")
    com_excel.calc().type("B5", [["=NA()"]])
    assert "#N/A" in (press(book, "fit", "1", "")[2] or excel.asked[-1][1])


@on_windows
def test_any_selection_is_read_unrounded():
    app, excel = start_excel()
    book, calc = app.books.add(), com_excel.calc()
    calc.type("A1", [[46_000 + row, row + 0.123456] for row in range(80)])
    calc.number_format("A1:A80", "YYYY-MM-DD")
    calc.number_format("B1:B80", "[$$-409]#,##0.00")
    host = ribbon.Excel(app, book.name)
    excel.Selection = book.api.ActiveSheet.Range("$1:$1048576")
    with pytest.raises(ComError, match="Overflow"):
        print(app.selection)
    rows = selected(host).rows
    assert (len(rows), rows[0]) == (80, [datetime(2025, 12, 9), 0.123456])
    excel.Selection = book.api.ActiveSheet.Range(",".join(f"A{row}:B{row}" for row in range(1, 80, 2)))
    assert [row[1] for row in selected(host).rows[::2]] == [row + 0.123456 for row in range(0, 80, 2)]


def test_a_mac_gives_the_same_cells():
    app, day = mock.MagicMock(), datetime(2025, 12, 9)
    cells = app.books["a"].sheets["b"].range.return_value
    cells.api.value2.get.return_value = [46_000.0, 0.123456, "", "text", object()]
    cells.options.return_value.value = [[day, 1235, None, "text", None]]
    app.api.evaluate.return_value = 0
    read = ribbon.Excel(app, "a", mac=True).read(Area("b", 0, 0, 0, 4), dates=True)
    assert read == [[day, 0.123456, None, "text", None]]


@pytest.mark.slow
@on_windows
def test_refresh_clears_what_blocks_a_spill_and_takes_what_stands_beside_a_label(live, tmp_path):
    package = Package.open(live)
    package.parts = {name: re.sub(rb' ref="A1:\w+">CBM', b' ref="A1">CBM', xml) for name, xml in package.parts.items()}
    (tmp_path / "live.xlsm").write_bytes(package.to_bytes())
    book, calc = start_excel()[0].books.open(tmp_path / "live.xlsm"), com_excel.calc()
    assert sum(bool(sheet.in_the_way) for sheet in book.api.sheets.values()) == len(live_module.SPILLS)
    sheet, row, column, *_ = calc.area("travel_cost")
    calc.cut("travel_cost", f"{sheet}!Z60")
    calc.type(f"{sheet}!{address(row, column)}", [[300]])

    outcome, _, message = press(book)
    assert outcome == "done" and "Travel cost had moved to Calculator!Z60" in message, message
    assert not any(sheet.in_the_way for sheet in book.api.sheets.values())
    assert [calc["status"], calc["saving"]] == close(["OK", optimise(example(), ratios(1.5, 2.5)).saving])


@on_windows
def test_a_file_job_on_the_open_workbook(tmp_path, monkeypatch):
    def job(copy):
        add_sheet(copy, '<c r="A1"><v>7</v></c>')
        return [f"{copy} has a new sheet."]

    def refused(copy):
        raise FileError(f"{copy} is no forecast.")

    (app, excel), calc = start_excel(), com_excel.calc()
    book = app.books.add()
    with pytest.raises(FileError, match="Save Book1 as an Excel workbook"):
        rewrite_open(ribbon.Excel(app, book.name), job)
    calc.save(path := tmp_path / "my plan.xlsx")
    book, saved = app.books.open(path), path.read_bytes()
    book.api.FullName = "https://d.docs.live.net/0123abcd/my%20plan.xlsx"
    monkeypatch.setenv("OneDriveConsumer", str(tmp_path))
    host = ribbon.Excel(app, book.name)
    calc.type("A1", [["not saved"]])
    with pytest.raises(FileError, match=r"^my plan\.xlsx is no forecast"):
        rewrite_open(host, refused)
    with pytest.raises(FileError, match="changed meanwhile"):
        rewrite_open(host, lambda copy: calc.type("A2", [[1]]) or job(copy))
    assert path.read_bytes() == saved and excel.Workbooks.Count == 1

    assert rewrite_open(host, job) == ("done", str(path), "my plan.xlsx has a new sheet.")
    assert excel.Workbooks.Count == 0 and list(tmp_path.iterdir()) == [path]
    cells = Cells(Package.open(path))
    assert [cells.flat(Area(title, 0, 0, 0, 0)) for title in cells.sheets] == [["not saved"], [7]]

    # A colleague has it open.
    host, saved = ribbon.Excel(app, app.books.open(path).name), path.read_bytes()
    path.with_name("~$my plan.xlsx").touch()
    outcome, spare, message = rewrite_open(host, lambda copy: [])
    assert (outcome, Path(spare).name, path.read_bytes()) == ("failed", "my plan (refreshed).xlsx", saved)
    assert "is locked" in message and "Mine" in Package.open(Path(spare)).sheets()


def test_a_long_text_is_shown_in_pages():
    app, text = mock.Mock(), "\n".join(f"Sentence {number} " + "of the account " * 9 for number in range(20))
    app.macro.return_value.return_value = "yes"
    ribbon.Excel(app, "Book1").confirm(text)
    pages = [call.args[0] for call in app.macro.return_value.call_args_list]
    assert len(pages) == 4 and max(map(len, pages)) < 1024 and " ".join(pages).split() == text.split()


@on_windows
def test_the_new_button_replaces_only_the_file_agreed_on(tmp_path):
    book = start_excel()[0].books.add()
    mine = tmp_path / "mine.xlsx"
    mine.write_text("mine")
    with mock.patch.multiple(live_module, build=lambda *_: b"plain", live_workbook=lambda *_: b"live"):
        assert "exists already" in press(book, "new", tmp_path / "mine")[2] and mine.read_text() == "mine"
        assert "web address" in press(book, "new", "https://example.com/a.xlsx")[2]
        assert press(book, "new", "") == ["done", "", ""] and mine.read_text() == "mine"
        with mock.patch.dict(os.environ, OneDriveConsumer=str(tmp_path)):
            online = "https://d.docs.live.net/0123abcd/{}.xlsx".format
            assert press(book, "new", online("mine"), "") == ["done", "", ""] and mine.read_text() == "mine"
            assert press(book, "new", online("a%20b")) == ["done", str(tmp_path / "a b.xlsx"), ""]
        assert press(book, "new", mine) == ["done", str(mine), ""] and mine.read_text() == "plain"

        mac = Mac(tmp_path / "it is $(live).xlsm", tmp_path / "mine")
        ribbon.from_mac("new\nBook1", mac)
        assert mac.replies == [["done", str(tmp_path / "it is $(live).xlsm"), ""]]
        assert Path(mac.replies[0][1]).read_text() == "live"
        ribbon.from_mac("new\nBook1", mac)
        assert "exists already" in mac.replies[1][2] and mac.status_bar is False


@pytest.mark.long
@pytest.mark.slow
@on_windows
def test_doctor_drives_excel(built, live, add_in):
    def copy(path, *_, **__):
        shutil.copyfile(live if path.suffix == ".xlsm" else built, path)

    def states(copy, **options):
        excel = com_excel.Application(**options)
        with (
            mock.patch.object(trial, "write_calculator", copy),
            mock.patch("xlwings._xlwindows.DispatchEx", return_value=excel),
            mock.patch("xlwings._xlwindows.Apps.cleanup") as ends_other_excels,
        ):
            findings = list(trial.trial(System(platform="win32", registry=lambda *_: "found"), add_in.parent))
        assert not excel.running and not ends_other_excels.called
        return {finding.check: finding.state for finding in findings}, findings

    found, findings = states(copy)
    assert found == {"excel": "pass", "function": "pass", "refresh": "pass", "live": "pass"}, findings
    found, findings = states(lambda *_, **__: None, add_in=False)
    assert found == {"excel": "pass", "function": "fail", "refresh": "fail", "live": "fail"}, findings
    assert "and Python 0.2268" in findings[1].detail
