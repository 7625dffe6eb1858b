"""The PM clock restarts at each replacement (Zhu et al. 2017), so visits come at ages τ, 2τ, ..."""

import numpy as np

from xlcbm.model.arrays import Floats, Random, decayed
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.machine import Machine
from xlcbm.model.sampled.race import RestartRace
from xlcbm.model.table import ProbabilityTable
from xlcbm.model.timing.base import Timing
from xlcbm.model.timing.cycles import Cycles, corrected_table
from xlcbm.model.timing.panels import panel_blocks

_CELLS = 32


class RestartTiming(Timing):
    sampled_race = RestartRace

    def first_visit(self, random: Random, interval: float, left: Floats) -> Floats:
        return np.full(left.shape, interval)

    def known_visit(self, interval: float, age: Floats) -> Floats:
        return interval - age % interval

    def integrates(self, wear: Degradation) -> bool:
        return not wear.wander

    def table(self, wear: Degradation, machine: Machine, first: Floats, second: Floats) -> ProbabilityTable:
        return corrected_table(restart_outcomes, wear, machine, first, second)


def restart_outcomes(cycles: Cycles) -> Floats:
    outcomes, rate = np.zeros((4, len(cycles))), max(cycles.rate, 1e-100)
    for block, panels in panel_blocks(cycles, _CELLS):
        deadline = panels.wait / _CELLS
        visit = 1 - panels.opening / _CELLS % 1
        # A visit at the very moment of the deadline is an opportunity.
        visited = panels.exact * (visit <= deadline)
        unvisited = panels.exact - visited + panels.smooth * (1 - deadline)

        # With frequent machine failures, exp(-λ wait) is far from linear across a panel.
        width = np.clip(panels.width / _CELLS, 0.0, 2 * visit)
        soonest = visit - width / 2
        flat, falling = decayed(rate * width)
        no_cm = np.exp(-rate * soonest)
        to_visit = -np.expm1(-rate * soonest) / rate + no_cm * falling * width

        to_deadline, sooner = (deadline * share for share in decayed(rate * deadline))
        at_deadline = unvisited * np.exp(-rate * deadline)
        shares = (
            visited * no_cm * flat + panels.smooth * to_deadline,
            at_deadline * ~panels.fails,
            at_deadline * panels.fails,
            visited * to_visit + unvisited * to_deadline + panels.smooth * deadline * sooner,
        )
        outcomes[:, block] = [np.bincount(panels.pair, share, len(block)) for share in shares]
    return outcomes
