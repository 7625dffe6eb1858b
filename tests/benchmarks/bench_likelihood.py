"""Our two own searches for profile intervals, against the same intervals from scipy's general ones."""

import numpy as np
from scipy import optimize

from tests.benchmarks.common import Figure, best_time
from tests.support.wear_data import real_wear
from xlcbm import fit_degradation, fit_life
from xlcbm.analysis.fitting.likelihood.maximum import LikelihoodMaximum
from xlcbm.analysis.fitting.likelihood.profile import SCALE, SHAPE
from xlcbm.analysis.fitting.likelihood.search import interval_drop
from xlcbm.analysis.fitting.process_likelihood import NoisyLikelihood, ProcessParameters

DROP = interval_drop(0.95)
START, LOWEST, HIGHEST = np.array([[7.4, -2.0, 0.2, 0.5, -3.5], [0, -9, 0, -5, -9], [15, 2, 5, 5, 0]])


def by_newton(function):
    found = LikelihoodMaximum(function, START, LOWEST, HIGHEST, costly=False)
    return [found.limit(axis, side, DROP) for axis in range(4) for side in (-1, 1)]


def by_scipy(function):
    def best(start, held=None):
        bounds = np.column_stack([LOWEST, HIGHEST])
        if held is not None:
            bounds[held] = start[held]
        return optimize.minimize(lambda place: -function(place), start, method="L-BFGS-B", bounds=bounds)

    top = best(START)

    def above_limit(value, axis):
        return top.fun + DROP - best(np.where(np.arange(5) == axis, value, top.x), axis).fun

    reach = [0.3, 0.4, 0.15, 0.6]
    ends = [(axis, top.x[axis] + side * reach[axis]) for axis in range(4) for side in (-1, 1)]
    return [optimize.brentq(above_limit, top.x[axis], end, (axis,), xtol=1e-3) for axis, end in ends]


def run():
    readings = fit_degradation(*real_wear(units=60, spread=0.1, u=0.3, noise=0.02), 1, degradation="linear").readings
    likelihood = NoisyLikelihood(readings.steps)

    def function(place):
        return likelihood(ProcessParameters(*np.exp(place[:2]), abs(place[2]), place[3], np.exp(place[4])))

    ours, theirs = (best_time(lambda search=search: search(function), 3) for search in (by_newton, by_scipy))
    gap = np.abs(np.subtract(by_newton(function), by_scipy(function))).max()
    detail = f"{ours:.2f} s against {theirs:.2f} s; the limits differ by at most {gap:.1g}"
    yield Figure("a process's intervals, speed over L-BFGS-B and brentq", theirs / ours, "×", at_least=2, detail=detail)

    ages = 1000 * np.random.default_rng(0).weibull(2, 1000)
    ours = best_time(lambda: fit_life(ages).intervals())
    theirs = best_time(lambda: [fit_life(ages)._profile.interval(axis, 0.95) for axis in (SCALE, SHAPE)])
    detail = f"{1000 * ours:.1f} ms against {1000 * theirs:.1f} ms, for 1,000 records"
    yield Figure("a Weibull's intervals, speed over scipy's nested searches", theirs / ours, "×", 2, detail=detail)
