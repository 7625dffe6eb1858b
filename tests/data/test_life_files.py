"""The reader, through life records: every way of saving them gives the same records, or a named cause."""

import datetime
import re

import openpyxl
import pytest
import xlsxwriter

from xlcbm import FileError, InputError, XlcbmError
from xlcbm.data import grid, text
from xlcbm.data.lives import read_lives
from xlcbm.data.options import Options

CLEAN = "hours,status,count\n450.5,F,1\n1150,S,12\n12070.25,F,2\n"
RECORDS = [[450.5, 1150, 12070.25], [True, False, True], [1, 12, 2]]
GERMAN = "hours;status;count\n450,5;F;1\n1150;S;12\n12070,25;F;2\n"
ROWS = [["Hours", "Status", "Count"], [450.5, "F", 1], [1150, "S", 12], [12070.25, "F", 2]]


@pytest.fixture
def read(tmp_path):
    def run(content, flags=(), **options):
        path = tmp_path / "lives.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_lives(path, Options(**options, failure_flags=flags))

    return run


@pytest.fixture
def workbook(tmp_path):
    """The bytes of a workbook with these sheets, as openpyxl saves it."""

    def make(change=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if change:
            change(book)
        book.save(tmp_path / "made.xlsx")
        return (tmp_path / "made.xlsx").read_bytes()

    return make


def columns(file):
    return [column.tolist() for column in (file.records.ages, file.records.failed, file.records.counts)]


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": ("Données d'usure\n" + CLEAN).encode("cp1252"),
    "cp1251": ("Отказы насосов\n" + CLEAN).encode("cp1251"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "declared delimiter": "sep=;\n" + GERMAN,
    "titles with commas": "Pumps, north, 2020\nBy shift, by day\n" + GERMAN,
    "quoted decimal commas": 'hours,status,count\n"450,5",F,1\n1150,S,12\n"12070,25",F,2\n',
    "thousands commas": 'hours,status,count\n450.5,F,1\n"1,150",S,12\n"12,070.25",F,2\n',
    "thousands points": GERMAN.replace("1150", "1.150").replace("12070", "12.070"),
    "thousands spaces": GERMAN.replace("1150", "1\u00a0150").replace("12070", "12\u202f070"),
    "thousands apostrophes": CLEAN.replace("1150", "1'150"),
    "title and empty rows": "Life data\nRecords,3\n\n" + CLEAN.replace("\n1150", "\n\n,,\n1150") + ",,\n",
    "order and case": "QTY | Event | AGE (h)\n1 | Failed | 450.5\n12 | survived | 1150\n2 | FAILED | 12070.25",
    "other columns": "Part number,Failure time,Fail date,Qty,Censoring Indicator\n"
    "7,450.5,1.2.2020,1,Failed\n8,1150,,12,Censored\n9,12070.25,3.4.2021,2,Failed\n",
    "units row": CLEAN.replace("hours,status,count", "Life,Event_type,n\n(h),-,pcs"),
    "units in the cells": "age,status,count\n450.5 h,F,1\n1150 h,S,12\n12070.25 h,F,2\n",
    "totals": CLEAN + "Total,,15\n",
    "repeated header": CLEAN.replace("\n1150", "\nhours,status,count\n1150"),
    "a note with line breaks": CLEAN.replace("count", "count,note").replace("F,1", 'F,1,"leak,\nthen noise, smoke"'),
    "unknown titles": "Laufzeit,Zustand,count\n450.5,F,1\n1150,S,12\n12070.25,F,2\n",
    "1 is a failure": CLEAN.replace("F", "1").replace("S", "0"),
    "1 is censored": CLEAN.replace("status", "Censored").replace("F", "0").replace("S", "1.0"),
    "1 is explained": CLEAN.replace("F", "1").replace("S", "0").replace("status", "Censoring (1=failed)"),
    "F is false": CLEAN.replace("status", "is_suspended").replace("S", "T"),
    "yes is not censored": CLEAN.replace("status", "uncensored").replace("F", "yes").replace("S", "no"),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same_records(read, form):
    assert columns(read(SAVED[form])) == RECORDS


def test_the_account_says_how_the_file_was_read_and_what_was_left_out(read):
    content = "Pumps\n\nDays;Censored;Site\n450,5;0;a\n1150;1;b\n;;\n900;0;c\nTotal;;\n"
    file = read(content.encode("utf-16"))
    assert [re.sub(r"\S+lives.csv", "FILE", line) for line in file.account] == [
        "Read 3 rows from FILE: UTF-16 text, split at each semicolon, decimal comma, header in row 3.",
        "Columns: age from 'Days'; status from 'Censored'. Not used: 'Site'.",
        "Above the header, not read: 'Pumps'.",
        "Left out because it holds totals: row 8.",
        "Flags for a failure: 0. For a suspension: 1.",
        "Records: 2 failures and 1 suspension.",
    ]
    assert file.time_unit == "days" and "--hours-per-unit" in file.notes[0]


@pytest.mark.parametrize(
    ("content", "ages"),
    [
        ("hours\n12,5\n13,75\n", [12.5, 13.75]),
        ("12,5\n13,75\n", [12.5, 13.75]),
        ("120\n130\n", [120, 130]),
        ("age;status\n450;F\n1.150;F\n", [450, 1150]),
        ('age,status\n"1,234",F\n"2,345",F\n', [1234, 2345]),
        ("age,status\n1.234,F\n2.345,F\n", [1.234, 2.345]),
        ("age\tstatus\n0.234\tF\n2.345\tF\n", [0.234, 2.345]),
    ],
)
def test_the_rest_of_the_file_settles_a_doubtful_number(read, content, ages):
    file = read(content)
    assert file.records.ages.tolist() == ages
    assert ("every record is taken as a failure" in " ".join(file.notes)) == ("status" not in content)


@pytest.mark.parametrize(
    ("content", "message", "mend"),
    [
        (
            "age;status\n1.234;F\n2.345;F\n",
            r"row 2: 1.234 may mean 1.234 \(--decimal point\) or 1234",
            {"decimal": "comma"},
        ),
        ("age,censor\n5,1\n6,0\n", "row 2: the status under 'censor' is '1'.*--failure-flag", {"flags": ["0"]}),
        ("age,status\n5,1\n6,2\n", "row 3: the status under 'status' is '2'", {"flags": ["1"]}),
        ("age,status\n5,F\n6,\n", "row 3: the status under 'status' is missing", {"flags": ["f"]}),
        ("hours,days\n5,1\n6,2\n", "'hours' and 'days' could both be the age column", {"columns": {"age": "Days"}}),
        ("age,x\n5,1\n6,0\n", "'x' may tell failures from suspensions", {"columns": {"status": "2"}}),
        ("n,age\n1,5\n2,6\n3,7\n", "'n' may count units or just number the rows", {"skipped": ["n"]}),
        ("p,q\n5,3\n6,4\n", r"no age column: the header \(row 1\) has 'p', 'q'", {"columns": {"age": "q"}}),
        ("5,3\n6,4\n7.5,2\n", "no age column: it has no header", {"columns": {"age": "A"}}),
        ("age,status\n5,F\n6,F\nSigned off,\n", "row 4: the age under 'age' is 'Signed off'", {"last_row": 3}),
        ("Failure time,Suspension time\n5,7\n6,8\n", "'Suspension time' seems to hold the suspensions", None),
        ("a note\n" * 400 + "age\n5\n6\n", "no age column|row 401", {"header_row": 401}),
        ("age,status\n5,F\n6,5,F\n", "row 3: it has 3 fields where the header has 2", None),
        ('age,status,note\n5,F,"a\n6,F,b\n7,F,c\n', "row 2: a quotation mark is opened and not closed", None),
        ("age;status\n5,5;F\n6,25;F\n7.5;F\n", "row 4: .* is '7.5'; it must be a number with a decimal comma", None),
        ("Title\nage,status\n5,F\n\n-6,F\n", "row 5: the age is -6; it must be a number, 0 or more", None),
        ("age,status\n1_0,F\nnan,F\n", "row 2: .* is '1_0'.*1 more row", None),
        ("age,status\n", "no data below the header in row 1", None),
        ("", "is empty", None),
        (bytes(range(1, 256)), "is not a CSV, TSV or .xlsx file", None),
        (b"\xd0\xcf\x11\xe0 and more", "is damaged, has a password", None),
        (b"PK\x03\x04 cut short", "damaged", None),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_doubtful_is_refused_with_its_cause_and_an_option_mends_it(read, content, message, mend):
    with pytest.raises(XlcbmError, match=message):
        read(content)
    if mend:
        assert read(content, **mend).records.failed.any()


def test_options_override_each_guess(read):
    content = "hours status\nтип наработка\n1 450,5\n0 1.150\n".encode("cp1251")
    named = {"age": "наработка", "status": "тип"}
    file = read(content, ["0"], encoding="cp1251", delimiter="space", header_row=2, columns=named)
    assert columns(file)[:2] == [[450.5, 1150], [False, True]]


@pytest.mark.parametrize(
    "options",
    [{"sheet": "a"}, {"encoding": "nope"}, {"delimiter": "ab"}, {"columns": {"age": "km/h"}}, {"flags": ["X"]}],
)
def test_a_wrong_option_is_refused_by_its_flag(read, options):
    with pytest.raises(InputError, match=r"^--[a-z-]+ is '"):
        read(CLEAN, **options)


def test_a_workbook_gives_the_same_records(read, workbook):
    shifted = [["Life data"], [], *([None, *row] for row in ROWS)]
    shifted[4][1] = "1,150"

    def change(book):
        book["Lives"].row_dimensions[4].hidden = True
        book["Lives"]["B4"].number_format = '#,##0.0 "hours";[Red]0'
        book["Old"].sheet_state = "hidden"

    file = read(workbook(change, Notes=[["Collected by the night shift"]], Lives=shifted, Old=ROWS))
    assert columns(file) == RECORDS
    assert "sheet 'Lives'" in file.account[0] and "Sheets not read: 'Notes'." in file.account
    assert "Hidden and filtered-out rows are read too." in file.account


def test_two_likely_sheets_need_a_choice(read, workbook):
    content = workbook(North=ROWS[:2], South=ROWS)
    with pytest.raises(FileError, match="'North', 'South' could each hold the data"):
        read(content)
    assert columns(read(content, sheet="south")) == RECORDS


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=2*3", "a formula with no stored result"), (datetime.date(2020, 1, 2), "a date"), ("#N/A", "the error #N/A")],
)
def test_a_cell_without_a_number_is_refused_with_its_cause(read, workbook, cell, message):
    with pytest.raises(FileError, match=f"row 5: the age under 'Hours' is .*{message}"):
        read(workbook(Lives=[*ROWS, [cell, "F", 1]]))


def test_a_column_of_formulas_without_results_is_not_passed_over(read, workbook):
    with pytest.raises(FileError, match="row 2: the count under 'Unit count' is a formula with no stored result"):
        read(workbook(Lives=[["Hours", "Unit count"], [5, "=1+1"], [6, "=1+2"]]))


def test_a_stored_result_is_read_but_not_a_placeholder_zero(read, tmp_path):
    def saved(*result):
        with xlsxwriter.Workbook(tmp_path / "made.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
            sheet.write_formula("A3", "=1000+150", None, *result)
        return (tmp_path / "made.xlsx").read_bytes()

    assert columns(read(saved(1150))) == RECORDS
    with pytest.raises(FileError, match=r"row 3: .* no stored result"):
        read(saved())


def test_limits_are_refused_before_the_rows_are_read(read, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_rows", None)
    with pytest.raises(FileError, match="2,000,201 lines, and the limit is 2,000,000"):
        read("age\n" + "1\n" * 2_000_200)
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(grid.MOST_TEXT_MB * 10**6 + 1)
    with pytest.raises(FileError, match="the limit is 200 MB"):
        read_lives(tmp_path / "huge.csv", Options())
