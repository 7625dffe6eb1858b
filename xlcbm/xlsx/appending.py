"""Adding rows to a list on a sheet, as a user would who pastes values under it."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from xlcbm.errors import FileError
from xlcbm.xlsx.areas import LAST_ROW, Area, address, parse_area
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import MAIN
from xlcbm.xlsx.styles import Styles

Entry = float | str | bool | date | None


def append_rows(cells: Cells, sheet: str, top: int, left: int, rows: Sequence[Sequence[Entry]]) -> None:
    """Write from the cell (`top`, `left`), counted from 0, with the formats of the row above. None leaves a cell alone.

    A Table or a filter that ends at that row grows.
    """
    if not rows:
        return
    area = Area(sheet, top, left, top + len(rows) - 1, left + max(map(len, rows)) - 1)
    if area.bottom > LAST_ROW:
        raise FileError(f"In {cells.label}, the sheet {sheet!r} has no room for {len(rows):,} more rows.")
    xml, above = cells.sheet(sheet), max(top - 1, 0)
    looks = _showing_dates(cells, xml.formats(area._replace(top=above, bottom=above)), rows)
    day_zero = datetime(1904, 1, 1) if cells.package.counts_from_1904 else datetime(1899, 12, 30)
    for number, row in enumerate(rows, top):
        xml.set_row(number, left, [_days(one, day_zero) if isinstance(one, date) else one for one in row], looks)
    cells.save()
    _grow(cells, area)


def _days(moment: date, day_zero: datetime) -> float:
    moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return (moment.replace(tzinfo=None) - day_zero) / timedelta(days=1)


def _showing_dates(cells: Cells, looks: list[int], rows: Sequence[Sequence[Entry]]) -> list[int]:
    """Only its format makes a number a date."""
    dated = {column for row in rows for column, entry in enumerate(row) if isinstance(entry, date)}
    if not dated:
        return looks
    styles = Styles(cells.package)
    for column in dated:
        if styles.shows(looks[column]) == "number":
            looks[column] = styles.with_number_format(looks[column], "yyyy-mm-dd")
    styles.save()
    return looks


def _grow(cells: Cells, added: Area) -> None:
    def grown(reference: str) -> str:
        old = parse_area(f"sheet!{reference}")
        if old is None or not added.top - 1 <= old.bottom < added.bottom:
            return reference
        if old.left > added.right or old.right < added.left:
            return reference
        return f"{address(old.top, old.left)}:{address(added.bottom, old.right)}"

    package, part = cells.package, cells.sheets[added.sheet]
    for table in package.related(part, "table"):
        root = package.xml(table)
        for element in root.iter(f"{MAIN}table", f"{MAIN}autoFilter"):
            element.set("ref", grown(element.get("ref", "")))
        package.set_xml(table, root)
    cells.sheet(added.sheet).edit_frame(
        lambda frame: re.sub(r'(<(?:autoFilter|dimension) ref=")([^"]*)', lambda one: one[1] + grown(one[2]), frame)
    )
    cells.save()
