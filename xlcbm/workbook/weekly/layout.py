"""What the sheets and Refresh agree on. A change here needs a new format version."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlcbm.data.held import Entry
from xlcbm.errors import FileError

FORECAST, RANKING = "forecast", "ranking"
SETTINGS, READINGS, PARTS, HISTORY = "Settings", "Readings", "Parts", "History"
DATA_SHEETS = (READINGS, PARTS, HISTORY)
CHECKS, MEMORY = "Checks", "Memory"
SHEET_NAME = "xlcbm_sheet_"
"""Opens the defined name that covers a whole sheet, and finds it after a renaming."""

TITLE_ROW = 5
"""Of a list of components."""
NOTE = "Note"
AN_ERROR = "an error value"
"""What a twin holds in place of one."""

_OLD = {
    "wear_life": (FORECAST, "xlcbm forecast READINGS -o NEW.xlsx, with the inputs on its sheet Basis"),
    "yearly_savings": (RANKING, "xlcbm portfolio PARTS -o NEW.xlsx"),
}
SIGNS_OF_OLD = ("actions", *_OLD)
"""The defined names that tell a forecast or a ranking from before format 3."""

Notes = Mapping[str, Mapping[str, Entry]]
"""What the user typed beside each component, by its name and the column's title."""


@dataclass(frozen=True)
class Earlier:
    """What a workbook hands on to its next self. A first run has none of it."""

    titles: Mapping[str, str] = field(default_factory=dict)
    """The title that each of its sheets has now, by the name that covers it."""
    taken: Collection[str] = ()
    """The titles of the user's own sheets."""
    formulas: Mapping[str, str] = field(default_factory=dict)
    """The settings that the user typed as formulas."""
    notes: Mapping[str, Notes] = field(default_factory=dict)
    """By list."""
    data: Mapping[str, Sequence[Sequence[Any]]] = field(default_factory=dict)
    """The cells of the data sheets, which stay as the user has them."""


def kind_name(kind: str, *, spare: bool = False) -> str:
    """The defined name by which a workbook says what it is. The spare stands on another sheet, in case one goes."""
    return f"xlcbm_{kind}" + "_spare" * spare


KIND_NAMES = {kind_name(kind, spare=spare): kind for kind in (FORECAST, RANKING) for spare in (False, True)}


def kind_of(names: Collection[str]) -> str | None:
    return next((kind for name, kind in KIND_NAMES.items() if name in names), None)


def require_refreshable(names: Collection[str], label: str) -> None:
    for name, (kind, command) in _OLD.items():
        if name in names and "actions" in names and not kind_of(names):
            raise FileError(
                f"{label} is a {kind} of an earlier release, which holds no data, so it is left as it is; "
                f"for one that refreshes, run {command}."
            )


def twin_of(title: str) -> str:
    return f"Stored {title.lower()}"


def sheet_name(title: str) -> str:
    return SHEET_NAME + "_".join(title.lower().split())
