"""The Calculator sheet, recalculated in LibreOffice and held to the Python results."""

import dataclasses
import math

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import audit, close, stored
from xlcbm import Costs, Optimum, evaluate, new_workbook, optimise

NOT_CELLS = ("forecast_weight", "sampled", "sampling_error")
RESULTS = [field.name for field in dataclasses.fields(Optimum) if field.name not in NOT_CELLS]
OWN = ["try_cost_rate", "try_extra_cost", "try_saving"]


def expected(behaviour, costs):
    values = vars(optimise(behaviour, costs, hours_per_year=8760))
    values = values | {"pm_best_interval": values["pm_best_interval"] or "none: run to failure"}
    words = {None: "", math.inf: "from new"}
    words_of = {name: words | ({0.0: "never"} if name.endswith("_horizon") else {}) for name in RESULTS}
    # The difference of two rates has fewer right digits than they have.
    yearly = pytest.approx(values["yearly_saving"], abs=1e-11 * 8760 * values["pm_cost_rate"])
    return close({name: words_of[name].get(values[name], values[name]) for name in RESULTS}) | {"yearly_saving": yearly}


def kept(path):
    return {name: "" if value is None else value for name, value in zip(RESULTS, stored(path, *RESULTS), strict=True)}


def shown(sheet):
    return {name: sheet[name] for name in RESULTS}


@pytest.fixture(scope="module")
def opened(office, built):
    return office.open(built)


@pytest.fixture
def sheet(opened):
    before = opened.rows("calculator_inputs")
    yield opened
    changed = zip(range(7, 7 + len(before)), before, opened.rows("calculator_inputs"), strict=True)
    opened.set({f"Calculator!C{row}": old[1] for row, old, new in changed if old != new})
    opened.set(try_opportunistic_threshold=0.6, try_intervention_threshold=0.8)


@pytest.mark.slow
def test_results_are_stored_for_readers_that_do_not_calculate(built):
    assert kept(built) == expected(example(), EXAMPLE_COSTS)
    assert stored(built, "status", "travel_ratio", "breakdown_ratio") == ["OK", 0.5, 2.5]


@pytest.mark.slow
def test_excel_would_not_offer_a_repair(calculator):
    assert audit(calculator) == []


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    "prices",
    [
        (160, 100, 500),
        (100, 200, 400),
        (1, 0, 16),
        (5, 5, 5),
        (7, 0, 0),
        (30, 300, 0),
        (1e-3, 4e6, 9e8),
        (200, 100, 500, 0, 0.3),
    ],
    ids=str,
)
def test_a_cost_edit_gives_the_new_optimum(sheet, prices):
    costs = Costs(**dict(zip(vars(EXAMPLE_COSTS), prices, strict=False)))
    sheet.set(vars(costs))
    assert sheet["status"] == "OK"
    assert shown(sheet) == expected(example(), costs)
    assert sheet.errors() == []


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("prices", "words"),
    [
        ((200, 100, 500), ["passes 65% of", "passes 77% before", "48.1% less than the best periodic"]),
        ((1, 0, 16), ["passes 56% of", "same level", "74.2% less"]),
        ((1, 10, 0), ["replace the component", "Never book", "less than the best periodic"]),
        ((1, 1, 1), ["64%", "86%", "32.8% less than running to failure"]),
        ((1, 0, 0), ["does not pay here: run the component to failure", "the same as", ""]),
    ],
)
def test_the_advice_follows_the_thresholds(sheet, prices, words):
    sheet.set(dict(zip(vars(EXAMPLE_COSTS), prices, strict=False)))
    for [sentence], part in zip(sheet.rows("advice"), words, strict=True):
        assert part in sentence


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("life_scale", 2001, "Refresh"),
        ("life_shape", 1.5000001, "Refresh"),
        ("machine_mtbf", "Never", "Refresh"),
        ("preparation_time", 0, "Refresh"),
        ("life_scale", "2000", 'Life scale must be a number, but "2000" is stored as text'),
        ("life_scale", 1e31, "Life scale is too large"),
        ("travel_cost", 1e-31, "Travel cost is too small"),
        ("reading_interval", 168, "Refresh"),
        ("reading_error", 0.05, "Reading error needs a reading interval"),
        ("reading_cost", 5, "Reading cost needs a reading interval"),
        ("policy", "remaining-life", "Refresh"),
        ("policy", "hunch", "Policy must be level, remaining-life or age; it is hunch."),
        ("pm_tolerance", 250, "Refresh"),
        ("reading_offset", 2, "Reading offset must"),
        ("life_shape", 500, "Life shape must be a number from 0.3 to 100"),
        ("preparation_time", None, "Preparation time must be a number, 0 or more; it is empty."),
        ("pm_interval", "=1/0", "PM interval must"),
        ("machine_mtbf", -1, "Machine MTBF must"),
        ("degradation", "lin*", "Degradation must"),
        ("life", None, "Life distribution must"),
        ("replacement_cost", 0, "Replacement cost must"),
        ("travel_cost", None, "Travel cost must"),
        ("travel_cost", "100", "Travel cost must"),
        ("breakdown_cost", -1, "Breakdown cost must"),
        ("breakdown_cost", "=NA()", "Breakdown cost must"),
        ("behaviour", "unheard of", "not on the Behaviours sheet"),
    ],
)
def test_a_bad_or_new_input_shows_a_status_and_no_number(sheet, name, value, message):
    sheet.set({name: value})
    assert message in sheet["status"]
    assert {sheet[name] for name in RESULTS + OWN} == {""}
    assert not any(isinstance(value, float) for row in sheet.rows("Calculator!H5:M72") for value in row)
    own_error = isinstance(value, str) and value.startswith("=")
    assert [place for place in sheet.errors() if not (own_error and place.count("C") == 2 and ":" not in place)] == []


@pytest.mark.slow
def test_an_input_that_does_not_apply_is_ignored(sheet):
    sheet.set(wear_time="whatever", curvature=None, degradation=" Linear", unit_spread=9, forecast_weight="x")
    sheet.set(reading_interval=None, sudden_mtbf="INF", policy=" ", monitoring_cost=None)
    assert shown(sheet) == expected(example(), EXAMPLE_COSTS)


@pytest.mark.parametrize("pair", [(0.29, 0.57), (0, 0), (1, 1)])
def test_own_thresholds(sheet, pair):
    sheet.set(try_opportunistic_threshold=pair[0], try_intervention_threshold=pair[1])
    own, best = evaluate(example(), EXAMPLE_COSTS, *pair), optimise(example(), EXAMPLE_COSTS)
    assert [sheet[name] for name in OWN] == pytest.approx(
        [own.cost_rate, own.cost_rate / best.cost_rate - 1, own.saving]
    )


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("pair", [(0.9, 0.5), (0.605, 0.8), (None, 0.8), ("x", 0.8), (-0.1, 0.5), (60, 80)])
def test_bad_own_thresholds_leave_the_recommendation_standing(sheet, pair):
    sheet.set(try_opportunistic_threshold=pair[0], try_intervention_threshold=pair[1])
    assert {sheet[name] for name in OWN} == {""}
    assert "whole percents" in sheet["try_note"]
    assert (sheet["status"], sheet.errors()) == ("OK", [])


@pytest.mark.long
@pytest.mark.slow
def test_other_models_and_behaviours_at_the_edges(office, tmp_path):
    edges = {
        "no preparation": example(preparation_time=0, machine_mtbf="never"),
        "short": example(life_scale=10, life_shape=20, preparation_time=2500),
        "long": example(life_scale=1e6, life_shape=3),
        "thirds": example(life_scale=2000 / 3, life_shape=0.5, pm_interval=1e-7 / 3),
        "lognormal": example(life="lognormal", life_shape=0.5, pm_timing="restart"),
        "curved": example(life="gamma", degradation="exponential", curvature=-2),
        "process": example(life_scale=None, life_shape=None, degradation="gamma", wear_time=2000, wear_spread=0.25),
    }
    new_workbook(tmp_path / "edges.xlsx", edges["no preparation"], EXAMPLE_COSTS, library=edges)
    assert kept(tmp_path / "edges.xlsx") == expected(edges["no preparation"], EXAMPLE_COSTS)
    sheet = office.open(tmp_path / "edges.xlsx")
    sheet.set(try_opportunistic_threshold=0, try_intervention_threshold=0)
    assert "without pause" in sheet["try_note"]
    for name, behaviour in edges.items():
        sheet.set(behaviour=name)
        assert shown(sheet) == expected(behaviour, EXAMPLE_COSTS), name
        assert sheet.errors() == []

    # The life's cells still hold numbers, but a process does not take them.
    sheet.set(behaviour=None, degradation="gamma", machine_mtbf=2000, preparation_time=150, life_scale=77)
    assert shown(sheet) == expected(edges["process"], EXAMPLE_COSTS)
    assert "Refresh" in sheet["calendar_note"]
    sheet.set(pm_timing="calendar")
    assert "Refresh" in sheet["status"]
    assert {sheet[name] for name in RESULTS} == {""}
