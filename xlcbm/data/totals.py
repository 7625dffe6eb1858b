"""The rows at the foot or the head of a table that hold totals, whatever they are called."""

import math
from collections.abc import Sequence

import numpy as np

from xlcbm.data.column import Column, bare, is_not_given
from xlcbm.data.numbers import parse, parse_column, roughly
from xlcbm.data.source import Cell, is_blank

TOTAL_WORDS = frozenset(
    {"total", "totals", "subtotal", "grand total", "sum", "average", "mean"}
    | {"summe", "gesamt", "mittelwert", "totaal", "gemiddelde", "somme", "moyenne", "totale", "promedio", "итого"}
)
"""These mark a row anywhere. Only at an end can its numbers show it."""
_DEEPEST = 4
_FEWEST_BELOW = 6
"""A list that starts with its largest number is common, so a first row needs more evidence than a last."""
_ROUNDING = 5e-4


def first_total(columns: Sequence[Column]) -> int | None:
    """The index of a row near the end that sums those above it, and has no record below it."""
    size = columns[0].size
    numeric = [column for column in columns if column.is_numeric]
    for index in range(size - 1, max(2, size - _DEEPEST) - 1, -1):
        # A sum stands out, so most tables need no adding up.
        if any(_stands_out(column, index) for column in numeric) and _is_total(columns, numeric, index):
            later = (_summarises(column, index, after) for column in numeric for after in range(index + 1, size))
            if all(kind is not None for kind in later):
                return index
    return None


def below_a_total(columns: Sequence[Column]) -> list[Column] | None:
    """The columns without their first row, if it sums the others."""
    rest = columns[0].size - 1
    if rest < _FEWEST_BELOW or not any(column.is_numeric and _stands_out(column, 0) for column in columns):
        return None
    moved = [column.rotated() for column in columns]
    if _is_total(moved, [column for column in moved if column.is_numeric], rest):
        return [column.first(rest) for column in moved]
    return None


def _stands_out(column: Column, index: int) -> bool:
    value = roughly(bare(column[index], column.unit_in_cells))
    return value > 0 and (column.size < 50 or value >= float(np.nansum(column.rough)) / 3)


def _is_total(columns: Sequence[Column], numeric: Sequence[Column], index: int) -> bool:
    kinds = {column: _summarises(column, index, index) for column in numeric}
    summed = [column for column, kind in kinds.items() if kind == "sum"]
    if not summed:
        return False
    texts = [column for column in columns if column not in kinds and column.sample]
    # A record fills its row as the others do. Its count may then equal the sum of theirs by chance.
    gaps = any(is_blank(column[index]) and sum(map(is_blank, column.probe)) == 1 for column in columns)
    labelled = gaps or "label" in kinds.values()
    if None in kinds.values():
        return labelled and index >= 8 and any(len(set(column.sample)) > index / 2 for column in summed)
    worded = "label" in kinds.values() or any(_is_label(column, index) for column in texts)
    terms = max(int(np.count_nonzero(np.nan_to_num(column.rough))) for column in summed) - 1
    return terms >= (2 if worded else 3 if gaps else 4)


def _is_label(column: Column, index: int) -> bool:
    """A word that its column has nowhere else, unlike P-7 among P-1 to P-6."""
    cell = column[index]
    if not isinstance(cell, str) or len(cell.strip()) < 2 or any(map(str.isdigit, cell)):
        return False
    cells, codes = column.coded
    return int((codes == cells.index(cell)).sum()) == 1


def _summarises(column: Column, rows: int, index: int) -> str | None:
    """What the cell at `index` is to the first `rows` of its column; None if it is just another number."""
    cell: Cell = bare(column[index], column.unit_in_cells)
    if math.isnan(roughly(cell)):
        return "blank" if is_not_given(cell) else "label"
    cells = [bare(above, column.unit_in_cells) for above in column.unpacked()[:rows]]
    for mark in ".,":
        values = parse_column(cells, mark)
        values = values[~np.isnan(values)]
        if len(values) > 1:
            kinds = {"sum": values.sum(), "mean": values.mean(), "count": len(values)}
            if index > rows:
                kinds |= {"median": np.median(values), "least": values.min(), "most": values.max()}
            for kind, expected in kinds.items():
                if math.isclose(parse(cell, mark), expected, rel_tol=_ROUNDING) and (kind != "sum" or expected):
                    return kind
    return None
