"""The paths of readings, with the model's band and the thresholds."""

import math

import numpy as np

from xlcbm.analysis.replay.model_check import BAND
from xlcbm.data.readings import ReadingsFile
from xlcbm.model.arrays import Floats
from xlcbm.workbook.common.charts import Chart, axis
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.common.styles import AMBER, BLUE, FAINT, GREY, NAVY, RED, TEAL
from xlcbm.workbook.fitted.plots import CHART, GAP, Point, Points, pairs, thinned

_MOST_UNITS, _MOST_READINGS = 30, 100
_HEADROOM = 1.1
"""The model's lines are drawn to this fraction of the way to failure, or as far as the readings go."""


def paths_plot(page: Page, points: Points, file: ReadingsFile, band: Floats) -> list[str]:
    """`band` is a `HistoryCheck`'s. Returns notes on what the plot leaves out."""
    readings = file.readings
    starts = np.searchsorted(readings.unit, np.arange(len(readings.names) + 1))
    paths: list[Point] = []
    for unit in thinned(len(readings.names), _MOST_UNITS):
        chosen = starts[unit] + thinned(starts[unit + 1] - starts[unit], _MOST_READINGS)
        paths += [*pairs(readings.times[chosen], readings.levels[chosen]), GAP]
    drawn = len(paths) - paths.count(GAP)

    sensor, ages, end = readings.sensor, band[0], float(band[0, -1])
    top = sensor.level(max(_HEADROOM, float(readings.fractions.max())))
    lower, median, upper = (_up_to(ages, line, top, math.copysign(1, sensor.span)) for line in band[1:])
    x_axis = axis(f"Time from new, {file.time_unit}", "#,##0" if end >= 100 else "General", min=0, crossing="min")
    # A chart reads a title that looks like a reference as one, so the user's words never open it.
    y_axis = axis(f"Level: {file.level_title[:40].replace('!', '')}" if file.level_title else "Level", crossing="min")
    chart = Chart(page, "The recorded paths, the model's band and the thresholds", x_axis, y_axis)
    marker = {"type": "circle", "size": 3, "fill": {"color": GREY}, "border": {"none": True}}
    chart.series("readings", *points.add("Readings", paths), line={"color": FAINT, "width": 0.75}, marker=marker)
    chart.line("model's median", *points.add("Median", median), NAVY)
    chart.line(f"its {BAND:.0%} band", *points.add("Band", [*lower, GAP, *upper]), BLUE)
    for name, colour in (("opportunistic", TEAL), ("intervention", AMBER)):
        chart.line(name, *points.follow(name.capitalize(), end, f"{name}_level"), colour, dashed=True)
    chart.line("failure", *points.follow("Failure", end, "failure_level"), RED)
    chart.place(*CHART, offset=0)
    total = len(readings.times)
    return [f"The chart shows {drawn:,} of the {total:,} readings."] if drawn < total else []


def _up_to(ages: Floats, levels: Floats, top: float, way: float) -> list[Point]:
    """The line until it reaches `top`, rising (way 1) or falling (-1)."""
    beyond = np.flatnonzero(way * (levels[1:] - top) > 0)
    if not len(beyond):
        return pairs(ages, levels)
    last = slice(beyond[0], beyond[0] + 2)
    reached = float(np.interp(way * top, way * levels[last], ages[last]))
    return [*pairs(ages[: beyond[0] + 1], levels[: beyond[0] + 1]), (reached, top)]
