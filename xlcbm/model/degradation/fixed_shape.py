"""Paths of fixed shape: a component with life L reaches level x at age a(x) L.

The deadline D is then a rising, piecewise linear function of L. With c = 1 - a(ξ) and
b = a(ε) - a(ξ), it is a failure at c L for lives up to t_p / (1 - a(ε)), and an extra visit at
t_p + b L for longer ones. Integrated by parts, Eqs. 5-9 become

    p_pm    = ∫ exp(-λu) P(D > u) du / τ
    E[wait] = ∫ exp(-λu) (1 - u/τ) P(D > u) du        over 0 < u < τ

which need no density (infinite at 0 for shapes below 1) and no division by λ.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcbm.model.arrays import Floats, Random, gauss_panels
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.degradation.sample_paths import Paths, SmoothPaths, stratified
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable

_ORDER = 8
_BLOCK = 16_000
_LOW_TAIL = np.array([1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 0.01, 0.04, 0.12, 0.3, 0.5])
_HIGH_TAIL = np.array([0.3, 0.12, 0.04, 0.01, 1e-3, 1e-4, 1e-6, 1e-8, 1e-11, 1e-14, 1e-17])


@dataclass(frozen=True)
class FixedShapePath(Degradation):
    """Every component follows the same curve, stretched to its own life."""

    life: Life

    @property
    def implied_life(self) -> Life:
        return self.life

    @property
    def paces(self) -> Life:
        return self.life

    @property
    def wander(self) -> float:
        return 0.0

    def pace_at(self, chance: Floats) -> Floats:
        return self.life.ppf(chance)

    def chance_used(self, time: Floats, used: Floats) -> Floats:
        return np.asarray(time >= used, dtype=float)

    def chance_used_by(self, age: Floats, used: Floats) -> Floats:
        return self.life.cdf(age / np.maximum(used, 1e-30))

    def time_to_use(self, share: Floats, chance: Floats) -> Floats:
        return share

    def longest_life(self) -> float:
        return 1.0

    def sample_paths(self, random: Random, count: int, machine: Machine) -> Paths:
        return SmoothPaths(self.life.ppf(stratified(random, count)))

    def draw_paces(self, random: Random, count: int) -> Floats:
        return self.life.draw(random, count)

    def draw_stretch(self, random: Random, time: Floats) -> Floats:
        return np.array([time])

    def draw_first_half(self, random: Random, half: Floats, stretch: Floats) -> Floats:
        return stretch / 2

    def draw_passages(self, random: Random, levels: Floats, count: int, resolution: float) -> Floats:
        return self.age_fraction(levels)[:, None] * self.life.draw(random, count)

    def race(self, machine: Machine, opportunistic: Floats, intervention: Floats) -> ProbabilityTable:
        tau, rate, preparation = machine.pm_interval, machine.failure_rate, machine.preparation_time
        first = self.age_fraction(opportunistic)
        lines = _lines(first.tobytes(), self.age_fraction(intervention).tobytes())
        switches = _ratio(preparation, lines.slopes)
        integrals = _Integrals(self.life, machine, lines, switches)

        early, _ = integrals.split_at_switch(lines.failure, tau)
        before, whole = integrals.split_at_switch(lines.extra, max(tau - preparation, 0.0))
        late = (whole - before) * np.exp(-rate * preparation)
        late_wait = late[0] * (1 - preparation / tau) - late[1] / tau
        wait = early[0] - early[1] / tau + late_wait

        # The terms outside the integrals stand at the switch, where both deadlines agree.
        slope = lines.slopes[lines.failure]
        at_switch = machine.no_opportunity(slope * np.where(slope > 0, switches[lines.margin], 0.0))
        p_failure = self.life.cdf(switches)[lines.margin] * at_switch
        p_failure += early[2] * (1 / tau + rate) - early[3] * rate / tau
        p_extra = self.life.sf(switches)[lines.margin] * at_switch - late[0] / tau - rate * late_wait

        chances = np.clip([(early[0] + late[0]) / tau, rate * wait, p_extra, p_failure], 0.0, 1.0)
        p_pm, p_cm, p_extra, p_failure = chances
        cycle_length = first * self.life.mean + wait
        return ProbabilityTable(opportunistic, intervention, p_pm, p_cm, p_extra, p_failure, cycle_length)


def _ratio(time: float, slope: Floats) -> Floats:
    """The life at which slope × life reaches `time`; infinite for a slope of 0."""
    life = np.full(slope.shape, np.inf)
    np.divide(time, slope, out=life, where=slope > 0)
    return life


class _Lines(NamedTuple):
    """The distinct slopes (the linear grid has 101), and each pair's index into them."""

    slopes: Floats
    failure: NDArray[np.intp]
    """c = 1 - a(ξ)"""
    extra: NDArray[np.intp]
    """b = a(ε) - a(ξ)"""
    margin: NDArray[np.intp]
    """1 - a(ε), which sets the life at which the deadline switches from failure to extra visit."""


@lru_cache(maxsize=8)
def _lines(first_ages: bytes, second_ages: bytes) -> _Lines:
    """Cached, because sorting the grid takes a third as long as integrating over it."""
    first, second = np.frombuffer(first_ages), np.frombuffer(second_ages)
    # Rounding merges slopes that differ only by the error of a subtraction.
    each = np.round(np.concatenate([1 - first, second - first, 1 - second]), 15)
    slopes, index = np.unique(each, return_inverse=True)
    return _Lines(slopes, *np.split(index, 3))


class _Integrals:
    """∫ exp(-λu) g du along u = slope × life, for g = R, u R, F and u F, summed over shared panels."""

    def __init__(self, life: Life, machine: Machine, lines: _Lines, switches: Floats) -> None:
        self._life, self._rate, self._slopes = life, machine.failure_rate, lines.slopes
        self._units = self._slopes ** np.array([[1], [2], [1], [2]])
        longest = machine.pm_interval / self._slopes[self._slopes > 0].min(initial=1.0)
        switches = np.minimum(switches, longest)
        in_use = switches[np.bincount(lines.margin, minlength=len(switches)) > 0]
        self._knots = np.union1d(self._resolving_knots(machine, longest), in_use)
        self._switch_knot = np.searchsorted(self._knots, switches)[lines.margin]

        nodes, weights = self._weighted(self._knots[:-1], self._knots[1:])
        self._sums = np.zeros((len(self._knots), 4, len(self._slopes)))
        # Blocks that fit the processor's cache are faster, and bound the memory for curved paths.
        block = max(_BLOCK // (_ORDER * len(self._slopes)), 1)
        for start in range(0, len(nodes), block):
            decay = nodes[start : start + block, :, None] * (-self._rate * self._slopes)
            sums = self._sums[start + 1 : start + 1 + block]
            np.matmul(weights[start : start + block], np.exp(decay, out=decay), out=sums)
        np.cumsum(self._sums, axis=0, out=self._sums)

    def _resolving_knots(self, machine: Machine, longest: float) -> Floats:
        """Quantiles resolve the life; doubling panels resolve exp(-λu) and the kink of F at 0."""
        quantiles = np.concatenate([self._life.ppf(_LOW_TAIL), self._life.isf(_HIGH_TAIL)])
        median = quantiles[len(_LOW_TAIL) - 1]
        shortest = 1e-7 * min(median, machine.pm_interval / (1 + self._rate * machine.pm_interval))
        doubling = longest * 0.5 ** np.arange(np.ceil(np.log2(longest / shortest)) + 1)
        return np.concatenate([[0.0], doubling, quantiles[(quantiles > shortest) & (quantiles < longest)]])

    def _weighted(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        nodes, weights = gauss_panels(lower, upper, _ORDER)
        alive, failed = weights * self._life.sf(nodes), weights * self._life.cdf(nodes)
        return nodes, np.stack([alive, alive * nodes, failed, failed * nodes], axis=1)

    def split_at_switch(self, slope: NDArray[np.intp], time: float) -> tuple[Floats, Floats]:
        """For each pair, the integrals up to its switch (or to u = `time`, if sooner) and up to `time`."""
        end = np.minimum(_ratio(time, self._slopes), self._knots[-1])
        below = np.searchsorted(self._knots, end, side="right") - 1
        nodes, weights = self._weighted(self._knots[below], end)
        rest = np.einsum("sn,skn->ks", np.exp(-self._rate * self._slopes[:, None] * nodes), weights)
        count = len(self._slopes)
        whole = ((self._sums[below, :, np.arange(count)].T + rest) * self._units).take(slope, axis=1)
        at_switch = self._sums.take(self._switch_knot * 4 * count + slope + count * np.arange(4)[:, None])
        at_switch *= self._units.take(slope, axis=1)
        # The integrals only grow, so the sooner end is the smaller value.
        return np.minimum(at_switch, whole, out=at_switch), whole
