"""The learned curve as a fitted model: the inputs of `curve` degradation, and how it compares with another model."""

import math
from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.fitting.candidate import Candidate, LifeCandidate
from xlcbm.analysis.fitting.fit import CLEAR_LEAD
from xlcbm.analysis.fitting.learned.blocks import MOST_BLOCKS, blocks_of
from xlcbm.analysis.fitting.learned.evidence import weigh
from xlcbm.analysis.fitting.learned.learning import CLEAR_RISE, FEWEST_COMPLETED, Learned, evenly, learn, rise_score
from xlcbm.analysis.fitting.learned.mean_path import KNOTS, PARTS
from xlcbm.analysis.fitting.likelihood.profile import ProfileLikelihood
from xlcbm.analysis.fitting.readings import Readings, Steps, away_from_failure
from xlcbm.analysis.fitting.trends import places
from xlcbm.errors import InputError
from xlcbm.model.lives import LIVES

_PARAMETERS = len(KNOTS) + len(PARTS) + 2
_DECIDING = KNOTS[len(KNOTS) // 2 :]
"""Thresholds act in the second half of the life, so the scatter there is the one that counts."""
_MOST_COMPARED = 200
_OFF_LEVEL = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class LearnedCurve(LifeCandidate):
    """Its log-likelihood is of block means up to each failure, so it does not compare with the other models'."""

    learned: Learned

    def refitted(self, readings: Readings) -> Candidate:
        return fit_curve(readings, self.inputs["life"])


def fit_curve(readings: Readings, life: str) -> LearnedCurve:
    completed = int(np.isfinite(readings.lives).sum())
    if completed < FEWEST_COMPLETED:
        raise InputError(
            f"There is no estimate: the curve model needs at least {FEWEST_COMPLETED} units that failed, or passed "
            f"the failure level; these readings have {completed}."
        )
    if readings.failed.any() and readings.failure_level_spread is None and rise_score(readings) < -CLEAR_RISE:
        raise away_from_failure(readings.sensor)
    learned = learn(readings)
    path, profile = learned.path, _life_profile(learned, life)
    # A level of 1 is the failure itself, which the curve leaves to the end of the life.
    levels = " ".join(f"{level:g}" for level in np.clip(path.levels[1:-1], 0.0, 0.999).round(3) + 0.0)
    (scale, shape), before = profile.estimate, _before_failure(readings)
    return LearnedCurve(
        inputs={"life": life, "life_scale": scale, "life_shape": shape, "wear_curve": levels},
        log_likelihood=_log_likelihood(learned, before),
        size=int((blocks_of(before.unit, before.times, before.fractions).times > 0).sum()),
        parameters=_PARAMETERS,
        noise=math.sqrt(path.noise_variance(_DECIDING).mean()),
        offset=math.sqrt(path.lasting_variance(_DECIDING).mean()),
        at_edge=profile.at_edge,
        notes=_notes(readings, float(path.levels[-1])) + _better_life(learned, life, profile),
        profile=profile,
        learned=learned,
    )


def lead_of(learned: Learned, rival: Candidate, readings: Readings) -> float:
    """By how much the curve's AIC is the lower, on readings that both models can explain."""
    shared = _before_failure(readings)
    shared = shared.of(evenly(np.ones(len(shared.names), bool), _MOST_COMPARED))
    place, size = places(shared.unit)
    # Few enough for each to be a block by itself: evenly spread, with the first two and the last.
    spaced = np.diff((place - 1) * (MOST_BLOCKS - 2) // np.maximum(size - 2, 1), prepend=-1) != 0
    shared = shared.keeping(spaced | (place < 2))
    lead = _lead(learned, rival, shared)
    if lead > 0 and shared.own_start.any():
        # The rival measures each unit from its reading at time 0, which costs it much if that only differs by noise.
        lead = min(lead, _lead(learned, rival, shared.keeping(shared.times > 0)))
    return lead


def _lead(learned: Learned, rival: Candidate, shared: Readings) -> float:
    if not _can_be_fitted(shared.steps, rival):
        return 0.0
    try:
        other = rival.refitted(shared)
    except InputError:
        return 0.0
    return other.aic - 2 * (_PARAMETERS - _log_likelihood(learned, shared))


def _notes(readings: Readings, at_failure: float) -> list[str]:
    if not readings.failed.any() or readings.failure_level_spread is not None or abs(at_failure - 1) < _OFF_LEVEL:
        return []
    return [
        f"The failed units ended at about {readings.sensor.level(at_failure):.4g}, not at failure_level; "
        "leave that out to have it estimated."
    ]


def _better_life(learned: Learned, life: str, profile: ProfileLikelihood) -> list[str]:
    other = "weibull" if life == "lognormal" else "lognormal"
    lead = 2 * (_life_profile(learned, other).log_likelihood - profile.log_likelihood)
    if lead < 2 * CLEAR_LEAD:
        return []
    return [f"The {other} life fits better: its AIC is {lead:.1f} lower. For truer thresholds, set life to {other}."]


def _can_be_fitted(steps: Steps, rival: Candidate) -> bool:
    return len(steps.rises) > rival.parameters and steps.rises.sum() > 0


def _before_failure(readings: Readings) -> Readings:
    before = readings.times <= readings.lives[readings.unit]
    return readings.keeping(before) if before.any() else readings


def _log_likelihood(learned: Learned, readings: Readings) -> float:
    """As for the other models: of the steps, with no life taken as known. A large fleet's is scaled from a sample."""
    units = len(readings.names)
    readings = readings.of(evenly(np.ones(units, bool), _MOST_COMPARED))
    blocks, ages = blocks_of(readings.unit, readings.times, readings.fractions), readings.times[readings.last]
    given = np.maximum.reduceat(np.where(readings.ends_step, 0.0, readings.times), readings.first)
    evidence = weigh(learned.path, learned.fleet, blocks, ages, given)
    return float(evidence.log_chance(learned.fleet).sum()) * units / len(readings.names)


def _life_profile(learned: Learned, life: str) -> ProfileLikelihood:
    """An open life counts by its draws, each weighed against the density that it was drawn with."""
    seen, drawn = np.log(learned.completed), np.log(learned.open_lives)
    against = learned.fleet.log_density(drawn)

    def likelihood(log_scale: float, log_shape: float) -> float:
        lives = LIVES[life](math.exp(log_scale), math.exp(log_shape))
        each = np.logaddexp.reduce(lives.log_density(drawn) - against, axis=1)
        return float(lives.log_density(seen).sum() + learned.open_weight * each.sum())

    logs = np.append(seen, drawn.mean(axis=1))
    return ProfileLikelihood(likelihood, LIVES[life].near_weibull(math.exp(logs.mean()), 1.2 / max(logs.std(), 0.02)))
