"""A user's formulas get a right result or none, and those that do not depend on xlcbm's sheets are left alone."""

import io
import os
import re
import signal
import sys
import threading

import pytest
import xlsxwriter

from xlcbm.xlsx.cells import Cells, parse_area
from xlcbm.xlsx.formulas import calculation, library
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.stored_results import store, store_followers

OLD = 0.25
ENDLESS = "SUMPRODUCT((A:A=rate)*1)+" * 200 + "PI()"


def workbook(*formulas, stored_rate=2, fill=None):
    """The formulas stand in column E of Mine, each with an old result. On the own sheet, `rate` comes to 3."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        own, mine = book.add_worksheet("Own"), book.add_worksheet("Mine")
        own.write("A1", 1000)
        own.write_formula("B1", "=1+2", None, stored_rate)
        mine.write_column("A1", [1, 2, 2, 4])
        mine.write_column("B1", ["rate", "7", "Mine!A1"])
        names = {"interval": "Own!$A$1", "rate": "Own!$B$1", "twice": "_xlfn.LAMBDA(_xlpm.x,_xlpm.x*rate)"}
        for name, text in (names | {"beside": "Own!A1", "first": "Mine!$A$1"}).items():
            book.define_name(name, f"={text}")
        for row, text in enumerate(formulas):
            mine.write_formula(row, 4, text, None, OLD)
        if fill:
            fill(mine)
    return Package.from_bytes(buffer.getvalue(), "test")


def refreshed(package):
    return store(Calculation(Cells(package), r"CBM_\w+\("), ["Own"])


def values(package, area):
    return Cells(package).flat(parse_area(f"Mine!{area}"))


def test_proven_functions_follow_the_own_sheets():
    cases = {
        "IPMT(0.1,3,3,4*interval,0,1)": -132.930513595166,  # As LibreOffice has it.
        'CONVERT(interval,"hr","day")': 1000 / 24,
        'COUNTIF(Own!$1:$1,"<"&interval)+COUNTIF(A:A,"<"&rate)': 1 + 3,
        'IF(E2>rate,"late","early")&" "&1/rate': "late 0.333333333333333",
        "B2*rate": 21,
        'IF(AND("",TRUE),rate)': 3,
    }
    package = workbook(*cases)
    assert refreshed(package) == []
    assert values(package, f"E1:E{len(cases)}") == pytest.approx(list(cases.values()))


CANNOT = {
    'TEXT(interval,"0.00E+00")': "TEXT",
    "IFERROR(OTHER_ADD_IN(rate),0)": "OTHER_ADD_IN",
    "CBM_ACTION(rate)": "a function of the add-in",
    "[1]Prices!A1*rate": "another file",
    "twice(2)": "TWICE",
    "_xlfn.LET(_xlpm.x,rate,_xlpm.x)": "a form that is not known here",
    "SUM(Own:Mine!B1)": "a range of sheets",
    "beside*2": "a name with a relative reference",
    'INDIRECT("Own!B1")': "INDIRECT",
    "INDIRECT(B1)": "INDIRECT",
    "OFFSET(interval,0,1)": "OFFSET",
    "SUMPRODUCT(COUNTIF(A1:A4,A1:A4))*rate": "COUNTIF of a range",
    'COUNTIF(A1:A9,"<>2")*rate': "a condition with <>, or on the order of texts",
    'COUNTIF(B1:B9,"<"&B1)*rate': "a condition with <>, or on the order of texts",
    "MATCH(rate,A1:A9)": "MATCH among blank cells",
    "VLOOKUP(A9,A:B,2,FALSE)*rate": "VLOOKUP among blank cells",
    'SUMIF(A1:A4,">1",rate)': "SUMIF of unequal ranges",
    '"at "&PI()*rate': "a text made of such a function's result",
    'CONVERT(rate,"hr","kg")': "an error value, which a spreadsheet may not give",
    "E1+rate": "a circular reference",
    'COUNTIF($1:$1,"<"&interval)': "a circular reference",
}


@pytest.mark.parametrize("formula", CANNOT)
def test_an_old_result_goes_with_a_note_and_so_do_those_that_follow_from_it(formula):
    package = workbook(formula, "E1*2", "rate*2")
    notes = refreshed(package)
    assert values(package, "E1:E3") == [None, None, 6]
    assert (
        notes[0]
        == f"Mine!E1 has no result until a spreadsheet opens the file (not calculated here: {CANNOT[formula]})."
    )
    assert notes[1].startswith("Mine!E2 has no result") and len(Cells(package).sheet("Mine").formulas()) == 3


def test_a_spreadsheet_fills_in_what_was_dropped(office, tmp_path):
    package = workbook('TEXT(interval,"0.00E+00")')
    refreshed(package)
    (tmp_path / "dropped.xlsx").write_bytes(package.to_bytes())
    assert office.open(tmp_path / "dropped.xlsx")["Mine!E1"] == "1.00E+03"


def test_a_result_stays_where_a_spreadsheet_has_calculated_the_file_and_nothing_has_changed():
    package = workbook('TEXT(rate,"0")', "E1*2", stored_rate=3)
    assert (refreshed(package), values(package, "E1:E2")) == ([], [OLD, 2 * OLD])
    assert store_followers(package, ["Own"]) and values(package, "E1:E2") == [None, None]


def test_what_does_not_depend_on_the_own_sheets_is_never_touched():
    formulas = ["1+1", "RAND()", "SIGN(E1)", "first*2", "INDIRECT(B3)", "OFFSET(A1,1,0)", "[1]Own!A1", "E8", "CBM_X(1)"]
    package = workbook(*formulas, fill=lambda sheet: sheet.write_formula("F1", "=2+2", None, 0))
    before = package.part(part := package.sheets()["Mine"])
    assert (refreshed(package), package.part(part)) == ([], before)


def test_a_spill_is_stored_only_while_it_keeps_its_size():
    def fill(sheet):
        sheet.write_dynamic_array_formula("G1:G3", "=_xlfn._xlws.FILTER(A1:A4,A1:A4<rate)", None, 9)
        sheet.write_dynamic_array_formula("H1:H2", "=_xlfn._xlws.FILTER(A1:A4,A1:A4<rate)", None, 9)
        sheet.write_formula("I1", "=SUM(_xlfn.ANCHORARRAY(G1))")

    package = workbook(fill=fill)
    [note] = refreshed(package)
    assert values(package, "G1:I2") == [1, None, 5, 2, None, None] and "Mine!H1:H2" in note


def test_a_long_list_goes_to_the_library_a_column_at_a_time(monkeypatch):
    def fill(sheet):
        for row in range(1, 1001):
            sheet.write_row(row, 6, [f"=POWER(rate,2)+{row}", f"=LOG(G{row + 1})", f"=I{row}+G{row + 1}"])

    batches, calculate = [], library.Library.calculate
    monkeypatch.setattr(library.Library, "calculate", lambda *both: batches.append(1) or calculate(*both))
    package = workbook(fill=fill)
    assert (refreshed(package), len(batches), values(package, "I1001")) == ([], 2, [9000 + 500_500])


def test_a_formula_that_takes_too_long_costs_only_its_own_result(monkeypatch):
    monkeypatch.setattr(library, "SECONDS_AT_ONCE", 1.5)
    package = workbook(ENDLESS, "POWER(rate,2)", "rate*2")
    [note] = refreshed(package)
    assert values(package, "E1:E3") == [None, 9, 6] and "too much time" in note

    monkeypatch.setattr(calculation, "MOST_SECONDS", -1)
    package = workbook("POWER(rate,2)", "rate*2")
    assert re.match("Mine!E1, Mine!E2 have no results.*too much time", *refreshed(package))


@pytest.mark.skipif(sys.platform == "win32", reason="there, Ctrl+C cannot be sent to one process")
def test_ctrl_c_ends_it_and_leaves_no_process(monkeypatch):
    started, start = [], library.Library._start

    def interrupted(self):
        started.append(start(self))
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        return started[0]

    monkeypatch.setattr(library, "SECONDS_AT_ONCE", 600)
    monkeypatch.setattr(library.Library, "_start", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            refreshed(workbook(ENDLESS))
    finally:
        signal.signal(signal.SIGINT, before)
    assert started[0].returncode == -signal.SIGKILL
