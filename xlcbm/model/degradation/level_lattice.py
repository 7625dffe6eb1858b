"""The race for a process of independent jumps, from its Laplace exponent Φ alone.

Levels stand on a lattice, where a distribution is a power series and the passing of time t is a product with
exp(-t Φ). Replacing θ by a second-order difference (convolution quadrature) keeps the mean and the variance
of the process exactly. Then, with G(u) the chance of no opportunity within u:

- 1/Φ is the time spent at each level. Its part above ξ, times Φ, is the level that overshoots ξ.
- The deadline is later than u ≤ t_p if the level is still below 1. It is later than u > t_p if the level was
  below ε at u - t_p and is below 1 at u. The integrals over u for p_pm and the wait have closed forms in Φ.
- p_extra is the mean of G(t + t_p) h(level) when ε is passed, where h is the chance of outliving t_p.
  Dynkin's formula turns it into a sum over the levels below ε.

All three are running sums over the level, so one pass for each ξ gives every ε.
"""

import math
from collections.abc import Callable

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, decayed
from xlcbm.model.machine import Machine

_CELLS = 12_800


def race_on_lattice(
    exponent: Callable[[Complexes], Complexes], spread: float, machine: Machine, first: Floats, second: Floats
) -> Floats:
    """Rows of p_pm, p_extra and the mean wait. Times are in units of the wear time."""
    # A small spread means small jumps, which the lattice must resolve.
    lattice = _Lattice(exponent, machine, _CELLS * (1 if spread >= 0.1 else 2 if spread >= 0.05 else 4))
    found = np.zeros((3, len(first)))
    for level in np.unique(first[first < 1]):
        pairs = first == level
        start = float(lattice.position(level))
        gaps = np.round(lattice.position(second[pairs]) - start, 6)
        # Between lattice points, both thresholds move together, so that a gap of 0 stays 0.
        for point, share in ((math.floor(start), 1 - start % 1), (math.floor(start) + 1, start % 1)):
            if share > 0:
                sums = lattice.outcomes(point)
                found[:, pairs] += [share * np.interp(gaps, np.arange(len(row)), row) for row in sums]
    found[1, second == 1] = 0.0
    if machine.preparation_time == 0:
        found[::2, first == second] = 0.0
    return np.maximum(found, 0.0, out=found)


class _Lattice:
    """Point j stands for the levels from j - 1 to j cells. A new component is half at 0 and half at 1."""

    def __init__(self, exponent: Callable[[Complexes], Complexes], machine: Machine, cells: int) -> None:
        self._cells, self._points = cells, cells + 1
        self._machine = machine
        tau, rate, preparation = machine.pm_interval, machine.failure_rate, machine.preparation_time
        # On a circle inside the unit one, the endless series do not wrap round.
        radius = 1e-12 ** (1 / (4 * cells))
        self._growth = radius ** -np.arange(float(self._points))
        z = radius * np.exp(-2j * np.pi * np.arange(2 * cells + 1) / (4 * cells))
        phi = exponent(cells * ((1 - z) + (1 - z) ** 2 / 2))
        self._occupation = self._series((1 + z) / 2 / phi)
        self._jumps = self._series(phi)

        early, late = min(preparation, tau), max(tau - preparation, 0.0)
        flat, falling = (early * share for share in decayed((phi + rate) * early))
        self._early = np.array(
            [self._below_failure(flat / tau), self._below_failure(flat * (1 - early / tau) + falling * early / tau)]
        )
        self._outlives = self._below_failure(np.exp(-preparation * phi))
        self._outlives_drift = self._below_failure(-phi * np.exp(-preparation * phi))
        flat, falling = (late * share for share in decayed((phi + rate) * late))
        no_cm = math.exp(-rate * preparation)
        self._late = np.array([self._series(no_cm * flat / tau), self._series(no_cm * falling * late / tau)])
        self._spectra: dict[int, tuple[Complexes, Complexes]] = {}

    def position(self, level: Floats | float) -> Floats:
        """The first point at or above each level. A new component has already reached level 0."""
        return np.where(level > 0, np.round(level * self._cells + 1, 6), 0.0)

    def _series(self, transform: Complexes) -> Floats:
        series: Floats = np.fft.irfft(transform)[: self._points] * self._growth
        return series

    def _below_failure(self, transform: Complexes) -> Floats:
        """From each point, the part of a distribution of rises that stays below level 1."""
        return np.cumsum(self._series(transform))[::-1]

    def outcomes(self, start: int) -> Floats:
        """p_pm, p_extra and the wait, for ξ at `start` and ε at each point from there on."""
        count = self._points - start
        if count == 0:
            return np.zeros((3, 1))
        size = 2 ** math.ceil(math.log2(2 * count))
        if size not in self._spectra:
            self._spectra[size] = (
                np.fft.rfft(self._jumps[: size // 2], size),
                np.fft.rfft(self._late[:, : size // 2], size),
            )
        jumps, late = self._spectra[size]
        entry = np.fft.irfft(np.fft.rfft(self._occupation[start:], size) * jumps)[:count]
        at_visit, waiting = np.fft.irfft(np.fft.rfft(entry, size) * late)[:, :count]

        outlives, rate = self._outlives[start:], self._machine.failure_rate
        early_visit, early_wait = self._early[:, start:] @ entry
        no_opportunity = self._machine.no_opportunity(np.array(self._machine.preparation_time))
        terms = np.empty((3, count + 1))
        terms[:, 0] = early_visit, no_opportunity * (outlives @ entry), early_wait
        terms[0, 1:], terms[2, 1:] = at_visit * outlives, waiting * outlives
        terms[1, 1:] = waiting * self._outlives_drift[start:] - terms[0, 1:] - rate * terms[2, 1:]
        return np.cumsum(terms, axis=1)
