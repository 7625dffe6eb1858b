"""What a report prints: no workings, and no empty rows or columns."""

import re
from collections.abc import Iterable, Iterator

from xlcbm.workbook.calculator.own_sheets import OwnSheets
from xlcbm.xlsx.cells import Area, Cells, Value, parse_area
from xlcbm.xlsx.visibility import PRINT_AREA, drawn_rows, hide_lines, hide_sheets

_AROUND_A_FIT = re.compile(r": (edge|range) \d+$")
"""The rows that a fit lists for its own workings."""


def trim(cells: Cells, own: OwnSheets, listed: Iterable[str]) -> None:
    """Hidden sheets do not print, and can still be unhidden for an audit. `listed` names the behaviours."""
    package, behaviours = cells.package, sum(not _AROUND_A_FIT.search(name) for name in listed)
    # In format 1, the records of a fit have no defined name to be found by.
    records = ["Data"] if own.version == 1 and "Fit" in cells.sheets else []
    # The Downtime sheet draws the frontier, and the Summary lists the inputs of a single behaviour.
    spare = ["Frontier", *["Behaviours"] * (behaviours <= 1)]
    unprinted = [title for title, role in own.roles.items() if role.workings or role.title in spare]
    hide_sheets(package, [*records, *unprinted])
    for title in (title for title, role in own.roles.items() if title not in unprinted):
        printed = parse_area(cells.scoped_names.get((title, PRINT_AREA.lower()), ""))
        if printed is None or printed.sheet != title:
            continue
        printed = printed._replace(bottom=min(printed.bottom, max(cells.extent(title)[0], printed.top) + 100))
        drawn = drawn_rows(package, cells.sheets[title])
        used = drawn | {row for row, values in enumerate(cells.values(printed), printed.top) if _shows(values)}
        lists = list(_lists(cells, title))
        empty = {row for area in lists for row in range(area.top, area.bottom + 1)} - used
        # A list may grow when a cost changes, so its end is left off the page but not hidden.
        last = min(max(used, default=printed.bottom), printed.bottom)
        if empty and last < printed.bottom:
            cells.define(PRINT_AREA, printed._replace(bottom=last).reference(), title)
        hide_lines(package, cells.sheets[title], {row for row in empty if row < last}, _empty_inputs(cells, title))


def _shows(values: list[Value]) -> bool:
    return any(value not in ("", None) for value in values)


def _lists(cells: Cells, title: str) -> Iterator[Area]:
    for name in cells.names:
        is_list = name.startswith("list_") or name in ("frontier", "behaviour_list", "pm_comparison")
        if is_list and (area := cells.find(name)) and area.sheet == title:
            yield area


def _empty_inputs(cells: Cells, title: str) -> set[int]:
    """The columns of the Behaviours sheet that no behaviour fills."""
    area = cells.find("behaviour_table")
    if area is None or area.sheet != title:
        return set()
    columns = zip(*cells.values(area)[1:], strict=True)
    return {column for column, values in enumerate(columns, area.left) if column > area.left and not _shows([*values])}
