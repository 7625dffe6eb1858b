"""What every fit offers, and the thresholds that follow from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.inputs.behaviour import Behaviour, behaviour_from

CLEAR_LEAD = 2.0
"""A smaller difference in AIC does not tell two models apart."""


class Fit(ABC):
    log_likelihood: float
    aic: float

    @property
    @abstractmethod
    def inputs(self) -> dict[str, Any]:
        """The component's fitted inputs by name, ready for `Behaviour(**fit.inputs, pm_interval=...)`."""

    @property
    @abstractmethod
    def compared(self) -> Mapping[str, "Fit"]:
        """Each model that has an estimate for the same data, by name, the lowest AIC first."""

    @property
    def tried(self) -> Mapping[str, "Fit"]:
        """The fits to list beside this one, by title, the lowest AIC first."""
        return self.compared

    @property
    def computable_inputs(self) -> dict[str, Any]:
        """The inputs from which thresholds are computed."""
        return self.inputs

    @abstractmethod
    def intervals(self, confidence: float = 0.95) -> dict[str, Interval]:
        """The profile-likelihood interval of each fitted number; None for a side that the data leave open."""

    @abstractmethod
    def region(self, confidence: float = 0.95, points: int = 12) -> list[dict[str, Any]]:
        """Sets of inputs round the edge of the joint confidence region."""

    @abstractmethod
    def summary(self, confidence: float = 0.95) -> dict[str, Any]:
        """Everything about the fit, as one flat dictionary."""

    @abstractmethod
    def notes(self, confidence: float = 0.95) -> list[str]:
        """What its user should know before relying on the fit."""


def flat_intervals(intervals: Mapping[str, Interval]) -> dict[str, float | None]:
    return {
        f"{name}_{side}": limit
        for name, limits in intervals.items()
        for side, limit in zip(("lower", "upper"), limits, strict=True)
    }


def key_of(model: str) -> str:
    return model.replace("-", "_")


def fitted_behaviour(inputs: Mapping[str, Any], machine: Mapping[str, Any]) -> Behaviour:
    """Raises `InputError` where an estimate lies outside its input's range."""
    return behaviour_from({**machine, **inputs})
