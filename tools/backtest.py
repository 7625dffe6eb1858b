"""The forecast's backtest on the public and the synthetic sets, as the tables of docs/validation.md.

    python -m tools.backtest [part of a name]

Half of the units keep their whole records. The others are cut at 20% to 95% of the median life, whatever their own
lives, and forecast; then the halves swap. A set of a few units is cut at 40% and at 70%.

The second table is of young fleets: all records are cut at once, so that few units or none are complete.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.support.coverage import public_coverage
from tests.support.shapes import SHAPES, run_to_failure
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.analysis.forecast.fleet import forecast_readings
from xlcbm.data.options import Options
from xlcbm.data.readings import read_readings
from xlcbm.jobs.forecast_model import setting_of
from xlcbm.model.arrays import Floats

DATA = Path(__file__).parents[2] / "shared" / "data"
PUBLIC = {
    "turbofan_pressure.csv": (None, None),
    "virkler_cracks.csv": (25, 9),
    "nasa_battery.csv": (1.45, 1.874),
    "nasa_milling.csv": (0.4, 0),
    "alloy_a_crack.csv": (1.6, 0.9),
    "gaas_laser.csv": (6, 0),
}
"""The failure level and the new level. With none, every record ends in a failure."""
_YOUNG = (("gaas_laser.csv", 0, 6), ("alloy_a_crack.csv", 0.9, 1.27), ("alloy_a_crack.csv", 0.9, 1.6))
_FEW_UNITS, _FEW_CUTS = 10, (0.4, 0.7)
_FORECASTS = 180
"""The halves are drawn again until about this many units have been cut, but at most four times."""


class Score(NamedTuple):
    """Errors and widths are medians, as shares of the median life."""

    forecasts: int
    held: float
    error: float
    age_only_error: float
    width: float
    models: str


def backtest(readings: Readings, rounds: int | None = None) -> Score:
    lives, random = readings.lives, np.random.default_rng(0)
    median, units = float(np.median(lives[np.isfinite(lives)])), len(lives)
    rows, models = [], set()
    for round_ in range(rounds or min(-(-_FORECASTS // units), 4)):
        half = random.permutation(units) % 2 == 0
        shares = random.uniform(0.2, 0.95, units) if units > _FEW_UNITS else _FEW_CUTS[round_ % 2]
        for cut in (half, ~half):
            # A unit that fails before its cut keeps its whole record.
            found, model = _forecasts(
                readings, np.where(cut & (lives > shares * median), shares * median, np.inf), median
            )
            rows += found
            models.add(model)
    actual, lower, middle, upper, by_age = np.array(rows).T / median
    held = float(np.mean((lower <= actual) & (actual <= upper)))
    errors = (float(np.median(np.abs(forecast - actual))) for forecast in (middle, by_age))
    return Score(
        len(rows), held, next(errors), next(errors), float(np.median(upper - lower)), ", ".join(sorted(models))
    )


def _forecasts(readings: Readings, cuts: Floats, median: float) -> tuple[list[tuple[float, ...]], str]:
    """For each cut unit whose life is known: what was left, the forecast's three figures, and that by age alone."""
    known = readings.keeping(readings.times <= cuts[readings.unit])
    if readings.failure_level_spread is not None:
        # The levels must not come from what is still to happen.
        names, failed = np.array(known.names)[known.unit], np.array(known.names)[known.failed].tolist()
        known = checked_readings(names, known.times, known.levels, failed=failed)
    machine = {"pm_interval": median / 4, "machine_mtbf": median, "preparation_time": median / 40}
    costs = {"replacement_cost": 1, "travel_cost": 0.5, "breakdown_cost": 2.5}
    # No figure here depends on the marks, and these take no search.
    marks = {"opportunistic_threshold": 1, "intervention_threshold": 1, "reading_interval": 0}
    setting = setting_of(known, machine | costs | marks | {"confidence": 0.9}, 0)
    everyone = [True] * len(known.names)
    forecast = forecast_readings(known, setting, everyone, [False] * len(everyone))
    completed, rows = known.lives[np.isfinite(known.lives)], []
    for row in forecast.units:
        unit, age = readings.names.index(row["unit"]), row["age"]
        if np.isfinite(cuts[unit]) and np.isfinite(readings.lives[unit]):
            older = completed[completed > age]
            figures = (row[f"remaining_life{end}"] for end in ("_lower", "", "_upper"))
            rows.append((readings.lives[unit] - age, *figures, float(np.median(older)) - age if len(older) else 0.0))
    return rows, setting.behaviour.degradation


def public_set(name: str) -> Readings:
    failure_level, new_level = PUBLIC[name]
    return read_readings(DATA / name, Options(all_failed=failure_level is None), failure_level, new_level).readings


def synthetic_set(shape: str, units: int = 100, seed: int = 0) -> Readings:
    columns = run_to_failure(shape, units, seed)
    return checked_readings(*columns, failed=[str(unit) for unit in range(units)])


def _sets(wanted: str) -> Iterator[tuple[str, Readings]]:
    yield from ((name, public_set(name)) for name in PUBLIC if wanted in name and (DATA / name).is_file())
    yield from ((name, synthetic_set(shape)) for shape in SHAPES if wanted in (name := f"synthetic: {shape}"))


def main(wanted: str = "") -> None:
    print("| data | completed units | model chosen | forecasts | 90% intervals held | width | error | by age alone |")
    print("|---|---:|---|---:|---:|---:|---:|---:|")
    for name, readings in _sets(wanted):
        score = backtest(readings)
        figures = f"{score.held:.0%} | {score.width:.0%} | {score.error:.1%} | {score.age_only_error:.1%}"
        completed = np.isfinite(readings.lives).sum()
        print(f"| {name} | {completed} | {score.models} | {score.forecasts} | {figures} |", flush=True)
    print("\n| data | failure level | 90% intervals held | records that end too early to tell |\n|---|---:|---:|---:|")
    for name, new_level, failure_level in _YOUNG:
        if wanted in f"young {name}" and (DATA / name).is_file():
            held, cases, unknown = public_coverage(DATA / name, levels=(new_level, failure_level))
            print(f"| {name} | {failure_level} | {held} of {cases} ({held / cases:.0%}) | {unknown} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
