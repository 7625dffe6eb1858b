"""Small synthetic fleets and parts lists, for the workbooks that hold their inputs."""

import csv
import datetime
from itertools import chain

import numpy as np
import openpyxl
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags
from xlcbm.xlsx.cells import Area, Cells
from xlcbm.xlsx.package import Package

RUN, NEXT, EXTRA = "run", "replace at the next visit", "schedule an extra visit"
INPUTS = EXAMPLE | vars(EXAMPLE_COSTS) | {"new_level": 12, "failure_level": 2, "hours_per_year": 3650}
FORECAST = flags(INPUTS)
_PACES = {"P*1": 0.2, "Pad 2": 0.35, "007": 0.5, "+A1": 0.59, "Pad 5": 0.68, "6": 0.8}


def readings(weeks):
    """Pads that wear by a steady number of mm in each week of 70 running hours."""
    day = datetime.date(2025, 1, 6)
    return [
        [name, str(day + datetime.timedelta(weeks=week)), 70 * week, round(12 - pace * week, 2)]
        for week in weeks
        for name, pace in _PACES.items()
    ]


TITLES = ["Unit", "Date", "Hours", "Thickness (mm)"]
READINGS = [TITLES, *readings([0, 5, 10])]
_MACHINE = [1000, 2000, 150, 200, 100, 500]
PARTS = [
    [
        "component",
        "life_scale",
        "life_shape",
        *list(EXAMPLE)[-3:],
        *list(vars(EXAMPLE_COSTS))[:3],
        "fleet_size",
        "level",
    ],
    ["Belt", "", "", *_MACHINE, 30, 0.5],
    ["Pump", 2000, 1.5, *_MACHINE, 20, 0.7],
    ["Fan*", 4000, 2, *_MACHINE, 10, 0.95],
    ["Seal", 3000, 3, *_MACHINE, 5, ""],
]


def _orders():
    random, rows = np.random.default_rng(3), []
    for asset in "ABCD":
        days = np.cumsum(20 + 90 * random.weibull(2, 7)).astype(int)
        dates = (datetime.date(2022, 1, 1) + datetime.timedelta(days=int(day)) for day in days)
        rows += [
            [asset, "Belt", f"{date:%d.%m.%Y}", random.choice(["Breakdown", "Preventive"], p=[0.8, 0.2])]
            for date in dates
        ]
    return [[5000 + number, *row] for number, row in enumerate(rows)]


HISTORY = [["Order", "Equipment", "Part", "Date", "Order type"], *_orders()]


def write_csv(path, rows, **style):
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, **style).writerows(rows)
    return path


def listed(office, sheet="Components"):
    """A list as the spreadsheet shows it: for each name, its cells by title."""
    rows = office.rows(f"{sheet}!A1:AB40")
    titles, *rows = rows[next(at for at, row in enumerate(rows) if "Rank" in row) :]
    return {row[titles.index("Component")]: dict(zip(titles, row, strict=True)) for row in rows if row[0] != ""}


def texts(path, sheet):
    """All that a sheet shows, as it is stored."""
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(values_only=True)
    return "\n".join(str(cell) for row in rows for cell in row if cell is not None)


def unlike_stored(office, path):
    """The cells whose stored result is not what LibreOffice has just calculated, on hidden sheets too."""
    cells, unlike = Cells(Package.open(path)), []
    for title in cells.sheets:
        area = Area(title, 0, 0, *(max(end, 1) for end in cells.extent(title)))
        calculated = chain(*office.rows(str(area)))
        for place, kept, value in zip(area.places(), cells.flat(area), calculated, strict=True):
            kept = "" if kept is None else kept
            if kept != value and not (isinstance(kept, float) and value == approx(kept, rel=1e-11, abs=1e-6)):
                unlike.append((title, place, kept, value))
    return unlike
