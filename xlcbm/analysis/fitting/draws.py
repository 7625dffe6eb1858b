"""Random sets of a fit's inputs that spread as its intervals do, and move together as its region does."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.likelihood.search import Interval

CONFIDENCE, _SCORE = 0.95, 1.959964
_SIGNED = ("curvature", "wear_curvature", "unit_spread")
_OPEN = 1.0
"""How far an interval without a limit is taken to reach: a factor e, or 1 of a number that may be 0."""
_FARTHEST = 3.0
"""On the same scale. A few readings allow lives of an instant, of which a year would hold no end."""


def moved_like(inputs: Mapping[str, Any], origin: Mapping[str, Any], target: Mapping[str, Any]) -> dict[str, Any]:
    """`inputs`, with each number moved as it is from `origin` to `target`."""
    moved = dict(inputs)
    for name, value in inputs.items():
        if not isinstance(value, str):
            after = target.get(name, 0.0)
            moved[name] = value + after - origin[name] if name in _SIGNED else value * after / origin[name]
    return moved | ({"unit_spread": abs(moved["unit_spread"])} if "unit_spread" in moved else {})


def draw_inputs(
    inputs: Mapping[str, Any],
    intervals: Mapping[str, Interval],
    region: Sequence[Mapping[str, Any]],
    count: int,
    seed: int,
) -> list[dict[str, Any]]:
    """Correlated normal scores, each stretched on either side so that it meets that side's limit at CONFIDENCE."""

    def away(name: str, value: float) -> float:
        return float(value - inputs[name] if name in _SIGNED else np.log(value / inputs[name]))

    names = list(intervals)
    edge = np.array([[away(name, point[name]) for name in names] for point in region]).reshape(-1, len(names))
    products = edge.T @ edge + 1e-18 * np.eye(len(names))
    sizes = np.sqrt(np.diag(products))
    correlation = products / np.outer(sizes, sizes)
    scores = np.random.default_rng(seed).multivariate_normal(np.zeros(len(names)), correlation, count, method="eigh")
    columns = []
    for name, score in zip(names, scores.T, strict=True):
        below, above = (_OPEN if limit is None else abs(away(name, limit)) for limit in intervals[name])
        moved = np.clip(score / _SCORE * np.where(score < 0, below, above), -_FARTHEST, _FARTHEST)
        values = inputs[name] + moved if name in _SIGNED else inputs[name] * np.exp(moved)
        columns.append((np.abs(values) if name == "unit_spread" else values).tolist())
    return [dict(inputs) | dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]
