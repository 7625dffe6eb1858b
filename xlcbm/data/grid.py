"""From a file's bytes, or from cells in memory, to the grids that they may hold."""

import datetime
import io
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, SupportsFloat

from xlcbm.data.options import Options
from xlcbm.data.source import MOST_TEXT_MB, Cell, Row, Source, Unreadable
from xlcbm.data.text import text_sources
from xlcbm.errors import FileError, InputError
from xlcbm.results import frame_rows, is_frame, is_missing

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {"xl/workbook.bin", "content.xml"}
"""The parts that tell an .xlsb or .ods file from an .xlsx."""


@dataclass(frozen=True)
class Grid:
    """Rows of cells, such as a range of a sheet. Messages count rows and columns from its corner on that sheet."""

    rows: Sequence[Sequence[Any]]
    name: str = "the selection"
    first_row: int = 1
    first_column: int = 1

    def __str__(self) -> str:
        return self.name

    def numbered(self) -> Iterator[Row]:
        margin: list[Cell] = [""] * (self.first_column - 1)
        for number, row in enumerate(self.rows, self.first_row):
            yield number, margin + [as_cell(value) for value in row]


Data = Path | Grid
Table = str | os.PathLike[str] | Iterable[Sequence[Any]] | Iterable[Mapping[str, Any]]
"""As Python gives it: a file's name, rows that start with their titles, mappings, or a pandas DataFrame."""
IN_MEMORY = Grid((), "the data")
"""The source of data that were given as columns."""


def as_data(source: Any) -> Data:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    try:
        rows = frame_rows(source) if is_frame(source) else list(source)
        if rows and isinstance(rows[0], Mapping):
            mappings: list[Any] = rows
            titles = list(dict.fromkeys(title for row in mappings for title in row))
            rows = [titles, *([row.get(title) for title in titles] for row in mappings)]
        return Grid([[row] if isinstance(row, str) else list(row) for row in rows], "the table")
    except TypeError:
        raise InputError("source must be the name of a file, or rows of cells.") from None


def as_cell(value: object) -> Cell:
    if isinstance(value, str | Unreadable):
        return value
    if is_missing(value):
        return ""
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    if str(value) in ("True", "False"):
        return str(value).upper()
    if isinstance(value, SupportsFloat) and math.isfinite(value):
        return value if isinstance(value, float) else float(value)
    return str(value)


def sources_of(data: Data, options: Options) -> list[Source]:
    """Each way to see the data as rows."""
    if isinstance(data, Grid):
        return [Source(data.numbered, "cells of a sheet", len(data.rows))]
    content = _bytes_of(data)
    # Cells in memory must be read without lxml or calamine, which worksheet functions may not have.
    if content.startswith(_OLD_OFFICE) or (content.startswith(_ZIP) and _holds_any(content, _OTHER_FORMATS)):
        from xlcbm.data.other_sheets import other_sources

        return other_sources(content, str(data), options)
    if content.startswith(_ZIP):
        from xlcbm.data.sheet import sheet_sources
        from xlcbm.xlsx.package import Package

        return sheet_sources(Package.from_bytes(content, str(data)), options)
    return text_sources(content, str(data), options)


def _holds_any(content: bytes, parts: set[str]) -> bool:
    import zipfile

    try:
        return not parts.isdisjoint(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except (zipfile.BadZipFile, RuntimeError, ValueError):
        return False


def _bytes_of(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            too_large = path.stat().st_size > MOST_TEXT_MB * 10**6
            content = stream.read(4 if too_large else MOST_TEXT_MB * 10**6 + 1)
    except FileNotFoundError:
        raise FileError(f"{path} does not exist.") from None
    except OSError as error:
        raise FileError(f"{path} cannot be read ({error.strerror}).") from error
    if too_large or len(content) > MOST_TEXT_MB * 10**6:
        raise FileError(f"{path} is too large: the limit is {MOST_TEXT_MB} MB.")
    return content
