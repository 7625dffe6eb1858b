"""The business case, the age policy and a curve of one's own, in worksheet functions."""

from pytest import approx

from tests.support.worksheet import ERRORS
from xlcbm_udfs.examples import PAPER, PAPER_RANGE

CASE = [["current_interval", 3000], ["Sensor price", 500], ["hours_per_year", 4380], ["fleet_size", 80]]
ONE_BY_ONE = {name: value for name, value in PAPER.items() if "downtime" not in name and value is not None}


def test_the_business_case_spills_once_it_is_asked_for(worksheet):
    plain = worksheet.results("CBM_OPTIMISE", PAPER_RANGE)
    found = worksheet.results("CBM_OPTIMISE", [*PAPER_RANGE, *CASE])
    assert list(found.items())[: len(plain)] == list(plain.items()) and "payback_years" not in plain
    assert (found["current_cost_rate"], found["payback_years"]) == approx((0.437577, 2 * 0.27080), abs=1e-5)
    assert worksheet.value("CBM_EVALUATE", [*PAPER_RANGE, *CASE], 0, 0, "payback_years") == "never"
    assert "2000 and 3000" in worksheet.refusal("CBM_OPTIMISE", [*PAPER_RANGE, ["current_interval", 2500]])


def test_ages_take_the_places_of_the_thresholds(worksheet):
    inputs = [*PAPER_RANGE, ["policy", "age"]]
    assert worksheet.results("CBM_OPTIMISE", inputs)["intervention_age"] == "never"
    assert worksheet.value("CBM_EVALUATE", inputs, 1400, 1800, "p_pm") == approx(0.22611, abs=1e-5)
    ages = {"current_age": 1500, "opportunistic_age": 1400, "intervention_age": "never"}
    assert worksheet.value("CBM_ACTION", **ages) == "replace at the next visit"


def test_a_curve_as_text_or_as_cells(worksheet):
    given = ONE_BY_ONE | {"degradation": "curve", "result": "opportunistic_threshold"}
    for curve in ("0,05 0,1 0,3", [[0.05, 0.1, 0.3]], [[0.05], [0.1], [0.3], [None]]):
        assert worksheet.value("CBM_OPTIMISE", **given, wear_curve=curve) == 0.22
    assert "one row or one column" in worksheet.refusal("CBM_OPTIMISE", **given, wear_curve=[[0.1, 0.2], [0.3, 0.4]])
    assert "#N/A" in worksheet.refusal("CBM_OPTIMISE", **given, wear_curve=[[0.1, ERRORS["#N/A"]]])
