"""Changing a workbook of any kind on disk: in place, or as a copy to share. A failure leaves every file as it was."""

import datetime
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from xlcbm.errors import FileError
from xlcbm.progress import Progress, silent
from xlcbm.version import __version__
from xlcbm.words import listed
from xlcbm.xlsx.atomic import check_writable, require_xlsx, write_file
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.standalone import uncuttable

Outcome = TypeVar("Outcome")


def in_place(path: Path, change: Callable[[Package], Outcome], progress: Progress = silent) -> Outcome:
    if path.exists():
        check_writable(path, overwrite=True)
    before = _stamp(path)
    package = Package.open(path)
    outcome = change(package)
    progress("Saving", 0, 1)
    content = package.to_bytes()
    if _stamp(path) != before:
        raise FileError(f"{path} was changed by another program during the refresh; run it again.")
    write_file(path, content, overwrite=True)
    return outcome


def to_share(
    path: Path, output: Path, change: Callable[[Package], Outcome], *, overwrite: bool, progress: Progress = silent
) -> Outcome:
    """`path` is only read."""
    require_xlsx(output)
    package = Package.open(path)
    if output.exists() and output.samefile(path):
        raise FileError(f"{output} is the workbook itself; give the report another name.")
    check_writable(output, overwrite=overwrite)
    if ties := uncuttable(package):
        raise FileError(f"{path} holds {listed(ties)}, which a report must not carry; remove it from a copy first.")
    outcome = change(package)
    progress("Saving", 0, 1)
    write_file(output, package.to_bytes(), overwrite=overwrite)
    return outcome


def _stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.exists() else None


def report_stamp() -> str:
    return f"Made with xlcbm {__version__} on {datetime.date.today().isoformat()}."


def frozen_note(sheet: str, count: int) -> str:
    return f"On {sheet!r}, {count} of the formulas needed an add-in or another file, and are now values."
