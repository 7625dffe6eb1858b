"""A stand-in for the COM objects of Excel, for the real xlwings to drive (see tests/support/windows.py).

Any member that Excel's type library lacks is an error. The cells are those of a real Calc with xlcbm's extension,
which holds one workbook at a time. Where Microsoft documents that Excel behaves otherwise than Calc, this does too:

- `Count` overflows on a whole sheet, and an address is cut at 255 characters.
- `Value` rounds a cell with a currency format to four decimals, and gives dates; `Value2` does neither.
- A value in the way of a spill gives #SPILL!, until it is cleared.
"""

import atexit
import re
import shutil
import sys
import tempfile
from contextlib import ExitStack
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import SimpleNamespace

from pyopenvba.interpreter._inventory import member_exists

from tests.support.calc import Calc, command
from tests.support.windows import ComError
from xlcbm.addin.live import SPILLS
from xlcbm.xlsx.areas import LAST_COLUMN, LAST_ROW
from xlcbm.xlsx.cells import Area, Cells, address, parse_area
from xlcbm.xlsx.package import Package

AUTOMATIC, MANUAL, SEMIAUTOMATIC = -4105, -4135, 2
_ERROR_CODES = {"#NAME?": -2146826259, "#N/A": -2146826246, "#DIV/0!": -2146826281, "#VALUE!": -2146826273}
_SPILL, _LONGEST_ADDRESS = -2146826243, 255


@cache
def calc():
    stack = ExitStack()
    atexit.register(stack.close)
    folder = stack.enter_context(tempfile.TemporaryDirectory())
    assert command(folder, "install").returncode == 0
    return stack.enter_context(Calc(folder))


class _Checked:
    def __setattr__(self, name, value):
        assert name[0].islower() or member_exists(type(self).__name__, name, "excel"), name
        super().__setattr__(name, value)

    def __init_subclass__(cls):
        assert all(member_exists(cls.__name__, name, "excel") for name in vars(cls) if name[0].isupper())


class Application(_Checked):
    Hwnd, Version, Visible, DisplayAlerts = 1, "16.0", False, True

    def __init__(self, add_in=True):
        self.add_in, self.statuses, self.writes, self.running = add_in, [False], [], True
        self.asked, self.answers = [], []
        self.Calculation, self.Workbooks = AUTOMATIC, Workbooks(self)

    StatusBar = property(lambda self: self.statuses[-1], lambda self, text: self.statuses.append(text))

    def Calculate(self):
        calc().calculate()

    def Run(self, macro, *arguments):
        from xlcbm.addin.excel import from_windows

        if macro.endswith("!LocationOf"):
            return self.Workbooks(*arguments).FullName
        if macro.endswith("!SaveSnapshot") and not self.answers:
            calc().save(copy := calc().folder / arguments[1], copy=True)
            return str(copy)
        if arguments:
            # A function of xlcbm_dialogs.bas, which tests/addin/test_vba.py runs itself.
            self.asked.append((macro.removeprefix("'xlcbm.xlam'!"), *arguments))
            return str(self.answers.pop(0))
        if macro != "'xlcbm.xlam'!RefreshActiveWorkbook" or not self.add_in:
            raise ComError(f"Cannot run the macro {macro}")
        sys.modules["xlwings._xlwindows"].BOOK_CALLER = self.ActiveWorkbook
        return from_windows(f"refresh\n{self.ActiveWorkbook.Name}")

    def Quit(self):
        self.running = False


class Workbooks:  # The inventory leaves out this collection.
    def __init__(self, application):
        self.application, self.books = application, {}

    Count = property(lambda self: len(self.books))

    def __call__(self, name):
        if name not in self.books:
            raise ComError(name)
        return self.books[name]

    def Add(self):
        calc().open()
        return Workbook(self.application, Path("Book1"))

    def Open(self, path, *options):
        if Path(path).suffix == ".xlam":
            return SimpleNamespace(Name=Path(path).name)
        loaded, blocked = _with_whole_spills(Path(path))
        calc().open(loaded)
        book = Workbook(self.application, Path(path))
        for title, area in blocked.items():
            book.sheets[title].in_the_way = set(area.places()[1:])
        return book


def _with_whole_spills(path):
    """A copy for Calc, where nothing spills, and the spills that Excel would find blocked by the file's constants."""
    calc().close()
    copy = shutil.copyfile(path, calc().folder / path.name)
    cells, blocked = Cells(Package.open(copy)), {}
    for name, (_, whole) in SPILLS.items():
        if (area := cells.find(name)) and b' ref="A1">' in cells.package.part(part := cells.sheets[area.sheet]):
            cells.package.parts[part] = cells.package.part(part).replace(b' ref="A1">', f' ref="{whole}">'.encode())
            blocked[area.sheet] = parse_area(f"x!{whole}")
    if blocked:
        copy.write_bytes(cells.package.to_bytes())
    return copy, blocked


class Workbook(_Checked):
    def __init__(self, application, path):
        self.Application, self.Name, self.FullName = application, path.name, str(path)
        self.sheets = {name: Worksheet(self, name, visible) for name, visible in calc().sheets().items()}
        self.Worksheets, self.Names = Worksheets(list(self.sheets.values())), Names(self)
        self.ActiveSheet = self.Worksheets(1)
        application.Workbooks.books = {path.name: self}
        self.Activate()

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def Close(self, SaveChanges):
        assert SaveChanges is False
        calc().close()
        self.Application.Workbooks.books = {}


class Names(_Checked):
    def __init__(self, book):
        self.book, self.listed = book, calc().names()

    Count = property(lambda self: len(self.listed))

    def __call__(self, name):
        if isinstance(name, int):
            return SimpleNamespace(Name=self.listed[name - 1])
        if (found := calc().area(name)) is None:
            error = ComError(name)
            error.hresult = -2147352567
            raise error
        return SimpleNamespace(RefersToRange=Range(self.book.sheets[found[0]], Area(*found)))

    def Add(self, name, refers_to):
        calc().define(name, "$" + refers_to.removeprefix("=").replace("!", "."))


class Worksheets(_Checked):
    def __init__(self, sheets):
        self.sheets, self.Count, self.Parent = sheets, len(sheets), sheets[0].Parent

    def __iter__(self):
        return iter(self.sheets)

    def __call__(self, which):
        return self.sheets[which - 1] if isinstance(which, int) else {one.Name: one for one in self.sheets}[which]


class Worksheet(_Checked):
    def __init__(self, book, name, visible):
        self.Parent, self.Name, self.Visible = book, name, -1 if visible else 0
        self.in_the_way = set()

    UsedRange = property(lambda self: Range(self, Area(*calc().used(self.Name))))

    def Cells(self, row, column):
        return Range(self, Area(self.Name, *(row - 1, column - 1) * 2))

    def Range(self, first, last=None):
        if last is None and "," in first:
            return Union([self.Range(part) for part in first.split(",")])
        if last is None:
            return Range(self, parse_area(f"x!{_with_corners(first)}")._replace(sheet=self.Name))
        return Range(self, first.area._replace(bottom=last.area.bottom, right=last.area.right))


def _with_corners(place):
    """Whole rows and whole columns."""
    place = place.replace("$", "")
    place = re.sub(r"^(\d+):(\d+)$", r"A\1:XFD\2", place)
    return re.sub(r"^([A-Z]+):([A-Z]+)$", rf"\g<1>1:\g<2>{LAST_ROW + 1}", place)


class Union:
    """A Range of several areas."""

    def __init__(self, areas):
        self.Areas, self.Count = areas, len(areas)
        self.Address = ",".join(area.Address for area in areas)[:_LONGEST_ADDRESS]


class Range(_Checked):
    NumberFormat = property(lambda self: calc().number_format(self.place))
    Areas = property(lambda self: [self])

    def __init__(self, sheet, area):
        self.Worksheet, self.area, self.Row, self.Column = sheet, area, area.top + 1, area.left + 1
        self.Rows, self.Columns = (SimpleNamespace(Count=count) for count in area.shape)
        corners = f"{address(area.top, area.left)}:{address(area.bottom, area.right)}"
        self.Address = f"${area.top + 1}:${area.bottom + 1}" if area.shape[1] > LAST_COLUMN else corners
        self.place = f"{area.sheet}!{corners}"

    @property
    def Count(self):
        if (count := self.Rows.Count * self.Columns.Count) >= 2**31:
            raise ComError("Overflow")
        return count

    def __call__(self, row, column):
        return self.Worksheet.Cells(self.Row + row - 1, self.Column + column - 1)

    def _block(self, rows):
        return rows[0][0] if self.Count == 1 else tuple(map(tuple, rows))

    def _rows(self):
        rows = [list(map(_com_value, row)) for row in calc().rows(self.place)]
        if self.Worksheet.in_the_way and self.Row == self.Column == 1:
            rows[0][0] = _SPILL
        return rows

    Value2 = property(lambda self: self._block(self._rows()))

    @property
    def Value(self):
        rows = self._rows()
        for top, left, bottom, right, code in calc().formatted(self.place):
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [_as_formatted(value, code) for value in row[left : right + 1]]
        return self._block(rows)

    @Value.setter
    def Value(self, value):
        application, rows = self.Worksheet.Parent.Application, value if isinstance(value, list) else [[value]]
        application.writes.append((self.area.sheet, application.Calculation))
        if self.Worksheet.in_the_way & set(self.area.places()):
            assert "A1" not in self.area.places(), "the formula itself"
            cells = zip(self.area.places(), (cell for row in rows for cell in row), strict=True)
            self.Worksheet.in_the_way -= {place for place, cell in cells if cell in (None, "")}
        else:
            # Calc refuses a wrong size, and a value in the way of a spill.
            calc().put(self.place, rows)

    @property
    def Formula(self):
        return calc().formula(self.place).strip("{}")

    @Formula.setter
    def Formula(self, text):
        known = self.Worksheet.Parent.Application.add_in
        calc().type(self.place, [[text.replace(",", ";").replace("CBM_", "CBM_" if known else "UNKNOWN_")]])


def _com_value(value):
    return None if value == "" else _ERROR_CODES.get(value, value)


def _as_formatted(value, code):
    if not isinstance(value, float):
        return value
    if re.search("[$€£]", code):
        return round(Decimal(value), 4)
    return datetime(1899, 12, 30) + timedelta(days=value) if "YY" in code else value


class Mac:
    """An xlwings App on a Mac, whose user takes over a minute at every dialog and has not allowed System Events."""

    def __init__(self, *answers):
        self.answers, self.replies, self.api, self.books = list(answers), [], self, self

    def run_VB_macro(self, macro, timeout=60, **arguments):
        if timeout != -1:
            raise TimeoutError("Apple event timed out")
        if macro == "'xlcbm.xlam'!ShowReply":
            return self.replies.append(arguments["arg1"].split("\n", 2))
        return str(self.answers.pop(0))

    def alert(self, *_, **__):
        raise TimeoutError("Apple event timed out")

    def open(self, path):
        raise PermissionError("Python wants to control System Events")


def start_excel(**options):
    """An xlwings App, and the stand-in behind it."""
    xlwings, excel = sys.modules["xlwings"], Application(**options)
    return xlwings.App(impl=xlwings._xlwindows.App(xl=excel)), excel
