"""The model against the recorded paths, and the replay of its policies on them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support.field_data import public
from tests.support.wear_data import real_wear, until_level
from xlcbm import Behaviour, Costs, check_history, fit_degradation, optimise, replay, simulate
from xlcbm.analysis.fitting.readings import checked_readings
from xlcbm.analysis.replay.recorded import Recorded
from xlcbm.analysis.system import system_of

MACHINE = {"pm_interval": 1000, "machine_mtbf": 2000, "preparation_time": 150}
COSTS = Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
LINES = Behaviour(life_scale=2000, life_shape=3, **MACHINE)


def lines(lives, ends=np.inf, gap=50.0):
    """Exact straight paths, read until they fail or their records end."""
    counts = np.minimum(np.ceil(np.asarray(lives) / gap), np.floor(ends / gap)).astype(int)
    units = np.repeat(np.arange(len(counts)), counts)
    times = gap * np.concatenate([np.arange(1, count + 1) for count in counts])
    return fit_degradation(units, times, times / np.asarray(lives)[units], 1, 0, degradation="linear")


def weibull_lives(count=400, scale=2000):
    return scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / 3)


def test_the_lasers_refute_the_plain_model_and_not_the_one_with_a_pace_for_each():
    readings = np.loadtxt(public("gaas_laser.csv"), delimiter=",", skiprows=1).T
    fits = [
        fit_degradation(*readings, 10, degradation="inverse-gaussian"),
        fit_degradation(*readings, 10, degradation="gamma", unit_spread="fit"),
    ]
    plain, paced = map(check_history, fits)
    assert (plain.check_age, plain.failed_units, plain.failed_share) == (4000, 3, approx(0.2))
    assert (plain.expected_failed_share, paced.expected_failed_share) == (
        approx(0.015, abs=5e-4),
        approx(0.14, abs=5e-3),
    )
    assert not plain.model_agrees and "disagrees" in plain.verdict and paced.model_agrees


def test_the_share_seen_allows_for_records_that_end_early():
    # At 300 one of five fails; one record ends at 400; at 700 one of three fails.
    check = check_history(lines([300, 900, 700, 2000, 3000], np.array([9999, 400, 9999, 1000, 1000])))
    assert (check.check_age, check.failed_units, check.unfollowed_units) == (1000, 2, 1)
    assert check.failed_share == approx(1 - 4 / 5 * 2 / 3) and "allowing for 1 whose" in check.verdict


def test_units_replaced_before_they_fail_do_not_count_against_the_model():
    check = check_history(
        fit_degradation(*until_level(real_wear(units=200, spread=0.1, u=0.4, steps=40, until=4000), 0.7), 1)
    )
    assert check.failed_share < 0.05 < 0.2 < check.expected_failed_share
    assert check.model_agrees and "does not test the model" in check.verdict


def test_the_band_shows_a_wrong_model_before_any_unit_has_failed():
    readings = real_wear(spread=0.05, u=0.3, until=600)
    narrow, chosen = (check_history(fit_degradation(*readings, 1, unit_spread=u)) for u in (0.02, None))
    assert narrow.failed_units == 0 and narrow.band_share < 0.7 and "band holds only" in narrow.verdict
    assert not narrow.model_agrees and chosen.model_agrees and chosen.band_share == approx(0.9, abs=0.06)


@pytest.mark.parametrize("noise", [0, 0.02])
def test_a_named_process_is_told_of_the_paces_that_it_misses(noise):
    fits = [
        fit_degradation(*real_wear(spread=0.1, u=u, noise=noise, until=900), 1, degradation="gamma") for u in (0, 0.25)
    ]
    alike, differing = map(check_history, fits)
    assert alike.model_agrees and not differing.model_agrees and "they clearly differ" in differing.verdict
    assert [fit.missed_unit_spread for fit in fits] == [None, approx(0.25, rel=0.25)]


def test_the_band_is_in_the_unit_of_a_falling_sensor():
    lives = weibull_lives(50)
    units, times = np.repeat(np.arange(50), 4), np.tile([100.0, 200, 300, 400], 50)
    fit = fit_degradation(units, times, 12 - 9 * times / lives[units], 3, 12, degradation="linear")
    ages, *edges = check_history(fit).band
    quantiles = fit.inputs["life_scale"] * (-np.log([0.05, 0.5, 0.95])) ** (1 / fit.inputs["life_shape"])
    assert np.array(edges) == approx(12 - 9 * ages / quantiles[:, None], abs=0.05)


def test_one_high_reading_is_no_failure():
    levels = [0.3, 0.6, 1.02, 0.8, 0.85, 0.2, 0.5, 0.8, 1.2, 1.3]
    fit = fit_degradation(np.repeat([1, 2], 5), np.tile([100, 200, 300, 400, 500], 2), levels, 1, 0)
    assert Recorded(fit).failed.tolist() == [np.inf, approx(350)]


@pytest.mark.parametrize(("interval", "age"), [(0, 620), (20, 620), (30, 630), (50, 650), (200, 800)])
def test_a_threshold_acts_at_the_first_reading_past_it(interval, age):
    system = system_of(replace(LINES, reading_interval=interval))
    flag, alarm = system.policy.bars((0.62, 1.0))
    recorded = Recorded(lines([1000, 1000, 4000], 1000))
    assert recorded.acted(system, flag).tolist() == [approx(age), approx(age), np.inf]
    assert np.isinf(recorded.acted(system, alarm)).all()


@pytest.mark.parametrize("timing", ["random", "calendar", "restart"])
def test_paths_of_the_model_itself_keep_every_promise(timing, monkeypatch):
    if timing != "random":
        # On a clock the other policy's table is slow, and its replay runs the same race.
        monkeypatch.setattr("xlcbm.analysis.replay.outcomes.rival_behaviour", lambda behaviour: behaviour)
    behaviour = replace(LINES, pm_timing=timing)
    played = replay(lines(weibull_lives()), behaviour, replace(COSTS, monitoring_cost=0.01))
    assert played.agrees and (timing != "random" or played.other.policy == "remaining-life")
    for outcome in played.outcomes.values():
        assert outcome.undecided_units == 0 and outcome.worst_cost_rate == outcome.cost_rate
        assert outcome.cost_rate == approx(outcome.promised_cost_rate, rel=0.01)
        assert outcome.cost_rate_lower < outcome.promised_cost_rate < outcome.cost_rate_upper
        promised = [outcome.promised_p_failure, outcome.promised_p_extra]
        assert [outcome.p_failure, outcome.p_extra] == approx(promised, abs=0.006)
        assert outcome.failures == approx(400 * outcome.p_failure)


def test_the_paths_decide_the_replay_and_not_the_model():
    played, best = replay(lines(weibull_lives(scale=900)), LINES, COSTS), optimise(LINES, COSTS)
    true = simulate(replace(LINES, life_scale=900), *best.pair, costs=COSTS, cycles=200_000)
    assert played.own.cost_rate == approx(true.cost_rate, rel=0.01) and played.own.promised_cost_rate == best.cost_rate
    assert not played.agrees and "disagrees with the records" in played.verdict


def test_short_records_are_counted_and_do_not_flatter():
    lives = weibull_lives()
    whole = replay(lines(lives), LINES, COSTS).own
    # Every quick unit is lost from sight before it reaches a threshold: left out, they would take all failures along.
    cut = replay(lines(lives, np.where(lives < 1500, np.maximum(lives / 3, 50), np.inf)), LINES, COSTS)
    assert cut.own.undecided_units == (lives < 1500).sum() and cut.own.failures < 0.5 * whole.failures
    assert [cut.own.cost_rate, cut.own.p_failure] == approx([whole.cost_rate, whole.p_failure], rel=0.03)
    assert cut.own.cost_rate_upper > whole.cost_rate_upper and cut.own.worst_cost_rate > 1.5 * whole.cost_rate
    assert f"{cut.own.undecided_units} end too early" in cut.verdict


def test_without_one_long_record_there_is_no_figure():
    played = replay(lines(weibull_lives(20) + 1000, 300), LINES, COSTS)
    assert (played.own.undecided_units, played.own.cost_rate, played.own.saving) == (20, None, None)
    assert "untested" in played.verdict


def test_no_failure_among_few_units_is_no_proof_of_none():
    own = replay(lines([2500, 2600, 2700, 2800, 2900]), LINES, COSTS).own
    assert own.p_failure == 0 and own.p_failure_upper == approx(1 - 0.025 ** (1 / 5))
    assert own.cost_rate_upper > 2 * own.cost_rate


def test_one_unit_refutes_nothing_and_equal_policies_save_nothing():
    free = Costs(replacement_cost=200, travel_cost=0, breakdown_cost=0)
    assert replay(fit_degradation(*real_wear(units=1, until=4000), 1), LINES, free).agrees
    played = replay(fit_degradation(*real_wear(units=10, until=2000), 1), LINES, free)
    assert played.own.undecided_units > 0 and played.own.saving == 0


@pytest.mark.long
@pytest.mark.slow
def test_noisy_wear_with_sudden_failures_keeps_its_promise():
    truth = {"degradation": "gamma", "wear_time": 2000, "wear_spread": 0.1, "unit_spread": 0.4}
    behaviour = Behaviour(**truth, **MACHINE, reading_interval=200, reading_error=0.03, sudden_mtbf=20_000)
    units, times, levels = real_wear(units=2400, steps=12, spread=0.1, u=0.4, noise=0.03, until=2400)
    played = replay(fit_degradation(units, times, levels, 1, 0, degradation="gamma", unit_spread=0.4), behaviour, COSTS)
    assert played.own.undecided_units > 50
    for outcome in played.outcomes.values():
        assert outcome.cost_rate == approx(outcome.promised_cost_rate, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["calendar", "restart"])
def test_a_visit_that_falls_on_a_reading_is_an_opportunity(timing, monkeypatch):
    monkeypatch.setattr("xlcbm.analysis.replay.outcomes.rival_behaviour", lambda behaviour: behaviour)
    behaviour = replace(LINES, pm_timing=timing, reading_interval=500)
    played = replay(lines(weibull_lives(), gap=500.0), behaviour, COSTS)
    true = simulate(behaviour, *optimise(behaviour, COSTS).pair, costs=COSTS, cycles=200_000)
    assert [played.own.p_failure, played.own.p_extra] == approx([true.p_failure, true.p_extra], abs=0.01)
    assert played.own.cost_rate == approx(true.cost_rate, rel=0.01) and played.agrees


@pytest.mark.slow
def test_ages_and_early_visits_are_replayed_as_promised():
    found = replay(lines(weibull_lives()), replace(LINES, policy="age", pm_tolerance=250, reading_interval=50), COSTS)
    assert (found.own.policy, found.other.policy) == ("age", "level")
    for outcome in (found.own, found.other):
        assert outcome.cost_rate == approx(outcome.promised_cost_rate, rel=0.01)
        assert outcome.p_extra == approx(outcome.promised_p_extra, abs=0.01)


def test_a_marked_failure_is_the_life_whatever_its_last_reading():
    times = [100, 200, 100, 200, 300, 100, 200]
    levels = [0.3, 0.6, 0.2, 0.4, 0.6, 0.1, 0.2]
    readings = checked_readings(list("aabbbcc"), times, levels, 1, 0, failed="ab", ended_after={"a": 100})
    recorded = Recorded(fit_degradation(readings, degradation="linear"))
    assert recorded.failed.tolist() == [300, 300, np.inf]
    # Watched continuously, the first passes 80% on the way from its last reading to its failure.
    assert recorded.acted(system_of(LINES), 0.8) == approx([250, 300, np.inf])
