"""Shocks at rate 2/s², each of an exponential size with mean s²/2, and no wear between them."""

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, Random, special
from xlcbm.model.degradation.process import RandomProcess


class CompoundPoisson(RandomProcess):
    summary = "random shocks"

    @property
    def _shock(self) -> float:
        """The mean size of a shock, and so the mean time between two."""
        return self.wear_spread**2 / 2

    def exponent(self, theta: Complexes) -> Complexes:
        return theta / (1 + self._shock * theta)

    def reached(self, time: Floats, level: Floats | float) -> Floats:
        # More shocks have come than fit below the level. Both counts are Poisson, which makes this a noncentral χ².
        return np.asarray(special().chndtr(2 * time / self._shock, 2, 2 * level / self._shock))

    def draw_passages(self, random: Random, levels: Floats, count: int, resolution: float) -> Floats:
        # The levels that the shocks lead to are a Poisson process too. The one that passes is one more.
        landings = random.poisson(np.diff(levels, prepend=0.0)[:, None] / self._shock, (len(levels), count))
        needed = np.where(levels[:, None] > 0, np.cumsum(landings, axis=0) + 1, 0)
        return np.cumsum(random.gamma(np.diff(needed, axis=0, prepend=0), self.wear_time * self._shock), axis=0)
