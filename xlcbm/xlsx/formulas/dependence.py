"""Which formulas depend on certain cells, directly or through others. Nothing is calculated for it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from xlcbm.xlsx.areas import Area, whole_sheet
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.formulas.operands import Operands
from xlcbm.xlsx.formulas.sheet_formulas import Formula

_ROAMING = re.compile(r"(?i)(OFFSET|INDIRECT)\(")
_MOST_TEXTS = 1000


def dependants(formulas: Iterable[Formula], sources: Iterable[Area], cells: Cells, operands: Operands) -> set[Formula]:
    """Those of `formulas` whose result may change with a cell of `sources`."""
    readers, waiting, found = _Readers(), list(sources), set[Formula]()
    for formula in formulas:
        readers.add(formula, areas_read(formula, cells, operands))
    while waiting:
        reached = set(readers.take(waiting.pop())) - found
        found |= reached
        waiting += [formula.area for formula in reached]
    return found


def areas_read(formula: Formula, cells: Cells, operands: Operands) -> list[Area]:
    """All that it may read. Where its text does not tell which cells, their whole sheet."""
    area = formula.area
    if formula.kind == "dataTable":
        # Its formulas stand in the row above it or the column before it.
        return [area._replace(top=max(area.top - 1, 0), left=max(area.left - 1, 0))]
    areas, text = operands.reach(formula.text, area, formula.moved)
    roaming = {name.upper() for name in _ROAMING.findall(text)}
    sheets = {one.sheet for one in areas} if "OFFSET" in roaming else set()
    if "INDIRECT" in roaming:
        sheets |= {area.sheet, *_sheets_mentioned(text, areas, cells, operands)}
    return [*areas, *map(whole_sheet, sheets)]


def _sheets_mentioned(text: str, areas: list[Area], cells: Cells, operands: Operands) -> set[str]:
    """By their title or by a name of theirs, in the formula's texts or in those of the cells that it reads."""
    texts = re.findall('"([^"]*)"', text)
    small = (area for area in areas if area.shape[0] * area.shape[1] <= _MOST_TEXTS)
    texts += [value for area in small for value in cells.flat(area) if isinstance(value, str)]
    words = " ".join([*texts, "".join(texts)]).lower()
    names = [name for name in set(re.findall(r"[\w.]+", words)) if name in cells.names or name in operands.tables]
    named = (area for name in names for area in operands.reach(name, whole_sheet(next(iter(cells.sheets))), (0, 0))[0])
    return {title for title in cells.sheets if title.lower() in words} | {area.sheet for area in named}


class _Readers:
    """Formulas by the areas that they read.

    Each area is filed in a grid whose tiles are about its own size, so a search meets few areas that it does not touch.
    """

    def __init__(self) -> None:
        self._formulas: dict[Area, list[Formula]] = {}
        self._grids: dict[str, set[tuple[int, int]]] = defaultdict(set)
        self._tiles: dict[object, set[Area]] = defaultdict(set)

    def add(self, formula: Formula, areas: Iterable[Area]) -> None:
        for area in areas:
            if area not in self._formulas:
                grid = (area.bottom - area.top).bit_length(), (area.right - area.left).bit_length()
                self._grids[area.sheet].add(grid)
                for tile in _tiles(area, grid):
                    self._tiles[tile].add(area)
            self._formulas.setdefault(area, []).append(formula)

    def take(self, changed: Area) -> Iterator[Formula]:
        """Those that read any of these cells. An area gives its formulas only once."""
        tiles: Iterable[object] = list(self._tiles) if math.prod(changed.shape) > len(self._tiles) else []
        for tile in tiles or (tile for grid in self._grids[changed.sheet] for tile in _tiles(changed, grid)):
            for area in [area for area in self._tiles.get(tile, ()) if area.overlap(changed)]:
                self._tiles[tile].remove(area)
                yield from self._formulas.pop(area, ())


def _tiles(area: Area, grid: tuple[int, int]) -> Iterable[object]:
    """`grid` gives the height and width of a tile, as powers of two."""
    down, across = grid
    rows = range(area.top >> down, (area.bottom >> down) + 1)
    return product([area.sheet], [grid], rows, range(area.left >> across, (area.right >> across) + 1))
