"""What the sheets, the reader and Refresh agree on. A change here needs a new format version; a new input does not."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, get_args

from xlcbm.inputs.declaration import Input, Label
from xlcbm.inputs.field import FAILURE_LEVEL, USER_UNITS
from xlcbm.inputs.vocabulary import BEHAVIOUR, COSTS, MONITORING_COSTS
from xlcbm.model.marks import ROLES
from xlcbm.model.schedule import MOST_INTERVALS
from xlcbm.model.table import COLUMNS, PAIRS
from xlcbm.workbook.common.page import Role, block

FORMAT_VERSION = 3
FORMAT_NAME = "xlcbm_format"

TYPED = "Typed below"
"""The first entry of the Calculator's drop-down of behaviours."""
RUN_TO_FAILURE = "none: run to failure"
COMPARISONS = Input(
    "comparisons",
    "Comparisons",
    "With all, a Refresh compares reading intervals even while yours is 0, and finds the best ages on a fixed "
    "calendar. That takes a little longer.",
    choices=("quick", "all"),
    default="quick",
)
EXAMPLE_MARKS = Input(
    "example_marks",
    "Example marks",
    "Hide the marks once you have checked that each value which is still the paper's example is also yours.",
    choices=("show", "hide"),
    default="show",
)
OWN_READINGS = tuple(
    replace(
        FAILURE_LEVEL,
        name=f"{which}_level",
        label=f"Or {which} reading",
        help=f"The {which} threshold as a reading of your sensor, such as today's alarm. It overrules the percent.",
        example=None,
    )
    for which in ROLES
)
SETTINGS = (COMPARISONS, EXAMPLE_MARKS)
CALENDAR_CHECK = "calendar check"
"""The PM timing in the key of a table that is good enough for that check alone."""
SLIP_TITLE = "This cell holds a formula"
"""The title of the warning on each formula cell, by which Refresh knows those cells."""
FOUND_SLIP = "found_slip"
"""The step in which Refresh names one of them that was typed over."""
START_ANEW = "Undo that, or carry the inputs into a new file: xlcbm new NEW.xlsx --from FILE"
WITH_INPUTS = ("Calculator", "Sensitivity", "Landscape", "Downtime", "Behaviours")
"""The sheets of which a copy could show other inputs than its results have."""
ALL_COSTS = COSTS + MONITORING_COSTS
FLEET = tuple(item for item in USER_UNITS if not isinstance(item, Label))

KEY_INPUTS = tuple(item.name for item in BEHAVIOUR)
"""The inputs of a new workbook's key. A saved one lists its own under `input_names`."""
LISTED = 60
"""Behaviours that a workbook can list."""
LIST_ROOM = 200
"""Rows that the list may grow to, empty ones included."""
SLOTS = LISTED + 2
"""Stored tables: the inputs in use, the same on a fixed calendar, then the listed behaviours."""

TABLE_COLUMNS = COLUMNS[2:7]
"""What each slot stores; the two marks stand once, at the left."""
SCHEDULE_COLUMNS = ("interval", "failures")
DETAIL_ROWS = 230
FRONT_ROWS = 400
"""A front is a short table for the inputs in use, which a comparison needs."""
OTHER_POLICY, AGE_POLICY, AGE_ON_CALENDAR, TODAY, FIRST_READING = range(5)
READING_FRONTS = 7
FRONTS = FIRST_READING + READING_FRONTS
"""`TODAY` holds only the current interval and its failures, for each slot. Format 2 lacks the second to the fourth."""
FRONT_COLUMNS = ("opportunistic", "intervention", "p_extra", "p_failure", "cycle_length", "reading_interval")

INPUTS_SHEET, TABLES_SHEET, SCHEDULES_SHEET, DETAILS_SHEET, FRONTS_SHEET = (
    f"Stored {what}" for what in ("inputs", "tables", "schedules", "details", "fronts")
)
SPILL_WIDTHS = {"stored_tables": 2 + len(TABLE_COLUMNS), "stored_schedules": len(SCHEDULE_COLUMNS), "stored_details": 2}
"""The columns that a live workbook's functions fill, from A1."""


def stored_areas(version: int = FORMAT_VERSION) -> dict[str, tuple[str, str]]:
    """The hidden sheets: the title and the area of each, by the defined name that covers it."""
    areas = {
        "stored_inputs": (INPUTS_SHEET, block("A2", SLOTS, 11 if version == 1 else 40)),
        "stored_tables": (TABLES_SHEET, block("C2", PAIRS, SLOTS * len(TABLE_COLUMNS))),
        "stored_schedules": (SCHEDULES_SHEET, block("A2", MOST_INTERVALS, SLOTS * len(SCHEDULE_COLUMNS))),
    }
    if version > 1:
        rows, fronts = (120, 8) if version == 2 else (DETAIL_ROWS, FRONTS)
        areas["stored_details"] = (DETAILS_SHEET, block("B2", rows, SLOTS))
        areas["stored_fronts"] = (FRONTS_SHEET, block("A2", FRONT_ROWS, fronts * len(FRONT_COLUMNS)))
    return areas


class SheetRole(NamedTuple):
    """A sheet that xlcbm wrote."""

    title: str
    landmark: str
    """A defined name on it, which finds it after a renaming."""
    needed: bool = False
    workings: bool = False
    """A report does not print it."""


def slug(title: str) -> str:
    return "_".join(title.lower().split())


def landmark(title: str, role: Role) -> str:
    """The defined name by which a sheet declares itself."""
    return f"xlcbm_{role}_{slug(title)}"


def formula_count(title: str) -> str:
    """The defined name that holds how many formulas a sheet was made with."""
    return f"formulas_on_{slug(title)}"


def sheets(version: int, names: Iterable[str] = ()) -> list[SheetRole]:
    """The sheets that a workbook with these defined names was made with, the deleted ones too."""
    # A spreadsheet may drop the name with its sheet, so those that every calculator needs are always listed.
    declared = {landmark("Calculator", "needed"), landmark("Workings", "workings")} if version > 1 else set()
    declared |= {landmark(title, "workings") for title, _ in stored_areas(version).values() if version > 1}
    found = list(_FORMAT_1) if version == 1 else []
    for name in sorted(declared | {name.lower() for name in names}):
        prefix, role, title, *_ = [*name.split("_", 2), "", ""]
        if prefix == "xlcbm" and role in get_args(Role):
            title = title.replace("_", " ").capitalize().replace("Pm ", "PM ")
            found.append(SheetRole(title, name, role in ("needed", "workings"), role in ("records", "workings")))
    return found


# The sheets of format 1 did not declare themselves.
_FORMAT_1 = (
    SheetRole("Calculator", "status", needed=True),
    SheetRole("Sensitivity", "travel_ratios"),
    SheetRole("Landscape", "cost_margin"),
    SheetRole("PM comparison", "pm_comparison"),
    SheetRole("Downtime", "downtime_status"),
    SheetRole("Frontier", "frontier"),
    SheetRole("Behaviours", "behaviour_list"),
    SheetRole("Summary", "report_stamp"),
    SheetRole("Cases", "intervention_only_p_extra", workings=True),
    SheetRole("Fit workings", "fit_in_use", workings=True),
    *(
        SheetRole(title, name, needed=True, workings=True)
        for title, name in (
            ("Checks", "ready"),
            ("Workings", "best_row"),
            ("Library", "slot_keys"),
            ("Pairs", "pair_number"),
            ("Models", "model_names"),
            *((title, name) for name, (title, _) in stored_areas(1).items()),
        )
    ),
)
