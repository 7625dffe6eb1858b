"""The business case, the age policy and wear curves on the sheets, as LibreOffice calculates them."""

import math
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, stored, type_into
from xlcbm import (
    InputError,
    evaluate,
    new_workbook,
    optimise,
    probability_table,
    refresh_workbook,
)
from xlcbm.analysis.business_case import BusinessCase
from xlcbm.analysis.comparisons import quick_calendar_table
from xlcbm.analysis.rates import cheapest, cost_rates

FORMAT_2 = Path(__file__).parents[2] / "formats" / "format-2.xlsx"
CASE = tuple(vars(BusinessCase()))
LISTED = {
    "By age": example(policy="age"),
    "Late": example(degradation="curve", wear_curve="0.05 0.1 0.3", pm_tolerance=250),
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("business") / "library.xlsx"
    new_workbook(path, example(), EXAMPLE_COSTS, library=LISTED)
    return path


def advice(sheet):
    return [line for (line,) in sheet.rows("advice")]


def summary(sheet):
    return " ".join(str(cell) for row in sheet.rows("Summary!B4:G55") for cell in row)


@pytest.mark.slow
def test_todays_practice_and_the_payback_follow_at_once(office, built):
    office.open(built).set(current_interval=3000, sensor_price=500)
    # The reference values of the paper's example.
    found = [office[name] for name in ("current_cost_rate", "saving_over_current", "payback_years")]
    assert found == pytest.approx([0.437577, 0.48168, 0.27080], abs=6e-6)
    assert advice(office)[2] == "This costs 48.2% less than today's practice: 1,850 a year."
    assert "A sensor of 500 pays back in 3 months." in summary(office)

    for interval in (1000, "never", None):
        given = {"current_interval": interval, "sensor_price": 9000, "hours_per_year": 4000, "fleet_size": 12}
        office.set(given, travel_cost=400)
        best = asdict(optimise(example(), replace(EXAMPLE_COSTS, travel_cost=400), **given))
        expected = ["" if best[name] is None else pytest.approx(best[name], rel=1e-9) for name in CASE]
        assert [office[name] for name in CASE] == expected
    for typed, told in ((2500, "nearest are 2000 and 3000"), (300, "nearest are 1000 and 2000"), (-1, "must be")):
        office.set(current_interval=typed)
        assert told in office["status"] and office["saving"] == ""
    assert office.errors() == []


@pytest.mark.slow
def test_refresh_stores_an_interval_beyond_the_schedule_and_refuses_a_broken_one(office, calculator):
    office.open(calculator).set(current_interval=90_000)
    assert "Refresh" in office["status"]
    type_into(calculator, current_interval=90_000)
    assert refresh_workbook(calculator) == []
    best = optimise(example(), EXAMPLE_COSTS, current_interval=90_000)
    assert stored(calculator, "status", "current_cost_rate") == close(["OK", best.current_cost_rate])
    type_into(calculator, current_interval=2500)
    with pytest.raises(InputError, match="nearest are 2000 and 3000"):
        refresh_workbook(calculator)


def test_the_check_covers_the_business_case(calculator):
    type_into(calculator, sensor_price=500, payback_years="=IF(ready,0.1,0)")
    assert "(payback_years) shows 0.1, where xlcbm computes 0.27" in refresh_workbook(calculator)[0]


def test_the_first_line_says_what_to_do_where_monitoring_does_not_pay(office, built):
    by_age, best = optimise(example(policy="age"), EXAMPLE_COSTS), optimise(example(), EXAMPLE_COSTS)
    assert office.open(built)["age_cost_rate"] == pytest.approx(by_age.cost_rate, rel=1e-4)
    share = (by_age.cost_rate - best.cost_rate) / (best.pm_cost_rate - best.cost_rate)
    assert f"{share:.0%} of the saving over periodic replacement needs a sensor" in summary(office)
    assert "saves 5% (unchecked on a calendar)" in summary(office)

    # It still beats periodic replacement, but not the age policy.
    office.set(monitoring_cost=0.2, sensor_price=500)
    assert office["saving"] > 0
    age = f"{by_age.opportunistic_age:,.0f} hours"
    assert advice(office)[0] == f"Monitoring does not pay here: go by age, and replace at the next visit from {age}."
    worth = by_age.cost_rate - best.cost_rate
    assert f"it would pay below {worth:.3g} per hour" in summary(office)
    assert "pays back" not in summary(office) and "Ages are tied to the PM calendar" in summary(office)
    office.set(travel_cost=0, breakdown_cost=0)
    assert advice(office)[0] == "Monitoring does not pay here: run the component to failure."
    assert (office["payback_years"], office.errors()) == ("never", [])


@pytest.mark.slow
def test_your_own_pair_takes_readings_and_answers_in_money(office, built):
    office.open(built).set(new_level=12, failure_level=2, fleet_size=10, try_opportunistic_level=7)
    for typed, second in ((None, 0.8), (3.02, 0.9)):
        office.set(try_intervention_level=typed)
        own = evaluate(example(), EXAMPLE_COSTS, 0.5, second, fleet_size=10)
        extra = (own.cost_rate - office["cost_rate"]) * 87_600
        found = [office[f"try_{name}"] for name in ("cost_rate", "yearly_saving", "yearly_extra_cost")]
        assert found == pytest.approx([own.cost_rate, own.yearly_saving, extra], rel=1e-8)
    for typed in (1, 9, "soon"):
        office.set(try_intervention_level=typed)
        assert office["try_cost_rate"] == "" and office["try_note"].startswith("Type readings")


def test_a_late_rising_curve_is_shown_beside_the_linear_one(office, built):
    office.open(built).set(new_level=100, failure_level=600)
    levels = [100 + 500 * round(math.expm1(3 * share) / math.expm1(3), 2) for share in (0.65, 0.77)]
    assert [office["late_opportunistic_level"], office["late_intervention_level"]] == close(levels)
    assert office["shape_note"] == ""


@pytest.mark.slow
def test_the_age_policy_in_use(office, library):
    behaviour, costs = LISTED["By age"], replace(EXAMPLE_COSTS, breakdown_cost=4000, monitoring_cost=0.1)
    office.open(library).set(behaviour="By age", breakdown_cost=4000, monitoring_cost=0.1, sensor_price=500)
    best = optimise(behaviour, costs)
    names = ("opportunistic_age", "intervention_age", "cost_rate", "saving")
    assert [office[name] for name in names] == close([best.mark.cell(getattr(best, name)) for name in names])
    assert [office[name] for name in ("opportunistic_threshold", "opportunistic_horizon", "payback_years")] == [""] * 3
    assert advice(office)[0].startswith(f"Once its age reaches {best.opportunistic_age:,.0f} hours")
    assert office["opportunistic_lowest"] <= best.opportunistic_age <= office["opportunistic_highest"]
    first, second = probability_table(behaviour).marks[[40, 60]].tolist()
    office.set(try_opportunistic_age=first, try_intervention_age=second)
    table = probability_table(behaviour)
    row = (table.opportunistic_age == first) & (table.intervention_age == second)
    assert ([office["try_cost_rate"]], office.errors()) == (close(cost_rates(table, costs)[row].tolist()), [])


@pytest.mark.slow
def test_the_calendar_check_covers_ages(office, calculator):
    type_into(calculator, policy="age", breakdown_cost=4000)
    assert refresh_workbook(calculator) == []
    behaviour, costs = LISTED["By age"], replace(EXAMPLE_COSTS, breakdown_cost=4000)
    rates = cost_rates(quick_calendar_table(behaviour), costs)
    gap = rates[cheapest(cost_rates(probability_table(behaviour), costs))] / rates.min() - 1
    assert office.open(calculator)["calendar_gap"] == pytest.approx(gap)
    assert f"On a fixed calendar this pair costs {gap:.1%} too much" in summary(office)
    # As a rival, it has its own row there.
    type_into(calculator, policy="level", pm_timing="calendar")
    assert refresh_workbook(calculator) == []
    assert stored(calculator, "calendar_age_cost_rate") == [pytest.approx(rates.min(), rel=1e-4)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scale", "travel", "pays", "told"),
    [(1500, 100, False, "it saves {:.1%} over periodic replacement."), (2600, 800, True, "They save {:.1%}.")],
)
def test_the_summary_says_what_ages_save_on_a_calendar_where_that_differs(calculator, scale, travel, pays, told):
    inputs, costs = {"policy": "age", "life_scale": scale, "life_shape": 6}, replace(EXAMPLE_COSTS, travel_cost=travel)
    type_into(calculator, **inputs, travel_cost=travel)
    assert refresh_workbook(calculator) == []
    periodic, paying, remark = stored(calculator, "pm_cost_rate", "monitoring_pays", "calendar_remark")
    gain = 1 - cost_rates(quick_calendar_table(example(**inputs)), costs).min() / periodic
    assert paying == pays and remark.endswith(told.format(gain))


def test_a_listed_curve_and_its_picture(office, library):
    office.open(library).set(behaviour="Late")
    best = optimise(LISTED["Late"], EXAMPLE_COSTS)
    assert [office["status"], office["cost_rate"]] == close(["OK", best.cost_rate])
    assert [level for (level,) in office.rows("curve_levels")[:5]] == [0, 0.05, 0.1, 0.3, 1]
    # Both thresholds lie on the curve's last two steps.
    low, high = best.opportunistic_threshold, best.intervention_threshold
    shares = [0.5 + 0.25 * (low - 0.1) / 0.2, 0.75 + 0.25 * (high - 0.3) / 0.7]
    assert [office["picture_opportunistic"], office["picture_intervention"]] == close(shares)
    drawn = [row for row in office.rows("Calculator!B301:V345") if row[0] == 0 and row[-1] == pytest.approx(100)]
    assert [row[::5] for row in drawn] == close([[0, 5, 10, 30, 100]] * 3, 1e-9)
    assert office["late_opportunistic_level"] == ""


@pytest.mark.slow
@pytest.mark.parametrize(("typed", "curve"), [("5%  10% 0,3", "0.05 0.1 0.3"), (0.2, "0.2")])
def test_a_curve_is_found_however_it_is_typed(calculator, typed, curve):
    type_into(calculator, degradation="curve", wear_curve=typed)
    assert refresh_workbook(calculator) == []
    best = optimise(example(degradation="curve", wear_curve=curve), EXAMPLE_COSTS)
    assert stored(calculator, "status", "cost_rate") == close(["OK", best.cost_rate])
    type_into(calculator, wear_curve="0.3 0.1")
    with pytest.raises(InputError, match="wear_curve falls"):
        refresh_workbook(calculator)


def test_format_2_refuses_the_age_policy(tmp_path):
    (path := tmp_path / "old.xlsx").write_bytes(FORMAT_2.read_bytes())
    type_into(path, behaviour="Typed below", policy="age")
    with pytest.raises(InputError, match="older calculator"):
        refresh_workbook(path)
