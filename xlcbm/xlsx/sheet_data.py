"""Replacing all the values of one sheet, quickly enough for a million cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from xlcbm.xlsx.areas import address, column_letters, position
from xlcbm.xlsx.package import MAIN, Package
from xlcbm.xlsx.spelling import escaped

Column = Sequence[float | str | None]

_OPENING = re.compile(rb"<(\w+:)?sheetData\b[^>]*>")
_DIMENSION = re.compile(rb'(<(?:\w+:)?dimension ref=")[^"]*')
_FIRST_FORMULA = re.compile(r'<c r="A1"([^>]*)>\s*<f\b([^>]*)>([^<]*)</f>')


def replace_values(
    package: Package, part: str, columns: Sequence[Column], digits: int = 17, spill_width: int = 0
) -> bool:
    """Make `columns` the sheet's only cells, from A1.

    A formula in A1 stays: the first `spill_width` columns are then the stored result of its spill.
    Returns whether there is one.
    """
    old = package.part(part)
    opening = _OPENING.search(old)
    if opening is None:
        raise package.damaged(f"its part {part} holds no cells")
    closing = b"</" + (opening[1] or b"") + b"sheetData>"
    end = opening.end() if opening[0].endswith(b"/>") else old.rfind(closing) + len(closing)
    if end < opening.end():
        raise package.damaged(f"its part {part} is cut short")

    rows = list(_rows(columns, digits))
    spill = _FIRST_FORMULA.search(old[opening.end() : opening.end() + 4000].decode(errors="ignore"))
    if spill:
        marks = re.sub(r'\s(t|vm)="[^"]*"', "", spill[1])
        formula = f'<f t="array" ref="{_spilled(spill[2], columns[:spill_width])}">{spill[3]}</f>'
        rows[0] = rows[0].replace(b"><v>", f"{marks}>{formula}<v>".encode(), 1)

    namespace = f' xmlns="{MAIN[1:-1]}"' if opening[1] else ""
    extent = f"A1:{address(len(rows) - 1, len(columns) - 1)}".encode()
    head = _DIMENSION.sub(lambda match: match[1] + extent, old[: opening.start()])
    package.parts[part] = b"".join([head, f"<sheetData{namespace}>".encode(), *rows, b"</sheetData>", old[end:]])
    return bool(spill)


def _spilled(attributes: str, columns: Sequence[Column]) -> str:
    """Excel saves a spill that failed as one cell. Values outside its area would be constants, and block it."""
    last = re.search(r'ref="A1:(\w+)"', attributes)
    bottom, right = position(last[1]) if last else (0, 0)
    return f"A1:{address(max([bottom, *(len(column) - 1 for column in columns)]), max(right, len(columns) - 1))}"


def _rows(columns: Sequence[Column], digits: int) -> Iterator[bytes]:
    """Rows whose cells are of the same types share one pattern, which is filled in a single step."""
    patterns: dict[tuple[type, ...], str] = {}
    for number, values in enumerate(zip_longest(*columns), 1):
        types = tuple(map(type, values))
        if types not in patterns:
            cells = (_pattern(column_letters(index), value, digits) for index, value in enumerate(values))
            patterns[types] = f'<row r="#">{"".join(cells)}</row>'
        if str in types:
            values = tuple(escaped(value) if isinstance(value, str) else value for value in values)
        yield (patterns[types].replace("#", str(number)) % values).encode()


def _pattern(letters: str, value: float | str | None, digits: int) -> str:
    if value is None:
        return "%.0s"
    return f'<c r="{letters}#"' + (' t="str"><v>%s</v></c>' if isinstance(value, str) else f"><v>%.{digits}g</v></c>")
