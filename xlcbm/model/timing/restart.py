"""The PM clock restarts at each replacement (Zhu et al. 2017), so visits come at ages τ, 2τ, ..."""

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.timing.cycles import Cycles
from xlcbm.model.timing.panels import panel_blocks

_CELLS = 32


def restart_outcomes(cycles: Cycles) -> Floats:
    outcomes, rate = np.zeros((4, len(cycles))), max(cycles.rate, 1e-100)
    for block, panels in panel_blocks(cycles, _CELLS):
        deadline = panels.wait / _CELLS
        visit = 1 - panels.opening / _CELLS % 1
        wait = np.minimum(visit, deadline)
        exact = panels.exact * np.exp(-rate * wait)
        # A visit at the very moment of the deadline is an opportunity.
        at_visit = exact * (visit <= deadline)
        no_cm, until_cm = np.exp(-rate * deadline), -np.expm1(-rate * deadline) / rate
        at_deadline = exact - at_visit + panels.smooth * no_cm * (1 - deadline)
        shares = (
            at_visit + panels.smooth * until_cm,
            at_deadline * ~panels.fails,
            at_deadline * panels.fails,
            panels.exact * -np.expm1(-rate * wait) / rate + panels.smooth * (until_cm - _ramp(rate, deadline)),
        )
        outcomes[:, block] = [np.bincount(panels.pair, share, len(block)) for share in shares]
    return outcomes


def _ramp(rate: float, end: Floats) -> Floats:
    """∫ u exp(-rate u) du from 0 to `end`."""
    decay = np.maximum(rate * end, 1e-4)
    exact = (-np.expm1(-decay) - decay * np.exp(-decay)) / decay**2
    return end**2 * np.where(decay > 1e-4, exact, 0.5 - rate * end / 3)
