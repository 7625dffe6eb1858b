"""The chart of recorded paths, each fanning out to the failure level."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.forecast.fleet import PAST, FleetForecast
from xlcbm.model.arrays import Floats
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.styles import AMBER, BLUE, INK, MID_AMBER, MID_BLUE, MID_TEAL, TEAL

_SHOWN, _MOST_URGENT = 6, 2
_POINTS = 120
_COLOURS = {EXTRA_VISIT: (AMBER, MID_AMBER), NEXT_VISIT: (TEAL, MID_TEAL), RUN: (BLUE, MID_BLUE)}
_ONWARD = np.linspace(0.0, 1.0, 9)


def chosen(units: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The most urgent, and some from all down the list."""
    running = [unit for unit in units if unit["remark"] != PAST] or list(units)
    if len(running) <= _SHOWN:
        return running
    spread = np.linspace(_MOST_URGENT, 0.7 * len(running), _SHOWN - _MOST_URGENT).round().astype(int)
    return [running[place] for place in sorted({*range(_MOST_URGENT), *spread.tolist()})]


def _round_ends(low: float, high: float) -> dict[str, Any]:
    power = 10 ** np.floor(np.log10((high - low) / 8))
    step = float(next(size * power for size in (1, 2, 5, 10) if size * power >= (high - low) / 8))
    return {"min": float(np.floor(low / step) * step), "max": float(np.ceil(high / step) * step), "major_unit": step}


def chart(page: Page, data: Page, forecast: FleetForecast, readings: Readings, time: str, level: str) -> Chart:
    """`data` takes the points."""
    sensor, shown = readings.sensor, chosen(forecast.units)
    numbers = {name: number for number, name in enumerate(readings.names)}
    ends = [unit["age"] + unit["remaining_life"] for unit in shown]
    end = min(max(unit["age"] + unit["remaining_life_upper"] for unit in shown), 1.2 * max(ends)) or 1.0
    x_axis = axis(f"Age, {time}", "#,##0" if end >= 100 else "General", **_round_ends(0.0, end))
    y_axis = axis(level, **_round_ends(*sorted((sensor.level(-0.03 * (sensor.span < 0)), sensor.level(1.03)))))
    title = "Wear so far, and the forecast to failure"
    of = f": {len(shown)} of {len(forecast.units):,} components" if len(shown) < len(forecast.units) else ""
    drawn = Chart(page, title + of, x_axis, y_axis)
    legend: dict[str, int] = {}

    def draw(name: str, x: Floats, y: Floats, line: dict[str, Any], **look: Any) -> None:
        count = len(drawn.chart.series)
        corner = shift("A1", 0, 2 * count)
        put_rows(data, corner, zip(x.tolist(), y.tolist(), strict=True), ["", ""])
        cells = (data.reference(block(shift(corner, 0, side), len(x))) for side in (0, 1))
        drawn.series(name, *cells, line=line, marker={"type": "none"}, **look)
        legend.setdefault(name, count)

    draw("Failure level", np.array([0, x_axis["max"]]), np.full(2, sensor.failure_level), {"color": INK, "width": 1.25})
    for unit in shown:
        rows = np.flatnonzero(readings.unit == numbers[unit["unit"]])
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _POINTS).round().astype(int))]
        strong, pale = _COLOURS[unit["action"]]
        name = unit["action"].capitalize()
        draw(name, readings.times[rows], readings.levels[rows], {"color": strong, "width": 1.5})
        levels = forecast._setting.levels_to_failure(unit["current_level"], sensor, _ONWARD)
        for side in ("_lower", "_upper", ""):
            ages = unit["age"] + unit[f"remaining_life{side}"] * _ONWARD
            line = {"color": pale, "width": 0.75} if side else {"color": strong, "width": 1.25, "dash_type": "dash"}
            draw(name, ages, levels, line)
    hidden = [number for number in range(len(drawn.chart.series)) if number not in legend.values()]
    drawn.chart.set_legend({"position": "bottom", "font": FONT, "delete_series": hidden})
    return drawn
