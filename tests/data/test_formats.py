"""The formats that python-calamine reads."""

import struct
import zipfile
from importlib.resources import files
from pathlib import Path

import pytest

import xlcbm
from xlcbm import FileError, InputError
from xlcbm.data import other_sheets

FOLDER = Path(__file__).parent / "cases"
ERROR = object()


def record(kind, content=b""):
    """Of MS-XLSB; these are all shorter than 128 bytes."""
    return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(content)]) + content


def cell(column, value):
    place = struct.pack("<2I", column, 0)
    if value is ERROR:
        return record(3, place + b"\x07")
    if isinstance(value, str):
        return record(6, place + struct.pack("<I", len(value)) + value.encode("utf-16-le"))
    return record(5, place + struct.pack("<d", value))


@pytest.fixture
def xlsb(tmp_path):
    """A blank workbook that Excel saved, with these rows put into its sheet."""

    def save(rows, corner=None):
        sheet = record(129) + record(148, struct.pack("<4I", 0, (corner or [len(rows) - 1])[0], 0, (corner or [2])[-1]))
        sheet += record(145)
        for number, row in enumerate(rows):
            sheet += record(0, struct.pack("<I", number) + bytes(13))
            sheet += b"".join(cell(column, value) for column, value in enumerate(row) if value is not None)
        blank = files("pyopenvba") / "_templates/blank_files/blank_workbook.xlsb"
        with zipfile.ZipFile(blank) as source, zipfile.ZipFile(tmp_path / "lives.xlsb", "w") as target:
            for name in source.namelist():
                target.writestr(
                    name, sheet + record(146) + record(130) if name.endswith("/sheet1.bin") else source.read(name)
                )
        return tmp_path / "lives.xlsb"

    return save


def test_an_xlsb_file_is_read(xlsb):
    file = xlcbm.read_lives(xlsb([["Hours", "Status"], [500, "F"], [650.5, "S"], [800, "F"]]))
    assert (file.records.ages.tolist(), file.records.failed.tolist()) == ([500, 650.5, 800], [True, False, True])
    assert file.notes == []


@pytest.mark.parametrize(
    ("rows", "options", "place"),
    [
        ([["Hours", "Status"], [500, "F"], [600, ERROR], [800, "F"]], {"failure_flag": "F"}, "row 3 under 'Status'"),
        ([["Last OK", "First bad"], [1, 5], [6, ERROR], [2, 7]], {}, "row 3 under 'First bad'"),
        ([["Hours"], [500], [ERROR], [800]], {}, "all of row 3"),
    ],
)
def test_a_blank_that_may_be_an_error_is_pointed_out(xlsb, rows, options, place):
    assert place in xlcbm.read_lives(xlsb(rows), **options).notes[0]


def test_an_error_in_an_xls_file_is_pointed_out():
    file = xlcbm.read_lives(FOLDER / "an-error-value.xls")
    assert file.records.ages.tolist() == [500, 600, 700, 800, 900]
    assert "error value" in file.notes[0] and "row 6, 7 under 'Failure date'" in file.notes[0]


def test_an_error_in_an_ods_file_is_a_bad_row():
    with pytest.raises(FileError, match="row 7: the status under 'Failure date' is the error #DIV/0!"):
        xlcbm.read_lives(FOLDER / "an-error-value.ods")
    records = xlcbm.read_lives(FOLDER / "an-error-value.ods", age_column="B", skip_bad_rows=True).records
    assert (records.ages.tolist(), records.failed.tolist()) == ([500, 600, 800, 900], [True, False, True, True])


@pytest.mark.parametrize("name", ["an-error-value.xls", "an-error-value.ods"])
def test_a_hidden_sheet_is_read_only_by_name(name):
    assert xlcbm.read_lives(FOLDER / name, sheet="old").records.ages.tolist() == [5]
    with pytest.raises(InputError, match="one of 'Lives', 'Old', 'Empty'"):
        xlcbm.read_lives(FOLDER / name, sheet="New")


@pytest.mark.parametrize("name", ["lives.xls", "lives.ods"])
def test_a_file_that_was_cut_short_is_refused(tmp_path, name):
    (tmp_path / name).write_bytes((FOLDER / name).read_bytes()[:1500])
    with pytest.raises(FileError, match="damaged"):
        xlcbm.read_lives(tmp_path / name)


def test_the_limits_hold_before_any_cell_is_read(xlsb, monkeypatch):
    with pytest.raises(FileError, match="spans 17,179,869,184 cells"):
        xlcbm.read_lives(xlsb([["Hours"], [5]], corner=[2**20 - 1, 2**14 - 1]))
    monkeypatch.setattr(other_sheets, "MOST_UNPACKED_MB", 0.001)
    with pytest.raises(FileError, match="too large"):
        xlcbm.read_lives(FOLDER / "lives.ods")
