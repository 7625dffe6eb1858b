"""What Python may ask of the open document while a command works. An area is [sheet, top, left, bottom, right]."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from .cells import date_areas, look, values, with_dates
from .dialogs import Dialogs, path_of
from .functions import late
from .office import StatusBar, beyond_undo, options

_FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xlsm": "Calc MS Excel 2007 VBA XML"}


class Document(Dialogs):
    def __init__(self, document: Any) -> None:
        super().__init__(document)
        self._bar, self._automatic = StatusBar(document), document.isAutomaticCalculationEnabled()
        self._written = False
        self.vacated: Any = None
        """Once the document is closed, the window that it stood in."""

    def end(self) -> None:
        """Also after a Python that died halfway."""
        self._bar.end()
        self.pause(False)

    def _cells(self, area: list[Any]) -> Any:
        sheet, top, left, bottom, right = area
        return self._document.Sheets.getByName(sheet).getCellRangeByPosition(left, top, right, bottom)

    def _area(self, cells: Any) -> list[Any]:
        return [
            self._document.Sheets[cells.Sheet].Name,
            cells.StartRow,
            cells.StartColumn,
            cells.EndRow,
            cells.EndColumn,
        ]

    def progress(self, step: str, done: int, total: int) -> None:
        self._bar.show(step, done / max(total, 1))

    def location(self) -> str:
        return path_of(self._document.URL)

    def close(self) -> None:
        """An empty workbook holds its place, since LibreOffice ends with its last window."""
        self.end()
        frame = self._document.CurrentController.Frame
        self._document.setModified(False)
        frame.loadComponentFromURL("private:factory/scalc", "_self", 0, ())
        self.vacated = frame

    def snapshot(self) -> str:
        document = self._document
        ending = Path(self.location()).suffix.lower()
        saved = document.URL.startswith("file:") and ending in _FILTERS
        ending = ending if saved else ".xlsx"
        handle, path = tempfile.mkstemp(ending, "xlcbm-snapshot-")
        os.close(handle)
        try:
            if saved and not document.isModified():
                # The file itself has its charts as they were made.
                shutil.copyfile(self.location(), path)
            else:
                document.storeToURL(Path(path).as_uri(), options(FilterName=_FILTERS[ending]))
        except Exception:
            Path(path).unlink()
            raise
        return path

    def sheets(self) -> dict[str, bool]:
        return {sheet.Name: sheet.IsVisible for sheet in self._document.Sheets}

    def selection(self) -> list[list[Any]]:
        selected = self._document.CurrentSelection
        if hasattr(selected, "RangeAddresses"):
            return [self._area(one) for one in selected.RangeAddresses]
        if hasattr(selected, "RangeAddress"):
            return [self._area(selected.RangeAddress)]
        return [[self._document.CurrentController.ActiveSheet.Name, 0, 0, 0, 0]]

    def names(self) -> list[str]:
        return [name.lower() for name in self._document.NamedRanges.ElementNames]

    def area(self, name: str) -> list[Any] | None:
        names = self._document.NamedRanges
        if not names.hasByName(name) or "#REF!" in names.getByName(name).Content:
            return None
        cells = names.getByName(name).ReferredCells
        return None if cells is None else self._area(cells.RangeAddress)

    def define(self, name: str, area: list[Any] | None) -> None:
        names, content = self._document.NamedRanges, self._cells(area).AbsoluteName if area else "#REF!"
        with beyond_undo(self._document):
            if names.hasByName(name):
                names.getByName(name).Content = content
            else:
                names.addNewByName(name, content, self._document.Sheets[0].getCellByPosition(0, 0).CellAddress, 0)

    def used(self, sheet: str) -> list[Any]:
        cursor = self._document.Sheets.getByName(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        return [sheet, 0, 0, cursor.RangeAddress.EndRow, cursor.RangeAddress.EndColumn]

    def has_formula(self, sheet: str, row: int, column: int) -> bool:
        return bool(self._document.Sheets.getByName(sheet).getCellByPosition(column, row).Type.value == "FORMULA")

    def look(self, sheet: str, row: int, column: int) -> str:
        return look(self._document, self._document.Sheets.getByName(sheet).getCellByPosition(column, row))

    def read(self, area: list[Any], dates: bool) -> list[list[Any]]:
        cells = self._cells(area)
        return with_dates(self._document, values(cells), date_areas(self._document, cells)) if dates else values(cells)

    def write(self, area: list[Any], rows: list[list[Any]]) -> None:
        self._written = True
        with beyond_undo(self._document):
            self._cells(area).setDataArray(tuple(tuple("" if cell is None else cell for cell in row) for row in rows))

    def calculate(self) -> bool:
        """Whether a slow function is still to answer."""
        if self._written:
            # A chart that was drawn during a pause keeps its old values, unless all is calculated anew.
            self._written = False
            self._document.calculateAll()
        else:
            self._document.calculate()
        return bool(late.waiting)

    def pause(self, paused: bool) -> None:
        if self._document.isAutomaticCalculationEnabled() != (self._automatic and not paused):
            self._document.enableAutomaticCalculation(self._automatic and not paused)
