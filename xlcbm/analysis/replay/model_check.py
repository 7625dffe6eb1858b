"""Does the fitted model look like the recorded paths? By the share that failed, its band, and the units' paces."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.replay.intervals import margin, share_limits
from xlcbm.analysis.replay.recorded import Recorded
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation
from xlcbm.results import brief
from xlcbm.words import amount, percent

BAND = 0.9
_POOR_BAND = 0.8
_STILL_READ = 0.2
"""The shares are compared at the last age to which this share of the units was followed without failing."""
_SLIGHT = 0.1
"""A large fleet shows up any model. A share within this ratio of the model's is no disagreement."""
_PATHS, _AGES = 4000, 41


@dataclass(frozen=True, repr=False)
class HistoryCheck:
    """The share of units that had passed the failure level by `check_age`, as seen and as the model expects."""

    check_age: float
    failed_units: int
    """Seen to pass by that age."""
    unfollowed_units: int
    """Their records end before it. The share seen allows for them, by Kaplan and Meier's method."""
    failed_share: float
    failed_share_lower: float
    failed_share_upper: float
    expected_failed_share: float
    band_share: float
    """Of a unit's readings, on average, inside the model's 90% band."""
    model_agrees: bool
    verdict: str
    band: Floats = field(repr=False, compare=False)
    """Four rows: ages, and the lower edge, median and upper edge of the readings at each, in the sensor's unit."""

    def __repr__(self) -> str:
        return brief(self, "model_agrees", "failed_share", "expected_failed_share")

    def summary(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "band"}


def check_history(fit: FittedWear, confidence: float = 0.95, time_unit: str = "hours") -> HistoryCheck:
    """Compare the share of units seen to pass the failure level with the share that a fit expects.

    Parameters
    ----------
    fit
        What `fit_degradation` returns.
    confidence
        The confidence level of the intervals.
    time_unit
        Only the word in the verdict.

    Returns
    -------
    Both shares, the band of the model, and a verdict.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Hours", "A", "B", "C"], [500, 3.4, 1.3, 2.2], [1000, 6.6, 2.7, 4.5], [1500, 10.2, 3.9, 6.6]]
    >>> readings = xlcbm.read_readings(rows, failure_level=10)
    >>> fit = xlcbm.fit_degradation(readings, degradation="linear")
    >>> xlcbm.check_history(fit).failed_units
    1
    """
    confidence, recorded = CONFIDENCE.number(confidence), Recorded(fit)
    exits = recorded.exits
    followed = np.sort(exits[exits > 0])
    age = float(followed[-math.ceil(_STILL_READ * len(followed))])
    failed, unfollowed = int((recorded.failed <= age).sum()), int((recorded.running & (exits < age)).sum())
    share, units = _kaplan_meier(exits, ~recorded.running, age)
    limits, expected = share_limits(share, units, confidence), _expected_share(recorded.wear, age)

    verdict = f"By {amount(age)} {time_unit}, {failed:,} of {len(exits):,} units had passed the failure level"
    if unfollowed:
        verdict += f" ({percent(share)}, allowing for {unfollowed:,} whose records end sooner)"
    else:
        verdict += f" ({percent(share)})"
    verdict += f"; the model expects {percent(expected)}."
    apart = _apart(expected, share, limits)
    # Records that end because a unit was worn, and so replaced, bias Kaplan and Meier's share.
    if explained := apart and unfollowed > 0:
        whole = float((recorded.lives() <= age).mean())
        explained = not _apart(expected, whole, share_limits(whole, len(exits), confidence))

    lacking = apart and share < expected and fit.readings.survivors_only
    explained = explained or lacking

    band = _band(recorded.wear, math.hypot(fit.reading_error, fit.reading_offset), float(recorded.end.max()))
    inside = _inside(fit, band, age)
    surely = len(inside) > 2 and inside.mean() + margin(float(inside.std()), len(inside), confidence) < BAND
    narrow, paces = bool(surely and inside.mean() < _POOR_BAND), fit.missed_unit_spread
    if lacking:
        verdict += " The file lacks the units that failed, so this does not test the model."
    elif explained:
        verdict += " The records that end sooner can explain the gap, so this does not test the model."
    elif apart:
        more = "more units fail than it expects, so its promise is too good" if share > expected else "fewer fail"
        verdict += f" The model disagrees with the records: {more}."
    elif not narrow and not paces:
        verdict += " They agree." if failed else " With no failure yet, this is a weak test of the model."
    if paces:
        verdict += " Also," if apart and not explained else " The model disagrees with the paths:"
        verdict += f" it gives all units one pace, but they clearly differ (unit_spread about {paces:.2g})."
    elif narrow:
        verdict += f" The model disagrees with the paths: its {BAND:.0%} band holds only {inside.mean():.0%} of them."
    sensor = fit.readings.sensor
    band[1:] = sensor.new_level + sensor.span * band[1:]
    agrees = not narrow and not paces and (explained or not apart)
    return HistoryCheck(age, failed, unfollowed, share, *limits, expected, float(inside.mean()), agrees, verdict, band)


def _apart(expected: float, seen: float, limits: tuple[float, float]) -> bool:
    return not limits[0] <= expected <= limits[1] and abs(seen - expected) > _SLIGHT * min(expected, 1 - expected)


def _kaplan_meier(exits: Floats, failed: np.ndarray, age: float) -> tuple[float, float]:
    """The share failed by this age, and how many units followed all the way would tell as much (Greenwood)."""
    ages, deaths = np.unique(exits[failed & (exits <= age)], return_counts=True)
    at_risk = len(exits) - np.searchsorted(np.sort(exits), ages)
    surviving = float(np.prod(1 - deaths / at_risk))
    known = float((failed | (exits >= age)).sum())
    if not 0 < surviving < 1:
        return 1 - surviving, known
    greenwood = (1 - surviving) / surviving / float((deaths / at_risk / (at_risk - deaths)).sum())
    # A few early failures among many young units say nothing of the later ages.
    return 1 - surviving, min(greenwood, float((exits >= age).sum()) / surviving)


def _expected_share(wear: Degradation, age: float) -> float:
    paces = wear.pace_at((np.arange(_PATHS) + 0.5) / _PATHS)
    return float(wear.chance_used(age / paces, np.ones(_PATHS)).mean())


def _band(wear: Degradation, error: float, last_age: float) -> Floats:
    """From new until the records end and the median unit has failed. The ages crowd where the band opens."""
    random = np.random.default_rng(0)
    paces = wear.pace_at((np.arange(_PATHS) + 0.5) / _PATHS)
    ages = max(last_age, 1.05 * float(np.median(paces))) * np.linspace(0.0, 1.0, _AGES) ** 1.5
    ages = np.union1d(ages, last_age * np.linspace(0.0, 1.0, _AGES // 2) ** 2)
    ages = ages[np.diff(ages, prepend=-np.inf) > 1e-6 * last_age]
    used = np.cumsum([np.zeros(_PATHS), *(wear.draw_used(random, step / paces) for step in np.diff(ages))], axis=0)
    levels = wear.level_at(used) + error * random.standard_normal(_PATHS)
    return np.vstack([ages, np.quantile(levels, [(1 - BAND) / 2, 0.5, (1 + BAND) / 2], axis=1)])


def _inside(fit: FittedWear, band: Floats, age: float) -> Floats:
    """For each unit, the share of its readings inside the band. After `age` only the slow units are left."""
    steps = fit.readings.steps
    early = (steps.ends <= age) | steps.first
    lower, upper = (np.interp(steps.ends, band[0], edge) for edge in band[1::2])
    # With an offset, the band allows for where each unit starts, which its steps leave out.
    levels = fit.readings.fractions[fit.readings.ends_step] if fit.reading_offset else steps.levels
    # A sensor shows no rise below its resolution, where a band may still begin above 0.
    inside = (levels >= lower - 1e-3) & (levels <= upper + 1e-3)
    return np.asarray(np.bincount(steps.unit, inside & early) / np.bincount(steps.unit, early))
