"""The business case, the age policy and the shape of the wear, through the commands."""

import json
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags

INPUTS = EXAMPLE | vars(EXAMPLE_COSTS)
CASE = {"current_interval": 3000, "sensor_price": 500, "hours_per_year": 4380, "fleet_size": 80}
DECISION = flags({name: value for name, value in INPUTS.items() if "life" not in name})
LIVES = Path(__file__).parents[2] / "workbooks" / "example-lives.csv"


def test_todays_practice_comes_first(xlcbm):
    assert xlcbm("optimise", *flags(INPUTS | CASE))[1].splitlines()[2:5] == [
        "Saving over today's practice (every 3,000 hours): 48.2%, or 73,900 a year for 80 components",
        "Saving over periodic maintenance: 48.1%, or 73,500 a year for 80 components",
        "The sensor pays for itself in 0.542 years.",
    ]
    found = json.loads(xlcbm("optimise", *flags(INPUTS | CASE | {"current_interval": "never"}), "--json")[1])
    assert (found["current_interval"], found["current_cost_rate"]) == ("never", found["run_to_failure_cost_rate"])


@pytest.mark.parametrize(
    ("changes", "line"),
    [
        (
            {"monitoring_cost": 0.3, "life_shape": 6, "life_scale": 1500},
            "Monitoring does not pay here. Replace the component every 1,000 hours instead.",
        ),
        (
            {"travel_cost": 0, "breakdown_cost": 0},
            "Monitoring does not pay here. Run the component to failure instead.",
        ),
    ],
)
def test_the_first_line_says_what_to_do_where_monitoring_does_not_pay(xlcbm, changes, line):
    out = xlcbm("optimise", *flags(INPUTS | CASE | changes))[1]
    assert out.splitlines()[0] == line and "next visit" not in out and "pays for itself" not in out


@pytest.mark.parametrize("monitoring_cost", [0.2, 0.3], ids=["beats periodic replacement", "beats neither"])
def test_monitoring_does_not_pay_where_age_alone_is_cheaper(xlcbm, monitoring_cost):
    by_age = json.loads(xlcbm("optimise", *flags(INPUTS | CASE), "--policy", "age", "--json")[1])
    out = xlcbm("optimise", *flags(INPUTS | CASE), "--monitoring-cost", monitoring_cost)[1]
    assert out.splitlines()[:4] == [
        f"Monitoring does not pay here. Go by age instead, which costs {by_age['saving']:.1%} less than replacing "
        "every 2,000 hours.",
        f"From an age of {by_age['opportunistic_age']:,.0f} h, replace the component at the next visit.",
        "Never book an extra visit.",
        f"That saves {by_age['saving_over_current']:.1%} over today's practice (every 3,000 hours).",
    ]
    assert "pays for itself" not in out and "By age, no sensor" in out


@pytest.mark.slow
def test_a_calculators_commands_give_its_business_case(xlcbm, tmp_path):
    expected, path = json.loads(xlcbm("optimise", *flags(INPUTS | CASE), "--json")[1]), tmp_path / "case.xlsx"
    names = ("yearly_saving", "current_cost_rate", "saving_over_current", "payback_years")
    for command in (("new", path, *flags(CASE)), ("refresh", path)):
        found = json.loads(xlcbm(*command, "--json")[1])
        assert [found[name] for name in names] == approx([expected[name] for name in names])


def test_an_age_that_never_acts_is_null(xlcbm):
    found = json.loads(xlcbm("optimise", *flags(INPUTS), "--policy", "age", "--compare-policies", "--json")[1])
    assert found["intervention_age"] is found["age_intervention_age"] is found["opportunistic_threshold"] is None
    assert found["age_cost_rate"] == found["cost_rate"] and 1200 < found["opportunistic_age"] < 1600
    assert json.loads(xlcbm("table", *flags(EXAMPLE), "--policy", "age", "--json")[1])["intervention_age"][-1] is None
    ages = ["--policy", "age", "--opportunistic-age", 1400, "--intervention-age", "never", "--cycles", 20_000]
    simulated = json.loads(xlcbm("simulate", *flags(EXAMPLE), *ages, "--json")[1])
    assert simulated["p_extra"] == 0 and simulated["p_pm"] == approx(simulated["computed_p_pm"], abs=0.015)


def test_a_fit_of_lives_says_that_its_thresholds_are_shares_of_the_life(xlcbm):
    _, out, errors = xlcbm("fit", "life", LIVES, *DECISION)
    assert "% of its life" in out and "shares of the life" in errors and "the 95% range" in out
    shaped = ["--degradation", "curve", "--wear-curve", "5% 10% 30%"]
    _, out, errors = xlcbm("fit", "life", LIVES, *DECISION, *shaped, "--json")
    found = json.loads(out)
    life = flags({name: found[name] for name in ("life_scale", "life_shape")})
    expected = json.loads(xlcbm("optimise", *life, *DECISION, *shaped, "--json")[1])
    assert found["opportunistic_threshold"] == expected["opportunistic_threshold"] < 0.5
    assert found["wear_curve"] == "0.05 0.1 0.3" and not found["shape_assumed"] and "shares of" not in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--curvature", 3], "set degradation to exponential"),
        (["--degradation", "curve"], "wear_curve is missing"),
        (["--degradation", "gamma"], "it must be linear, exponential or curve"),
        (["--current-interval", 2500], "2000 and 3000"),
    ],
)
def test_a_fit_refuses_a_shape_or_an_interval_that_cannot_be(xlcbm, arguments, message):
    status, out, errors = xlcbm("fit", "life", LIVES, *DECISION, *arguments)
    assert (status, out) == (2, "") and message in errors


def test_groups_show_todays_practice_and_the_payback(xlcbm, tmp_path):
    rows = [f"{part},{scale * share},F" for part, scale in (("Belt", 900), ("Seal", 2100)) for share in range(2, 9)]
    (path := tmp_path / "lives.csv").write_text("\n".join(["Part,Hours,Status", *rows]))
    lines = xlcbm("fit", "life", path, "--group-by", "Part", *DECISION, *flags(CASE))[1].splitlines()
    titles, belt = (next(line for line in lines if line.startswith(start)) for start in ("Part ", "Belt"))
    assert titles.split()[-3:] == ["saving", "saving_over_current", "payback_years"] and belt.count(" to ") == 5


def test_readings_of_removed_units_suggest_todays_interval(xlcbm, tmp_path):
    rows = [
        f"U{unit},{hours},{hours / life},{'removed' if hours == 1900 and unit > 2 else 'running'}"
        for unit, life in enumerate(range(2500, 6000, 500))
        for hours in (500, 1000, 1900)
    ]
    (path := tmp_path / "readings.csv").write_text("\n".join(["unit,hours,level,status", *rows]))
    found = json.loads(
        xlcbm("fit", "degradation", path, "--failure-level", 1, *DECISION, "--reading-interval", 0, "--json")[1]
    )
    assert found["suggested_current_interval"] == 2000 and "today's interval is 2,000" in found["notes"]


def test_a_ranking_counts_no_payback_where_periodic_replacement_is_cheaper_or_no_sensor_is_needed(xlcbm, tmp_path):
    rows = [f"{part},2000,1.5" for part in ("Pump,level,0", "Valve,level,0.3", "Belt,age,0")]
    titles = "component,policy,monitoring_cost,life_scale,life_shape"
    (path := tmp_path / "parts.csv").write_text("\n".join([titles, *rows]))
    given = {name: value for name, value in INPUTS.items() if "life" not in name} | {"sensor_price": 500}
    # Today's interval is so short that even the valve's dear monitoring beats it.
    command = ["portfolio", path, *flags(given | {"pm_interval": 250, "current_interval": 250})]
    pump, belt, valve = json.loads(xlcbm(*command, "--json")[1])
    assert valve["saving"] < 0 < valve["saving_over_current"]
    _, out, errors = xlcbm(*command, "-o", tmp_path / "ranking.xlsx")
    assert f"on 1 of the 2 with a price, in {pump['payback_years']:.2g} years." in out
    total = pump["yearly_saving_over_current"] + belt["yearly_saving_over_current"]
    assert f"saves {round(total, -2):,.0f} a year, on 2 of the 3" in out
    assert f"replace instead (1 part): Valve every {valve['pm_best_interval']:,.0f} hours" in errors
    book = openpyxl.load_workbook(tmp_path / "ranking.xlsx", data_only=True)
    paybacks = next(column for column in book["Ranking"].iter_cols(values_only=True) if "Payback, years" in column)
    assert paybacks[paybacks.index("Payback, years") + 2 :][:2] == (None, "no gain")


def test_a_forecast_says_to_bring_forward_only_a_visit_that_is_still_to_come(xlcbm, tmp_path):
    rows = ["Due,2025-10-06,1500,0.85,2025-10-18", "Past,2025-09-22,1500,0.85,2025-10-01"]
    (path := tmp_path / "readings.csv").write_text("\n".join(["unit,date,hours,level,Next PM", *rows]))
    out = xlcbm("forecast", path, "--failure-level", 1, *flags(INPUTS), "--pm-tolerance", 250)[1]
    assert [line.split()[0] for line in out.splitlines() if line.endswith("bring the PM visit forward")] == ["Due"]
