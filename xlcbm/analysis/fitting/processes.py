"""Fitting the random processes, whose steps are independent. T is the wear time and s the wear spread."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from xlcbm.analysis.fitting.candidate import Candidate
from xlcbm.analysis.fitting.readings import Steps
from xlcbm.analysis.fitting.surface import SHAPE, Surface
from xlcbm.model.arrays import Floats

_NAMES = ("wear_time", "wear_spread")
_LOG_TWO_PI = math.log(2 * math.pi)
_COARSE = 0.25

Density = Callable[[float, float], float]
"""The log-density of all the rises, from T and s²."""


def _gamma(durations: Floats, rises: Floats) -> Density:
    distinct, counts = np.unique(durations, return_counts=True)
    logs = np.log(rises)
    weighted, plain, time, rise = (durations * logs).sum(), logs.sum(), durations.sum(), rises.sum()

    def density(wear_time: float, variance: float) -> float:
        rate = 1 / (wear_time * variance)
        normalising = (counts * special.gammaln(rate * distinct)).sum()
        return float(rate * (weighted - time * math.log(variance)) - plain - rise / variance - normalising)

    return density


def _inverse_gaussian(durations: Floats, rises: Floats) -> Density:
    constant = (np.log(durations) - 1.5 * np.log(rises)).sum()
    # Σ (rise - duration/T)² / rise as a square about its least value, which loses no digits.
    weight = (durations**2 / rises).sum()
    centre = durations.sum() / weight
    least = ((rises - centre * durations) ** 2 / rises).sum()

    def density(wear_time: float, variance: float) -> float:
        squares = least + weight * (1 / wear_time - centre) ** 2
        return float(
            constant - len(rises) * (_LOG_TWO_PI + math.log(variance * wear_time**2)) / 2 - squares / variance / 2
        )

    return density


def _compound_poisson(durations: Floats, rises: Floats) -> Density:
    root_time, root_rise = np.sqrt(durations), np.sqrt(rises)
    products, constant = root_time * root_rise, np.log(root_time / root_rise).sum()
    time = durations.sum()
    centre = products.sum() / time
    least = ((root_rise - centre * root_time) ** 2).sum()

    def density(wear_time: float, variance: float) -> float:
        pace = wear_time**-0.5
        bessel = np.log(special.i1e(products * (4 * pace / variance))).sum()
        squares = least + time * (pace - centre) ** 2
        return float(constant + bessel + len(rises) * math.log(2 * pace / variance) - 2 * squares / variance)

    return density


def _gamma_below(limit: float, means: Floats, variance: float) -> Floats:
    return np.asarray(special.gammainc(means / variance, limit / variance))


def _inverse_gaussian_below(limit: float, means: Floats, variance: float) -> Floats:
    spread = math.sqrt(variance * limit)
    reflected = np.exp(2 * means / variance + special.log_ndtr(-(limit + means) / spread))
    return np.asarray(special.ndtr((limit - means) / spread) + reflected)


def _compound_poisson_below(limit: float, means: Floats, variance: float) -> Floats:
    no_shock = np.exp(-2 * means / variance)
    return np.asarray(np.maximum(1 - special.chndtr(4 * means / variance, 2, 4 * limit / variance), no_shock))


PROCESSES = {
    "gamma": (_gamma, _gamma_below),
    "inverse-gaussian": (_inverse_gaussian, _inverse_gaussian_below),
    "compound-poisson": (_compound_poisson, _compound_poisson_below),
}


def is_noisy(steps: Steps) -> bool:
    """Readings go backward, or are rounded so coarsely that the rounding acts as noise."""
    lowest = steps.rises.min()
    return bool(lowest < 0 or (lowest == 0 and steps.rises[steps.rises > 0].min() >= _COARSE * steps.rises.mean()))


def fit_process(steps: Steps, degradation: str) -> Candidate:
    """By the exact likelihood. A step of 0 counts as any rise below half the smallest one seen."""
    make_density, below = PROCESSES[degradation]
    moved = steps.rises > 0
    density = make_density(steps.durations[moved], steps.rises[moved])
    pauses, counts = np.unique(steps.durations[~moved], return_counts=True)
    resolution = float(steps.rises[moved].min())

    def likelihood(log_time: float, log_spread: float) -> float:
        wear_time, variance = math.exp(log_time), math.exp(2 * log_spread)
        total = density(wear_time, variance)
        if len(pauses):
            chances = np.maximum(below(resolution / 2, pauses / wear_time, variance), 1e-300)
            total += float((counts * np.log(chances / resolution)).sum())
        return total

    return Candidate(Surface(likelihood, _moments(steps)), _NAMES, 2, notes=_drift_notes(steps))


def fit_noisy_process(steps: Steps) -> Candidate:
    """Any of the processes plus independent errors of reading, by the normal likelihood of their two moments.

    A step has variance v·duration + 2σ², with v = s²/T, and shares -σ² with its neighbours. All that the data
    say for one ratio σ²/v is in four numbers, which are tabulated once.
    """
    from scipy.interpolate import CubicSpline

    usual = float(steps.durations.mean())
    size, knots = len(steps.rises), np.linspace(-12.0, 22.0, 103)
    ratios = np.linspace(knots[0], knots[-1], 2001)
    table = CubicSpline(knots, [_whitened(steps, usual * math.exp(knot)) for knot in knots])(ratios)
    log_determinant, pace, least, weight = table[:, 0], table[:, 1], np.exp(table[:, 2]), np.exp(table[:, 3])

    def by_ratio(log_time: float, log_spread: float) -> Floats:
        log_rate = 2 * log_spread - log_time
        squares = least + weight * (math.exp(-log_time) - pace) ** 2
        return np.asarray(-(size * (_LOG_TWO_PI + log_rate) + log_determinant + squares * math.exp(-log_rate)) / 2)

    def likelihood(log_time: float, log_spread: float) -> float:
        values = by_ratio(log_time, log_spread)
        best = int(np.argmax(values))
        if best in (0, len(values) - 1):
            return float(values[best])
        before, top, after = values[best - 1 : best + 2]
        bend = 2 * top - before - after
        return float(top + (after - before) ** 2 / (8 * bend) if bend > 0 else top)

    surface = Surface(likelihood, _moments(steps))
    wear_time, spread = surface.estimate
    ratio = usual * math.exp(ratios[np.argmax(by_ratio(math.log(wear_time), math.log(spread)))])
    noise = spread * math.sqrt(ratio / wear_time)
    return Candidate(_widened(surface, likelihood, steps), _NAMES, 3, noise, notes=_drift_notes(steps))


def _widened(surface: Surface, likelihood: Callable[[float, float], float], steps: Steps) -> Surface:
    """Real steps have heavy tails: a gamma process adds 1.5 s² / total rise to the variance of ln s."""
    # The 68% interval reaches one standard deviation.
    upper, spread = surface.interval(SHAPE, 0.6827)[1], surface.estimate[SHAPE]
    if upper is None or upper <= spread or surface.at_edge:
        return surface
    stretch = math.sqrt(1 + 1.5 * spread**2 / steps.rises.sum() / math.log(upper / spread) ** 2)
    centre = math.log(spread)
    return Surface(lambda x, y: likelihood(x, centre + (y - centre) / stretch), surface.estimate, at_peak=True)


def _drift_notes(steps: Steps) -> list[str]:
    """The processes keep one mean pace for life. Says so where early and late steps clearly differ."""
    late = steps.ends > np.median(steps.ends)
    if min(late.sum(), (~late).sum()) < 10:
        return []
    paces, variance = [], 0.0
    for half in (~late, late):
        time = steps.durations[half].sum()
        paces.append(steps.rises[half].sum() / time)
        variance += ((steps.rises[half] - paces[-1] * steps.durations[half]) ** 2).sum() / time**2
    change = paces[1] - paces[0]
    if abs(change) < max(4 * math.sqrt(variance), 0.25 * max(paces)):
        return []
    way = "speeds up" if change > 0 else "slows down"
    return [f"Wear {way} with age, but a random process keeps one mean pace, so this fit may misjudge the life."]


def _whitened(steps: Steps, ratio: float) -> tuple[float, float, float, float]:
    """ln det of the steps' covariance over v, the best pace 1/T, ln of the squares left, and ln of its weight."""
    from scipy.linalg.lapack import dpttrf, dpttrs

    diagonal, beside, _ = dpttrf(steps.durations + ratio * (2.0 - steps.from_exact), -ratio * ~steps.first[1:])
    solved = dpttrs(diagonal, beside, steps.durations)[0]
    weight = (solved * steps.durations).sum()
    pace = (solved * steps.rises).sum() / weight
    left = steps.rises - pace * steps.durations
    least = (dpttrs(diagonal, beside, left)[0] * left).sum()
    return np.log(diagonal).sum(), pace, math.log(max(least, 1e-300)), math.log(weight)


def _moments(steps: Steps) -> tuple[float, float]:
    wear_time = float(steps.durations.sum() / steps.rises.sum())
    variance = ((steps.rises - steps.durations / wear_time) ** 2).sum() / steps.rises.sum()
    return wear_time, max(math.sqrt(variance), 1e-3)
