"""A copy of a calculator to mail: up to date, free of macros and links, and open on its summary."""

import datetime
from pathlib import Path

from xlcbm.errors import FileError
from xlcbm.progress import Progress, silent
from xlcbm.version import __version__
from xlcbm.words import listed
from xlcbm.workbook.calculator.own_sheets import own_sheets
from xlcbm.workbook.calculator.printing import trim
from xlcbm.workbook.calculator.read import Wanted
from xlcbm.workbook.calculator.refresh import ADD_IN_CALL, refreshed
from xlcbm.xlsx.atomic import check_writable, require_xlsx, write_file
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.package_edits import arrange_sheets, set_text
from xlcbm.xlsx.standalone import make_standalone, uncuttable


def report_file(path: Path, output: Path, *, overwrite: bool, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Returns the inputs that were read, and notes for the user. `path` is only read."""
    require_xlsx(output)
    package = Package.open(path)
    if output.exists() and output.samefile(path):
        raise FileError(f"{output} is the workbook itself; give the report another name.")
    check_writable(output, overwrite=overwrite)
    if ties := uncuttable(package):
        raise FileError(f"{path} holds {listed(ties)}, which a report must not carry; remove it from a copy first.")

    cells = Cells(package)
    own = own_sheets(cells)
    stamp, examples = cells.find("report_stamp"), cells.find("function_examples")
    if stamp:
        set_text(package, stamp, f"Made with xlcbm {__version__} on {datetime.date.today().isoformat()}.")
    titles = {role.title: title for title, role in own.roles.items()}
    arrange_sheets(package, titles.get("Summary", titles["Calculator"]), examples.sheet if examples else None)
    frozen = make_standalone(package, ADD_IN_CALL)
    wanted, notes, wrong = refreshed(package, progress)
    if wrong:
        raise FileError(f"{path} gives no results to report. {' '.join(wrong)}")
    trim(Cells(package), own)

    for sheet, count in frozen.items():
        if not (sheet in own.roles and own.roles[sheet].workings):
            notes.append(f"On {sheet!r}, {count} of the formulas needed an add-in or another file, and are now values.")
    progress("Saving", 0, 1)
    write_file(output, package.to_bytes(), overwrite=overwrite)
    return wanted, notes
