"""Drives a Calc that has the extension, as its user would, for tests/support/calc.py. It runs in the Python with `uno`.

It is not started with --headless, under which every dialog cancels itself; it draws into memory instead.
"""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue, UnknownPropertyException
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.util import URL

FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xlsm": "Calc MS Excel 2007 VBA XML", ".ods": "calc8"}
DATE_FORMAT = 2
PATIENCE = 120


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def until(found):
    deadline = time.monotonic() + PATIENCE
    while not (result := found()):
        if time.monotonic() > deadline:
            raise TimeoutError("Calc never got there")
        time.sleep(0.05)
    return result


class Errand(unohelper.Base, XCallback):
    def __init__(self, work):
        self.work, self.done = work, threading.Event()

    def notify(self, data):
        try:
            self.work()
        finally:
            self.done.set()


class User:
    def __init__(self, soffice, folder):
        self.folder, self.pending = Path(folder), None
        pipe = f"pipe,name=xlcbm-{os.getpid()};urp;"
        command = [soffice, "--norestore", "--nologo", "--nodefault", f"--accept={pipe}"]
        environment = {"SAL_USE_VCLPLUGIN": "svp", **os.environ}
        with Path(folder, "soffice.log").open("w") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment, cwd=folder)
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)

        def connected():
            try:
                return resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            except NoConnectException:
                return None

        self.context, self.document = until(connected), None
        self.desktop, self.toolkit = self.service("frame.Desktop"), self.service("awt.Toolkit")
        self.configure("/org.openoffice.Office.Common/Misc", ShowTipOfTheDay=False, UseSystemFileDialog=False)
        # Calc ends with its last window.
        self.desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, options(Hidden=True))

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", self.context)

    def settings(self, path):
        provider = self.service("configuration.ConfigurationProvider")
        kind = "com.sun.star.configuration.ConfigurationUpdateAccess"
        return provider.createInstanceWithArguments(kind, options(nodepath=path))

    def configure(self, path, **values):
        node = self.settings(path)
        for name, value in values.items():
            node.setPropertyValue(name, value)
        node.commitChanges()

    def quit(self):
        try:
            self.close()
            self.desktop.terminate()
            self.process.wait(60)
        finally:
            self.process.terminate()

    def open(self, path=None, hidden=True):
        self.close()
        url = Path(path).as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=hidden))

    def open_copy(self, path, hidden=True):
        """Under the same name, so that the file itself is not locked."""
        self.close()
        self.open(shutil.copyfile(path, self.folder / Path(path).name), hidden)

    def close(self):
        while self.dialog():
            self.answer(cancel=True)
        if self.pending:
            self.pending.done.wait(PATIENCE)
        if self.document is not None:
            # On the main thread, as for a person, so never in the middle of the extension's work.
            self.meanwhile("_close", self.document)
            self.pending.done.wait(PATIENCE)
            self.document = None

    def _close(self, document):
        document.close(True)

    def save(self, path=None, copy=False):
        if path is None:
            self.document.store()
        else:
            store = self.document.storeToURL if copy else self.document.storeAsURL
            store(Path(path).as_uri(), options(FilterName=FILTERS[Path(path).suffix]))

    def modified(self):
        return self.document.isModified()

    def cells(self, name):
        if self.document.NamedRanges.hasByName(name):
            return self.document.NamedRanges.getByName(name).ReferredCells
        sheet, _, area = name.rpartition("!")
        sheets = self.document.Sheets
        if sheet and not sheets.hasByName(sheet):
            sheets.insertNewByName(sheet, sheets.Count)
        return (sheets.getByName(sheet) if sheet else sheets[0]).getCellRangeByName(area)

    def type(self, name, rows, dates=False):
        """From the top left of `name`. Text that starts with = is a formula, with ; between its arguments."""
        corner = self.cells(name)
        left, top = corner.RangeAddress.StartColumn, corner.RangeAddress.StartRow
        cells = corner.Spreadsheet.getCellRangeByPosition(left, top, left + len(rows[0]) - 1, top + len(rows) - 1)
        cells.setFormulaArray(tuple(tuple("" if cell is None else str(cell) for cell in row) for row in rows))
        if dates:
            cells.NumberFormat = self.document.NumberFormats.getStandardFormat(DATE_FORMAT, self.document.CharLocale)

    def put(self, name, rows):
        self.cells(name).setDataArray(tuple(tuple("" if cell is None else cell for cell in row) for row in rows))

    def number_format(self, name, code=None):
        formats, cells = self.document.NumberFormats, self.cells(name)
        if code:
            known = formats.queryKey(code, cells.CharLocale, False)
            cells.NumberFormat = known if known >= 0 else formats.addNew(code, cells.CharLocale)
        return formats.getByKey(cells.NumberFormat).FormatString

    def formatted(self, name):
        """Each part that has one number format: its corners, counted from the first cell, and the format."""
        cells, found = self.cells(name), []
        row, column = cells.RangeAddress.StartRow, cells.RangeAddress.StartColumn
        for part in cells.CellFormatRanges:
            at, code = part.RangeAddress, self.document.NumberFormats.getByKey(part.NumberFormat).FormatString
            found.append([at.StartRow - row, at.StartColumn - column, at.EndRow - row, at.EndColumn - column, code])
        return found

    def cut(self, source, target):
        """And paste."""
        cells = self.cells(source)
        cells.Spreadsheet.moveRange(self.cells(target).CellAddress, cells.RangeAddress)

    def formula(self, name):
        return self.cells(name).getCellByPosition(0, 0).Formula

    def calculate(self):
        self.document.calculate()

    def recalculate(self):
        self.document.calculateAll()

    def meanwhile(self, method, *arguments):
        """On Calc's main thread, as for a person, without waiting for the dialog that it may show."""
        self.pending = Errand(lambda: getattr(self, method)(*arguments))
        self.service("awt.AsyncCallback").addCallback(self.pending, None)

    def sheets(self):
        return {sheet.Name: sheet.IsVisible for sheet in self.document.Sheets}

    def delete(self, sheet):
        self.document.Sheets.removeByName(sheet)

    def names(self):
        return self.document.NamedRanges.ElementNames

    def area(self, name):
        if not self.document.NamedRanges.hasByName(name) or (cells := self.cells(name)) is None:
            return None
        found = cells.RangeAddress
        return [cells.Spreadsheet.Name, found.StartRow, found.StartColumn, found.EndRow, found.EndColumn]

    def used(self, sheet):
        cursor = self.document.Sheets.getByName(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        return [sheet, 0, 0, cursor.RangeAddress.EndRow, cursor.RangeAddress.EndColumn]

    def array(self, name, formula):
        self.cells(name).setArrayFormula(formula)

    def define(self, name, content):
        if self.document.NamedRanges.hasByName(name):
            self.document.NamedRanges.getByName(name).Content = content
        else:
            self.document.NamedRanges.addNewByName(name, content, self.cells("A1").CellAddress, 0)

    def protect(self, password):
        self.document.Sheets[0].protect(password)

    def rows(self, name):
        """An error value is its text."""
        cells = self.cells(name)
        return [
            [cells[down, across].String if cell is None else cell for across, cell in enumerate(row)]
            for down, row in enumerate(cells.getDataArray())
        ]

    def timed(self, name, rows, result):
        """The seconds from typing to having the results."""
        start = time.perf_counter()
        self.type(name, rows)
        shown = self.rows(result)
        return time.perf_counter() - start, shown

    def wait_for(self, name, value):
        until(lambda: self.rows(name) == [[value]])
        return value

    def show(self):
        self.document.CurrentController.Frame.ContainerWindow.setVisible(True)

    def select(self, name):
        self.document.CurrentController.select(self.cells(name))

    def plotted(self, sheet):
        """The first value of each series, as the charts of the sheet hold them: perhaps older than the cells."""
        charts = (chart.EmbeddedObject for chart in self.document.Sheets.getByName(sheet).Charts)
        kinds = (kind for chart in charts for kind in chart.FirstDiagram.CoordinateSystems[0].ChartTypes)
        return [series.DataSequences[-1].Values.Data[0] for kind in kinds for series in kind.DataSeries]

    def draw_during_pause(self, sheet):
        """As a screen does, while a command has turned calculation off."""
        until(lambda: not self.document.isAutomaticCalculationEnabled())
        until(lambda: self.plotted(sheet) and self.document.isAutomaticCalculationEnabled())

    def wizard(self):
        """Each function's description, and its arguments' names and descriptions."""
        listed = self.document.createInstance("com.sun.star.sheet.FunctionDescriptions") or self.service(
            "sheet.FunctionDescriptions"
        )
        found = ({one.Name: one.Value for one in listed.getByIndex(place)} for place in range(listed.Count))
        return {
            one["Name"]: [one["Description"], [[argument.Name, argument.Description] for argument in one["Arguments"]]]
            for one in found
            if one["Name"].startswith("CBM_")
        }

    def menu(self):
        entries = self.settings("/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/org.xlcbm/Submenu")
        return {one.Title: one.URL for one in map(entries.getByName, sorted(entries.ElementNames)) if one.Title}

    def press(self, label):
        frame = self.document.CurrentController.Frame
        url = self.service("util.URLTransformer").parseStrict(URL(Complete=self.menu()[label]))[1]
        frame.queryDispatch(url, "_self", 0).dispatch(url, ())

    def dialog(self):
        windows = (self.toolkit.getTopWindow(place) for place in range(self.toolkit.TopWindowCount))
        return next((one for one in windows if hasattr(one, "endDialog") and one.isVisible()), None)

    def answer(self, choices=(), fields=(), cancel=False):
        """Waits for a dialog, chooses or types in it, and presses OK. Returns its title and all that it showed."""
        dialog = until(self.dialog)
        shown, fields = [dialog.Title], list(fields)
        inside = dialog.AccessibleContext
        for control in map(inside.getAccessibleChild, range(inside.AccessibleChildCount)):
            if hasattr(control, "selectItem"):
                shown += control.Items
                for choice in choices:
                    control.selectItem(choice, True)
            elif hasattr(control, "isEditable") and control.isEditable():
                control.setText(fields.pop(0) if fields else "")
            elif hasattr(control, "getText"):
                shown.append(control.getText())
        dialog.endDialog(0 if cancel else 1)
        until(lambda: self.dialog() != dialog)
        return shown

    def answer_file(self, path):
        """In LibreOffice's own file dialog, which only its test interface reaches."""
        until(self.dialog)
        dialog = self.context.ServiceManager.createInstanceWithContext("org.libreoffice.uitest.UITest", self.context)
        dialog = dialog.getTopFocusWindow()
        dialog.getChild("file_name").executeAction("CLEAR", ())
        dialog.getChild("file_name").executeAction("TYPE", options(TEXT=str(path)))
        shown = self.dialog()
        dialog.getChild("open").executeAction("CLICK", ())
        until(lambda: self.dialog() != shown)

    def finished(self):
        """Waits until a command has ended, and returns its last message or "". Help says whether one is at work."""
        texts, deadline = [], time.monotonic() + PATIENCE
        while not any("Function Wizard" in text for text in texts):
            assert time.monotonic() < deadline, texts
            time.sleep(0.5 if texts else 0)
            self.press("Help")
            texts.append(self.answer()[1])
            while self.dialog():
                texts.append(self.answer()[1])
        return "".join(text for text in texts if "Function Wizard" not in text and "still at work" not in text)

    def reopened(self, path):
        """Waits until a command has closed the document and opened this file in its window, and goes on in it."""
        url, old = Path(path).as_uri(), self.document

        def found():
            # A document may close while it is asked.
            with suppress(UnknownPropertyException, DisposedException):
                return [one for one in self.desktop.Components if url == one.URL and one != old]

        [self.document] = until(found)
        until(lambda: self.document.CurrentController)

    def opened(self, path):
        """Waits until a command has opened this file, and goes on in it."""
        url = Path(path).as_uri()
        found = until(lambda: [one for one in self.desktop.Components if url == one.URL and one.CurrentController])
        self.close()
        self.document = found[0]


def main():
    user = User(*sys.argv[1:])
    try:
        for line in sys.stdin:
            method, arguments, keywords = json.loads(line)
            # A Calc that hangs must fail a test, and not stall the run.
            watchdog = threading.Timer(1.5 * PATIENCE, user.process.terminate)
            watchdog.start()
            try:
                answer = {"result": getattr(user, method)(*arguments, **keywords)}
            except Exception as error:
                answer = {"error": f"{type(error).__name__}: {error}"}
            watchdog.cancel()
            print(json.dumps(answer), flush=True)
    finally:
        user.quit()


if __name__ == "__main__":
    main()
