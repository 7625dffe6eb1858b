"""Each life's log-density and log-survival, from z = ln(age / scale), finite far into both tails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from xlcbm.model.arrays import Floats

_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Law(NamedTuple):
    log_density: Callable[[Floats, float], Floats]
    """Of ln(age), so the density of the age itself is smaller by the factor age."""
    log_survival: Callable[[Floats, float], Floats]
    spread: Callable[[float], float]
    """The standard deviation of ln(age)."""
    like_weibull: Callable[[float, float], tuple[float, float]]
    """A scale and shape to start from, given the Weibull's."""


def _growth(z: Floats) -> Floats:
    """exp(z), continued in a straight line where it is hopeless anyway, so that a search still sees a slope."""
    grown: Floats = np.exp(np.minimum(z, 100.0))
    return grown * np.maximum(z - 99.0, 1.0) if z.size and z.max() > 100 else grown


def _gamma_log_survival(z: Floats, shape: float) -> Floats:
    x = _growth(z)
    # Early in life the survival is too close to 1 to take its logarithm.
    early = x < shape
    result = np.empty_like(x)
    result[early] = np.log1p(-special.gammainc(shape, x[early]))
    result[~early] = np.log(np.maximum(special.gammaincc(shape, x[~early]), 1e-300))
    far = result < -650
    result[far] = shape * z[far] - x[far] - math.lgamma(shape) - np.log(x[far] - shape + 1)
    return result


LAWS = {
    "weibull": Law(
        lambda z, shape: math.log(shape) + shape * z - _growth(shape * z),
        lambda z, shape: -_growth(shape * z),
        lambda shape: math.pi / math.sqrt(6) / shape,
        lambda scale, shape: (scale, shape),
    ),
    "lognormal": Law(
        lambda z, shape: -((z / shape) ** 2) / 2 - math.log(shape) - _ROOT_TWO_PI,
        lambda z, shape: special.log_ndtr(-z / shape),
        lambda shape: shape,
        lambda scale, shape: (scale, 1.2 / shape),
    ),
    "gamma": Law(
        lambda z, shape: shape * z - _growth(z) - math.lgamma(shape),
        _gamma_log_survival,
        lambda shape: math.sqrt(special.zeta(2, shape)),
        lambda scale, shape: (scale / shape**1.5, shape**1.5),
    ),
}
