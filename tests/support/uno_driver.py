"""Drives LibreOffice for tests/support/libreoffice.py. It runs in the Python that has `uno`.

Each line on standard input is a JSON request, answered by one line on standard output.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet.CellDeleteMode import UP
from com.sun.star.sheet.CellInsertMode import DOWN

ERROR_CELLS = 4


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(soffice, profile):
    pipe = f"pipe,name=xlcbm-{Path(profile).name};urp;"
    command = [soffice, "--headless", "--norestore", f"-env:UserInstallation={Path(profile).as_uri()}"]
    process = subprocess.Popen([*command, f"--accept={pipe}"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            settings = context.ServiceManager.createInstance("com.sun.star.sheet.GlobalSheetSettings")
            # Nobody is there to allow a paste over filled cells.
            settings.ReplaceCellsWarning = False
            return process, context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.2)
    process.kill()
    raise RuntimeError("LibreOffice did not start")


def sort(cells, ascending):
    field = uno.createUnoStruct("com.sun.star.table.TableSortField")
    field.IsAscending = ascending
    cells.sort(options(SortFields=uno.Any("[]com.sun.star.table.TableSortField", (field,)), ContainsHeader=False))


class Session:
    def __init__(self, desktop):
        self.desktop, self.document = desktop, None

    def _cells(self, name):
        if "!" in name:
            sheet, area = name.rsplit("!", 1)
            return self.document.Sheets.getByName(sheet).getCellRangeByName(area)
        return self.document.NamedRanges.getByName(name).getReferredCells()

    def open(self, path):
        self.close()
        self.document = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options(Hidden=True))
        self.document.calculateAll()

    def close(self):
        if self.document is not None:
            self.document.close(True)
            self.document = None

    def set(self, values):
        """Type into cells, and return the seconds until every formula is up to date."""
        start = time.perf_counter()
        for name, value in values.items():
            rows = value if isinstance(value, list) else [[value]]
            for down, row in enumerate(rows):
                for right, entry in enumerate(row):
                    cell = self._cells(name).getCellByPosition(right, down)
                    if entry is None or str(entry).startswith("="):
                        cell.setFormula(entry or "")
                    elif isinstance(entry, str):
                        cell.setString(entry)
                    else:
                        cell.setValue(float(entry))
        self.document.calculate()
        self.errors()
        return time.perf_counter() - start

    def get(self, name):
        return self._cells(name).getDataArray()

    def place(self, name):
        """The sheet, first row and first column of a name, counted from 0; None if its cells are gone."""
        cells = self.document.NamedRanges.hasByName(name) and self._cells(name)
        if not cells:
            return None
        return cells.Spreadsheet.Name, cells.RangeAddress.StartRow, cells.RangeAddress.StartColumn

    def titles(self):
        return self.document.Sheets.ElementNames

    def edit(self, action, title, *arguments):
        """What a user does to a sheet with the mouse. Rows and columns count from 0."""
        sheets = self.document.Sheets
        sheet = sheets.getByName(title) if action != "add" else None
        actions = {
            "add": lambda: sheets.insertNewByName(title, sheets.Count),
            "copy": lambda name: sheets.copyByName(title, name, sheets.Count),
            "delete": lambda: sheets.removeByName(title),
            "rename": lambda name: sheet.setName(name),
            "insert_row": lambda row: sheet.Rows.insertByIndex(row, 1),
            "delete_row": lambda row: sheet.Rows.removeByIndex(row, 1),
            "insert_column": lambda column: sheet.Columns.insertByIndex(column, 1),
            "sort": lambda area, ascending: sort(sheet.getCellRangeByPosition(*area), ascending),
            "cut": lambda area, target: self._cut(f"{title}!{area}", target),
            "insert_cells": lambda area: sheet.insertCells(self._range(title, area), DOWN),
            "delete_cells": lambda area: sheet.removeRange(self._range(title, area), UP),
            "enter": lambda cell, keys: self._cells(f"{title}!{cell}").setPropertyValue("FormulaLocal", keys),
        }
        actions[action](*arguments)

    def _range(self, title, area):
        return self._cells(f"{title}!{area}").RangeAddress

    def _cut(self, source, target):
        """Through the clipboard, which treats the cells that are pasted over otherwise than a move does."""
        view = self.document.CurrentController
        for name, command in ((source, ".uno:Cut"), (target, ".uno:Paste")):
            view.select(self._cells(name))
            url = uno.createUnoStruct("com.sun.star.util.URL")
            url.Complete = url.Main = command
            url.Protocol, url.Path = command[:5], command[5:]
            view.Frame.queryDispatch(url, "", 0).dispatch(url, ())

    def errors(self):
        """Where error values stand. Asking also makes LibreOffice calculate what it had put off."""
        found = (sheet.queryFormulaCells(ERROR_CELLS).RangeAddressesAsString for sheet in self.document.Sheets)
        return [places for places in found if places]

    def save(self, path):
        kind = {
            ".xlsx": "Calc MS Excel 2007 XML",
            ".xlsm": "Calc MS Excel 2007 VBA XML",
            ".pdf": "calc_pdf_Export",
        }
        self.document.storeToURL(Path(path).as_uri(), options(FilterName=kind[Path(path).suffix]))


def main():
    process, desktop = connect(*sys.argv[1:])
    session = Session(desktop)
    try:
        for line in sys.stdin:
            method, *arguments = json.loads(line)
            try:
                answer = {"result": getattr(session, method)(*arguments)}
            except Exception as error:
                answer = {"error": f"{type(error).__name__}: {error}"}
            print(json.dumps(answer), flush=True)
    finally:
        session.close()
        desktop.terminate()
        process.wait(60)


if __name__ == "__main__":
    main()
