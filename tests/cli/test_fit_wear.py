"""xlcbm fit degradation, and the workbook that it writes."""

import json

import numpy as np
import pytest
from pytest import approx

from tests.support.field_data import EXAMPLES, public, synthetic_paths
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags
from tests.support.wear_data import real_wear
from tests.support.workbooks import stored

DECISION = flags({name: value for name, value in EXAMPLE.items() if "life" not in name} | vars(EXAMPLE_COSTS))


@pytest.fixture
def fit(xlcbm):
    def run(*arguments):
        status, output, _ = xlcbm("fit", "degradation", *arguments, "--json")
        assert status == 0
        return json.loads(output)

    return run


def written(path, units, times, levels):
    rows = (f"{unit},{time},{12 - 9 * level}" for unit, time, level in zip(units, times, levels, strict=True))
    path.write_text("\n".join(["unit,days,thickness (mm)", *rows]))
    return path, "--failure-level", 3, "--new-level", 12


# Gamma: SurPyval and scipy. Inverse Gaussian: the fit published with CRAN's IGPFrailty.
@pytest.mark.parametrize(
    ("model", "spread", "log_likelihood"), [("gamma", 0.08414, 69.6352), ("inverse-gaussian", 0.08721, 75.1154)]
)
def test_a_named_process_is_plain_and_the_lasers_speak_against_it(fit, model, spread, log_likelihood):
    result = fit(public("gaas_laser.csv"), "--failure-level", 10, "--degradation", model)
    assert (result["degradation"], result["best_degradation"], result["unit_spread"]) == (model, "inverse-gaussian", 0)
    assert (result["wear_time"], result["wear_spread"]) == (approx(4907, abs=0.5), approx(spread, abs=5e-6))
    assert result["log_likelihood"] == approx(log_likelihood, abs=5e-5)
    assert result["model_agrees"] is False and "leave out --degradation" in result["notes"]


def test_the_lasers_differ_in_pace_and_the_cracks_also_speed_up(fit):
    result = fit(public("gaas_laser.csv"), "--failure-level", 10)
    assert (result["degradation"], result["wear_curvature"], result["reading_interval"]) == ("inverse-gaussian", 0, 250)
    assert 0 < result["unit_spread_lower"] < result["unit_spread"] == approx(0.18567, abs=1e-5)
    assert result["model_agrees"] and not any(isinstance(value, list | dict) for value in result.values())
    result = fit(public("alloy_a_crack.csv"), "--failure-level", 1.6, "--new-level", 0.9)
    assert result["unit_spread_lower"] > 0 and result["wear_curvature_lower"] > 1 and result["log_likelihood"] > 737.7
    assert result["aic_exponential"] < result["aic_linear"] and result["time_unit"] == "megacycles"


@pytest.mark.long
@pytest.mark.slow
def test_a_named_models_thresholds_are_those_of_optimise_and_are_replayed(fit, xlcbm):
    arguments = [EXAMPLES / "example-readings.csv", "--failure-level", 3, "--degradation", "linear", *DECISION]
    result = fit(*arguments)
    fitted = {
        name: result[name] for name in ("degradation", "life_scale", "life_shape", "reading_interval", "reading_error")
    }
    best = json.loads(xlcbm("optimise", *flags(fitted), *DECISION, "--json")[1])
    assert result["saving"] == best["saving"] == result["replay_promised_saving"]
    assert result["reading_interval"] == 250 and "take reading_interval as 250" in result["notes"]
    for name in ("opportunistic", "intervention"):
        assert result[f"{name}_level"] == approx(12 - 9 * best[f"{name}_threshold"])
        assert result[f"replay_{name}_threshold"] == best[f"{name}_threshold"]
    assert result["replay_decided_units"] + result["replay_undecided_units"] == result["units"]
    assert result["replay_other_policy"] == "remaining-life"
    text = " ".join(xlcbm("fit", "degradation", *arguments)[1].split())
    assert f"(a reading of {result['opportunistic_level']:g}), replace" in text and "fits best" in text
    assert result["verdict"] in text and result["replay_verdict"] in text and "Level Remaining life Periodic" in text
    other = fit(*arguments, "--policy", "remaining-life")
    assert other["opportunistic_level"] is None and other["replay_cost_rate"] == result["replay_other_cost_rate"]


def test_each_group_gets_its_own_model_and_check(fit, tmp_path):
    parts = {"belt": real_wear(spread=0.1), "pad": real_wear(spread=0.1, u=0.4)}
    rows = [f"{part},{u},{t},{level}" for part, data in parts.items() for u, t, level in np.transpose(data).tolist()]
    (path := tmp_path / "parts.csv").write_text("\n".join(["part,unit,hours,wear", *rows]))
    belt, pad = fit(path, "--failure-level", 1, "--group-by", "part")
    assert (belt["group"], belt["unit_spread"], pad["unit_spread"]) == ("belt", 0, approx(0.4, rel=0.2))
    assert belt["model_agrees"] and pad["failed_units"] > belt["failed_units"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--unit-spread", "yes"], "unit_spread is the text 'yes'"),
        (["--wear-curvature", "fit", "--degradation", "exponential"], "wear_curvature does not apply to exponential"),
    ],
)
def test_a_bad_flag_is_refused_before_the_file_is_read(xlcbm, options, message):
    status, output, errors = xlcbm("fit", "degradation", "absent.csv", "--failure-level", 1, *options)
    assert (status, output, errors.count("\n")) == (2, "", 1) and message in errors


@pytest.mark.long
@pytest.mark.slow
def test_the_calculator_gets_the_sensor_and_shows_the_replay_only_while_it_holds(fit, tmp_path, monkeypatch, office):
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 0)
    path, readings = tmp_path / "pads.xlsx", synthetic_paths("linear", steps=8, noise=0.02)
    result = fit(*written(tmp_path / "pads.csv", *readings), "--degradation", "linear", *DECISION, "-o", path)
    assert result["reading_error"] == approx(0.02, rel=0.15) and "take reading_interval as 200 days" in result["notes"]
    names = ("reading_interval", "reading_error", "time_unit", "new_level", "failure_level")
    assert stored(path, "level_unit", *names) == ["mm", *(result[name] for name in names)]
    figures = ("cost_rate", "replay_cost_rate", "replay_other_cost_rate", "replay_pm_cost_rate", "failed_share")
    assert stored(path, *figures) == approx([result[name] for name in figures], rel=2e-3)

    office.open(path)
    shown = office["replay_cost_rate"]
    changes = {"travel_cost": 101, "reading_cost": 1, "pm_interval": 900, "sudden_mtbf": 9000, "failure_level": 4}
    for name, value in changes.items():
        before = office[name]
        office.set({name: value})
        assert office["replay_cost_rate"] == "" and "inputs have changed" in str(office["replay_verdict"]), name
        office.set({name: before})
        assert office["replay_cost_rate"] == shown == approx(result["replay_cost_rate"], rel=2e-3), name
    assert not office.errors()
