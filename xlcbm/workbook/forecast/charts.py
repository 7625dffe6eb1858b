"""The first page's charts of wear: the recorded paths, each fanning out to failure, and the self-test."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.forecast.backtest import Backtest
from xlcbm.analysis.forecast.fleet import PAST
from xlcbm.model.arrays import Floats
from xlcbm.workbook.common.charts import FONT, Chart, axis, round_ends
from xlcbm.workbook.common.page import Page, block
from xlcbm.workbook.common.styles import AMBER, BLUE, FAINT, INK, MID_AMBER, MID_BLUE, MID_TEAL, TEAL
from xlcbm.workbook.forecast.contents import Contents
from xlcbm.workbook.weekly.twinned import TwinnedPage
from xlcbm.xlsx.areas import address

_SHOWN, _MOST_URGENT = 6, 2
_POINTS = 120
_COLOURS = {EXTRA_VISIT: (AMBER, MID_AMBER), NEXT_VISIT: (TEAL, MID_TEAL), RUN: (BLUE, MID_BLUE)}
_ONWARD = np.linspace(0.0, 1.0, 9)


class _Points:
    """A hidden sheet of the charts' points. They fall to 0 when the inputs change, since a chart cannot be blank."""

    def __init__(self, sheet: Page) -> None:
        self._page, self._columns = sheet, 0

    def column(self, values: Floats) -> str:
        plain = self._page.book.format("")
        for row, value in enumerate(values.tolist()):
            self._page.sheet.put_result(row, self._columns, f"IF(fresh,{value:.9g},0)", float(f"{value:.9g}"), plain)
        self._columns += 1
        return self._page.reference(block(address(0, self._columns - 1), len(values)))


def place(page: TwinnedPage, contents: Contents, row: int) -> None:
    points, backtest = _Points(page.book.hidden("Chart data")), contents.forecast._setting.backtest
    paths = "Recorded wear, with the median forecast and its interval"
    _fan(page, points, contents).place(f"B{row}", 596 if backtest else 998, 384, paths, offset=0)
    if backtest:
        _backtest(page, points, backtest, contents.file.time_unit).place(f"H{row}", 398, 384, offset=0)


def chosen(units: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The most urgent, and some from all down the list."""
    running = [unit for unit in units if unit["remark"] != PAST] or list(units)
    if len(running) <= _SHOWN:
        return running
    spread = np.linspace(_MOST_URGENT, 0.7 * len(running), _SHOWN - _MOST_URGENT).round().astype(int)
    return [running[place] for place in sorted({*range(_MOST_URGENT), *spread.tolist()})]


def _backtest(page: Page, points: _Points, backtest: Backtest, time: str) -> Chart:
    ends = round_ends(0.0, float(max(backtest.actual.max(), np.quantile(backtest.median, 0.98))) or 1.0)
    look = "#,##0" if ends["max"] >= 100 else "General"
    axes = (axis(f"{name}, {time}", look, **ends) for name in ("True life left", "Forecast"))
    drawn, actual = Chart(page, "Self-test on completed units", *axes), points.column(backtest.actual)
    drawn.points("From age alone", actual, points.column(backtest.age_only), FAINT, size=4)
    drawn.points("With the readings", actual, points.column(backtest.median), TEAL, size=4)
    diagonal = points.column(np.array([0.0, ends["max"]]))
    drawn.line("Exact", diagonal, diagonal, INK, dashed=True)
    return drawn


def _fan(page: Page, points: _Points, contents: Contents) -> Chart:
    forecast, readings = contents.forecast, contents.file.readings
    time, level = contents.file.time_unit, contents.file.level_title or "Level"
    sensor, shown = readings.sensor, chosen(forecast.units)
    numbers = {name: number for number, name in enumerate(readings.names)}
    ends = [unit["age"] + unit["remaining_life"] for unit in shown]
    end = min(max(unit["age"] + unit["remaining_life_upper"] for unit in shown), 1.2 * max(ends)) or 1.0
    x_axis = axis(f"Age, {time}", "#,##0" if end >= 100 else "General", **round_ends(0.0, end))
    seen = readings.levels[np.isin(readings.unit, [numbers[unit["unit"]] for unit in shown])]
    # Noisy readings lie on both sides of new, and of the failure level.
    spanned = [sensor.level(-0.03 * (sensor.span < 0)), sensor.level(1.03), *np.quantile(seen, [0.02, 0.98])]
    y_axis = axis(level, **round_ends(min(spanned), max(spanned)))
    title = "Wear so far, and the forecast to failure"
    of = f": {len(shown)} of {len(forecast.units):,} components" if len(shown) < len(forecast.units) else ""
    drawn = Chart(page, title + of, x_axis, y_axis)
    legend: dict[str, int] = {}

    def draw(name: str, x: Floats, y: Floats, line: dict[str, Any], **look: Any) -> None:
        count = len(drawn.chart.series)
        drawn.series(name, points.column(x), points.column(y), line=line, marker={"type": "none"}, **look)
        legend.setdefault(name, count)

    draw("Failure level", np.array([0, x_axis["max"]]), np.full(2, sensor.failure_level), {"color": INK, "width": 1.25})
    for unit in shown:
        rows = np.flatnonzero(readings.unit == numbers[unit["unit"]])
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _POINTS).round().astype(int))]
        strong, pale = _COLOURS[unit["action"]]
        name = unit["action"].capitalize()
        draw(name, readings.times[rows], readings.levels[rows], {"color": strong, "width": 1.5})
        levels = forecast._setting.path_to_failure(unit, sensor, _ONWARD)
        for side in ("_lower", "_upper", ""):
            ages = unit["age"] + unit[f"remaining_life{side}"] * _ONWARD
            line = {"color": pale, "width": 0.75} if side else {"color": strong, "width": 1.25, "dash_type": "dash"}
            draw(name, ages, levels, line)
    hidden = [number for number in range(len(drawn.chart.series)) if number not in legend.values()]
    drawn.chart.set_legend({"position": "bottom", "font": FONT, "delete_series": hidden})
    return drawn
