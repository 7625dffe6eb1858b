"""The probability table: how a cycle ends, and how long it lasts, for each pair of thresholds."""

from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cache
from typing import Any, Self

import numpy as np

from xlcbm.model.arrays import Floats, Indices
from xlcbm.model.marks import Pair
from xlcbm.results import brief, frame

STEPS = 100
"""Thresholds on the grid are whole percents."""
PAIRS = (STEPS + 1) * (STEPS + 2) // 2


@dataclass(frozen=True, eq=False, repr=False)
class ProbabilityTable(Pair[Floats]):
    """One read-only array for each column, with one entry for each pair of thresholds.

    The whole table has 5,151 rows, in rising order of the intervention threshold and then of the
    opportunistic threshold. Horizons run the other way, so that the last row is always to run to failure.
    Where the marks are not thresholds, those two columns are NaN.
    """

    p_pm: Floats
    p_cm: Floats
    p_extra: Floats
    p_failure: Floats
    cycle_length: Floats
    _: KW_ONLY
    forecast_weight: float | None = None
    reading_interval: float = 0.0
    sampling_error: float = 0.0
    """The half-width of the 95% confidence interval of the least sure probability; 0 where nothing is sampled."""
    row_errors: Floats | None = None
    """Row × 3, if sampled: the same for p_extra + p_failure, for p_failure, and for the cycle length as a fraction."""

    def __post_init__(self) -> None:
        # Tables are cached and shared between callers.
        for column in self._arrays().values():
            column.flags.writeable = False

    def __repr__(self) -> str:
        return brief(self, rows=len(self), marks=self.mark.name, sampling_error=self.sampling_error or None)

    def __len__(self) -> int:
        return len(self.cycle_length)

    @property
    def sampled(self) -> bool:
        return self.sampling_error > 0

    @property
    def pair_columns(self) -> tuple[Floats, Floats]:
        """The two thresholds, or the two horizons."""
        first, second, *_ = self.columns().values()
        return first, second

    @property
    def marks(self) -> Floats:
        """The 101 thresholds or horizons of a whole table, from the soonest to the one that is never acted on."""
        return self.pair_columns[0][-(STEPS + 1) :]

    def columns(self) -> dict[str, Floats]:
        """The two marks and the five outcomes, by name."""
        return self.marks_by_name() | {name: getattr(self, name) for name in COLUMNS[2:]}

    def to_frame(self) -> Any:
        """The columns as a pandas DataFrame."""
        return frame(self.columns())

    def row(self, index: int) -> dict[str, float]:
        """One row by column name."""
        return {name: float(column[index]) for name, column in self.columns().items()}

    def pair(self, index: int) -> dict[str, Any]:
        """One row's marks by name; None for the kinds that its policy does not use."""
        first, second = self.pair_columns
        return self.mark.named_pair(float(first[index]), float(second[index]))

    def take(self, rows: Indices) -> Self:
        """A table of some of the rows."""
        columns: dict[str, Any] = {name: column[rows] for name, column in self._arrays().items()}
        return replace(self, **columns)

    def _arrays(self) -> dict[str, Floats]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}


COLUMNS = tuple(field.name for field in fields(ProbabilityTable) if not field.kw_only)


def level_marks() -> Floats:
    return np.arange(STEPS + 1) / STEPS


def mark_places(rows: Any) -> Indices:
    """Where the two marks of some rows of a whole table stand among its 101."""
    return np.unique(np.array(np.tril_indices(STEPS + 1))[:, rows])


@cache
def threshold_grid() -> tuple[Floats, Floats]:
    """Every pair ξ ≤ ε. In this order the tie rule (highest ε, then highest ξ) is 'the last row'."""
    intervention, opportunistic = np.tril_indices(STEPS + 1)
    return opportunistic / STEPS, intervention / STEPS
