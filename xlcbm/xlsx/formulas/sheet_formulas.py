"""The formulas of one sheet, found by the cells that they fill."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from xlcbm.xlsx.areas import position
from xlcbm.xlsx.cells import Area, Cells
from xlcbm.xlsx.formulas.values import Data


@dataclass(slots=True, eq=False)
class Formula:
    area: Area
    text: str
    kind: str = ""
    """As in the file: "", "shared", "array" or "dataTable"; or "dynamic" for an array that spills."""
    moved: tuple[int, int] = (0, 0)
    """How far it stands from the cell that its text was written for."""
    begun: bool = False
    done: bool = False
    fresh: bool = False
    """It was calculated, and `result` holds. Otherwise it counts as its stored result."""
    result: Data = None
    queued: bool = False
    """It waits for the library, with others like it."""
    lost: bool = False
    """Its stored result is old, and there is no new one."""

    @property
    def is_array(self) -> bool:
        return self.kind in ("array", "dynamic")


class SheetFormulas:
    def __init__(self, cells: Cells, title: str, *, ignored: bool = False) -> None:
        self.all: list[Formula] = []
        raw = [] if ignored or cells.is_replaced(title) else cells.sheet(title).formulas()
        shared = {one.attributes["si"]: one for one in raw if one.text and "si" in one.attributes}
        for place, text, attributes, dynamic in raw:
            row, column = position(place)
            formula = Formula(Area(title, row, column, row, column), text, attributes.get("t", ""))
            if formula.kind in ("array", "dataTable"):
                bottom, right = position(attributes.get("ref", place).rpartition(":")[2])
                formula.area = Area(title, row, column, max(row, bottom), max(column, right))
                formula.kind = "dynamic" if dynamic else formula.kind
            elif not text and attributes.get("si") in shared:
                source = shared[attributes["si"]]
                top, left = position(source.place)
                formula.text, formula.moved = source.text, (row - top, column - left)
            elif not text:
                continue  # Excel marks the cells of some spills with an empty formula.
            self.all.append(formula)

        # Formulas do not overlap, so within a column both their first and their last rows ascend.
        self._columns: dict[int, list[Formula]] = {}
        for formula in self.all:
            for column in range(formula.area.left, formula.area.right + 1):
                self._columns.setdefault(column, []).append(formula)
        self._tops = {key: [one.area.top for one in some] for key, some in self._columns.items()}
        self._bottoms = {key: [one.area.bottom for one in some] for key, some in self._columns.items()}

    def within(self, area: Area) -> list[Formula]:
        """Those that fill any cell of the area."""
        if area.left != area.right:
            columns = (area._replace(left=one, right=one) for one in self._columns if area.left <= one <= area.right)
            return list(dict.fromkeys(formula for column in columns for formula in self.within(column)))
        if area.left not in self._columns:
            return []
        first, last = bisect_left(self._bottoms[area.left], area.top), bisect_right(self._tops[area.left], area.bottom)
        return self._columns[area.left][first:last]
