import csv
import json
import subprocess
import sys

import pytest

import xlcbm as api
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example, flags
from tests.support.workbooks import stored, type_into
from xlcbm.cli.program import make_parser

INPUTS = EXAMPLE | vars(EXAMPLE_COSTS)


@pytest.mark.parametrize("spelling", ["optimise", "optimize"])
def test_optimise_as_json(xlcbm, spelling):
    status, out, _ = xlcbm(spelling, *flags(INPUTS), "--json")
    assert status == 0
    assert json.loads(out).items() >= (vars(api.optimise(example(), EXAMPLE_COSTS)) | INPUTS).items()


def test_json_is_strict_for_never_and_for_run_to_failure(xlcbm):
    _, out, _ = xlcbm("optimise", *flags(INPUTS | {"machine_mtbf": "inf", "breakdown_cost": 0}), "--json")
    assert (json.loads(out)["machine_mtbf"], json.loads(out)["pm_best_interval"]) == ("never", None)


def test_the_calendar_check_warns_where_the_gap_is_wide(xlcbm):
    arguments = ["optimise", *flags(INPUTS | {"life_shape": 3, "travel_cost": 800, "breakdown_cost": 400})]
    assert "Warning: that is 11.7% too much" in xlcbm(*arguments, "--calendar-check")[1]
    assert json.loads(xlcbm(*arguments, "--calendar-check", "--json")[1])["calendar_gap"] == pytest.approx(
        0.117, abs=1e-3
    )
    assert "holds there too" in xlcbm("optimise", *flags(INPUTS), "--calendar-check")[1]


def test_optimise_for_people(xlcbm):
    _, out, _ = xlcbm("optimise", *flags(INPUTS))
    for part in ("Past 65%", "Past 77%", "48.1%", "every 2,000 hours", "0.2268"):
        assert part in out


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"life_scale": "-1e3"}, "life_scale is -1000; it must be a number above 0."),
        ({"life_shape": "steep"}, "life_shape is the text 'steep'; it must be a number from 0.3 to 100."),
        ({"pm_interval": "inf"}, "pm_interval is inf"),
        ({"travel_cost": "nan"}, "travel_cost is nan"),
        ({"life_scale": "1e300"}, "life_scale is 1e+300"),
        ({"life": "normal"}, "life is 'normal'; it must be weibull"),
        ({"wear_time": 5}, "wear_time does not apply to linear degradation"),
        ({"preparation_time": None}, "preparation_time is missing"),
        ({"breakdown_cost": None}, "breakdown_cost is missing"),
        ({"colour": "red"}, "--colour"),
    ],
)
def test_bad_input_gets_one_sentence(xlcbm, changes, message):
    values = {name: value for name, value in (INPUTS | changes).items() if value is not None}
    status, out, errors = xlcbm("optimise", *flags(values))
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_table_is_csv_at_full_precision(xlcbm):
    rows = list(csv.DictReader(xlcbm("table", *flags(EXAMPLE))[1].splitlines()))
    assert len(rows) == 5151
    assert {name: float(value) for name, value in rows[3300].items()} == api.probability_table(example()).row(3300)


@pytest.mark.slow
def test_new_then_refresh(xlcbm, tmp_path):
    path = tmp_path / "[pump] é.xlsx"
    status, out, _ = xlcbm("new", path, "--replacement-cost", 160)
    assert (status, out) == (
        0,
        f"Wrote {path}: thresholds 63% and 76%, saving 50.3% over periodic maintenance.\n",
    )
    type_into(path, life_scale=5000)
    status, out, _ = xlcbm("refresh", path, "--json")
    assert stored(path, "cost_rate", "cycle_length") == pytest.approx(
        [json.loads(out)[k] for k in ("cost_rate", "cycle_length")]
    )
    assert json.loads(out)["cycle_length"] > 3000


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("mine.xlsx", [], "--force"),
        ("mine.xlsx", ["--force", "--life-scale", "0"], "life_scale is 0"),
        ("new.csv", [], "must end in .xlsx"),
        ("nowhere/new.xlsx", [], "does not exist"),
    ],
)
def test_new_changes_no_file_when_it_refuses(xlcbm, tmp_path, name, more, message):
    (tmp_path / "mine.xlsx").write_text("my work")
    status, _, errors = xlcbm("new", tmp_path / name, *more)
    assert status == 2
    assert message in errors
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.xlsx": "my work"}


@pytest.mark.parametrize("command", make_parser()._subparsers._group_actions[0].choices)
def test_help_has_examples(xlcbm, command):
    status, out, _ = xlcbm(command, "--help")
    assert status == 0
    assert "examples:\n  xlcbm " in out


def test_version(xlcbm):
    assert xlcbm("--version")[:2] == (0, f"xlcbm {api.__version__}\n")


def test_optimise_loads_no_heavy_library():
    code = (
        f"import sys; from xlcbm.cli import main; main({['optimise', *flags(INPUTS)]});"
        "print({'scipy', 'xlsxwriter', 'lxml', 'openpyxl', 'ironcalc', 'xlwings', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")


@pytest.mark.parametrize("command", ["optimise", "table"])
@pytest.mark.parametrize(("timing", "shown"), [("random", False), ("restart", True)])
def test_a_slow_table_shows_progress_on_a_terminal(xlcbm, monkeypatch, command, timing, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    status, out, errors = xlcbm(command, *flags(INPUTS | {"pm_timing": timing}), "--json")
    assert (status, "Computing the table" in errors) == (0, shown)
    assert "p_pm" in json.loads(out)
