"""The cells within the XML of one row, which is given from its number on: 12" ht="30"><c r="A12">...</row>."""

import re
from collections.abc import Sequence
from functools import lru_cache

from xlcbm.xlsx.areas import column_letters, column_number
from xlcbm.xlsx.spelling import escaped

_REST = r"([^>/]*+(?:/(?!>)[^>/]*+)*+)(/>|>[^<]*+(?:<(?!/c>)[^<]*+)*+</c>)"
CELL = re.compile(r'<c r="([A-Z]+)[^"]*"' + _REST)
"""A cell's column, its attributes after the address, and its content."""
FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*+)</f>)")
_PIECES = re.compile('(<c r="[^"]*")' + _REST)
_VALUES = re.compile("<v>([^<]*)</v>")
_KIND = re.compile(r' (?:t|vm)="[^"]*"')


@lru_cache(maxsize=4096)
def kind_of(attributes: str) -> str:
    """The type of a cell's stored value; "" for a number."""
    kind = attributes.partition(' t="')[2].partition('"')[0]
    return "" if kind == "n" else kind


@lru_cache(maxsize=4096)
def with_kind(attributes: str, kind: str) -> str:
    """Any rich value (vm) goes with the old result."""
    return _KIND.sub("", attributes) + (f' t="{kind}"' if kind else "")


def filled(row: str, columns: Sequence[int], kinds: Sequence[str], texts: Sequence[str]) -> str:
    """With new stored values in these columns, whose formats and formulas stay. A missing cell is added."""
    # Each cell takes four places: its three pieces, and what stands between it and the next.
    number, pieces = row[: row.find('"')], _PIECES.split(row)
    places = dict(zip(pieces[1::4], range(3, len(pieces), 4), strict=True))
    starts = [f'<c r="{column_letters(column)}{number}"' for column in columns]
    if absent := [start for start in starts if start not in places]:
        return filled(with_cells(row, [f"{start}/>" for start in absent]), columns, kinds, texts)
    for at, kind, text in zip(map(places.__getitem__, starts), kinds, texts, strict=True):
        formula = FORMULA.search(pieces[at])
        pieces[at - 1], pieces[at] = (
            with_kind(pieces[at - 1], kind),
            f">{formula[0] if formula else ''}<v>{text}</v></c>",
        )
    return "".join(pieces)


def filled_alike(row: str, columns: tuple[int, ...], kinds: tuple[str, ...], texts: tuple[str, ...]) -> str:
    """The same for one of many rows that differ only in their number and their values, and so share the work."""
    if "{" in row or "}" in row:
        return filled(row, columns, kinds, texts)
    number, pieces = row[: row.find('"')], _VALUES.split(row)
    outline = "\0".join(pieces[::2]).replace(f'{number}"', '{0}"')
    return _template(outline, len(pieces) // 2, columns, kinds).format(number, *texts, *pieces[1::2])


@lru_cache(maxsize=256)
def _template(outline: str, values: int, columns: tuple[int, ...], kinds: tuple[str, ...]) -> str:
    fields = [f"{{{place}}}" for place in range(1, 1 + len(columns) + values)]
    first, *rest = outline.split("\0")
    row = first + "".join(f"<v>{field}</v>{piece}" for field, piece in zip(fields[len(columns) :], rest, strict=True))
    return filled(row, columns, kinds, fields[: len(columns)])


def emptied(row: str, left: int, right: int) -> str:
    """Without the stored values of these columns."""

    def empty(cell: re.Match[str]) -> str:
        if not left <= column_number(cell[1]) <= right:
            return cell[0]
        formula = FORMULA.search(cell[3])
        start = row[cell.start() : cell.start(2)] + with_kind(cell[2], "")
        return f"{start}>{formula[0]}</c>" if formula else f"{start}/>"

    return CELL.sub(empty, row)


def constant(place: str, value: float | str | None, look: int) -> str:
    """A whole cell, with the format of that number."""
    start = f'<c r="{place}" s="{look}"'
    if value is None or value == "":
        return f"{start}/>"
    if isinstance(value, str):
        return f'{start} t="inlineStr"><is><t xml:space="preserve">{escaped(value)}</t></is></c>'
    return f'{start} t="b"><v>{value:d}</v></c>' if isinstance(value, bool) else f"{start}><v>{float(value)!r}</v></c>"


def with_cells(row: str, new: list[str]) -> str:
    """With these whole cells, in place of any that stood there."""
    opening, _, rest = row.partition(">")
    # Spans are a hint, which the new cells may make wrong.
    opening = re.sub(r' spans="[^"]*"', "", opening.removesuffix("/"))
    cells = {cell[1]: cell[0] for cell in CELL.finditer("".join([rest, *new]))}
    others = CELL.sub("", rest).replace("</row>", "")
    return f"{opening}>{''.join(cells[letters] for letters in sorted(cells, key=column_number))}{others}</row>"
