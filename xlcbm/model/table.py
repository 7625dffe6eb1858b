"""The probability table: how a cycle ends, and how long it lasts, for each pair of thresholds."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from xlcbm.model.arrays import Floats

STEPS = 100
"""Thresholds on the grid are whole percents."""
PAIRS = (STEPS + 1) * (STEPS + 2) // 2


@dataclass(frozen=True, eq=False)
class ProbabilityTable:
    """One read-only array for each column, with one entry for each pair of thresholds.

    The whole table has 5,151 rows, in rising order of the intervention threshold and then of the
    opportunistic threshold.
    """

    opportunistic_threshold: Floats
    intervention_threshold: Floats
    p_pm: Floats
    p_cm: Floats
    p_extra: Floats
    p_failure: Floats
    cycle_length: Floats

    def __post_init__(self) -> None:
        # Tables are cached and shared between callers.
        for column in self.columns().values():
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.cycle_length)

    def columns(self) -> dict[str, Floats]:
        """The columns by name, ready for `pandas.DataFrame`."""
        return {name: getattr(self, name) for name in COLUMNS}

    def row(self, index: int) -> dict[str, float]:
        """One row by column name."""
        return {name: float(column[index]) for name, column in self.columns().items()}


COLUMNS = tuple(field.name for field in fields(ProbabilityTable))


@cache
def threshold_grid() -> tuple[Floats, Floats]:
    """Every pair ξ ≤ ε. In this order the tie rule (highest ε, then highest ξ) is 'the last row'."""
    intervention, opportunistic = np.tril_indices(STEPS + 1)
    return opportunistic / STEPS, intervention / STEPS
