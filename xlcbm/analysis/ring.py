"""A ring of plausible inputs round a fit, over which a result is given its range.

The ring has two axes, how long components live and how much they differ. Its radius is that of a confidence interval
for one number, so whichever way a result depends on the two, its extremes on the ring are such an interval for it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from statistics import NormalDist
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.fitting.fit import fitted_behaviour
from xlcbm.analysis.fitting.life_estimate import Estimate, estimate, scale_interval
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.lives import FittedLife
from xlcbm.analysis.fitting.records import Records
from xlcbm.analysis.tables import is_sampled
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.vocabulary import INPUTS, shape_input
from xlcbm.model.lives import LIVES

_POINTS, _FEWER_POINTS = 8, 6
_MANY_LIVES = 100
"""With these, a ring is so small that fewer points follow it. Fewer must also do where each needs a sample."""
_SPREAD_BIAS, _SCALE_BIAS = 1.2, 1 / 3
"""A fit to n lives understates their spread and their scale by about these standard errors, over √n."""
_VARIANCE_BIAS = 0.6
"""And it understates its own variance by about this share, over n. All three were set on synthetic Weibull lives."""


@dataclass(frozen=True)
class Ring:
    """Inputs at any standard scores of the scale and of the spread; None where the data set no limit."""

    at: Callable[[float, float], dict[str, Any] | None]
    confidence: float
    lives: int
    """How many the fit rests on."""

    @property
    def small(self) -> bool:
        return self.lives >= _MANY_LIVES

    def behaviours(self, estimated: Behaviour, values: Mapping[str, Any]) -> list[Behaviour]:
        """The points in order round the ring, with the other inputs among `values`; none if one cannot be computed."""
        count = _FEWER_POINTS if self.small or is_sampled(estimated) else _POINTS
        # A polygon falls short of its circle; this makes up for that, on average over the directions.
        radius = _score(self.confidence) * (math.pi / count) / math.sin(math.pi / count)
        radius *= math.sqrt(1 + _VARIANCE_BIAS / max(self.lives, 1))
        angles = 2 * math.pi * np.arange(count) / count
        scores = np.round(radius * np.column_stack([np.sin(angles), np.cos(angles)]), 12).tolist()
        try:
            points = [self.at(longer, spread) for longer, spread in scores]
            found = [fitted_behaviour(point, values) for point in points if point is not None]
        except InputError:
            return []
        return list(dict.fromkeys(found)) if len(found) == count else []


def life_ring(
    fit: FittedLife, records: Records, limits: Mapping[str, Interval], confidence: float, hours: float = 1.0
) -> Ring:
    """`limits` are the fit's intervals, and `hours` converts its times. The scale is fitted anew at each shape."""
    root, wider = math.sqrt(max(fit.failures, 1)), _widening(fit.life, fit.life_shape)
    at_shape = cache(partial(estimate, records, fit.life))
    scales = scale_interval(records, fit.life, Estimate(fit.life_scale, fit.life_shape, fit.log_likelihood), confidence)

    def at(longer: float, spread: float) -> dict[str, Any] | None:
        shape = _moved(fit.life_shape, limits["life_shape"], wider * (spread + _SPREAD_BIAS / root), confidence)
        if shape is None:
            return None
        shape = float(np.clip(shape, *LIVES[fit.life].shape_range))
        # The more that lives differ, the less sure is their scale.
        doubt = _spread(fit.life, shape) / _spread(fit.life, fit.life_shape)
        moved = _moved(fit.life_scale, scales, doubt * (longer + _SCALE_BIAS / root), confidence)
        if moved is None:
            return None
        return fit.inputs | {"life_scale": at_shape(shape).scale * moved / fit.life_scale * hours, "life_shape": shape}

    return Ring(at, confidence, fit.failures)


def wear_ring(fit: FittedWear, confidence: float) -> Ring:
    """From the fit's own intervals. Its other inputs, such as a curve, stay as they are."""
    inputs, limits = fit.computable_inputs, fit.intervals(confidence)
    bias, wider = _SPREAD_BIAS / math.sqrt(len(fit.readings.names)), 1
    if "life_scale" in inputs:
        time, spread, wider = "life_scale", shape_input(inputs["life"]), _widening(inputs["life"], inputs["life_shape"])
    elif inputs.get("unit_spread") and len(set(limits.get("unit_spread", ()))) > 1:
        time, spread = "wear_time", INPUTS["unit_spread"]
    else:
        # Every step of every unit tells of this spread, so few units bias it only where noise hides the steps.
        time, spread, bias = "wear_time", INPUTS["wear_spread"], bias if fit.sensor_noise else 0.0

    tied = _correlation(fit.region(confidence), time, spread.name)

    def at(longer: float, varied: float) -> dict[str, Any] | None:
        score = wider * (varied + bias)
        scale = _moved(inputs[time], limits[time], tied * score + math.sqrt(1 - tied**2) * longer, confidence)
        shape = _moved(inputs[spread.name], limits[spread.name], score, confidence)
        if scale is None or shape is None:
            return None
        return inputs | {time: scale, spread.name: float(np.clip(shape, spread.low, spread.high))}

    return Ring(at, confidence, len(fit.readings.names))


def _correlation(region: Sequence[Mapping[str, Any]], one: str, other: str) -> float:
    """Of two estimates, from the slant of their joint region; 0 where that shows none."""
    values = np.array([[point.get(name, 0.0) for point in region] for name in (one, other)])
    if len(region) < _FEWER_POINTS or not values.all() or not np.ptp(values, axis=1).all():
        return 0.0
    return float(np.clip(np.corrcoef(np.log(values))[0, 1], -1.0, 1.0))


def _score(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)


def _moved(value: float, limits: Interval, score: float, confidence: float) -> float | None:
    """The value at a standard score, given those at 0 and at the ends of its interval."""
    limit, share = limits[score > 0], abs(score) / _score(confidence)
    if limit is None:
        return None
    return float(value * (limit / value) ** share if limit > 0 else value * (1 - share))


def _widening(life: str, shape: float) -> int:
    """1 if lives differ more at a larger shape, and -1 if less."""
    return 1 if _spread(life, 1.1 * shape) > _spread(life, shape) else -1


def _spread(life: str, shape: float) -> float:
    """Between the quartiles of the logarithm of the life."""
    return float(np.ptp(np.log(LIVES[life](1.0, shape).ppf(np.array([0.25, 0.75])))))
