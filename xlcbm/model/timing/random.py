"""The paper's approximation: the next visit is as likely at any moment of one interval."""

from dataclasses import replace

import numpy as np

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.machine import Machine
from xlcbm.model.sampled.race import RandomRace
from xlcbm.model.table import ProbabilityTable
from xlcbm.model.timing.base import Timing


class RandomTiming(Timing):
    on_clock = False
    sampled_race = RandomRace

    def first_visit(self, random: Random, interval: float, left: Floats) -> Floats:
        return (1 - random.random(left.shape)) * interval

    def integrates(self, wear: Degradation) -> bool:
        return wear.has_race

    def table(self, wear: Degradation, machine: Machine, first: Floats, second: Floats) -> ProbabilityTable:
        table = wear.race(machine, first, second)
        if not machine.pm_tolerance:
            return table
        # An extra visit remains only if the PM visit is later than it by the tolerance. That is the race against
        # visits that are uniform on what is left of the interval, times the share that is left.
        left, p_extra = machine.pm_interval - machine.pm_tolerance, np.zeros(len(table))
        if left > 0:
            p_extra = wear.race(replace(machine, pm_interval=left), first, second).p_extra * left / machine.pm_interval
        return replace(table, p_pm=table.p_pm + np.maximum(table.p_extra - p_extra, 0.0), p_extra=p_extra)
