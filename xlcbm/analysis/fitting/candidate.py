"""One degradation model fitted to a set of readings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from xlcbm.analysis.fitting.surface import SCALE, SHAPE, Interval, Surface


@dataclass(frozen=True, eq=False)
class Candidate:
    """Likelihoods are of the same steps on the model's scale, whatever the model, so that they compare."""

    surface: Surface
    names: tuple[str, str]
    """The inputs that are the surface's scale and shape."""
    parameters: int
    noise: float | None = None
    """The standard deviation of a reading's error, where the model has one."""
    others: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[str] = ()

    @property
    def inputs(self) -> dict[str, Any]:
        return self.others | dict(zip(self.names, self.surface.estimate, strict=True))

    def intervals(self, confidence: float) -> dict[str, Interval]:
        return {self.names[axis]: self.surface.interval(axis, confidence) for axis in (SCALE, SHAPE)}

    def region(self, confidence: float, points: int) -> list[dict[str, Any]]:
        outline = self.surface.outline(confidence, points)
        return [self.others | dict(zip(self.names, point, strict=True)) for point in outline]
