"""The sheets of an .xlsx workbook as rows of stored values, streamed so that a million rows fit in memory.

openpyxl cannot stand in: it reads a formula with no stored result as a blank, and takes twice as long.
"""

import io
import re
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial

from lxml import etree

from xlcbm.data.dates import FIRST_SERIAL, LAST_SERIAL, SERIAL_ZERO, moment
from xlcbm.data.options import Options
from xlcbm.data.source import MOST_COLUMNS, Cell, Percent, Row, Source, Unreadable
from xlcbm.errors import InputError
from xlcbm.words import some
from xlcbm.xlsx.cells import CellError, Cells, column_number
from xlcbm.xlsx.package import MAIN, Element, Package

_ROW, _VALUE, _FORMULA = f"{MAIN}row", f"{MAIN}v", f"{MAIN}f"
_NO_RESULT = Unreadable("a formula with no stored result (open the workbook in Excel, and save it)")
DATE_OR_TIME = Unreadable("formatted as a date or a time of day", is_date=True)
_RETURN = "_x000D_"
_HIDDEN = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"')
_TRUE_RESULT = re.compile(rb"f><v>(?!0<|<)")

_DATE_FORMATS = {*range(14, 18), 22, *range(27, 37), *range(50, 59)}
_CLOCK_FORMATS = {*range(18, 22), *range(45, 48)}
_PERCENT_FORMATS = {9, 10}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)


def sheet_sources(package: Package, options: Options) -> list[Source]:
    """The sheet that `options` name, or else every visible one."""
    book = _Book(package)
    listed = package.xml(package.workbook_part).iter(f"{MAIN}sheet")
    hidden = {sheet.get("name") for sheet in listed if sheet.get("state", "visible") != "visible"}
    visible = {name: name not in hidden for name in book.sheets}
    sources = []
    for name, remarks in chosen_sheets(visible, package.label, options).items():
        part = package.part(book.sheets[name])
        if b"hidden=" in part and _HIDDEN.search(part):
            remarks.insert(0, "Hidden and filtered-out rows are read too.")
        sources.append(Source(partial(book.rows, name), f"sheet {name!r}", part.count(b"row>"), name, remarks=remarks))
    return sources


def chosen_sheets(visible: Mapping[str, bool], label: str, options: Options) -> dict[str, list[str]]:
    """Those that may hold the data, each with what the account says if it does."""
    for option in ("encoding", "delimiter"):
        if getattr(options, option) is not None:
            raise InputError(f"--{option} applies to text files only, and {label} is a workbook.")
    names = [name for name, shown in visible.items() if shown]
    if options.sheet is not None:
        names = [name for name in visible if name.casefold() == options.sheet.casefold()]
        if not names:
            raise InputError(f"--sheet is {options.sheet!r}; it must be one of {some(list(map(repr, visible)))}.")
    others = {name: [repr(other) for other in names if other != name] for name in names}
    return {name: [f"Sheets not read: {some(rest)}."] if rest else [] for name, rest in others.items()}


class _Book(Cells):
    def __init__(self, package: Package) -> None:
        super().__init__(package)
        settings = package.xml(package.workbook_part).find(f"{MAIN}calcPr")
        self._uncalculated = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
        calendar = package.xml(package.workbook_part).find(f"{MAIN}workbookPr")
        self._shift = 1462 if calendar is not None and calendar.get("date1904") in ("1", "true") else 0
        self._looks: dict[str | None, str] = {}
        for part in package.related(package.workbook_part, "styles"):
            styles = package.xml(part)
            codes = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind(f"{MAIN}numFmts/*")}
            for index, style in enumerate(styles.iterfind(f"{MAIN}cellXfs/*")):
                number = style.get("numFmtId", "0")
                self._looks[str(index)] = look_of(number, codes.get(number))

    @cached_property
    def _texts(self) -> list[str]:
        return [text.replace(_RETURN, "") for text in self._shared_strings]

    def rows(self, name: str) -> Iterator[Row]:
        content = self._package.part(self.sheets[name])
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to put that right.
        zeros_are_false = self._uncalculated and not _TRUE_RESULT.search(content)
        number, looks, texts = 0, self._looks, self._texts
        try:
            for _, row in etree.iterparse(io.BytesIO(content), tag=_ROW, resolve_entities=False):
                number = int(row.get("r") or number + 1)
                cells: list[Cell] = []
                for cell in row:
                    # Plain numbers and shared texts are nearly all cells, so they take a short way.
                    marks = dict(cell.items())
                    kind = marks.get("t", "n")
                    stored = only.text if len(cell) == 1 and (only := cell[0]).tag == _VALUE else None
                    if stored and kind == "n":
                        value = self._dressed(float(stored), looks.get(marks.get("s")))
                    elif stored and kind == "s":
                        value = texts[int(stored)]
                    else:
                        value = self._cell(cell, zeros_are_false)
                    if place := marks.get("r"):
                        if value == "":
                            continue
                        cells += [""] * (_column(place.rstrip("0123456789")) - len(cells))
                    cells.append(value)
                yield number, cells
                row.getparent().remove(row)
        except (etree.XMLSyntaxError, ValueError, IndexError) as error:
            raise self._package.damaged(f"sheet {name!r} cannot be read past row {number}") from error

    def _cell(self, cell: Element, zeros_are_false: bool) -> Cell:
        if cell.find(_FORMULA) is not None:
            stored = cell.findtext(_VALUE)
            if (not stored and cell.get("t") not in ("str", "inlineStr")) or (stored == "0" and zeros_are_false):
                return _NO_RESULT
        value = self._value(cell)
        if isinstance(value, CellError):
            return Unreadable(str(value))
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, float):
            return self._dressed(value, self._looks.get(cell.get("s")))
        return (value or "").replace(_RETURN, "")

    def _dressed(self, value: float, look: str | None) -> Cell:
        if not look:
            return value
        if look == "percent":
            return Percent(value)
        if look == "date" and FIRST_SERIAL <= value + self._shift <= LAST_SERIAL:
            return str(moment(value + self._shift - SERIAL_ZERO)).removesuffix(" 00:00:00")
        return str(moment(value).time()) if look == "clock" and 0 <= value < 1 else DATE_OR_TIME


def look_of(number: str, code: str | None) -> str:
    """What a format shows, if not a plain number. A date is a count of days, and must not pass for an age."""
    if code is None:
        known = int(number) if number.isdecimal() else 0
        if known in _CLOCK_FORMATS:
            return "clock"
        return "date" if known in _DATE_FORMATS else "percent" if known in _PERCENT_FORMATS else ""
    code = _LITERALS.sub("", code.partition(";")[0]).lower()
    if re.search("[hs]", code) and not re.search("[dy]", code):
        return "clock"
    return "date" if re.search("[dmy]", code) else "percent" if "%" in code else ""


@cache
def _column(letters: str) -> int:
    if not 0 <= (column := column_number(letters)) < MOST_COLUMNS:
        raise ValueError(letters)
    return column
