"""CBM_FIT_LIFE, CBM_FIT_DEGRADATION and CBM_ACTION."""

import pytest
from pytest import approx

from xlcbm.jobs.fit import fit_degradation
from xlcbm_udfs.catalogue import by_name

LEVELS = [[2.6, 1.1], [3.5, 3.9], [6.4, None], [7.7, 7.9]]
TIMES = [400, 800, 1200, 1600]


def down(*values):
    return [[value] for value in values]


@pytest.mark.parametrize(
    "flags",
    [("Status", *"FFFFF", "Suspended"), ("Censored", 0, 0, 0, 0, 0, 1), ("Failed", *[True] * 5, False)],
)
def test_ranges_may_have_titles_and_empty_rows(worksheet, flags):
    ages, counts = down("Hours", 1, 2, 3, 4, 5, 6, None), down("Qty", 1, 1, 1, 1, 1, 100, None)
    results = worksheet.results("CBM_FIT_LIFE", ages, down(*flags, None), counts)
    assert (results["life_scale"], results["life_shape"]) == (approx(71.83, abs=0.005), approx(1.2155, abs=0.00005))
    assert (results["failures"], results["suspensions"]) == (5, 100)
    assert set(by_name()["CBM_FIT_LIFE"].results) - set(results) == {"interval_censored", "left_censored", "method"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((down("Age", 5, -6),), "Row 3: the age is -6"),
        ((down("5", 6),), "Row 1 of ages is the text '5'"),
        ((down(5, None), down("F", "S")), "Row 2 of ages is blank"),
        ((down(5, 6), down("F", "maybe")), "Row 2 of failed is the text 'maybe'"),
        ((down(5, 6, 7), down("F", "S")), "failed has 2 cells; it must have 3"),
        (([[5, "F"], [6, "S"]],), "one column or one row"),
        ((down(5, 6), down("S", "S")), "no failure"),
    ],
)
def test_bad_records_are_refused_with_their_row(worksheet, arguments, message):
    assert message in worksheet.refusal("CBM_FIT_LIFE", *arguments)


def test_long_and_wide_readings_give_the_fit_of_python(worksheet):
    long = [(unit, time, row[at]) for at, unit in enumerate("AB") for time, row in zip(TIMES, LEVELS, strict=True)]
    expected = fit_degradation(*zip(*(row for row in long if row[2]), strict=True), 10, degradation="gamma").inputs
    for ranges in ([down(*column) for column in zip(*long, strict=True)], [[["A", "B"]], down(*TIMES), LEVELS]):
        results = worksheet.results("CBM_FIT_DEGRADATION", *ranges, 10, degradation="gamma")
        assert {name: results[name] for name in expected} == approx(expected)
        assert results["readings"] == 7 and set(results) <= set(by_name()["CBM_FIT_DEGRADATION"].results)
    assert "2 different names" in worksheet.refusal("CBM_FIT_DEGRADATION", [["A", "A"]], down(*TIMES), LEVELS, 10)


def test_the_action_is_one_cell(worksheet):
    assert worksheet.value("CBM_ACTION", 0.7, 0.65, 0.77) == "replace at the next visit"
    assert worksheet.value("CBM_ACTION", 4.8, 0.65, 0.77, 3, 12) == "schedule an extra visit"
    assert "current_level is missing" in worksheet.refusal("CBM_ACTION", None, 0.65, 0.77)
