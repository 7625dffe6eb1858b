"""The buttons' own work, with a spreadsheet and a user that are scripts."""

import csv
import json
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.weekly import PARTS, write_csv
from xlcbm.addin import refresh as refreshing
from xlcbm.addin.actions import perform
from xlcbm.addin.asking import ask_inputs
from xlcbm.addin.data_buttons import COSTS, GO_ON, KINDS, MARKS
from xlcbm.addin.host import CancelledError
from xlcbm.addin.selection import selected
from xlcbm.errors import FileError
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.xlsx.cells import Area, CellError, Cells
from xlcbm.xlsx.package import Package

EXAMPLES = Path(__file__).parents[2] / "workbooks"
LIVES, WEAR = KINDS
DECISION = {"pm_interval": 1000, "machine_mtbf": 2000, "preparation_time": 150}
DECISION |= {"replacement_cost": 200, "travel_cost": 100, "breakdown_cost": 500}


def cells(name):
    def typed(text):
        with suppress(ValueError):
            return float(text)
        return text or None

    with (EXAMPLES / name).open(encoding="utf-8-sig") as stream:
        return [list(map(typed, row)) for row in csv.reader(stream)]


def flags(values):
    return [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]


class Script:
    """A `Host`. Each answer is a choice's words, a list of typed texts or a file; True is OK, and None is Cancel."""

    name = "data.xlsx"

    def __init__(self, sheets, *answers, selection=None):
        self.cells = {
            name: {(r, c): v for r, row in enumerate(rows) for c, v in enumerate(row)} for name, rows in sheets.items()
        }
        self.answers, self.shown = list(answers), []
        self.selection = lambda: selection or [Area(next(iter(sheets)), 0, 0, 0, 0)]

    def _answer(self, *shown):
        self.shown.append("\n".join(shown))
        assert self.answers, self.shown[-1]
        if (answer := self.answers.pop(0)) is None:
            raise CancelledError
        return answer

    def progress(self, step, done, total):
        pass

    def confirm(self, text):
        assert self._answer(text) in (True, GO_ON), text

    def choose(self, text, choices, many=False):
        answer = self._answer(text, *choices)
        return [choices.index(one) for one in (answer if many else [answer])]

    def fill(self, text, fields):
        return self._answer(text, *(field.label for field in fields))

    def ask_file(self, suggestion, kinds):
        return str(self._answer(suggestion))

    def sheets(self):
        return dict.fromkeys(self.cells, True)

    def used(self, sheet):
        return Area(sheet, 0, 0, *map(max, zip((0, 0), *self.cells[sheet], strict=True)))

    def look(self, sheet, row, column):
        return ""

    def has_formula(self, sheet, row, column):
        return False

    def read(self, area, dates=False):
        columns = range(area.left, area.right + 1)
        return [[self.cells[area.sheet].get((r, c)) for c in columns] for r in range(area.top, area.bottom + 1)]

    def write(self, area, rows):
        for down, row in enumerate(rows, area.top):
            self.cells[area.sheet] |= {(down, across): cell for across, cell in enumerate(row, area.left)}


def done(action, host):
    outcome, to_open, message = perform(action, host)
    assert (outcome, host.answers) == ("done", []), (message, host.shown)
    return to_open


@pytest.fixture(autouse=True)
def no_last_answers(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))


@pytest.fixture
def fitted(monkeypatch):
    """What would be written, since a calculator takes seconds to build."""
    seen = []
    monkeypatch.setattr(
        "xlcbm.workbook.fitted.contents.write_fitted", lambda path, shown, *_, **__: seen.append(shown) or []
    )
    monkeypatch.setattr(
        "xlcbm.workbook.fitted.groups.write_groups", lambda path, file, fits, *_, **__: seen.append(fits)
    )
    return seen


@pytest.mark.long
@pytest.mark.slow
def test_a_fit_of_readings_is_the_commands(xlcbm, fitted, tmp_path):
    rest = GO_ON, COSTS[0], list(map(str, DECISION.values())), tmp_path / "fit"
    host = Script({"Pads": cells("example-readings.csv")}, WEAR, ["three", ""], ["3,0"], *rest)
    assert done("fit", host) == str(tmp_path / "fit.xlsx")
    assert "Failure level is the text 'three'" in host.shown[2] and "thickness (mm)" in host.shown[3]
    expected = json.loads(
        xlcbm("fit", "degradation", EXAMPLES / "example-readings.csv", "--failure-level=3", "--json")[1]
    )
    assert fitted[0].fit.summary(0.95).items() <= expected.items() and DECISION.items() <= fitted[0].values.items()


def test_a_readers_question_is_asked(fitted, tmp_path):
    rows = [["Hours", "Result"], *([100.0 * age, ("kaputt", "laeuft")[age % 3 == 0]] for age in range(3, 15))]
    host = Script({"Sheet1": rows}, LIVES, "Yes", ["kaputt"], GO_ON, tmp_path / "fit.xlsx")
    done("fit", host)
    assert "mark a failure" in host.shown[2]
    assert [fitted[0].fit.summary(0.95)[name] for name in ("failures", "suspensions")] == [8, 4]


def test_a_question_comes_with_its_cause():
    host = Script({"S": [["machineID", "Status"], *([float(number), "F"] for number in range(1, 9))]}, LIVES, None)
    done("fit", host)
    cause, question = host.shown[1].split("\n\n")
    assert "age" in cause and "--" not in cause and question.startswith("Which is the age column?"), cause


def test_work_orders_by_part_and_in_running_hours(xlcbm, fitted, tmp_path):
    answers = "Fit each group by itself", "Part", "Turn the times into running hours", ["12"], GO_ON
    done("fit", Script({"Orders": cells("example-orders.csv")}, LIVES, *answers, tmp_path / "fit.xlsx"))
    expected = xlcbm("fit", "life", EXAMPLES / "example-orders.csv", "--group-by=Part", "--hours-per-unit=12", "--json")
    assert {name: one.fit.summary(0.95)["life_scale"] for name, one in fitted[0].items()} == {
        one["group"]: one["life_scale"] for one in json.loads(expected[1]) if one["life_scale"]
    }


def test_a_ranking_asks_for_the_history_and_for_what_the_list_lacks(xlcbm, tmp_path):
    parts = cells("example-parts.csv")
    column = parts[1].index("travel_cost")
    parts = [row[:column] + row[column + 1 :] for row in parts]
    with (tmp_path / "parts.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows(parts)
    sheets = {"Parts": parts, "Empty": [], "Orders": cells("example-orders.csv")}
    host = Script(sheets, "The work orders or life records on Orders", ["175"], True, tmp_path / "button.xlsx")
    done("rank", host)
    assert "Empty" not in host.shown[0] and host.shown[2].startswith("How Parts!A1:")
    history = "--history", EXAMPLES / "example-orders.csv"
    xlcbm("portfolio", tmp_path / "parts.csv", *history, "--travel-cost=175", "-o", tmp_path / "command.xlsx")
    assert numbers(tmp_path / "button.xlsx") == numbers(tmp_path / "command.xlsx") != []

    lifeless = [[row[0], *row[3:]] for row in parts]
    assert "on another sheet" in perform("rank", Script({"Parts": lifeless})).message


def numbers(path):
    book = Cells(Package.open(path))
    rows = book.values(Area(next(iter(book.sheets)), 0, 0, 40, 20))
    return [cell for row in rows for cell in row if isinstance(cell, float)]


@pytest.mark.slow
def test_a_forecast_is_the_commands(xlcbm, tmp_path):
    rows = [row for row in cells("example-readings.csv") if row[0] in ("unit", "Pad 1", "Pad 2", "Pad 3", "Pad 4")]
    rows = [row for row in rows if row[1] == "hours" or row[1] <= 1500]
    with (tmp_path / "pads.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    typed = [*map(str, DECISION.values()), "automatic", "4000", "level", "€"]
    done(
        "forecast",
        Script({"Pads": rows}, ["3", "12"], GO_ON, typed, MARKS[1], ["0.6", "0.8"], tmp_path / "button.xlsx"),
    )
    inputs = flags(DECISION | {"failure_level": 3, "new_level": 12, "hours_per_year": 4000, "currency": "€"})
    inputs += flags({"opportunistic_threshold": 0.6, "intervention_threshold": 0.8})
    assert xlcbm("forecast", tmp_path / "pads.csv", *inputs, "-o", tmp_path / "command.xlsx")[0] == 0
    assert numbers(tmp_path / "button.xlsx") == numbers(tmp_path / "command.xlsx") != []


@pytest.mark.parametrize("dialogs", range(3))
def test_cancel_writes_nothing(fitted, dialogs):
    assert done("fit", Script({"Lives": cells("example-lives.csv")}, *[LIVES, GO_ON][:dialogs], None)) == ""
    assert fitted == []


def test_a_typed_number_is_never_guessed():
    host = Script({"Sheet1": []}, ["1,500", "0,125", "never"], ["1.500"], ["1500"])
    items = [INPUTS[name] for name in ("replacement_cost", "travel_cost", "machine_mtbf")]
    values = ask_inputs(host, "", items)
    assert values == {"replacement_cost": 1500, "travel_cost": 0.125, "machine_mtbf": float("inf")}
    assert "write it as 1500 or as 1.5000" in host.shown[1]


def test_the_selection():
    sheets = {"A": [[None] * 4, [None, "t", "skip", "s"], [None, 1.0, 2.0, CellError("#N/A")]]}
    whole_columns = [Area("A", 0, column, 1_048_575, column) for column in (3, 1)]
    grid = selected(Script(sheets, selection=whole_columns))
    assert (grid.first_row, grid.first_column, grid.rows[1]) == (1, 2, ["t", None, "s"])
    assert len(grid.rows) == 3 and "#N/A" in grid.rows[2][2].what
    with pytest.raises(FileError, match="is empty"):
        selected(Script(sheets, selection=[Area("A", 7, 0, 9, 9)]))


def test_a_failed_refresh_leaves_the_old_tables():
    old = {name: [["old"] * 14, [1.0] * 14] for name in ("stored_inputs", "stored_tables")}

    def attempt(refuses):
        host, writes = Script(old), []

        def write(area, rows):
            writes.append(area)
            if refuses(len(writes)):
                raise OSError("out of memory")
            Script.write(host, area, rows)

        host.write = write
        changes = refreshing._changes(host, {name: name for name in old}, {name: [["new", 2.0]] for name in old})
        with pytest.raises(FileError) as refusal:
            refreshing._write(host, changes)
        return str(refusal.value), host.cells

    for failing in range(1, 7):
        message, left = attempt(lambda count, failing=failing: count == failing)
        assert "the old tables are as they were" in message and left == Script(old).cells
    # The spreadsheet stops answering halfway, so nothing can be undone: no table may keep its old key.
    message, left = attempt(lambda count: count > 3)
    assert "needs another Refresh" in message and set(left["stored_inputs"].values()) == {None}


def test_a_dialog_offers_the_last_answers_that_were_allowed():
    items = [INPUTS["replacement_cost"], INPUTS["travel_cost"]], [INPUTS["reading_interval"]]
    ask_inputs(Script({"Sheet1": []}, ["200", "dear", "168"], ["0,5"]), "", *items)
    host = Script({"Sheet1": []})
    host.fill = lambda text, fields: [field.suggestion for field in fields]
    assert ask_inputs(host, "", *items) == {"replacement_cost": 200, "travel_cost": 0.5, "reading_interval": 168}


class OpenFile(Script):
    """A saved workbook, with one cell selected."""

    def __init__(self, path, *answers, selection=None):
        super().__init__({}, *answers, selection=[selection])
        self.path, self.name, self.book = path, path.name, Cells(Package.open(path))
        self.area, self.ask_existing = self.book.find, lambda text: str(self._answer(text))
        self.calculate = self.close = lambda: None

    def location(self):
        return str(self.path)

    def snapshot(self):
        return Path(shutil.copyfile(self.path, self.path.with_name("snapshot.xlsx")))

    def used(self, sheet):
        return Area(sheet, 0, 0, *self.book.extent(sheet))

    def read(self, area, dates=False):
        return self.book.values(area)


def test_an_export_is_added_to_the_open_ranking_and_a_row_opens_as_a_calculator(xlcbm, monkeypatch, tmp_path):
    path, written = tmp_path / "ranking.xlsx", []
    xlcbm("portfolio", write_csv(tmp_path / "parts.csv", [PARTS[0], PARTS[2]]), "-o", path)
    export = write_csv(tmp_path / "more.csv", [PARTS[0], *PARTS[2:4]])
    assert perform("add", OpenFile(path, export)) == (
        "done",
        str(path),
        "Added 1 row from more.csv to Parts; 1 was there already.",
    )

    monkeypatch.setattr("xlcbm.addin.live.write_calculator", lambda path, contents, **_: written.append(contents))
    host = OpenFile(path, tmp_path / "fan", selection=Area("Ranking", 6, 3, 6, 3))
    assert done("part", host) == str(tmp_path / "fan.xlsx") and host.shown == ["Fan.xlsx"]
    assert (written[0].cells["component"], written[0].behaviour.life_scale) == ("Fan*", 4000)
    assert "names no ranked part" in perform("part", OpenFile(path, selection=Area("Ranking", 0, 1, 0, 1))).message
