"""Random edits in a real spreadsheet: no wrong number under OK, no wrong action at all, and Refresh mends the rest.

XLCBM_EDIT_SEEDS=20 runs more of them.
"""

import os
import random

import pytest

from tests.support.weekly import unlike_stored
from xlcbm import action
from xlcbm.xlsx.areas import address

SEEDS = range(int(os.environ.get("XLCBM_EDIT_SEEDS", "2")))
ROUNDS, EDITS = 3, 4
AREA = "A1:AC90"
# For each sheet, the rows and columns that hold something.
SHEETS = {
    "forecast.xlsx": {
        "Forecast": (range(3, 12), range(1, 10)),
        "Components": (range(4, 11), range(15)),
        "Settings": (range(5, 22), range(1, 3)),
        "Readings": (range(19), range(4)),
    },
    "ranking.xlsx": {
        "Overview": (range(3, 9), range(1, 9)),
        "Ranking": (range(4, 9), range(11)),
        "Details": (range(4, 9), range(20)),
        "Settings": (range(5, 15), range(1, 3)),
        "Parts": (range(5), range(11)),
        "History": (range(29), range(5)),
    },
}
INPUTS, LISTS = ("Settings", "Readings", "Parts", "History"), ("Components", "Ranking", "Details")
LIVE = ("Current level", "Action now")


def edit(office, chance, sheets):
    """One thing that a user does with mouse and keyboard. Returns what it was."""
    sheet = chance.choice([title for title in sheets if title in office.titles()])
    rows, columns = sheets[sheet]
    row, column, other = chance.choice(rows), chance.choice(columns), chance.choice(rows)
    cell, height = address(row, column), chance.choice([0, 0, 1, 4])
    block, top = f"{cell}:{address(row + height, column + chance.choice([0, 0, 1]))}", rows[1]
    typed = chance.choice([0, 0.9, 3.3, 40.1, 900, "run", "Pad 2", None])
    edits = {
        "type": lambda: office.set({f"{sheet}!{cell}": typed}),
        "cut within": lambda: office.edit("cut", sheet, block, f"{sheet}!{address(other, column)}"),
        "cut across": lambda: office.edit("cut", sheet, block, f"{sheet}!{address(row, chance.choice(columns))}"),
        "cut aside and type": lambda: office.edit("cut", sheet, block, f"{sheet}!AA{row + 1}").set(
            {f"{sheet}!{cell}": typed}
        ),
        "sort a part": lambda: office.edit("sort", sheet, [column, top, column + height, rows[-1]], False),
        "sort all": lambda: office.edit("sort", sheet, [0, top, 25, rows[-1]], False),
        "sum": lambda: office.set(
            {f"{sheet}!{address(rows[-1] + 1, column)}": f"=SUM({address(top, column)}:{address(rows[-1], column)})"}
        ),
        "insert row": lambda: office.edit("insert_row", sheet, row),
        "delete row": lambda: office.edit("delete_row", sheet, row),
        "insert column": lambda: office.edit("insert_column", sheet, column),
        "shift cells up": lambda: office.edit("delete_cells", sheet, cell),
        "delete a sheet": lambda: office.edit("delete", chance.choice(office.titles()[1:])),
        "new reading": lambda: office.set({"Readings!A21:D21": [["007", None, 1400, chance.choice([5.5, 4, 7.1])]]}),
        "new level": lambda: office.set({f"Parts!K{chance.randint(2, 5)}": chance.choice([0.1, 0.75, 0.99])}),
    }
    own = {"new reading": "Readings", "new level": "Parts"}
    kind = chance.choice([name for name in edits if own.get(name, sheet) in office.titles()])
    edits[kind]()
    return kind, sheet, block, other, typed


def shown(office, sheet):
    """The rows that hold something, without the band, and from the first column that holds something."""
    rows = [row for row in office.rows(f"{sheet}!{AREA}") if any(cell != "" for cell in row)]
    rows = [row for row in rows if not any("Refresh" in str(cell) or cell == "OK" for cell in row)]
    return [trimmed for row in rows if (trimmed := [cell for cell in row if cell != ""])]


def table(office, sheet):
    rows = office.rows(f"{sheet}!{AREA}")
    titles = next((row for row in rows if "Rank" in row), None)
    records = (dict(zip(titles, row, strict=True)) for row in rows[rows.index(titles) + 1 :]) if titles else ()
    return {
        row["Rank"]: {key: cell for key, cell in row.items() if key not in ("", "Note")}
        for row in records
        if row["Rank"] in range(1, 7)
    }


def state(office, sheets):
    titles = [title for title in sheets if title in office.titles()]
    return {title: table(office, title) if title in LISTS else shown(office, title) for title in titles}


def check_ok(office, before, sheets):
    """Only today's levels may have changed, and the actions with them."""
    now = state(office, sheets)
    assert set(INPUTS) & before.keys() <= now.keys()
    if "Parts" in now:
        titles, *rows = office.rows("Parts!A1:K5")
        levels = {row[0]: row[titles.index("level")] for row in rows}
        assert [row[:10] for row in rows] == before["parts"]
        actions = []
        for rank, row in before["Ranking"].items():
            level, pair = levels[row["Component"]], (row["Opportunistic threshold ξ"], row["Intervention threshold ε"])
            actions.append("" if level == "" else action(level, *pair))
            expected = row | dict(zip(LIVE, (level, actions[-1]), strict=True))
            assert "Ranking" not in now or is_right(now["Ranking"][rank], expected)
        tiles = next(row for row in now["Overview"] if len(row) == 4 and isinstance(row[0], float))
        assert tiles[2:] == [actions.count("replace at the next visit"), actions.count("schedule an extra visit")]
        now["Overview"] = [[*row[:2], *before["tiles"]] if row is tiles else row for row in now["Overview"]]
    for title in now.keys() - {"Parts", "Ranking"}:
        if title in LISTS:
            assert all(is_right(now[title][rank], row) for rank, row in before[title].items()), title
        else:
            # A user may write beside or below what a page shows.
            kept = (
                now[title] if title in ("Readings", "History") else [row for row in now[title] if row in before[title]]
            )
            assert kept == before[title], title


def is_right(row, expected):
    """An emptied cell is no wrong number. LibreOffice calculates nothing after a list's last cell is deleted."""
    return all(row[title] in (cell, "") for title, cell in expected.items())


def check_actions(office):
    """Whatever the status, an action that the hidden workings give is that of the component's latest reading."""
    if not {"Readings", "Stored components", "Checks"} <= set(office.titles()):
        return
    readings = [row for row in office.rows("Readings!A2:D60") if isinstance(row[2], float)]
    for name, advice in office.rows("Stored components!B6:C11") if office.place("usable") and office["usable"] else ():
        if advice not in ("", "check the reading"):
            own = [row for row in readings if name in (row[0], isinstance(row[0], float) and f"{row[0]:g}")]
            assert advice == action(max(own, key=lambda row: row[2])[3], 0.65, 0.77, 2, 12)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SHEETS)
def test_no_wrong_number_stands_under_ok(xlcbm, originals, office, tmp_path, name, seed):
    chance, sheets, path = random.Random(f"{name}{seed}"), SHEETS[name], tmp_path / name
    before = state(office.open(originals / name), sheets)
    if "Parts" in sheets:
        before |= {"parts": [row[:10] for row in office.rows("Parts!A2:K5")], "tiles": [1, 1]}
    for _ in range(ROUNDS):
        office.open(originals / name)
        for _ in range(EDITS):
            print(edit(office, chance, sheets))
            if office.place("status") and office["status"] == "OK":
                check_ok(office, before, sheets)
            check_actions(office)

    office.save(path)
    edited = path.read_bytes()
    status, _, errors = xlcbm("refresh", path)
    if status == 2:
        assert path.read_bytes() == edited and "Traceback" not in errors
    else:
        assert office.open(path)["status"] == "OK" or office["status"].startswith("Current levels")
        assert [cell for cell in unlike_stored(office, path) if cell[0] not in INPUTS] == []
