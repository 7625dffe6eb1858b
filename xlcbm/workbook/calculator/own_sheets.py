"""Finding the sheets that xlcbm wrote, whatever the user has renamed or deleted."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

from xlcbm.errors import FileError
from xlcbm.words import listed
from xlcbm.workbook.calculator.layout import FORMAT_NAME, SheetRole, sheets, stored_areas
from xlcbm.workbook.calculator.read import check_format
from xlcbm.workbook.common.page import corners
from xlcbm.xlsx.cells import Area, Value

_CARRY_OVER = "carry the inputs into a new calculator with xlcbm new FILE --from OLD"
# One of these outlives the deletion of any sheet.
_SIGNS = (FORMAT_NAME, "stored_tables", "inputs_in_use")


class Workbook(Protocol):
    """The `Cells` of a file, or a workbook in a running spreadsheet."""

    @property
    def label(self) -> str: ...

    @property
    def names(self) -> Collection[str]: ...

    @property
    def sheets(self) -> Collection[str]: ...

    def find(self, name: str) -> Area | None: ...

    def value(self, name: str) -> Value: ...


class OwnSheets(NamedTuple):
    version: int
    roles: dict[str, SheetRole]
    """By the title that each has now."""
    deleted: list[str]


def own_sheets(cells: Workbook) -> OwnSheets:
    """Refuses a workbook that is no calculator, or that has lost what every result needs."""
    label = cells.label
    version = _version(cells)
    roles, deleted = {}, []
    for role in sheets(version, cells.names):
        # Deleting a row can take the name and leave the sheet.
        title = area.sheet if (area := cells.find(role.landmark)) else role.title
        if title in cells.sheets:
            roles[title] = role
        else:
            deleted.append(role)
    if needed := [repr(role.title) for role in deleted if role.needed]:
        raise FileError(
            f"{label} has lost the sheet{'s' * (len(needed) > 1)} {listed(needed)}, which the results need; "
            f"go back to a copy that is whole, or {_CARRY_OVER}."
        )
    for name, (title, expected) in stored_areas(version).items():
        if (area := cells.find(name)) is None or area[1:] != corners(expected):
            raise FileError(
                f"In {label}, rows or columns of the hidden sheet {area.sheet if area else title!r} have moved; "
                f"undo that, or {_CARRY_OVER}."
            )
    return OwnSheets(version, roles, [role.title for role in deleted])


def _version(cells: Workbook) -> int:
    version = None
    if cells.find(FORMAT_NAME):
        version = cells.value(FORMAT_NAME)
    elif any(name in cells.names for name in _SIGNS):
        version = 2.0 if any(name.startswith("xlcbm_") and name != FORMAT_NAME for name in cells.names) else 1.0
    check_format(version, cells.label)
    assert isinstance(version, float | bool)
    return int(version)
