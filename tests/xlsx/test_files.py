import io
import re
import time
from pathlib import Path

import pytest
import xlsxwriter

from xlcbm import FileError
from xlcbm.xlsx import atomic
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.writer import QuickSheet


def test_a_dead_writer_s_draft_is_removed_and_a_living_one_s_is_not(tmp_path):
    dead, living, other = (tmp_path / name for name in (".xlcbm-0a1b.tmp", ".xlcbm-2c3d.tmp", "mine.tmp"))
    dead.touch()
    other.touch()
    with living.open("xb") as stream:
        atomic._claim(stream)
        atomic.write_file(tmp_path / "new.xlsx", b"new", overwrite=False)
    assert {path.name for path in tmp_path.iterdir()} == {living.name, other.name, "new.xlsx"}


def test_a_file_that_windows_holds_is_refused_before_it_is_read(xlcbm, tmp_path, monkeypatch):
    def held(*_):
        error = PermissionError(13, "Permission denied")
        error.winerror = 32
        raise error

    (path := tmp_path / "held.xlsx").write_text("not even a workbook")
    monkeypatch.setattr(atomic, "_holds_files", lambda: True)
    atomic.check_free(path)
    monkeypatch.setattr(Path, "rename", held)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    status, _, errors = xlcbm("refresh", path)
    assert (status, "close it first" in errors) == (2, True)
    with pytest.raises(FileError, match="close Excel first"):
        atomic.check_free(path, "Excel")


def test_the_quick_sheet_writes_what_xlsxwriter_does():
    def written(kind):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer) as book:
            sheet, bold = book.add_worksheet("S", kind), book.add_format({"bold": True})
            sheet.set_row(1, 30)
            sheet.set_row(3, None, None, {"hidden": True})
            sheet.set_row(7, 5, bold)
            for row, look in enumerate((bold, None, bold)):
                sheet.write_row(row, 0, [0, -1 / 3, 1e30, "a<b", None, True, "=A1"], look)
                sheet.write_formula(row, 7, '=IF(A1<2,"a&b",_xlfn.SHEET())', look, "")
            for corners, text in (
                ((5, 1, 5, 1), 'IF(A1>2,"é&<",1)'),
                ((0, 8, 4, 9), "{A1:B5}"),
                ((6, 0, 6, 0), "{A1}"),
            ):
                if kind:
                    sheet.put_formula(corners, text, bold)
                elif text[0] == "{":
                    sheet.write_array_formula(*corners, "{=" + text[1:], bold, "")
                else:
                    sheet.write_formula(*corners[:2], "=" + text, bold, "")
            for column, result in enumerate((-1 / 3, "a<b", True, False)):
                if kind:
                    sheet.put_result(12, column, 'A1&"<"', result, bold)
                else:
                    sheet.write_formula(12, column, '=A1&"<"', bold, result)
            (sheet.put_numbers if kind else sheet.write_column)(6, 11, [0, 0.1, 1e-30, 0.1, 7], bold)
        return Package.from_bytes(buffer.getvalue(), "test").parts["xl/worksheets/sheet1.xml"]

    assert written(QuickSheet) == re.sub(rb' spans="[\d:]+"', b"", written(None))
