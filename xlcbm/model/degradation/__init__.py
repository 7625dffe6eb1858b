"""Degradation models. A model joins every command, sheet and function by a line in `DEGRADATIONS`."""

from xlcbm.model.degradation.base import Degradation
from xlcbm.model.degradation.exponential import Exponential
from xlcbm.model.degradation.linear import Linear

DEGRADATIONS: dict[str, type[Degradation]] = {
    "linear": Linear,
    "exponential": Exponential,
}
