"""Refresh, the buttons and doctor --excel: the real xlwings, on a stand-in for Excel's objects."""

import ast
import re
import shutil
import sys
from decimal import Decimal
from pathlib import Path
from unittest import mock

import pytest

from tests.support import com_excel
from tests.support.com_excel import MANUAL, SEMIAUTOMATIC, start_excel
from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.workbooks import close, parts, stored, type_into
from tests.support.worksheet import on_windows
from xlcbm import optimise
from xlcbm.addin import excel as ribbon
from xlcbm.addin import live as live_module
from xlcbm.addin import trial
from xlcbm.addin.system import System, xlwings_file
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
    excel.Calculation, plain = SEMIAUTOMATIC, com_excel._com_value
    # A cell formatted as currency arrives as a Decimal.
    with mock.patch.object(com_excel, "_com_value", lambda cell: Decimal(900) if cell == 900 else plain(cell)):
        reply, used = members_used(lambda: press(book))
    assert reply == ["done", "", ""]

    best = optimise(example(life_scale=3100, life_shape=2.2, machine_mtbf="never"), ratios(0.5, 4.5))
    assert [calc["status"], calc["saving"], calc["Stored tables!AN9"]] == close(["OK", best.saving, ""])
    assert {mode for _, mode in excel.writes} == {MANUAL} and excel.Calculation == SEMIAUTOMATIC
    assert any(str(text).startswith("xlcbm: Writing the tables, ") for text in excel.statuses)
    assert excel.StatusBar is False and sys.modules["xlwings._xlwindows"].BOOK_CALLER is None
    assert {"App.status_bar", "Name.refers_to_range", "Sheet.visible"} <= used
    assert used | {"App.alert", "App.calculation", "App.selection", "Books.open"} <= members_of_a_mac()

    excel.writes = []
    calc.type("life_scale", [[-5]])
    assert press(book) == ["failed", "", "life_scale is -5; it must be a number above 0."]
    calc.type("life_scale", [["=1/0"]])
    assert "life_scale is the error #DIV/0!" in press(book)[2]
    assert "is not an xlcbm calculator" in press(app.books.add())[2] and excel.writes == []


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
        assert press(book, "new", mine) == ["done", str(mine), ""] and mine.read_text() == "plain"

        mac = mock.Mock()
        mac.api.run_VB_macro.side_effect = [str(tmp_path / "it is $(live).xlsm"), str(tmp_path / "mine")]
        ribbon.from_mac("new\nBook1", mac)
        assert Path(mac.books.open.call_args.args[0]).read_text() == "live" and not mac.alert.called
        ribbon.from_mac("new\nBook1", mac)
        assert "exists already" in mac.alert.call_args.args[0] and mac.status_bar is False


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
