"""Python's door: docstrings that run, short reprs, pandas in and out, and progress."""

import doctest
import inspect
import sys
import tempfile

import pandas as pd
import pytest

import xlcbm
from tests.support.paper import EXAMPLE_COSTS as COSTS
from tests.support.paper import example
from workbooks.rebuild import FOLDER

FUNCTIONS = [name for name in xlcbm.__all__ if inspect.isfunction(getattr(xlcbm, name))]
DECISION = {"pm_interval": 1000, "machine_mtbf": 2000, "preparation_time": 150} | vars(COSTS)
HOURS = xlcbm.Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_names_every_parameter(name):
    function = getattr(xlcbm, name)
    text = inspect.getdoc(function)
    parameters = text.partition("Parameters\n----------\n")[2].partition("\nReturns\n")[0]
    named = [line.lstrip("*") for line in parameters.splitlines() if line and not line.startswith(" ")]
    assert named == list(inspect.signature(function).parameters)
    assert "\nReturns\n" in text and ">>> " in text.partition("\nExamples\n")[2]


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    test = doctest.DocTestParser().get_doctest(getattr(xlcbm, name).__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > 1 and outcome.failed == 0


@pytest.fixture(scope="module")
def tables():
    readings = xlcbm.read_readings(FOLDER / "example-readings.csv", 3)
    orders = xlcbm.read_lives(FOLDER / "example-orders.csv", group_by="Part")
    return [
        readings,
        xlcbm.read_lives(FOLDER / "example-lives.csv"),
        xlcbm.fit_groups(orders, xlcbm.fit_life),
        xlcbm.forecast_fleet(readings, life_scale=6000, life_shape=3, **DECISION),
        xlcbm.rank_portfolio(FOLDER / "example-portfolio.csv"),
        xlcbm.probability_table(example()),
        xlcbm.pm_benchmark(example(), COSTS),
        xlcbm.sensitivity(example()),
        xlcbm.cost_landscape(example(), COSTS),
        xlcbm.pareto(example(), COSTS, HOURS),
        xlcbm.reading_study(example(), COSTS, [168]),
        xlcbm.replay(xlcbm.fit_degradation(readings, degradation="linear"), example(), COSTS),
    ]


def test_reprs_are_short(tables):
    fit = xlcbm.fit_degradation(tables[0], degradation="linear")
    others = [example(), fit, fit.recommend(), xlcbm.check_history(fit), xlcbm.compare_policies(example(), COSTS)]
    assert [type(result).__name__ for result in tables + others if len(repr(result)) > 260] == []


def test_tables_give_frames(tables):
    frames = [table.to_frame() for table in tables]
    assert all(isinstance(frame, pd.DataFrame) and len(frame) > 1 for frame in frames)
    assert frames[4]["yearly_saving"].tolist() == [row["yearly_saving"] for row in tables[4].ranked]
    assert frames[7].query("travel_ratio == 0.5 and breakdown_ratio == 2.5")["opportunistic_threshold"].item() == 0.65
    best = frames[8].loc[frames[8]["extra_cost"].idxmin()]
    assert (best["opportunistic"], best["intervention"]) == (0.65, 0.77)
    assert tables[3].to_frame("months")["month"].tolist() == list(range(1, 13))


def test_pandas_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(xlcbm.XlcbmError, match="needs pandas"):
        xlcbm.probability_table(example()).to_frame()


def test_a_frame_of_components_with_missing_values_is_ranked_as_its_rows_are():
    rows = [
        {"component": "Belt", "life_scale": 2000, "life_shape": 1.5, "fleet_size": 3, "current_level": 0.7},
        {"component": "Seal", "life": "lognormal", "life_scale": 900, "life_shape": 0.4},
    ]
    rows = [row | DECISION for row in rows]
    frame = pd.DataFrame(rows).convert_dtypes()
    assert frame["fleet_size"][1] is pd.NA
    for table in (frame, frame.set_index("component"), pd.DataFrame(rows)):
        assert xlcbm.rank_portfolio(table) == xlcbm.rank_portfolio(rows)
    assert len(xlcbm.rank_portfolio(frame).ranked) == 2


@pytest.mark.parametrize("name", ["example-lives.csv", "example-orders.csv"])
def test_a_frame_of_records_is_read_as_its_file_is(name):
    frame = pd.read_csv(FOLDER / name, skiprows=1).convert_dtypes().assign(Remark=pd.NA)
    assert xlcbm.read_lives(frame).to_frame().equals(xlcbm.read_lives(FOLDER / name).to_frame())


def test_nullable_columns_are_fitted_and_a_gap_is_named():
    ages, failed = pd.array([900, 1400, 1500], "Int64"), pd.array([True, True, False], "boolean")
    exact = xlcbm.fit_life(ages, failed, lower_ages=[pd.NA] * 3)
    assert exact.inputs == xlcbm.fit_life([900, 1400, 1500], [1, 1, 0]).inputs
    with pytest.raises(xlcbm.InputError, match="Row 2: the age is missing"):
        xlcbm.fit_life([900, pd.NA, 1500])
    with pytest.raises(xlcbm.InputError, match="Row 3: the unit is missing"):
        xlcbm.fit_degradation(pd.array(["A", "A", None, "B"], "string"), [1, 2, 1, 2], [1, 2, 1, 3], 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        lambda **how: xlcbm.optimise(example(sudden_mtbf=31_415), COSTS, **how),
        lambda **how: xlcbm.evaluate(example(sudden_mtbf=27_182), COSTS, 0.6, 0.8, **how),
        lambda **how: xlcbm.fit_degradation([1, 1, 2, 2], [1, 2, 1, 2], [1, 2.1, 1.4, 3], 10, **how),
        lambda **how: xlcbm.forecast_fleet(
            xlcbm.read_readings(FOLDER / "example-readings.csv", 3), life_scale=6000, life_shape=3, **DECISION, **how
        ),
    ],
)
def test_long_calls_report_their_progress(call):
    heard = []
    call(progress=lambda step, done, total: heard.append(0 <= done <= total and bool(step)))
    assert heard and all(heard)
