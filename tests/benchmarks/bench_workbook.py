"""Whole commands, and a cost edit in LibreOffice. The baseline is a process that only imports numpy."""

import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.common import Figure, process_cost
from tests.support.libreoffice import LibreOffice
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags
from workbooks.rebuild import FOLDER

BUILD_LIBRARY = "from workbooks.rebuild import build, library; build(library())"


def run():
    baseline, _ = process_cost("-c", "import numpy", repeat=5)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "new.xlsx"
        for what, arguments, most_seconds, most_megabytes in (
            ("`optimise`", ["-m", "xlcbm", "optimise", *flags(EXAMPLE | vars(EXAMPLE_COSTS))], 1, None),
            ("`new`", ["-m", "xlcbm", "new", path, "--force"], 5, 500),
            ("`refresh`", ["-m", "xlcbm", "refresh", path], None, None),
            ("building the library of 40", ["-c", BUILD_LIBRARY], 30, 1000),
        ):
            seconds, megabytes = process_cost(*arguments)
            detail = f"{seconds / baseline:.1f} × importing numpy"
            yield Figure(f"{what}, whole process", seconds, "s", at_most=most_seconds, detail=detail)
            if most_megabytes:
                yield Figure(f"{what}, peak memory", megabytes, "MB", at_most=most_megabytes)

    with LibreOffice() as office:
        for name in ("calculator.xlsx", "library.xlsx"):
            office.open(FOLDER / name)
            idle = median(office.set() for _ in range(3))
            edits = [office.set(travel_cost=cost) for cost in (50, 120, 200, 400, 800)]
            detail = f"median of 5 travel costs; slowest {max(edits):.2f} s; with no edit {idle:.2f} s"
            yield Figure(f"cost edit in LibreOffice, {name}", median(edits), "s", at_most=1, detail=detail)
