"""Whatever a small table holds, a reader gives records or a refusal: no traceback, and no warning."""

import random
from contextlib import suppress

import pytest

import xlcbm
from xlcbm.data.attempts import everything_open

CELLS = {
    "Unit|Asset|Equipment|Part": lambda draw, row: f"M{row % 3}",
    "Meter": lambda draw, row: 100 * row,
    "Hours|Cycle|Lower|start": lambda draw, row: 100 * (row % draw.choice([4, 50])),
    "Wear|Upper|stop|Downtime|x": lambda draw, row: round(row + draw.random(), 2),
    "Date": lambda draw, row: f"2024-{row + 1:02}-1{draw.randint(3, 9)}",
    "Installed|Next PM|Failure date": lambda draw, row: f"2024-0{draw.randint(1, 9)}-1{draw.randint(3, 9)}",
    "Status": lambda draw, row: draw.choice(["failed", "running", "removed", "Left"]),
    "Type|Order type": lambda draw, row: draw.choice(["CM", "PM"] * 9 + ["Z1"]),
    "Count|n_events|Order|Failed": lambda draw, row: draw.randint(0, 2),
}
TITLES = {title: cell for titles, cell in CELLS.items() for title in titles.split("|")}
JUNK = ["", "", "n/a", "inf", -1, 1e300]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("read", "titles", "switches"),
    [
        (xlcbm.read_lives, ["Hours"], ["skip_bad_rows"]),
        (xlcbm.read_lives, ["Lower", "Upper", "Status"], ["skip_bad_rows"]),
        (xlcbm.read_lives, ["Asset", "Date", "Meter", "Type"], ["skip_bad_rows", "meter_from_new"]),
        (xlcbm.read_readings, ["Unit", "Hours", "Wear"], ["skip_bad_rows", "split_at_replacements", "all_failed"]),
        (xlcbm.read_readings, ["Unit", "Date", "Wear", "Status"], ["skip_bad_rows", "split_at_replacements"]),
    ],
)
def test_any_small_table_is_read_or_refused(read, titles, switches):
    answers = 0
    for seed in range(40):
        draw = random.Random(seed)
        header, dirt = [*titles, *draw.sample(sorted(TITLES), seed % 3)], draw.choice([0, 0, 0.2])
        rows = [
            [draw.choice(JUNK) if draw.random() < dirt else TITLES[title](draw, row) for title in header]
            for row in range(draw.choice([1, 2, 3, 6, 12]))
        ]
        with suppress(xlcbm.XlcbmError):
            try:
                answers += bool(read([header, *rows], **{name: draw.random() < 0.5 for name in switches}).account)
            except xlcbm.UnclearError as refusal:
                everything_open(refusal)
    assert answers >= 4
