"""The add-in's VBA: analysed, compared with xlwings' own, and run in an interpreter."""

import ast
import datetime
import io
import os
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
import xlsxwriter
from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import VBAErrorValue
from pyvbaanalysis import analyze_office_file

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.vba import XLPython, compiled, run_add_in
from tests.support.workbooks import audit
from tests.support.worksheet import on_windows
from xlcbm import optimise
from xlcbm.addin.build import add_in_modules
from xlcbm.addin.macros import read_modules, with_macros
from xlcbm.addin.system import System, xlwings_file
from xlcbm.xlsx.package import Package
from xlcbm_udfs import server
from xlcbm_udfs.buttons import GROUPS
from xlcbm_udfs.calling import call
from xlcbm_udfs.catalogue import by_name
from xlcbm_udfs.examples import PAPER_RANGE
from xlcbm_udfs.wrappers import literal, source

VALUE_ERROR = VBAErrorValue(2015)
ONE_BY_ONE = "2000, 1.5, 1000, 2000, 150, 200, 100, 500"
BEST = optimise(example(), EXAMPLE_COSTS)
NOTES_CHANGES = "Private Sub Worksheet_Change(ByVal Target As Range)\nNote Target.Address\nEnd Sub"
DIALOGS = """
Public Chosen, Wizard, Sent, Copied
Sub Choose(path)
    Chosen = path
End Sub
Function GetSaveAsFilename(Optional suggestion, Optional kinds)
    GetSaveAsFilename = Chosen
End Function
Function GetOpenFilename(Optional kinds, Optional first, Optional prompt)
    GetOpenFilename = Chosen
End Function
Function Dir(path)
    If Right(path, 9) = "mine.xlsx" Then Dir = "mine.xlsx" Else Dir = ""
End Function
Function Environ(variable)
    Environ = "C:\\Temp"
End Function
Sub SaveCopyAs(path)
    Copied = path
End Sub
Function LinkSources(kind)
    LinkSources = Array("C:\\Users\\Other\\XLSTART\\XLCBM.xlam", "C:\\prices.xlsx", "C:\\not-xlcbm.xlam")
End Function
Sub ChangeLink(link, target, kind)
    Sent = Sent & link
End Sub
Function AppleScriptTask(script, handler, request)
    Sent = script & " " & handler & " " & request
End Function
Sub MacroOptions(Macro, Category, ArgumentDescriptions, Description)
    Wizard = Wizard & Macro & "|" & Description & "|" & Join(ArgumentDescriptions, "|") & vbLf
End Sub
"""


@pytest.fixture(scope="module")
def modules(add_in):
    return read_modules(add_in)


@pytest.fixture
def python(worksheet):
    return XLPython(worksheet)


@pytest.fixture
def excel(modules, python):
    return run_add_in(modules, python, stand_ins=DIALOGS)


def prompts(excel):
    return [prompt for _, prompt, _, _ in excel.dialogs]


def test_the_file_is_valid_and_holds_the_modules(add_in, modules, tmp_path):
    assert modules == add_in_modules(System())
    assert audit(add_in, rows=None) == []
    with ExcelFile(add_in) as file:
        assert file.validate() == []
    assert all(code.isascii() and max(map(len, code.splitlines())) < 1000 for code in modules.values())


@pytest.mark.slow
def test_the_analyser_finds_nothing(add_in, tmp_path):
    empty = io.BytesIO()
    with xlsxwriter.Workbook(empty) as book:
        book.add_worksheet()
    code = source("xlcbm_button.bas")
    for name, text in (("good", code), ("bad", code.replace("Set addIn", "Set adIn"))):
        (tmp_path / f"{name}.xlsm").write_bytes(with_macros(empty.getvalue(), {"button": text}).to_bytes())

    def problems(path):
        return [(module, one.message) for module, found in analyze_office_file(path).items() for one in found]

    assert problems(add_in) == problems(tmp_path / "good.xlsm") == []
    assert problems(tmp_path / "bad.xlsm") != []


def test_every_callback_exists(add_in, modules):
    package = Package.open(add_in)
    [ribbon] = package.related("", "extensibility")
    buttons = list(etree.fromstring(package.parts[ribbon]).iter("{*}button"))
    declared = [(button.action, button.label) for group in GROUPS.values() for button in group]
    assert [(button.get("tag"), button.get("label")) for button in buttons] == declared
    pictures = {relation: part for relation, _, part in package.relations(ribbon)}
    for button in buttons:
        assert package.parts[pictures[button.get("image")]].startswith(b"\x89PNG") and "imageMso" not in button.attrib
        module, name = button.get("onAction").split(".")
        assert f"Public Sub {name}(control As IRibbonControl)" in modules[module]
    [called] = re.findall(r"Application.Run \"'xlcbm.xlam'!(\w+)\"", source("xlcbm_button.bas"))
    assert f"Public Sub {called}()" in modules["xlcbm_ribbon"]
    assert "on RunAction(request)" in source("xlcbm.applescript")

    tree = ast.parse(xlwings_file("com_server.py").read_text(encoding="utf-8"))
    [served] = [node for node in tree.body if getattr(node, "name", "") == "XLPython"]
    used = set(re.findall(r"XLPy\.(\w+)", "".join(modules.values())))
    assert {"CallUDF", "Call"} <= used <= set(ast.literal_eval(served.body[0].value))


@on_windows
def test_the_wrappers_pass_what_xlwings_own_would(add_in):
    import xlcbm_udfs.worksheet

    theirs = io.StringIO()
    sys.modules["xlwings"].udfs.generate_vba_wrapper(
        "xlcbm_udfs.worksheet", xlcbm_udfs.worksheet, theirs, SimpleNamespace(Name="xlcbm.xlam")
    )
    ours = read_modules(add_in)["xlcbm_functions"]
    for pattern in (r"Function (CBM_\w+)\((.*?)\)", r'"(CBM_\w+)", Array\((.*?)\)'):
        assert dict(re.findall(pattern, ours)) == dict(re.findall(pattern, theirs.getvalue()))
        assert set(dict(re.findall(pattern, ours))) == set(by_name())


def test_nothing_is_taken_from_a_workbook_or_its_folder(modules):
    starting = "".join(modules[name] for name in ("xlwings", "xlcbm_settings", "xlcbm_calls", "xlcbm_functions"))
    code = re.sub(r"(?m)^\s*'.*", "", starting)
    assert re.findall(r"(?i)workbook|GetConfig|Environ|CurDir|cmd\.exe|Shell", code) == []
    assert re.findall(r"(?m)^\s*(?:Public )?Declare", code) == []
    assert f'"xlwings64-{System().xlwings_version}.dll"' in code and "Zoomer Analytics" in starting


@pytest.mark.parametrize(
    "interpreter", ["C:\\Users\\Zoë O'Neil & 李\\py\\python.exe", "C:\\" + "日x" * 120 + "\U0001f527"]
)
def test_the_command_names_this_interpreter_and_no_folder(python, interpreter):
    modules = add_in_modules(System(interpreter=interpreter))
    command = re.search(r"Private Function XLPyCommand.*?End Function", modules["xlwings"], re.DOTALL)[0]
    excel = run_add_in({"settings": modules["xlcbm_settings"], "command": command.removeprefix("Private ")}, python)
    shown = excel.run("XLPyCommand").encode("utf-16", "surrogatepass").decode("utf-16")
    assert shown == f'"{interpreter}" -E -P -m xlcbm_udfs.server $(CLSID)'
    assert excel.evaluate(literal('say "σ"\n')) == 'say "σ"\n'


def test_a_function_through_its_wrapper(excel, python):
    assert excel.evaluate(f'CBM_OPTIMISE({ONE_BY_ONE}, "saving")') == BEST.saving
    for row, (name, value) in enumerate(PAPER_RANGE, 1):
        excel.sheet(1).set_value(f"A{row}", name)
        excel.sheet(1).set_value(f"B{row}", value)
    spilt = excel.evaluate(f'CBM_OPTIMIZE(Range("A1:B{len(PAPER_RANGE)}"))')
    assert spilt == call(by_name()["CBM_OPTIMISE"], [PAPER_RANGE]) and dict(spilt)["saving"] == BEST.saving
    assert excel.evaluate('CBM_OPTIMISE(Range("A:B"), , , , , , , , "saving")') == BEST.saving
    for name in by_name():
        assert excel.evaluate(f"{name}()")[0] == [by_name()[name].name, by_name()[name].summary]


def test_cells_reach_python_unrounded_and_dates_as_dates(excel, python):
    excel.add_module(
        'Sub Fill()\nRange("A1").Value = 0.123456\nRange("A1").NumberFormat = "$#,##0.00"\n'
        'Range("A2").Value = DateSerial(2026, 5, 1)\nRange("A4").Formula = "=1/0"\nEnd Sub'
    )
    excel.run("Fill")
    excel.evaluate('CBM_PM(Range("A1"), Range("A2"), Range("A1:A4"))')
    date = datetime.datetime(2026, 5, 1)
    assert python.arguments[:3] == (0.123456, date, ((0.123456,), (date,), (None,), (-2146826281,)))
    assert "#REF!" in excel.evaluate('CBM_PM(Range("A1,A2"))')[1]


def test_a_failure_is_an_error_value(excel, python):
    bad = ONE_BY_ONE.replace("1.5", 'Range("Z9")')
    error, message = excel.evaluate(f"CBM_OPTIMISE({bad})")
    assert error == VALUE_ERROR and message.startswith("life_shape is missing")
    assert excel.evaluate(f'CBM_OPTIMISE({bad}, "saving")') == VALUE_ERROR
    assert excel.evaluate(f'CBM_OPTIMISE({bad}, "status")') == message

    for trouble, cause in (
        ("Could not create Python process.\nCommand: ...", "(Could not create Python process.)"),
        (
            'Unexpected Python Error: Traceback (most recent call last):\n  File "x"\nImportError: no\n',
            "(ImportError: no)",
        ),
    ):
        python.trouble = trouble
        error, message = excel.evaluate(f"CBM_PM({ONE_BY_ONE})")
        assert error == VALUE_ERROR and message == f"Python did not answer. In a terminal, run: xlcbm doctor {cause}"


def test_the_function_wizard_gets_every_text(excel):
    excel.run("DescribeFunctions")
    book = excel.evaluate("ThisWorkbook.Name")
    expected = [[f"'{book}'!{name}", one.summary, *one.argument_help()] for name, one in by_name().items()]
    assert excel.evaluate("Wizard").splitlines() == ["|".join(texts) for texts in expected]


def test_the_refresh_button(excel, python):
    excel.run("Press", "refresh")
    assert python.requests == ["refresh\nBook1"]
    assert prompts(excel) == [] and excel.evaluate("Sent") == "C:\\Users\\Other\\XLSTART\\XLCBM.xlam"

    python.reply = "failed\n\nlife_scale is missing.\nSecond line."
    excel.run("Press", "refresh")
    python.trouble = "xlwings64.dll could not be loaded"
    excel.run("Press", "refresh")
    assert prompts(excel)[0] == "life_scale is missing.\nSecond line." and "xlcbm doctor" in prompts(excel)[1]
    assert excel.evaluate("Application.StatusBar") is False and excel.evaluate("Application.DisplayAlerts") is True


def test_refresh_enters_failed_calls_again(excel):
    excel.add_module(
        'Sub Fill()\nRange("A1").Formula = "=IF(B1=1,7,1/0)&""CBM_"""\nRange("A2").Formula = "=1/0"\nEnd Sub'
    )
    excel.run("Fill")
    excel.add_module("Public Changed\nSub Note(place)\nChanged = Changed & place\nEnd Sub")
    excel.add_module(NOTES_CHANGES, name="Sheet1", kind="document")
    excel.run("Press", "refresh")
    assert excel.evaluate("Changed") == "$A$1" and "CBM_" in excel.sheet(1).formula("A1")


@pytest.mark.parametrize(("cells", "entered"), [(1, "Formula2"), (2, "FormulaArray")])
def test_a_spill_that_failed_is_entered_as_a_spill(modules, python, cells, entered):
    """Excel holds it as an array of one cell, which spills nothing."""

    class Cell(VBAObject):
        written = None

        def vba_get(self, name, *_, **__):
            facts = {"hasspill": False, "hasarray": True, "count": cells, "currentarray": self, "cells": self}
            return facts.get(name.lower(), "=CBM_TABLE(x)")

        def vba_set(self, name, *_, **__):
            self.written = name

    code = modules["xlcbm_mending"].replace("Private Sub EnterAgain", "Public Sub EnterAgain")
    run_add_in({"mending": code}, python).run("EnterAgain", cell := Cell())
    assert cell.written.lower() == entered.lower()


def test_a_live_workbook_is_healed_as_it_opens(excel):
    excel.add_module(
        'Sub Fill()\nRange("A1").Formula = "=""CBM_TABLE("""\nRange("A2").Formula = "=1/0&""CBM_"""\nEnd Sub\n'
        'Sub Hide()\nWorksheets.Add\nWorksheets("Sheet1").Visible = xlSheetHidden\n'
        "ActiveWorkbook.Saved = True\nEnd Sub\n"
        "Sub Opens()\nhost_WorkbookOpen ActiveWorkbook\nEnd Sub"
    )
    excel.add_module("Public Changed\nSub Note(place)\nChanged = Changed & place\nEnd Sub")
    excel.run("Fill")
    excel.add_module(NOTES_CHANGES, name="Sheet1", kind="document")
    excel.run("Opens")
    assert excel.evaluate("Changed") is None, "a workbook with no live table is left alone"
    excel.run("Hide")
    excel.run("Opens")
    assert excel.evaluate("Changed") == "$A$1$A$2" and excel.evaluate("ActiveWorkbook.Saved") is True
    # Also one that was open before the add-in.
    excel.run("Workbook_Open")
    assert excel.evaluate("Changed") == "$A$1$A$2" * 2 and "CBM_OPTIMISE" in excel.evaluate("Wizard")


def test_the_dialogs_that_python_opens(excel, tmp_path):
    ok, cancel, yes, no = 1, 2, 6, 7
    excel.run("Choose", False)
    assert excel.run("AskForFile", "a.xlsx", "") == ""
    assert excel.run("AskForExisting", "Which?") == "" and excel.run("LocationOf", "Book1") == "Book1"
    excel.run("Choose", "other.xlsx")
    assert excel.run("AskForExisting", "Which?") == "other.xlsx"
    assert excel.run("AskForFile", "a.xlsx", "") == "other.xlsx" and prompts(excel) == []
    excel.run("Choose", "mine.xlsx")
    excel.answer_dialogs(no, yes, cancel, ok, "12")
    assert [excel.run("AskForFile", "a.xlsx", "") for _ in range(2)] == ["", "mine.xlsx"]
    assert [excel.run("AskToGoOn", "Read so.") for _ in range(2)] == ["", "yes"]
    assert excel.run("AskForText", "Which?", "") == "12" and prompts(excel)[-2:] == ["Read so.", "Which?"]
    assert excel.run("SaveSnapshot", "Book1", "copy.xlsx") == excel.evaluate("Copied") == "C:\\Temp\\copy.xlsx"
    assert excel.run("SaveSnapshot", "Gone", "copy.xlsx") == "" and "could not copy Gone" in prompts(excel)[-1]


@pytest.mark.parametrize("mac", [False, True])
def test_each_system_compiles_only_what_it_has(modules, mac):
    code = re.sub(r"(?m)^\s*'.*", "", "".join(compiled(one, mac=mac) for one in modules.values()))
    windows_only = ("Declare", "XLPy", "MacroOptions", "WithEvents", "DescribeFunctions", "HealIfLive", "MendCalls")
    assert {word for word in windows_only if word in code} == (set() if mac else set(windows_only))
    assert ("AppleScriptTask" in code) == mac
    assert "Declare" in compiled("#If Not Mac Then\nDeclare\n#End If\n", mac=mac), "the trap that this guards against"


def test_help_needs_no_python(excel, python):
    python.trouble = "gone"
    excel.run("Press", "help")
    [text] = prompts(excel)
    assert len(text) < 1024 and "CBM_PARETO" in text and sys.executable in text


def test_on_a_mac(modules, python, tmp_path):
    excel = run_add_in(modules, python, mac=True, stand_ins=DIALOGS)
    error, message = excel.evaluate(f"CBM_OPTIMISE({ONE_BY_ONE})")
    assert error == VBAErrorValue(2042) and "Excel for Windows" in message
    excel.run("Press", "refresh")
    assert excel.evaluate("Sent") == "xlcbm.applescript RunAction refresh\nBook1" and python.requests == []
    with xlsxwriter.Workbook(tmp_path / "fit.xlsx") as book:
        book.add_worksheet()
    excel.run("ShowReply", f"done\n{tmp_path / 'fit.xlsx'}\nA note.")
    assert excel.evaluate("ActiveWorkbook.Name") == "fit.xlsx" and prompts(excel) == ["A note."]


def test_the_live_workbooks_button_says_how_to_install(python):
    runs = "Public Ran\nSub Run(macro)\nRan = macro\nEnd Sub"
    excel = run_add_in({"button": source("xlcbm_button.bas")}, python, stand_ins=runs)
    excel.run("RefreshCalculator")
    assert "xlcbm install" in prompts(excel)[0] and excel.evaluate("Ran") is None
    excel.add_workbook().name = "xlcbm.xlam"
    excel.run("RefreshCalculator")
    assert excel.evaluate("Ran") == "'xlcbm.xlam'!RefreshActiveWorkbook" and len(prompts(excel)) == 1


@on_windows
def test_the_server_starts_away_from_the_current_folder(tmp_path):
    start = Path.cwd()
    try:
        os.chdir(tmp_path)
        with mock.patch("xlwings.serve") as serve, mock.patch.object(sys, "argv", ["server", "{CLSID}"]):
            runpy.run_path(server.__file__, run_name="__main__")
        assert serve.call_args.args == ("{CLSID}",) and Path.cwd() == Path(sys.prefix)
    finally:
        os.chdir(start)
