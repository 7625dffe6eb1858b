"""The sheets of .xls, .xlsb and .ods files as rows, through python-calamine.

It reads an error value as a blank. An .ods file is mended beforehand; for the others, the source says so.
"""

import datetime
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from xlcbm.data.options import Options
from xlcbm.data.sheet import DATE_OR_TIME, chosen_sheets
from xlcbm.data.source import Cell, Row, Source, Unreadable
from xlcbm.errors import FileError
from xlcbm.xlsx.package import MOST_PARTS, MOST_UNPACKED_MB

MOST_CELLS_SPANNED = 30_000_000
"""calamine keeps 32 bytes for each cell between a sheet's corners, filled or not."""

_ODS_CELLS = "content.xml"
_ODS_ERROR = re.compile(rb'office:string-value="" calcext:value-type="error"')
"""How LibreOffice marks an error. Without it, the cell reads as the text that it shows."""
_XLSB_CORNERS = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)
_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)|Err:\d+")


def other_sources(content: bytes, label: str, options: Options) -> list[Source]:
    """The sheet that `options` name, or else every visible one."""
    with _refusing(label):
        content, hides_errors = _unpacked(content, label) if content.startswith(b"PK") else (content, True)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}
    sources = []
    for name, remarks in chosen_sheets(visible, label, options).items():
        with _refusing(label):
            sheet = book.get_sheet_by_name(name)
        remarks.append("Any hidden rows are read too." + " Error values are read as blanks." * hides_errors)
        rows = partial(_rows, sheet)
        sources.append(Source(rows, f"sheet {name!r}", sheet.height, name, remarks=remarks, hides_errors=hides_errors))
    return sources


@contextmanager
def _refusing(label: str) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise FileError(f"{label} has a password; save it without one.") from None
    except BaseException as error:
        # A panic in calamine's Rust code is no Exception.
        unreadable = CalamineError | zipfile.BadZipFile | zlib.error | EOFError | RuntimeError | OSError | ValueError
        if not isinstance(error, unreadable) and type(error).__name__ != "PanicException":
            raise
        raise FileError(
            f"{label} is damaged, has a password, or has cells too far apart; save it as a plain .xlsx."
        ) from error


def _unpacked(content: bytes, label: str) -> tuple[bytes, bool]:
    """Checked against the limits, and with the text of each error where it has one; and whether errors stay hidden."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > MOST_UNPACKED_MB * 1e6 or len(entries) > MOST_PARTS:
            raise FileError(
                f"{label} is too large: the limit is {MOST_UNPACKED_MB} MB unpacked, in {MOST_PARTS:,} parts."
            )
        if _ODS_CELLS not in archive.namelist():
            _check_corners(archive, label)
            return content, True
        cells, mended = _ODS_ERROR.subn(b"", archive.read(_ODS_CELLS))
        hidden = b'value-type="error"' in cells
        if not mended:
            return content, hidden
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
            for name in archive.namelist():
                target.writestr(name, cells if name == _ODS_CELLS else archive.read(name))
    return copy.getvalue(), hidden


def _check_corners(archive: zipfile.ZipFile, label: str) -> None:
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.bin").fullmatch, archive.namelist()):
        with archive.open(name) as sheet:
            found = _XLSB_CORNERS.search(sheet.read(1000))
        top, bottom, left, right = struct.unpack("<4I", found[1]) if found else (0, 0, 0, 0)
        if (cells := (bottom - top + 1) * (right - left + 1)) > MOST_CELLS_SPANNED:
            raise FileError(
                f"{label} is too large: a sheet spans {cells:,} cells, and the limit is {MOST_CELLS_SPANNED:,}; "
                "save it as .xlsx."
            )


def _rows(sheet: Any) -> Iterator[Row]:
    if sheet.start is None:
        return
    # Its rows start at the top of the sheet, but at the first column that holds something.
    margin: list[Cell] = [""] * sheet.start[1]
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = margin + list(map(_cell, values))
        while cells and cells[-1] == "":
            cells.pop()
        yield number, cells


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return Unreadable(f"the error {value}") if value[:1] in "#E" and _ERROR.fullmatch(value) else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    return DATE_OR_TIME if isinstance(value, datetime.timedelta) else str(value).removesuffix(" 00:00:00")
