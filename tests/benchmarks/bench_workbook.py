"""Whole commands, and a cost edit in LibreOffice. The baseline is a process that only imports numpy."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.common import Figure, in_turns, process_cost
from tests.support.libreoffice import LibreOffice
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags
from tests.support.workbooks import add_sheet
from workbooks.rebuild import FOLDER
from xlcbm.xlsx.package import MAIN, Package

BUILD_LIBRARY = "from workbooks.rebuild import build, library; build(library())"
TABLE_ROWS = 2000


def add_table(path, *, follows):
    """An Excel Table with a column of formulas and their stored results, which may read the calculator."""
    formula = "Mine[[#This Row],[hours]]*" + ("cost_rate" if follows else "2")
    titles = "".join(f'<c r="{at}1" t="str"><v>{title}</v></c>' for at, title in (("A", "hours"), ("B", "cost")))
    rows = (
        f'</row><row r="{row}"><c r="A{row}"><v>{row}</v></c><c r="B{row}"><f>{formula}</f><v>{2 * row}</v></c>'
        for row in range(2, TABLE_ROWS + 2)
    )
    add_sheet(path, titles + "".join(rows))
    package, schemas = Package.open(path), "http://schemas.openxmlformats.org"
    package.parts["xl/tables/mine.xml"] = (
        f'<table xmlns="{MAIN[1:-1]}" id="1" name="Mine" displayName="Mine" ref="A1:B{TABLE_ROWS + 1}"><tableColumns>'
        '<tableColumn id="1" name="hours"/><tableColumn id="2" name="cost"/></tableColumns></table>'
    ).encode()
    package.parts["xl/worksheets/_rels/mine.xml.rels"] = (
        f'<Relationships xmlns="{schemas}/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{schemas}/officeDocument/2006/relationships/table" Target="../tables/mine.xml"/></Relationships>'
    ).encode()
    path.write_bytes(package.to_bytes())


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "new.xlsx"
        for command, arguments in (("new", ["--force"]), ("refresh", [])):
            baseline, plain, megabytes = in_turns(["-c", "import numpy"], ["-m", "xlcbm", command, path, *arguments])
            what, detail = f"`{command}`, whole process", f"{plain:.2f} s against {baseline:.3f} s"
            yield Figure(
                what,
                plain / baseline,
                "× importing numpy",
                at_most=20 if what.startswith("`new`") else 15,
                detail=detail,
            )
            yield Figure(f"`{command}`, peak memory", megabytes, "MB", at_most=250)
        for follows, kind in ((False, "of its own"), (True, "that read `cost_rate`")):
            add_table(copy := shutil.copyfile(path, path.with_name("table.xlsx")), follows=follows)
            without, seconds, _ = in_turns(*(["-m", "xlcbm", "refresh", one] for one in (path, copy)))
            what = f"`refresh` with a Table of {TABLE_ROWS:,} formulas {kind}"
            yield Figure(what, seconds / without, "× without it", at_most=1.25)

        for what, arguments, most_seconds, most_megabytes in (
            ("`optimise`", ["-m", "xlcbm", "optimise", *flags(EXAMPLE | vars(EXAMPLE_COSTS))], 1, None),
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
