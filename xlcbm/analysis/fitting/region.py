"""A fit's confidence region as behaviours, whose optima show how far the answer may move."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.fit import Fit, fitted_behaviour
from xlcbm.analysis.tables import is_sampled
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour

ESTIMATE = "Fit: estimate"
_POINTS, _SAMPLED_POINTS = 12, 4


@dataclass(frozen=True)
class Region:
    listed: dict[str, Behaviour]
    """The estimate first, then the points on the edge that the engine can compute."""
    notes: list[str]


def find_region(fit: Fit, confidence: float, machine: Mapping[str, Any]) -> Region:
    """Raises `InputError` if the estimate itself cannot be computed."""
    listed, reasons, notes = {ESTIMATE: fitted_behaviour(fit.computable_inputs, machine)}, [], []
    wanted = min(_POINTS, _SAMPLED_POINTS) if is_sampled(listed[ESTIMATE]) else _POINTS
    points = fit.region(confidence, wanted)
    for number, inputs in enumerate(points, 1):
        try:
            listed[f"Fit: edge {number}"] = fitted_behaviour(inputs, machine)
        except InputError as error:
            reasons.append(str(error))
    if len(points) < wanted:
        notes.append("The confidence region is open on one side, so the results may move further than shown.")
    elif wanted < _POINTS:
        notes.append(
            f"Each point of the confidence region needs a sampled table, so only {len(points)} are listed, "
            "and the results may move further than shown."
        )
    if reasons:
        notes.append(
            f"Of {len(points)} points on the region's edge, {len(reasons)} cannot be computed, so the results may "
            f"move further than shown. At the first of them, {reasons[0]}"
        )
    return Region(listed, notes)
