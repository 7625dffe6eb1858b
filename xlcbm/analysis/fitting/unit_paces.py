"""The likelihood of units that each draw their own pace: an integral over that pace, for all units at once."""

from collections.abc import Callable
from functools import cache

import numpy as np

from xlcbm.model.arrays import Floats

ByPace = Callable[[Floats], Floats]
"""Each unit's log-likelihood from the logarithm of its pace, 1 / wear time. The last axis runs over units."""

_STENCIL = np.array([[-1.0], [0.0], [1.0]])
_MANY_UNITS = 500


@cache
def _rule(size: int) -> tuple[Floats, Floats]:
    """Gauss-Hermite nodes, and log-weights for a function that has its own normal factor; each as a column."""
    nodes, weights = (values[:, None] for values in np.polynomial.hermite_e.hermegauss(size))
    return nodes, np.log(weights / weights.sum()) + nodes**2 / 2


def likely_paces(used: Floats, ages: Floats, variance: Floats, middle: float, spread: float) -> tuple[Floats, Floats]:
    """The mean and deviation of each unit's normal score Z, roughly, where its log pace is middle + spread Z.

    A unit has `used` of its life at its age, and `variance` is the doubt in that figure.
    """
    used = np.maximum(used, 1e-9)
    sharpness = used**2 / variance
    precision = 1 + spread**2 * sharpness
    return spread * sharpness * (np.log(used / ages) - middle) / precision, precision**-0.5


def over_paces(by_pace: ByPace, middle: float, spread: float, guess: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Each unit's log-likelihood, by Gauss-Hermite nodes about its own peak; and the log pace at that peak."""
    centre, width = guess
    for _ in range(3):
        scores = centre + width / 2 * _STENCIL
        before, here, after = by_pace(middle + spread * scores) - scores**2 / 2
        # The floor keeps a step short where the peak is far and the curve not yet concave.
        curvature = np.maximum(4 * (2 * here - before - after) / width**2, np.maximum(1.0, 0.25 / width**2))
        centre = centre + np.clip((after - before) / width / curvature, -0.7 / spread, 0.7 / spread)
        width = curvature**-0.5
    nodes, log_weights = _rule(15 if len(centre) < _MANY_UNITS else 7)
    scores = centre + width * nodes
    terms = by_pace(middle + spread * scores) - scores**2 / 2 + log_weights
    top = terms.max(axis=0)
    return top + np.log(width * np.exp(terms - top).sum(axis=0)), middle + spread * centre
