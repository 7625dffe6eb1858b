"""A copy of a calculator to mail: up to date, free of macros and links, and open on its summary."""

from functools import partial
from pathlib import Path

from xlcbm.errors import FileError
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator.own_sheets import own_sheets
from xlcbm.workbook.calculator.printing import trim
from xlcbm.workbook.calculator.read import Wanted
from xlcbm.workbook.calculator.refresh import ADD_IN_CALL, refreshed
from xlcbm.workbook.common.saving import frozen_note, report_stamp, to_share
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.package_edits import set_text
from xlcbm.xlsx.standalone import make_standalone
from xlcbm.xlsx.tabs import put_first, remove_sheet


def report_file(path: Path, output: Path, *, overwrite: bool, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Returns the inputs that were read, and notes for the user. `path` is only read."""
    return to_share(path, output, partial(report_package, progress=progress), overwrite=overwrite, progress=progress)


def report_package(package: Package, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Make the report in memory."""
    cells = Cells(package)
    own = own_sheets(cells)
    stamp, examples = cells.find("report_stamp"), cells.find("function_examples")
    if stamp:
        set_text(package, stamp, report_stamp())
    titles = {role.title: title for title, role in own.roles.items()}
    if examples:
        remove_sheet(package, examples.sheet)
    put_first(package, titles.get("Summary", titles["Calculator"]))
    wanted, notes, wrong = refreshed(package, progress)
    if wrong:
        raise FileError(f"{package.label} gives no results to report. {' '.join(wrong)}")
    # Only now, so that no formula is frozen at a stale result.
    frozen = make_standalone(package, ADD_IN_CALL)
    trim(Cells(package), own, wanted.listed)

    for sheet, count in frozen.items():
        if not (sheet in own.roles and own.roles[sheet].workings):
            notes.append(frozen_note(sheet, count))
    return wanted, notes
