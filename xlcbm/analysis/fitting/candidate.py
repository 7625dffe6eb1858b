"""One degradation model fitted to a set of readings."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.likelihood.search import Interval


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate(ABC):
    inputs: dict[str, Any]
    log_likelihood: float
    """The log-likelihood. It is of the same steps on the model's scale, whatever the model, so that they compare."""
    parameters: int
    noise: float | None
    """The standard deviation of a reading's error, where the model has one."""
    at_edge: bool
    """The likelihood still rises where the search for the spread ends."""
    notes: Sequence[str]
    extras: tuple[str, ...] = ()
    """The parameters that a simpler model does without, each of which must earn its place."""

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @abstractmethod
    def intervals(self, confidence: float) -> dict[str, Interval]: ...

    @abstractmethod
    def region(self, confidence: float, points: int) -> list[dict[str, Any]]: ...
