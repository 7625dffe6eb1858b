"""The inverse Gaussian process: the level at time t has mean t and shape t²/s²."""

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, Random, special
from xlcbm.model.degradation.bridged import BridgedProcess
from xlcbm.model.degradation.increments import InverseGaussianIncrements


class InverseGaussianProcess(BridgedProcess):
    summary = "random wear with rare large steps"
    trait = "wear comes in random steps, now and then a large one"
    increments = InverseGaussianIncrements

    def exponent(self, theta: Complexes) -> Complexes:
        return np.asarray(2 * theta / (np.sqrt(1 + 2 * self.wear_spread**2 * theta) + 1))

    def reached(self, time: Floats, level: Floats | float) -> Floats:
        width = self.wear_spread * np.sqrt(2 * level)
        ahead = (level - time) / width
        # erfcx holds the textbook's exp(2 t/s²), which would overflow.
        mirrored = special().erfcx((level + time) / width) * np.exp(-(ahead**2))
        return np.where(time > 0, np.maximum(special().erfc(ahead) - mirrored, 0.0) / 2, 0.0)

    def draw_rise(self, random: Random, time: Floats | float, count: int) -> Floats:
        return random.wald(time, (time / self.wear_spread) ** 2, count)

    def draw_share(self, random: Random, half: Floats | float, rise: Floats) -> Floats:
        # Given their sum, the two halves differ by a function of one normal variable.
        lead = random.standard_normal(len(rise)) * np.sqrt(rise)
        share: Floats = (1 + lead / np.sqrt(lead**2 + (2 * half / self.wear_spread) ** 2)) / 2
        return share
