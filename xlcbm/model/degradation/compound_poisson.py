"""Shocks at rate 2/s², each of an exponential size with mean s²/2, and no wear between them."""

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, Random, special
from xlcbm.model.degradation.increments import ShockIncrements
from xlcbm.model.degradation.process import RandomProcess


class CompoundPoisson(RandomProcess):
    summary = "random shocks"
    trait = "wear comes in separate shocks"
    increments = ShockIncrements

    @property
    def _shock(self) -> float:
        """The mean size of a shock, and so the mean time between two."""
        return self.wear_spread**2 / 2

    def exponent(self, theta: Complexes) -> Complexes:
        return theta / (1 + self._shock * theta)

    def reached(self, time: Floats, level: Floats | float) -> Floats:
        # More shocks have come than fit below the level. Both counts are Poisson, which makes this a noncentral χ².
        return np.asarray(special().chndtr(2 * time / self._shock, 2, 2 * level / self._shock))

    def draw_stretch(self, random: Random, time: Floats) -> Floats:
        shocks = random.poisson(time / self._shock)
        return np.array([random.gamma(shocks, self._shock), shocks])

    def draw_first_half(self, random: Random, half: Floats, stretch: Floats) -> Floats:
        rise, shocks = stretch
        sooner = random.binomial(shocks.astype(np.int64), 0.5)
        one, other = random.standard_gamma([sooner, shocks - sooner])
        return np.array([rise * (one / np.maximum(one + other, 1e-300)), sooner])

    def draw_times(self, random: Random, used: Floats, count: int, resolution: float) -> Floats:
        # The levels that the shocks lead to are a Poisson process too. The one that passes is one more.
        landings = random.poisson(np.diff(used, prepend=0.0)[:, None] / self._shock, (len(used), count))
        needed = np.where(used[:, None] > 0, np.cumsum(landings, axis=0) + 1, 0)
        return np.cumsum(random.gamma(np.diff(needed, axis=0, prepend=0), self._shock), axis=0)
