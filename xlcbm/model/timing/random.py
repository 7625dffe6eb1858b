"""The paper's approximation: the next visit is as likely at any moment of one interval."""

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
        return wear.race(machine, first, second)
