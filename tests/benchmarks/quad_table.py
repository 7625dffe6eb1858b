"""The baseline: the paper's example, one `quad` call for each pair and column."""

import math
from itertools import pairwise

import numpy as np
from scipy.integrate import quad

from tests.support.paper import EXAMPLE

SCALE, SHAPE, TAU, MTBF, PREPARATION = (float(value) for value in EXAMPLE.values())


def _row(xi, eps):
    switch = PREPARATION / (1 - eps) if eps < 1 else math.inf

    def density(life):
        return SHAPE / SCALE * (life / SCALE) ** (SHAPE - 1) * math.exp(-((life / SCALE) ** SHAPE))

    def wait(life):
        return min((eps - xi) * life + PREPARATION, (1 - xi) * life, TAU)

    def pm(life):
        return (1 - math.exp(-wait(life) / MTBF)) * MTBF / TAU * density(life)

    def deadline(life):
        time = wait(life)
        return (1 - time / TAU) * math.exp(-time / MTBF) * density(life)

    def over(function, lower, upper):
        kinks = [time / slope for time, slope in ((TAU, 1 - xi), (TAU - PREPARATION, eps - xi)) if slope > 0]
        inside = {round(kink, 9) for kink in [*kinks, switch] if lower + 1e-6 < kink < upper - 1e-6}
        edges = [lower, *sorted(inside), upper]
        return sum(quad(function, a, b, epsabs=1e-10, epsrel=1e-10)[0] for a, b in pairwise(edges))

    p_pm, p_extra, p_failure = (
        over(pm, 0, math.inf),
        over(deadline, switch, math.inf),
        over(deadline, 0, switch),
    )
    p_cm = 1 - p_pm - p_extra - p_failure
    return p_pm, p_cm, p_extra, p_failure, xi * SCALE * math.gamma(1 + 1 / SHAPE) + p_cm * MTBF


def quad_table():
    return np.array([_row(xi / 100, eps / 100) for eps in range(101) for xi in range(eps + 1)])
