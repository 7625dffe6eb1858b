"""The business case, the age policy and the shape of the wear, through the commands."""

import json
from pathlib import Path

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
        ({"monitoring_cost": 0.3}, "Monitoring does not pay here. Replace the component every 2,000 hours instead."),
        (
            {"travel_cost": 0, "breakdown_cost": 0},
            "Monitoring does not pay here. Run the component to failure instead.",
        ),
    ],
)
def test_the_first_line_says_what_to_do_where_monitoring_does_not_pay(xlcbm, changes, line):
    out = xlcbm("optimise", *flags(INPUTS | CASE | changes))[1]
    assert out.splitlines()[0] == line and "next visit" not in out and "pays for itself" not in out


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
