"""Rebuild the ready workbooks: python -m workbooks.rebuild [NAME ...]

A file is rewritten only when its content changes, so that git does not fill up with equal copies.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcbm import Costs
from xlcbm.addin.live import example_contents, live_workbook
from xlcbm.cli.output import progress_bar
from xlcbm.jobs.rank import rank_file
from xlcbm.progress import Progress
from xlcbm.workbook.calculator.build import Contents, build
from xlcbm.workbook.calculator.sheets.service_visit import DERIVED
from xlcbm.workbook.common.input_cells import Link
from xlcbm.workbook.portfolio.template import portfolio_template
from xlcbm.xlsx.package import Package

FOLDER = Path(__file__).parent
EXAMPLE = example_contents()


def library() -> Contents:
    """The paper's 40 behaviours, at the cost ratios of its Figure 6."""
    listed = {
        f"Scale {scale:,}, shape {shape:g}": replace(EXAMPLE.behaviour, life_scale=scale, life_shape=shape)
        for shape in (1.5, 3)
        for scale in range(1000, 20001, 1000)
    }
    costs = Costs(replacement_cost=200, travel_cost=200, breakdown_cost=200)
    return replace(EXAMPLE, examples=(), costs=costs, listed=listed, cells={"behaviour": "Scale 2,000, shape 1.5"})


def section_6() -> Contents:
    """The paper's Section 6, with every cost and downtime linked to the helper block."""
    return replace(
        EXAMPLE, examples=(), cells={"component": "Section 6"} | {name: Link(f"derived_{name}") for name in DERIVED}
    )


WORKBOOKS: dict[str, Callable[[Progress], bytes]] = {
    "calculator.xlsx": lambda progress: build(EXAMPLE, progress),
    "library.xlsx": lambda progress: build(library(), progress),
    "section6.xlsx": lambda progress: build(section_6(), progress),
    "live.xlsm": lambda progress: live_workbook(EXAMPLE, progress),
    "portfolio-template.xlsx": lambda progress: portfolio_template(),
    "portfolio-example.xlsx": lambda progress: rank_file(FOLDER / "example-portfolio.csv")._workbook(),
}

_NUMBER = re.compile(rb"(?<=v>)(-?[\d.]+(?:[eE][-+]?\d+)?)(?=</)")


def differences(old: bytes, new: bytes) -> list[str]:
    """The parts that differ by more than a date or the last digits of a result, which vary between processors."""
    before, after = (Package.from_bytes(content, "workbook").parts for content in (old, new))
    names = sorted((before.keys() | after.keys()) - {"docProps/core.xml"})
    return [name for name in names if not _alike(before.get(name, b""), after.get(name, b""))]


def _alike(old: bytes, new: bytes) -> bool:
    if old == new:
        return True
    before, after = _NUMBER.split(old), _NUMBER.split(new)
    if before[::2] != after[::2]:
        return False
    return np.allclose(np.array(before[1::2], dtype=float), np.array(after[1::2], dtype=float), rtol=1e-8, atol=1e-9)


def main(names: list[str]) -> None:
    for name in names or WORKBOOKS:
        with progress_bar() as progress:
            content = WORKBOOKS[name](progress)
        path = FOLDER / name
        changed = not path.exists() or bool(differences(path.read_bytes(), content))
        if changed:
            path.write_bytes(content)
        print(f"{name}: {'rewritten' if changed else 'up to date'}")


if __name__ == "__main__":
    main(sys.argv[1:])
