"""Refresh for a file: new tables and stored results, and everything else as the user left it."""

from pathlib import Path

from xlcbm.errors import FileError
from xlcbm.files.atomic import check_writable, write_file
from xlcbm.files.cells import Cells, parse_area
from xlcbm.files.package import Package
from xlcbm.files.sheet_data import replace_values
from xlcbm.files.stored_results import store_results
from xlcbm.progress import Progress, silent
from xlcbm.workbook.layout import FORMAT_NAME
from xlcbm.workbook.page import corners
from xlcbm.workbook.read import INPUT_NAMES, Wanted, check_format, read_wanted
from xlcbm.workbook.sheets.stored import AREAS
from xlcbm.workbook.store import stored_columns

ADD_IN_CALL = r"(?<![\w.])CBM_\w+\("

# One name on each sheet that xlcbm wrote, to find it again after a renaming.
_LANDMARKS = (
    "status",
    "behaviour_list",
    "ready",
    "best_row",
    "slot_keys",
    "pair_number",
    "model_names",
    *AREAS,
)


def refresh_file(path: Path, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Refresh in place. Returns the inputs that were read, and notes for the user."""
    package = Package.open(path)
    before = path.stat()
    check_writable(path, overwrite=True)
    wanted, notes = refresh_package(package, progress)
    progress("Saving", 0, 1)
    content = package.to_bytes()
    after = path.stat() if path.exists() else None
    if after is None or (after.st_mtime_ns, after.st_size) != (before.st_mtime_ns, before.st_size):
        raise FileError(f"{path} was changed by another program during the refresh; run it again.")
    write_file(path, content, overwrite=True)
    return wanted, notes


def refresh_package(package: Package, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    cells = Cells(package)
    check_format(cells.value(FORMAT_NAME) if FORMAT_NAME in cells.names else None, package.label)
    for name, (_, expected) in AREAS.items():
        if cells.area(name)[1:] != corners(expected):
            raise package.damaged(f"rows or columns of the hidden sheet {cells.area(name).sheet!r} have moved")
    own_sheets = {area.sheet for name in _LANDMARKS if (area := parse_area(cells.names.get(name, "")))}

    # An input may be a formula, whose stored result is missing or old.
    linked = [cells.area(name) for name in INPUT_NAMES if cells.has_formula(cells.area(name))]
    if linked:
        store_results(package, own_sheets, ADD_IN_CALL)
        cells = Cells(package)

    wanted = read_wanted(cells.named)
    for name, columns in stored_columns(wanted, progress).items():
        # Keys must round as the typed inputs do; 15 digits, all that a spreadsheet keeps, do for tables.
        replace_values(package, cells.sheets[cells.area(name).sheet], columns, 17 if name == "stored_inputs" else 15)
    progress("Calculating the formulas", 0, 1)
    # Pinned, so that the look-up sees those inputs with exactly the digits that were read.
    notes = store_results(package, own_sheets, ADD_IN_CALL, linked)
    status = Cells(package).value("status")
    if status not in ("OK", None):
        notes.append(f"The Calculator's status is not OK, so a formula may have been changed. It says: {status}")
    return wanted, notes
