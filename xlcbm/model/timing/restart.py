"""The PM clock restarts at each replacement (Zhu et al. 2017), so visits come at ages τ, 2τ, ..."""

import numpy as np

from xlcbm.model.arrays import Floats, decayed
from xlcbm.model.timing.cycles import Cycles
from xlcbm.model.timing.panels import panel_blocks

_CELLS = 32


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
