"""The gamma process: the level at time t is gamma distributed, with shape t/s² and scale s²."""

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, Random, special
from xlcbm.model.degradation.bridged import BridgedProcess
from xlcbm.model.degradation.increments import GammaIncrements

_SMALL_SHAPE = 0.5


class GammaProcess(BridgedProcess):
    summary = "random wear in many small steps"
    trait = "wear comes in random steps"
    increments = GammaIncrements

    def exponent(self, theta: Complexes) -> Complexes:
        return np.asarray(np.log1p(self.wear_spread**2 * theta) / self.wear_spread**2, dtype=complex)

    def reached(self, time: Floats, level: Floats | float) -> Floats:
        return np.asarray(special().gammaincc(time / self.wear_spread**2, level / self.wear_spread**2))

    def draw_rise(self, random: Random, time: Floats | float, count: int) -> Floats:
        return random.gamma(time / self.wear_spread**2, self.wear_spread**2, count)

    def draw_share(self, random: Random, half: Floats | float, rise: Floats) -> Floats:
        shape = half / self.wear_spread**2
        if np.max(shape, initial=0.0) > _SMALL_SHAPE:
            return random.beta(shape, shape, len(rise))
        # Jöhnk's method, which numpy also uses, is several times as fast on whole arrays. It rejects few of these.
        one, other = np.log(1 - random.random((2, len(rise)))) / shape
        share: Floats = 1 / (1 + np.exp(np.clip(other - one, -600, 600)))
        rejected = np.flatnonzero(np.maximum(one, other) > -np.log(2))
        rejected = rejected[np.exp(one[rejected]) + np.exp(other[rejected]) > 1]
        shapes = np.broadcast_to(shape, rise.shape)[rejected]
        share[rejected] = random.beta(shapes, shapes)
        return share
