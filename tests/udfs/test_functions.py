"""Each function gives the Python library's answer, in the released order of arguments."""

import datetime
import math
from decimal import Decimal

import numpy as np
import pytest

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example, ratios
from tests.support.worksheet import ERRORS, SKIPPED
from xlcbm import Downtimes, evaluate, optimise, pm_benchmark, probability_table
from xlcbm.analysis.business_case import BusinessCase
from xlcbm.analysis.pareto import pareto
from xlcbm.analysis.sensitivity import MEASURES
from xlcbm.analysis.tables import CACHED, cached_table, schedule
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, BEHAVIOUR, COSTS, INPUTS, with_examples
from xlcbm.model.schedule import MOST_INTERVALS
from xlcbm.workbook.calculator.layout import RUN_TO_FAILURE, TYPED
from xlcbm_udfs import calling
from xlcbm_udfs.catalogue import by_name
from xlcbm_udfs.examples import PAPER, PAPER_RANGE

THREE_COSTS = {item.name: getattr(EXAMPLE_COSTS, item.name) for item in COSTS}
ONE_BY_ONE = [2000, 1.5, 1000, 2000, 150, 200, 100, 500]
INPUT_VALUES = EXAMPLE | THREE_COSTS
BEST = optimise(example(), EXAMPLE_COSTS)


def released(answer):
    """The results that spill under the level policy."""
    later = ("_horizon", "_age", "forecast_weight", "sampled", "sampling_error", *vars(BusinessCase()))
    return {name: value for name, value in vars(answer).items() if not name.endswith(later)}


SPILLED = released(BEST)


def as_range(values):
    return [[name, value] for name, value in values.items()]


def test_the_released_order_of_arguments():
    behaviour = "life_scale life_shape pm_interval machine_mtbf preparation_time"
    costs = "replacement_cost travel_cost breakdown_cost"
    middles = {
        "CBM_OPTIMISE": costs,
        "CBM_OPTIMIZE": costs,
        "CBM_EVALUATE": f"{costs} opportunistic_threshold intervention_threshold",
        "CBM_PM": costs,
        "CBM_TABLE": "",
        "CBM_SENSITIVITY": "travel_ratios breakdown_ratios measure",
        "CBM_PARETO": f"{costs} replacement_downtime extra_downtime breakdown_downtime",
    }
    for name, middle in middles.items():
        expected = f"{behaviour} {middle} result life degradation pm_timing curvature wear_time wear_spread".split()
        assert [argument.name for argument in by_name()[name].signature][: len(expected)] == expected


def test_optimise_in_every_form(worksheet):
    assert worksheet.results("CBM_OPTIMISE", *ONE_BY_ONE) == SPILLED
    assert worksheet.results("CBM_OPTIMIZE", PAPER_RANGE) == SPILLED
    assert worksheet.value("CBM_OPTIMISE", *ONE_BY_ONE, "Saving") == BEST.saving
    assert worksheet.value("CBM_OPTIMISE", PAPER_RANGE, "saving") == BEST.saving
    # As the Function Wizard writes it, with each argument in its own box.
    assert worksheet.value("CBM_OPTIMISE", PAPER_RANGE, result="saving") == BEST.saving


def every_model():
    kinds = [{"life": life, "life_shape": 0.8} for life in INPUTS["life"].choices]
    kinds += [{"degradation": name} for name in INPUTS["degradation"].choices]
    return kinds + [{"pm_timing": name} for name in INPUTS["pm_timing"].choices]


@pytest.mark.slow
@pytest.mark.parametrize("changes", every_model(), ids=str)
def test_every_life_degradation_and_timing(worksheet, changes):
    values = {name: value for name, value in with_examples(changes).items() if "downtime" not in name}
    expected = optimise(behaviour_from(values), EXAMPLE_COSTS).cost_rate
    assert worksheet.value("CBM_OPTIMISE", **values, result="cost_rate") == expected
    # A row of a list has blank cells for the inputs of other models, and the Calculator has numbers there.
    blanks = {item.name: None for item in BASIC_BEHAVIOUR}
    assert worksheet.value("CBM_OPTIMISE", **blanks | values, result="cost_rate") == expected
    filled = {item.name: item.example for item in BEHAVIOUR}
    assert worksheet.value("CBM_OPTIMISE", as_range(filled | values), "cost_rate") == expected


def test_evaluate(worksheet):
    expected = released(evaluate(example(), EXAMPLE_COSTS, 0.333, 0.75))
    assert worksheet.results("CBM_EVALUATE", *ONE_BY_ONE, 0.333, 0.75) == expected
    assert worksheet.results("CBM_EVALUATE", PAPER_RANGE, 0.333, 0.75) == expected
    thresholds = [["Opportunistic threshold", 0.333], ["intervention_threshold", 0.9]]
    assert worksheet.results("CBM_EVALUATE", PAPER_RANGE + thresholds, SKIPPED, 0.75) == expected
    assert "must not exceed" in worksheet.refusal("CBM_EVALUATE", PAPER_RANGE, 0.8, 0.6)


def test_pm_and_run_to_failure_in_words(worksheet):
    expected = pm_benchmark(example(), ratios(0.5, 10))
    results = worksheet.results("CBM_PM", **EXAMPLE, replacement_cost=1, travel_cost=0.5, breakdown_cost=10)
    assert results == {name: getattr(expected, name) for name in results} and len(results) == 3
    for name in ("CBM_PM", "CBM_OPTIMISE"):
        assert (
            worksheet.value(
                name, **EXAMPLE, replacement_cost=1, travel_cost=0, breakdown_cost=0, result="pm_best_interval"
            )
            == RUN_TO_FAILURE
        )


def test_table_and_schedule(worksheet):
    header, *rows = worksheet.call("CBM_TABLE", *ONE_BY_ONE[:5])
    columns = probability_table(example()).columns()
    assert header == list(columns) and np.array_equal(np.transpose(rows), list(columns.values()))
    header, *rows = worksheet.call("CBM_TABLE", PAPER_RANGE, "pm_schedule")
    candidates = schedule(example())
    count = len(candidates.interval)
    assert header == ["interval", "failures"]
    assert np.array_equal(np.transpose(rows[:count]), [candidates.interval, candidates.failures])
    assert rows[count:] == [[0, 0]] * (MOST_INTERVALS - count)


@pytest.mark.parametrize("measure", MEASURES)
def test_sensitivity(worksheet, measure):
    travels, breakdowns = [0, 2], [0, 4, 16]
    grid = [[getattr(optimise(example(), ratios(t, b)), measure) for b in breakdowns] for t in travels]
    grid = [
        [(RUN_TO_FAILURE if measure == "pm_best_interval" else "") if value is None else value for value in row]
        for row in grid
    ]
    arguments = (PAPER_RANGE, [[0], [2]], breakdowns, measure)
    assert worksheet.call("CBM_SENSITIVITY", *arguments) == [[measure, *breakdowns], [0, *grid[0]], [2, *grid[1]]]
    assert worksheet.call("CBM_SENSITIVITY", *arguments, "grid") == grid


@pytest.mark.parametrize(
    ("axis", "message"),
    [
        ([[1], [None]], "Value 2 of travel_ratios is missing"),
        ([[1, -2]], "Value 2 of travel_ratios is -2"),
        ([["ρE", 1]], "Value 1 of travel_ratios is the text"),
        ([[1, 2], [3, 4]], "travel_ratios is a range of 2 by 2 cells"),
        ([[1] * 201], "at most 200"),
    ],
)
def test_a_bad_axis(worksheet, axis, message):
    assert message in worksheet.refusal("CBM_SENSITIVITY", PAPER_RANGE, axis, 1)


def test_pareto(worksheet):
    downtimes = Downtimes(replacement_downtime=1, extra_downtime=0.25, breakdown_downtime=12)
    header, *rows = worksheet.call("CBM_PARETO", *ONE_BY_ONE, 1, 0.25, 12)
    assert [dict(zip(header, row, strict=True)) for row in rows] == list(
        map(released, pareto(example(), EXAMPLE_COSTS, downtimes))
    )


def test_cells_as_excel_formats_them(worksheet):
    assert worksheet.results("CBM_OPTIMISE", **INPUT_VALUES | {"travel_cost": Decimal("100.0000")}) == SPILLED
    date = datetime.datetime(2026, 5, 1)
    assert worksheet.refusal("CBM_PM", **INPUT_VALUES | {"life_shape": date}).startswith("life_shape is 2026-05-01")
    never = optimise(example(machine_mtbf=math.inf), EXAMPLE_COSTS).saving
    assert worksheet.value("CBM_OPTIMISE", **INPUT_VALUES | {"machine_mtbf": "Never"}, result="saving") == never


def test_a_range_may_have_labels_headings_and_gaps(worksheet):
    labelled = [[f" {INPUTS[name].label.upper()} ", value] for name, value in PAPER.items()]
    rows = [["Input", "Value"], ["Name", "Pump"], ["Failure behaviour", TYPED], [None, None], ["Costs", ""], *labelled]
    assert worksheet.results("CBM_OPTIMISE", [*rows, ["wear_time", ERRORS["#N/A"]]]) == SPILLED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["pm timng", "calendar"], *as_range(INPUT_VALUES)], "Row 1 of inputs is named 'pm timng'"),
        ([*PAPER_RANGE, [None, 3]], "has no name"),
        ([*PAPER_RANGE, ["Life scale", 3]], "life_scale stands twice"),
        ([*PAPER_RANGE, [ERRORS["#N/A"], 3]], "of inputs is the error #N/A"),
        ([["Failure behaviour", "Bearing"], *PAPER_RANGE], "give inputs_in_use"),
        ([[*row, "hours"] for row in PAPER_RANGE], "it must have two columns"),
        (as_range(INPUT_VALUES | {"curvature": 3}), "curvature does not apply"),
        (as_range(PAPER | {"life": None}), "life is missing"),
        (as_range(PAPER | {"degradation": ERRORS["#DIV/0!"]}), "degradation is the error #DIV/0!"),
        (as_range(PAPER | {"travel_cost": ERRORS["#SPILL!"]}), "travel_cost is an error value"),
        (as_range(PAPER | {"travel_cost": "100"}), "travel_cost is the text '100'"),
        (as_range(EXAMPLE), "replacement_cost is missing"),
    ],
)
def test_a_bad_range(worksheet, rows, message):
    assert message in worksheet.refusal("CBM_OPTIMISE", rows)


def test_no_input_is_passed_over(worksheet):
    assert "no input may follow it" in worksheet.refusal("CBM_OPTIMISE", PAPER_RANGE, travel_cost=900)
    assert "result is 2.5" in worksheet.refusal("CBM_OPTIMISE", PAPER_RANGE, life_shape=2.5)
    assert "wear_time does not apply" in worksheet.refusal("CBM_OPTIMISE", **INPUT_VALUES, wear_time=900)
    for choice in ("life", "degradation", "pm_timing", "result"):
        assert worksheet.refusal("CBM_OPTIMISE", **INPUT_VALUES, **{choice: None}).startswith(f"{choice} is missing")


def test_a_fault_of_ours_is_a_sentence_too(monkeypatch):
    monkeypatch.setattr(calling, "_answer", lambda *_: 1 / 0)
    [[mark, message]] = calling.call(by_name()["CBM_PM"], ONE_BY_ONE)
    assert mark == calling.FAILED and "ZeroDivisionError" in message and "\n" not in message


def test_tables_are_cached_by_behaviour_in_bounded_memory():
    function = by_name()["CBM_OPTIMISE"]
    cached_table.cache_clear()
    for cost in range(20):
        calling.call(function, [*ONE_BY_ONE[:-1], cost])
    assert cached_table.cache_info().misses == 1
    for step in range(CACHED + 5):
        calling.call(function, [2001 + step, *ONE_BY_ONE[1:]])
    assert cached_table.cache_info().currsize == CACHED
