"""`xlcbm forecast` as a whole process, from noisy weekly readings through the fit to the workbook."""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.common import Figure, in_turns, process_cost
from tests.support.fleets import MACHINE, cut_fleet
from tests.support.paper import EXAMPLE_COSTS, flags
from workbooks.rebuild import FOLDER

WEAR = {"degradation": "gamma", "wear_time": 4000, "wear_spread": 0.1, "unit_spread": 0.4}
README = {"new_level": 12, "failure_level": 3, "pm_interval": 2000, "machine_mtbf": 6000, "preparation_time": 150}
README |= {"replacement_cost": 900, "travel_cost": 600, "breakdown_cost": 5000}


def cost(size):
    units, times, levels, _ = cut_fleet(WEAR, size * 11 // 10, 168, 0.02, 3000)
    rows = np.column_stack([units, times, levels])[units < size]
    assert rows[-1, 0] == size - 1
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "readings.csv"
        np.savetxt(source, rows, "%.6g", ",", header="unit,hours,level", comments="")
        inputs = flags(MACHINE | vars(EXAMPLE_COSTS) | {"failure_level": 1, "new_level": 0})
        return process_cost("-m", "xlcbm", "forecast", source, *inputs, "-o", source.with_suffix(".xlsx"), repeat=1)


def readme_forecast():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "forecast.xlsx"
        first = ["forecast", FOLDER / "example-fleet.csv", *flags(README), "-o", path, "--force"]
        for what, command in (("the README's 40 components", first), ("their refresh", ["refresh", path])):
            baseline, seconds, _ = in_turns(["-c", "import numpy"], ["-m", "xlcbm", *command], turns=5)
            detail = f"{seconds:.2f} s against {baseline:.3f} s"
            yield Figure(what, seconds / baseline, "× importing numpy", at_most=30, detail=detail)


def run():
    yield from readme_forecast()
    (few, _), (seconds, megabytes) = cost(1000), cost(10_000)
    yield Figure("10,000 components, fitted and written", seconds, "s", at_most=30)
    yield Figure("the same, peak memory", megabytes, "MB", at_most=1000)
    yield Figure("time for 10,000 over that for 1,000", seconds / few, "×", at_most=10, detail=f"{few:.1f} s for 1,000")
