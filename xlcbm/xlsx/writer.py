"""XlsxWriter, with a short way for the 80,000 formulas and numbers of a calculator.

Such a cell is kept as the end of its XML, from the quote after its address. A test compares the two ways.
"""

import html
from collections.abc import Sequence
from functools import cache
from typing import Any

from xlsxwriter.utility import quote_sheetname
from xlsxwriter.workbook import Workbook
from xlsxwriter.worksheet import Worksheet

from xlcbm.xlsx.areas import LAST_COLUMN, LAST_ROW, address, column_letters
from xlcbm.xlsx.spelling import escaped


class QuickSheet(Worksheet):  # type: ignore[misc]
    def put_formula(self, corners: tuple[int, int, int, int], text: str, look: Any) -> None:
        """A formula with no result yet, and no '='. Braces around it make it an array formula."""
        top, left, bottom, right = corners
        start = self._claim(corners, look)
        text = html.escape(text, quote=False)
        if text[0] != "{":
            self.table[top][left] = f"{start}><f>{text}</f><v></v></c>"
            return
        area = address(top, left)
        if (top, left) != (bottom, right):
            area += f":{address(bottom, right)}"
            padding = f"{start}><v>0</v></c>"
            for column in range(left, right + 1):
                for row in range(top, bottom + 1):
                    self.table[row][column] = padding
        self.table[top][left] = f'{start}><f t="array" ref="{area}">{text[1:-1]}</f><v></v></c>'

    def put_result(self, row: int, column: int, text: str, result: float | str | bool, look: Any) -> None:
        """As `put_formula` for one cell, with its stored result."""
        start, text = self._claim((row, column, row, column), look), html.escape(text, quote=False)
        formula = f'<f t="array" ref="{address(row, column)}">{text[1:-1]}' if text[0] == "{" else f"<f>{text}"
        if isinstance(result, str):
            kind, value = ' t="str"', escaped(result)
        else:
            kind, value = ' t="b"' * isinstance(result, bool), f"{result + 0:.16G}"
        self.table[row][column] = f"{start}{kind}>{formula}</f><v>{value}</v></c>"

    def put_numbers(self, top: int, column: int, numbers: Sequence[float], look: Any) -> None:
        start = self._claim((top, column, top + len(numbers) - 1, column), look)
        ends = {number: f"{start}><v>{number:.16G}</v></c>" for number in set(numbers)}
        for row, number in enumerate(numbers, top):
            self.table[row][column] = ends[number]

    def _claim(self, corners: tuple[int, int, int, int], look: Any) -> str:
        """Takes the cells into the sheet's extent, and returns how each of them starts."""
        top, left, bottom, right = corners
        if not (0 <= top <= bottom <= LAST_ROW and 0 <= left <= right <= LAST_COLUMN):
            raise ValueError(f"{corners} are no corners of a sheet's cells")
        self._check_dimensions(top, left)
        if top != bottom or left != right:
            self._check_dimensions(bottom, right)
        return f'" s="{look.xf_index or look._get_xf_index()}"'

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Formulas are written for Excel 2016, and as a file spells them, so none needs a prefix added."""
        return (formula[1:-1] if formula[0] == "{" and formula[-1] == "}" else formula).removeprefix("=")

    def _write_rows(self) -> None:
        """Each row's own cells, where XlsxWriter tries every column; and no spans, which are an optional hint."""
        write = self.fh.write
        starts = [f'<c r="{column_letters(column)}' for column in range(self.dim_colmax + 1)]
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            cells, number = self.table.pop(row, None), str(row + 1)
            if not cells:
                if row in self.row_info or row in self.comments:
                    self._write_empty_row(row, None, self.row_info.get(row))
                continue
            if row in self.row_info or self.default_row_height != self.original_row_height:
                self._write_row(row, None, self.row_info.get(row))
            else:
                write(f'<row r="{number}">')
            for column in sorted(cells):
                cell = cells[column]
                if end := cell if type(cell) is str else _end(cell):
                    write(f"{starts[column]}{number}{end}")
                else:
                    self._write_cell(row, column, cell)
            write("</row>")


def _end(cell: Any) -> str:
    """For the plainest of XlsxWriter's own cells; "" for the others."""
    kind, look = type(cell).__name__, cell.format
    if not look or kind not in ("Number", "Blank", "String"):
        return ""
    if kind == "String":
        content = f' t="s"><v>{cell.string}</v></c>'
    else:
        content = "/>" if kind == "Blank" else f"><v>{cell.number + 0:.16G}</v></c>"
    return f'" s="{look.xf_index or look._get_xf_index()}"{content}'


class QuickBook(Workbook):  # type: ignore[misc]
    """With `parts` set to a dictionary, closing fills that, for a caller who goes on to store the results.

    It then packs no file, and gives the charts no copy of their data.
    """

    parts: dict[str, bytes] | None = None
    worksheet_class = QuickSheet
    quoted = staticmethod(cache(quote_sheetname))
    """A sheet's name as a formula spells it."""

    def _add_chart_data(self) -> None:
        for chart in self.charts if self.parts is not None else ():
            chart.formula_data[:] = [data or [] for data in chart.formula_data]
        super()._add_chart_data()

    def _get_packager(self) -> Any:
        packager, parts = super()._get_packager(), self.parts
        create = packager._create_package

        def keep() -> list[Any]:
            assert parts is not None
            for stream, name, is_binary in create():
                parts[name] = stream.getvalue() if is_binary else stream.getvalue().encode()
            return []

        if parts is not None:
            packager._create_package = keep
        return packager
