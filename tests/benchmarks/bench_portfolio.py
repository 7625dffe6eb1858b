"""`xlcbm portfolio` as a whole process, from CSV to workbook, against one table by `quad`."""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.common import Figure, best_time, process_cost
from tests.benchmarks.quad_table import quad_table

RANGES = {
    "life_scale": (1000, 20000),
    "life_shape": (1.2, 5),
    "pm_interval": (500, 3000),
    "machine_mtbf": (1000, 10000),
    "preparation_time": (24, 300),
    "replacement_cost": (50, 2000),
    "travel_cost": (50, 500),
    "breakdown_cost": (100, 10000),
    "hours_per_year": (2000, 8000),
    "current_level": (0, 1),
}


def cost(size):
    """Synthetic components, each with a Weibull-linear behaviour of its own."""
    low, high = np.array(list(RANGES.values())).T
    values = np.random.default_rng(size).uniform(low, high, (size, len(RANGES)))
    lines = [f"Part {number}," + ",".join(f"{value:.6g}" for value in row) for number, row in enumerate(values)]
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "parts.csv"
        source.write_text("\n".join([",".join(["component", *RANGES]), *lines]))
        return process_cost("-m", "xlcbm", "portfolio", source, "-o", source.with_suffix(".xlsx"), repeat=1)


def run():
    table = best_time(quad_table, 2)
    costs = {size: cost(size) for size in (1000, 10_000)}
    each = {size: seconds / size for size, (seconds, _) in costs.items()}
    for size, (seconds, megabytes) in costs.items():
        detail = f"{each[size] * 1e3:.1f} ms a component ({seconds:.1f} s in all) against {table:.2f} s"
        what = f"{size:,} components"
        yield Figure(f"{what}, speed of each over one `quad` table", table / each[size], "×", 500, detail=detail)
        yield Figure(f"{what}, peak memory", megabytes, "MB", at_most=1000)
    yield Figure("time per component at 10,000 over that at 1,000", each[10_000] / each[1000], "×", at_most=1.2)
