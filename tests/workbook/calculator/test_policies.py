"""The Calculator with readings, their costs and the remaining-life policy, held to the Python results."""

import math
from dataclasses import replace

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, stored
from tests.workbook.calculator.test_calculator import expected, shown
from xlcbm import Costs, new_workbook, optimise
from xlcbm.analysis import comparisons
from xlcbm.analysis.rates import cheapest, cost_rates
from xlcbm.analysis.tables import probability_table
from xlcbm.workbook.calculator import layout
from xlcbm.workbook.calculator.layout import CALENDAR_CHECK
from xlcbm.workbook.calculator.read import Wanted
from xlcbm.workbook.calculator.store import slots

BY_LIFE = example(policy="remaining-life")
WEEKLY = example(reading_interval=168)
NOISY = example(reading_interval=168, reading_error=0.05)
PROCESS = {"degradation": "gamma", "wear_time": 2000, "wear_spread": 0.4} | dict.fromkeys(
    ("life", "life_scale", "life_shape")
)
LISTED = {"By level": example(), "Weekly": WEEKLY, "Noisy": NOISY}


@pytest.fixture(scope="module")
def opened(office, tmp_path_factory):
    path = tmp_path_factory.mktemp("policies") / "policies.xlsx"
    new_workbook(path, BY_LIFE, EXAMPLE_COSTS, library=LISTED)
    return office.open(path)


@pytest.fixture
def sheet(opened):
    yield opened
    opened.set(vars(EXAMPLE_COSTS), behaviour=None, try_opportunistic_horizon=520, try_intervention_horizon=160)


def notes(sheet):
    return " ".join(text for [text] in sheet.rows("notes"))


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("prices", [(200, 100, 500), (1, 0, 16), (1, 50, 0), (1, 0, 0)], ids=str)
def test_horizons_follow_the_costs_beside_the_best_levels(sheet, prices):
    costs = Costs(**dict(zip(vars(EXAMPLE_COSTS), prices, strict=False)))
    sheet.set(vars(costs))
    assert shown(sheet) == expected(BY_LIFE, costs)
    assert sheet["other_policy_cost_rate"] == pytest.approx(optimise(example(), costs).cost_rate, rel=2e-3)
    assert (sheet["opportunistic_level"], sheet.errors()) == ("", [])


def test_a_perfect_forecast_is_called_an_upper_bound(sheet, built):
    assert "time left falls to 520 hours" in sheet["advice"]
    assert "level policy costs 49% more" in notes(sheet)
    assert "upper bound" in notes(sheet)
    assert "sampled" not in notes(sheet)
    other, bound = stored(built, "other_policy_note", "upper_bound_note")
    assert ("remaining-life policy costs 33% less" in other, "upper bound" in bound) == (True, True)


@pytest.mark.slow
def test_a_policy_that_loses_says_so(tmp_path):
    # With no weight, a young component's first jump is taken for a quick pace.
    poor = replace(BY_LIFE, forecast_weight=0, **PROCESS)
    new_workbook(tmp_path / "poor.xlsx", poor, EXAMPLE_COSTS, library={})
    note, own, other = stored(tmp_path / "poor.xlsx", "other_policy_note", "cost_rate", "other_policy_cost_rate")
    assert other < own
    assert note.startswith("This policy loses here")


def test_the_calendar_check_with_every_mark(sheet):
    rates = cost_rates(comparisons.quick_calendar_table(BY_LIFE), EXAMPLE_COSTS)
    recommended = cheapest(cost_rates(probability_table(BY_LIFE), EXAMPLE_COSTS))
    assert [sheet["calendar_cost_rate"], sheet["calendar_best_cost_rate"]] == close([rates[recommended], rates.min()])
    assert sheet["calendar_opportunistic_threshold"] == ""


def test_a_small_sample_for_the_calendar_check_never_stands_in_for_a_table():
    assert slots(Wanted(NOISY, {}, EXAMPLE_COSTS))[1].key("pm_timing") == CALENDAR_CHECK
    listed = {"On the calendar": replace(NOISY, pm_timing="calendar")}
    assert [slot.key("pm_timing") for slot in slots(Wanted(NOISY, listed, EXAMPLE_COSTS))] == ["random", "calendar"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "taken"), [((521, 159), (520, 160)), (("from new", "never"), (math.inf, 0)), ((520, 0), (520, 0))]
)
def test_own_horizons_are_the_nearest_stored_ones(sheet, typed, taken):
    sheet.set(try_opportunistic_horizon=typed[0], try_intervention_horizon=typed[1])
    table = probability_table(BY_LIFE)
    row = (table.opportunistic_horizon == taken[0]) & (table.intervention_horizon == taken[1])
    assert [sheet["try_cost_rate"]] == close(cost_rates(table, EXAMPLE_COSTS)[row].tolist())
    sheet.set(try_opportunistic_horizon=100, try_intervention_horizon=900)
    assert (sheet["try_cost_rate"], "no shorter" in sheet["try_note"]) == ("", True)


def test_readings_and_monitoring_are_paid_for(sheet):
    costs = replace(EXAMPLE_COSTS, reading_cost=8.4, monitoring_cost=0.02)
    sheet.set(vars(costs), behaviour="Weekly")
    assert shown(sheet) == expected(WEEKLY, costs)
    assert sheet["cost_rate"] == close(optimise(WEEKLY, EXAMPLE_COSTS).cost_rate + 0.07)
    assert sheet.rows("behaviour_results")[1][2] == close(optimise(WEEKLY, costs).saving)
    assert "Refresh to compare" in notes(sheet)
    assert sheet["other_policy_cost_rate"] == ""


def test_a_sampled_table_says_so_with_its_error(sheet):
    sheet.set(behaviour="Noisy")
    error = probability_table(NOISY).sampling_error
    assert shown(sheet) == expected(NOISY, EXAMPLE_COSTS)
    assert f"sampled: each chance is right to within {error:.2g}," in notes(sheet)


def test_the_fronts_fill_the_rows_that_the_format_keeps_for_them():
    assert (comparisons.FRONT_ROWS, comparisons.READING_ROWS) == (layout.FRONT_ROWS, layout.READING_FRONTS)
