"""A worksheet's XML, cut at each row. A tree of 70,000 cells would take longer to build than to calculate."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from xlcbm.xlsx.areas import Area, address, column_letters, column_number
from xlcbm.xlsx.package import Element, Package
from xlcbm.xlsx.row_xml import CELL, FORMULA, constant, emptied, filled, filled_alike, kind_of, with_cells, with_kind
from xlcbm.xlsx.spelling import escaped, has_single_quotes, unescaped, usual_spelling

_ROW = '<row r="'
_OPENING = re.compile(r"<sheetData\b[^>]*?(/?)>")
_UNUSUAL = re.compile(r'<(?:!|c(?! r="[A-Z])[\s/>]|row(?! r="))')
_START = re.compile('<c r="([A-Z]+)')
_WITH_FORMULA = re.compile(r'<c r="(\w+)"([^>]*)>\s*' + FORMULA.pattern)
_VALUE = re.compile(r"<v\b[^>/]*(?:/>|>([^<]*))")
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_LONG_ROW = 1000
"""Characters. A longer row is indexed, where a shorter one is searched for each cell."""

Stored = tuple[str, str] | None
"""The type of a cell's stored value ("" for a number) and its text; None if it has none."""


class Strip(NamedTuple):
    """New values down a column: their types ("" for a number) and their escaped texts."""

    top: int
    column: int
    kinds: Sequence[str]
    texts: Sequence[str]


class RawFormula(NamedTuple):
    place: str
    text: str
    attributes: dict[str, str]
    dynamic: bool
    """It spills as far as its result reaches."""


class SheetXml:
    """Reads and changes single cells, and leaves every other character as it is."""

    def __init__(self, package: Package, part: str) -> None:
        self._package, self._part = package, part
        self.changed = False
        self._starts: dict[int, dict[str, int]] = {}
        """For each long row that was read, where each column's cell starts in it."""
        self._formulas: list[RawFormula] | None = None
        try:
            usual = self._cut(package.part(part).decode())
        except UnicodeDecodeError:
            usual = False
        if not usual:
            self._rewrite(package.xml(part))

    def _cut(self, text: str) -> bool:
        """False if the XML is not spelt as spreadsheets spell it."""
        opening = _OPENING.search(text)
        if not opening or not text[-1000:].rstrip().endswith("</worksheet>"):
            return False
        if opening[1]:
            return self._cut(text.replace(opening[0], "<sheetData></sheetData>", 1))
        end = text.rfind("</sheetData>")
        cells = text[:end]
        if end < 0 or _UNUSUAL.search(cells, opening.end()) or has_single_quotes(cells, opening.end()):
            return False
        self._head, *rows = cells.split(_ROW)
        self._tail = text[end:]
        try:
            self._rows = {int(row[: row.find('"')]) - 1: row for row in rows}
        except ValueError:
            return False
        return len(self._rows) == len(rows)

    def _rewrite(self, root: Element) -> None:
        if not self._cut(usual_spelling(root)):
            raise self._package.damaged(f"its part {self._part} is not a worksheet")

    def to_bytes(self) -> bytes:
        rows = [self._rows[number].encode() for number in sorted(self._rows)]
        return _ROW.encode().join([self._head.encode(), *rows]) + self._tail.encode()

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The last row and the last column that hold a cell."""
        lasts = ((number, CELL.match(row, row.rfind("<c "))) for number, row in self._rows.items() if "<c " in row)
        rows, columns = zip((0, 0), *((number, column_number(cell[1])) for number, cell in lasts if cell), strict=True)
        return max(rows), max(columns)

    def numbers(self, area: Area) -> list[float] | None:
        """The values of a column, if each is a plain number: a long one is read at one go."""
        if area.left != area.right or area.top == area.bottom:
            return None
        rows = [self._rows.get(row, "") for row in range(area.top, area.bottom + 1)]
        if sum(map(len, rows)) > _LONG_ROW * len(rows):
            return None
        plain = rf'<c r="{column_letters(area.left)}\d+"(?: s="\d+")?(?: t="n")?><v>(-?[\d.]+(?:[eE][+-]?\d+)?)<'
        found = re.findall(plain, "".join(rows))
        return list(map(float, found)) if len(found) == area.shape[0] else None

    def stored(self, area: Area) -> Iterator[Stored]:
        """For each cell, row after row."""
        return map(_stored, self._cells(area))

    def has_formula(self, area: Area) -> bool:
        return any(cell and "<f" in cell[3] for cell in self._cells(area))

    def _cells(self, area: Area) -> Iterator[re.Match[str] | None]:
        columns = [column_letters(column) for column in range(area.left, area.right + 1)]
        for number in range(area.top, area.bottom + 1):
            row = self._rows.get(number, "")
            if len(row) > _LONG_ROW and number not in self._starts:
                self._starts[number] = {cell[1]: cell.start() for cell in _START.finditer(row)}
            known = self._starts.get(number)
            for letters in columns:
                start = row.find(f'<c r="{letters}{number + 1}"') if known is None else known.get(letters, -1)
                cell = CELL.match(row, start) if start >= 0 else None
                if start >= 0 and not cell:
                    raise self._package.damaged(f"its part {self._part} is not valid XML")
                yield cell

    def formulas(self) -> list[RawFormula]:
        if self._formulas is None:
            found = _WITH_FORMULA.findall("".join([row for row in self._rows.values() if "<f" in row]))
            self._formulas = [
                RawFormula(place, unescaped(text), dict(_ATTRIBUTE.findall(own)) if own else {}, ' cm="' in of_cell)
                for place, of_cell, own, text in found
            ]
        return self._formulas

    def set_formula(self, area: Area, text: str) -> None:
        """Change the text of the formula in the area's first cell."""
        cell = self._first(area)
        self._put(area.top, cell, FORMULA.sub(lambda old: f"<f{old[1]}>{escaped(text)}</f>", cell[0], 1))

    def add_formula(self, area: Area, text: str, like: Area) -> None:
        """Put a formula into a cell, with the format of the cell `like`."""
        self._replace(area, like, "", f"<f>{escaped(text)}</f>")

    def set_text(self, area: Area, text: str) -> None:
        """Put text into the area's first cell, in place of all that it held."""
        self._replace(area, area, "inlineStr", f"<is><t>{escaped(text)}</t></is>")

    def forget(self, area: Area) -> None:
        """Take the stored values out of these cells. Their formulas and formats stay."""
        for number in filter(self._rows.__contains__, range(area.top, area.bottom + 1)):
            self._rows[number] = emptied(self._rows[number], area.left, area.right)
        self.changed, self._starts = True, {}

    def formats(self, area: Area) -> list[int]:
        """The number of each cell's format, row after row."""
        return [int(dict(_ATTRIBUTE.findall(cell[2])).get("s", 0)) if cell else 0 for cell in self._cells(area)]

    def set_format(self, area: Area, number: int) -> None:
        """Of the area's first cell, whose content stays."""
        cell, start = next(self._cells(area)), f'<c r="{address(area.top, area.left)}" s="{number}"'
        self._set_cells(area.top, [start + (re.sub(r' s="\d+"', "", cell[2]) + cell[3] if cell else "/>")])

    def set_row(self, row: int, left: int, values: Sequence[float | str | None], formats: Sequence[int]) -> None:
        """Put constants side by side, in place of all that their cells held. None leaves a cell alone."""
        given = [one for one in enumerate(zip(values, formats, strict=False), left) if one[1][0] is not None]
        self._set_cells(row, [constant(address(row, column), value, look) for column, (value, look) in given])

    def _set_cells(self, row: int, new: list[str]) -> None:
        self._rows[row] = with_cells(self._rows.get(row) or f'{row + 1}"/>', new)
        self.changed, self._formulas, self._starts = True, None, {}
        vars(self).pop("extent", None)

    def edit_frame(self, edit: Callable[[str], str]) -> None:
        """Change what stands before and after the cells."""
        self._head, self._tail, self.changed = edit(self._head), edit(self._tail), True

    def _replace(self, area: Area, like: Area, kind: str, content: str) -> None:
        self.store([Strip(area.top, area.left, [""], [""])])
        start = f'<c r="{address(area.top, area.left)}"{with_kind(self._first(like)[2], kind)}>'
        self._put(area.top, self._first(area), f"{start}{content}</c>")

    def _first(self, area: Area) -> re.Match[str]:
        cell = next(self._cells(area))
        assert cell
        return cell

    def _put(self, row: int, old: re.Match[str], new: str) -> None:
        if new != old[0]:
            self._rows[row] = old.string[: old.start()] + new + old.string[old.end() :]
            self.changed, self._formulas, self._starts = True, None, {}

    def store(self, strips: Iterable[Strip]) -> None:
        """Set the stored values of cells."""
        rows, self._starts = self._rows, {}
        for first, stop, crossing in _bands(list(strips)):
            columns, fill = tuple([strip.column for strip in crossing]), filled_alike if stop - first > 1 else filled
            kinds = zip(*[strip.kinds[first - strip.top : stop - strip.top] for strip in crossing], strict=True)
            texts = zip(*[strip.texts[first - strip.top : stop - strip.top] for strip in crossing], strict=True)
            for number, of_row, in_row in zip(range(first, stop), kinds, texts, strict=True):
                rows[number] = fill(rows.get(number) or f'{number + 1}"/>', columns, of_row, in_row)
        self.changed = True


def _bands(strips: list[Strip]) -> Iterator[tuple[int, int, list[Strip]]]:
    """Runs of rows that the same strips cross: the first, the one after the last, and those strips."""
    edges = sorted({edge for strip in strips for edge in (strip.top, strip.top + len(strip.texts))})
    crossing: list[list[Strip]] = [[] for _ in edges[1:]]
    for strip in strips:
        for band in crossing[bisect_left(edges, strip.top) : bisect_left(edges, strip.top + len(strip.texts))]:
            band.append(strip)
    return ((first, stop, band) for (first, stop), band in zip(pairwise(edges), crossing, strict=True) if band)


def _stored(cell: re.Match[str] | None) -> Stored:
    if cell is None:
        return None
    if (kind := kind_of(cell[2])) == "inlineStr":
        runs = re.findall(r"<t\b[^>/]*>([^<]*)", re.sub(r"<rPh\b.*?</rPh>", "", cell[3]))
        return kind, unescaped("".join(runs))
    value = _VALUE.search(cell[3])
    return (kind, unescaped(value[1] or "")) if value and (value[1] or kind == "str") else None


def formula_texts(xml: bytes) -> str:
    """The different formulas of a sheet, a line each and still escaped; much quicker than parsing it."""
    texts = set(re.findall(rb"<(?:\w+:)?f\b[^>]*>([^<]*)", xml)) if b"f>" in xml else set()
    return b"\n".join(texts).decode(errors="ignore")
