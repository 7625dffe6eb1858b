"""The job that starts a calculator: from inputs, and perhaps from an old one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlcbm.errors import FileError, InputError
from xlcbm.workbook.calculator.carry import read_old
from xlcbm.workbook.calculator.contents import Contents, contents_from


def starting_contents(path: Path, given: Mapping[str, Any], old: Path | None) -> tuple[Contents, list[str]]:
    """What the calculator at `path` starts with, and notes on what could not be carried over."""
    if old is None:
        return contents_from(given), []
    if path.exists() and old.exists() and path.samefile(old):
        raise FileError(f"{path} is the old calculator itself; give the new one another name.")
    carried = read_old(old)
    try:
        return contents_from(given, carried), carried.notes
    except InputError as error:
        raise InputError(f"With the inputs of {old}: {error}") from None
