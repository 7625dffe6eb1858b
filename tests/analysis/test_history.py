"""A portfolio whose lives come from a history."""

from types import SimpleNamespace

import numpy as np
from pytest import approx

from tests.analysis.test_portfolio import PAPER
from xlcbm import fit_life, rank_portfolio
from xlcbm.analysis.fitting.records import checked_records

PART = {name: value for name, value in PAPER.items() if not name.startswith("life")}
LIVES = 2000 * np.random.default_rng(0).weibull(2, 40)
MANY = checked_records(np.minimum(LIVES, 2500), LIVES < 2500)
FEW = checked_records([900, 1500, 2000], [1, 1, 0], [1, 1, 6])
UNFAILED = checked_records([300, 400], [0, 0])


def by_name(components, history, **settings):
    portfolio = rank_portfolio(components, history=history, **settings)
    return {row["component"]: row for row in portfolio.ranked}, portfolio


def test_a_fitted_component_ranks_as_if_its_fit_were_typed():
    fit = fit_life(MANY, life="gamma")
    found, _ = by_name(
        [PART | {"component": "a", "life": "gamma"}, PART | fit.inputs | {"component": "typed"}],
        {"a": MANY, "typed": FEW},
        confidence=0.9,
    )
    assert found["a"]["yearly_saving"] == found["typed"]["yearly_saving"] and "failures" not in found["typed"]
    assert (found["a"]["life_scale_lower"], found["a"]["life_scale_upper"]) == fit.intervals(0.9)["life_scale"]
    assert [found["a"][key] for key in ("failures", "suspensions")] == [fit.failures, 40 - fit.failures]


def test_names_match_whatever_their_case_and_spacing_and_the_rest_is_reported():
    names = ["air  FILTER", "4711", "Drive belts", "A-1"]
    history = {"Air filter": MANY, "004711": FEW, "Drive belt": MANY, "A1": MANY}
    found, portfolio = by_name([PART | {"component": name} for name in names], history)
    assert {name: row["few_failures"] for name, row in found.items()} == {"air  FILTER": False, "4711": True}
    assert (portfolio.without_records, portfolio.without_component) == (names[2:], ["Drive belt", "A1"])
    assert "no records of this name (it has 'Drive belt')" in portfolio.bad_rows[0].cause


def test_a_name_that_fits_two_groups_takes_neither():
    found, portfolio = by_name([PART | {"component": "seal"}], {"Seal": MANY, "SEAL": FEW})
    assert not found and "both 'Seal' and 'SEAL'" in portfolio.bad_rows[0].cause


def test_a_part_with_no_estimate_spoils_no_other_and_a_known_shape_bounds_its_life():
    components = [PART | {"component": name} for name in ("a", "new", "unread")]
    history = {"a": MANY, "new": UNFAILED, "unread": "It has one work order."}
    found, portfolio = by_name([*components, components[1] | {"life_shape": 2}], history)
    assert ["no failure" in bad.cause for bad in portfolio.bad_rows] == [True, False] and "a" in found
    assert (found["new"]["life_scale"], found["new"]["method"]) == (approx(500), "Weibayes lower bound")


def test_calendar_time_becomes_each_components_own_running_hours():
    history = {
        unit: SimpleNamespace(records=MANY, time_unit=unit, splits=(), preventive_ages=np.full(3, 300.0))
        for unit in ("days", "weeks", "cycles")
    }
    found, portfolio = by_name([PART | {"component": name, "hours_per_year": 3650} for name in history], history)
    fit = fit_life(MANY)
    assert [found[unit]["life_scale"] / fit.life_scale for unit in ("days", "weeks")] == approx([10, 70])
    assert [found[unit]["suggested_current_interval"] for unit in ("days", "weeks")] == [3000, 21_000]
    assert found["days"]["life_scale_upper"] == approx(10 * fit.intervals()["life_scale"][1])
    assert found["days"]["life_shape"] == fit.life_shape and "--hours-per-unit" in portfolio.bad_rows[0].cause
