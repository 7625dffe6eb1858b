"""Slow, plain references for a Weibull life and linear degradation. No code is shared with the engine."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import pairwise

from scipy.integrate import quad


def _integral(function, lower, upper):
    return quad(function, lower, upper, epsabs=1e-13, epsrel=1e-12, limit=200)[0] if upper > lower else 0.0


def printed_equations(scale, shape, tau, mtbf, t_p, xi, eps):
    """Eqs. 5-9 as printed: (p_pm, p_cm, p_extra, p_failure, cycle_length).

    The life fixes both l_ξε and l_εF, so the two outer integrals are one, over the life.
    """
    rate = 1 / mtbf

    def g(u):
        return 1 / tau if u <= tau else 0.0

    def h(v):
        return rate * math.exp(-rate * v)

    def no_pm_by(time):
        return max(1 - time / tau, 0.0)

    def no_cm_by(time):
        return math.exp(-rate * time)

    def braces(life, which):
        between, after = (eps - xi) * life, (1 - eps) * life
        fails = after <= t_p
        end = between + after if fails else between + t_p
        top = min(end, tau)
        neither = no_pm_by(end) * no_cm_by(end)
        if which == "pm":
            return _integral(lambda u: no_cm_by(u) * g(u), 0, top)
        if which == "cm":
            return _integral(lambda v: no_pm_by(v) * h(v), 0, top)
        if which == "wait":
            visits = _integral(lambda u: u * (no_cm_by(u) * g(u) + no_pm_by(u) * h(u)), 0, top)
            return (visits + end * neither) / tau
        return neither if fails == (which == "failure") else 0.0

    # The outer variable is z = ln((life / scale) ** shape), whose density is smooth for every shape.
    kinks = [(t_p, 1 - eps), (tau, 1 - xi), (tau - t_p, eps - xi)]
    edges = {shape * math.log(time / slope / scale) for time, slope in kinks if time > 0 and slope > 0}
    edges = sorted({z for z in edges if -36 < z < 4} | {-36, -20, -10, -4, 0, 4})

    def outer(which):
        def weighted(z):
            return braces(scale * math.exp(z / shape), which) * math.exp(z - math.exp(z))

        return sum(_integral(weighted, lower, upper) for lower, upper in pairwise(edges))

    cycle = xi * scale * math.gamma(1 + 1 / shape) + tau * outer("wait")
    return outer("pm"), outer("cm"), outer("extra"), outer("failure"), cycle


def weibull_renewal_series(shape, time):
    """M(t) for scale 1 by Smith and Leadbetter's power series, in 400 digits, for whole and half shapes."""
    shape = Fraction(shape)
    terms = 260
    with localcontext(prec=400):
        gamma = [_gamma(k * shape + 1) for k in range(terms)]
        moments = [gamma[k] / math.factorial(k) for k in range(terms)]
        series = [Decimal(0)]
        for k in range(1, terms):
            series.append(moments[k] - sum(moments[j] * series[k - j] for j in range(1, k)))
        x = Decimal(time) ** (Decimal(shape.numerator) / shape.denominator)
        parts = [(-1) ** (k - 1) * series[k] * x**k / gamma[k] for k in range(1, terms)]
        assert abs(parts[-1]) < 1e-12 * abs(float(sum(parts))), "the series has not converged"
        return float(sum(parts))


def _gamma(value):
    """Γ at whole and half numbers, to the working precision."""
    if value.denominator == 1:
        return Decimal(math.factorial(int(value) - 1))
    assert value.denominator == 2
    n = int(value)
    return Decimal(math.factorial(2 * n)) / (4**n * math.factorial(n)) * _root_pi()


@cache
def _root_pi():
    a, b, t, p = Decimal(1), 1 / Decimal(2).sqrt(), Decimal("0.25"), 1
    for _ in range(9):
        a, b, t, p = (a + b) / 2, (a * b).sqrt(), t - p * ((a - b) / 2) ** 2, 2 * p
    return (a + b) / 2 / t.sqrt()
