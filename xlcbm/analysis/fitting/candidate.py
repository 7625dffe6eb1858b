"""One degradation model fitted to a set of readings."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.likelihood.profile import SCALE, SHAPE, ProfileLikelihood
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.readings import Readings

LIFE_NAMES = ("life_scale", "life_shape")


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate(ABC):
    inputs: dict[str, Any]
    log_likelihood: float
    """The log-likelihood. It is of the same steps on the model's scale, whatever the model, so that they compare."""
    size: int = 0
    """How many values it is of, where these are not the steps."""
    parameters: int
    noise: float | None
    """The standard deviation of a reading's error, where the model has one."""
    offset: float = 0.0
    """That of the scatter which lasts from one reading to the next, where the model does not explain it as wear."""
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

    @abstractmethod
    def refitted(self, readings: Readings) -> "Candidate":
        """The same model, with the same extras, fitted to other readings."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeCandidate(Candidate):
    """Each unit draws a life, whose scale and shape have this likelihood."""

    profile: ProfileLikelihood

    def intervals(self, confidence: float) -> dict[str, Interval]:
        return {LIFE_NAMES[axis]: self.profile.interval(axis, confidence) for axis in (SCALE, SHAPE)}

    def region(self, confidence: float, points: int) -> list[dict[str, Any]]:
        outline = self.profile.outline(confidence, points)
        return [self.inputs | dict(zip(LIFE_NAMES, point, strict=True)) for point in outline]
