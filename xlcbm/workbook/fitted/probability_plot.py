"""The probability plot of lives, on Weibull paper."""

import math
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.lives import WEIBAYES, FittedLife
from xlcbm.analysis.fitting.records import Records
from xlcbm.model.arrays import Floats
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.common.styles import AMBER, BLUE, NAVY, RULE, TEAL
from xlcbm.workbook.fitted.plots import CHART, GAP, Point, Points, pairs

_MOST_POINTS = 400
_CHANCES = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.632, 0.9, 0.99)
_NO_GRID = {"visible": False}


def _weibull_paper(chance: Floats) -> Floats:
    return np.log(-np.log1p(-chance))


def probability_plot(page: Page, points: Points, fit: FittedLife, records: Records, time_unit: str) -> list[str]:
    """Returns notes on what the plot leaves out."""
    notes = []
    if records.lower_ages is not None:
        notes.append(
            "Some failures have no exact age, so the plot's points are Turnbull's estimate of the share failed."
        )
    (ages, chances), life = fit.plotting_positions(), fit.distribution
    if (earliest := records.first_observed) > 0:
        notes.append(f"No unit was observed before age {earliest:g}, so the plot's points start from the fit there.")
    shown = np.flatnonzero(chances < 1)
    if len(shown) > _MOST_POINTS:
        # Evenly along the plot's own scale, so that the early failures stay.
        height = _weibull_paper(chances[shown])
        shown = shown[np.unique(np.searchsorted(height, np.linspace(height[0], height[-1], _MOST_POINTS)))]
    if len(shown) < len(ages) and records.lower_ages is None:
        notes.append(f"The plot shows {len(shown):,} of the {len(ages):,} failure ages.")
    heights = _weibull_paper(chances[shown])

    if fit.failures == 0:
        # With no point to draw, the axes span the bound itself.
        ages = life.ppf(np.array([0.05, 0.9]))
    bottom, top = math.floor(heights.min(initial=-2.0) - 0.3), math.ceil(heights.max(initial=1.6))
    left = 10.0 ** math.floor(math.log10(ages[0]) - 0.05)
    right = 10.0 ** math.ceil(math.log10(max(ages[-1], min(life.ppf(np.array([0.632]))[0], 1000 * ages[-1]))) + 0.01)
    chart = Chart(
        page,
        "Share failed by age, on Weibull paper",
        axis(f"Age, {time_unit}", "[>=1]#,##0;General", log_base=10, min=left, max=right, crossing="min")
        | {"minor_gridlines": {"visible": True, "line": {"color": "#F3F5F7", "width": 0.5}}},
        axis("Failed by that age", min=bottom, max=top, crossing="min", major_gridlines=_NO_GRID, label_position="none")
        | {"name_layout": {"x": 0.015, "y": 0.35}},
    )
    chart.chart.set_plotarea({"layout": {"x": 0.14, "y": 0.1, "width": 0.8, "height": 0.69}})
    _chance_axis(chart, points, (left, right), (bottom, top))

    grid = -np.expm1(-np.exp(np.linspace(bottom, top, 120)))
    for (name, other), colour in zip(fit.compared.items(), (TEAL, AMBER, BLUE), strict=False):
        x = other.distribution.ppf(np.minimum(grid, 1 - 1e-15))
        inside = (x >= left) & (x <= right)
        if inside.any():
            curve = points.add(name, pairs(x[inside], np.linspace(bottom, top, 120)[inside]))
            chart.line(
                WEIBAYES if fit.method == WEIBAYES else name + " (used)" * (other is fit),
                *curve,
                colour,
                dashed=other is not fit,
            )
    if len(shown):
        title = "failures" if records.lower_ages is None else "Turnbull's estimate"
        chart.points(title, *points.add("Failures", pairs(ages[shown], heights)), NAVY, size=5)
    chart.chart.set_legend({"position": "bottom", "font": FONT, "delete_series": [0, 1]})
    chart.place(*CHART, offset=0)
    return notes


def _chance_axis(chart: Chart, points: Points, across: tuple[float, float], up: tuple[float, float]) -> None:
    """Charts have no probability scale, so its lines and labels are two series."""
    heights = dict(zip(_CHANCES, _weibull_paper(np.array(_CHANCES)).tolist(), strict=True))
    heights = {chance: height for chance, height in heights.items() if up[0] <= height <= up[1]}
    lines = [point for height in heights.values() for point in ((across[0], height), (across[1], height), GAP)]
    labels = [{"value": np.format_float_positional(100 * chance, 8, trim="-") + "%"} for chance in heights]
    looks: tuple[dict[str, Any], ...] = (
        {"line": {"color": RULE, "width": 0.5}},
        {"line": {"none": True}, "data_labels": {"value": True, "position": "left", "font": FONT, "custom": labels}},
    )
    ends: list[Point] = [(across[0], height) for height in heights.values()]
    for title, values, look in zip(("Scale lines", "Scale labels"), (lines, ends), looks, strict=True):
        chart.series(title, *points.add(title, values), marker={"type": "none"}, **look)
