"""The stored values and defined names of a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lxml import etree

from xlcbm.errors import FileError
from xlcbm.xlsx.areas import Area, address, column_letters, column_number, parse_area
from xlcbm.xlsx.package import MAIN, Element, Package
from xlcbm.xlsx.sheet_data import Column, replace_values
from xlcbm.xlsx.sheet_xml import SheetXml
from xlcbm.xlsx.spelling import decoded
from xlcbm.xlsx.styles import Styles

__all__ = [
    "Area",
    "CellError",
    "Cells",
    "GoneError",
    "Value",
    "address",
    "column_letters",
    "column_number",
    "parse_area",
]


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A, kept apart from text that looks like one."""

    code: str

    def __str__(self) -> str:
        return f"the error {self.code}"


Value = float | str | bool | CellError | None


class GoneError(FileError):
    """A defined name is missing, or its cells were deleted."""


class Cells:
    """The stored values of a package, as it was when each sheet was first asked for."""

    def __init__(self, package: Package) -> None:
        self.package = self._package = package
        self.label, self.sheets = package.label, package.sheets()
        self._cut: dict[str, SheetXml] = {}
        self._replaced: dict[str, tuple[Sequence[Column], int, bool]] = {}

    @cached_property
    def tabs(self) -> list[str]:
        """The titles of all sheets in order, those of charts too."""
        return [sheet.get("name", "") for sheet in self.package.xml(self.package.workbook_part).iter(f"{MAIN}sheet")]

    @cached_property
    def scoped_names(self) -> dict[tuple[str, str], str]:
        """What each defined name refers to, by its sheet ("" for the whole workbook) and its name in lower case."""
        scopes = {str(number): title for number, title in enumerate(self.tabs)}
        return {
            (scopes.get(item.get("localSheetId", ""), ""), item.get("name", "").lower()): item.text or ""
            for item in self.package.xml(self.package.workbook_part).iter(f"{MAIN}definedName")
        }

    @cached_property
    def names(self) -> dict[str, str]:
        """What each workbook-wide defined name refers to."""
        return {name: text for (sheet, name), text in self.scoped_names.items() if not sheet}

    def define(self, name: str, text: str, sheet: str = "") -> None:
        """Add or change a defined name of the workbook, or of one sheet."""
        workbook = self.package.xml(self.package.workbook_part)
        scope = {"localSheetId": str(self.tabs.index(sheet))} if sheet else {}
        names = next(workbook.iter(f"{MAIN}definedNames"))
        same = (one for one in names if one.get("name", "").lower() == name.lower())
        found = [one for one in same if one.get("localSheetId") == scope.get("localSheetId")]
        (found[0] if found else etree.SubElement(names, f"{MAIN}definedName", {"name": name} | scope)).text = text
        self.package.set_xml(self.package.workbook_part, workbook)
        self.scoped_names[sheet, name.lower()] = text
        if not sheet:
            self.names[name.lower()] = text

    def find(self, name: str) -> Area | None:
        area = parse_area(self.names.get(name, ""))
        return area if area and area.sheet in self.sheets else None

    def area(self, name: str) -> Area:
        if area := self.find(name):
            return area
        raise GoneError(
            f"In {self.package.label}, the cells named {name} are gone; undo their deletion, "
            "or carry the inputs into a new calculator with xlcbm new FILE --from OLD."
        )

    def named(self, name: str) -> list[list[Value]]:
        return self.values(self.area(name))

    def value(self, name: str) -> Value:
        return self.named(name)[0][0]

    def values(self, area: Area) -> list[list[Value]]:
        return in_rows(self.flat(area), area.shape[1])

    def flat(self, area: Area) -> list[Value]:
        """The values, row after row."""
        if area.sheet in self._replaced:
            columns = [self._column(area, column) for column in range(area.left, area.right + 1)]
            return columns[0] if len(columns) == 1 else [value for row in zip(*columns, strict=True) for value in row]
        sheet = self.sheet(area.sheet)
        if numbers := sheet.numbers(area):
            return list(numbers)
        values = map(self._typed, area.places(), sheet.stored(area))
        return [decoded(value) if type(value) is str else value for value in values]

    def has_formula(self, area: Area) -> bool:
        if area.sheet in self._replaced:
            return area.top == area.left == 0 and self._replaced[area.sheet][2]
        return self.sheet(area.sheet).has_formula(area)

    def shows(self, area: Area) -> str:
        """Whether the format of the area's first cell shows a number as a 'date', a 'time' or a 'number'."""
        return self._styles.shows(self.sheet(area.sheet).formats(area.corner)[0])

    def swap_formats(self, one: Area, other: Area) -> None:
        """Of two single cells."""
        numbers = [self.sheet(area.sheet).formats(area.corner)[0] for area in (one, other)]
        for area, number in zip((other, one), numbers, strict=True):
            self.sheet(area.sheet).set_format(area, number)

    def extent(self, title: str) -> tuple[int, int]:
        """The last row and the last column in use."""
        if title in self._replaced:
            columns = self._replaced[title][0]
            return max(map(len, columns)) - 1, len(columns) - 1
        return self.sheet(title).extent

    def is_replaced(self, title: str) -> bool:
        return title in self._replaced

    def replace(self, title: str, columns: Sequence[Column], digits: int, spill_width: int = 0) -> None:
        """Make `columns` the sheet's only cells. They are then read from memory, not from its XML."""
        self._cut.pop(title, None)
        spills = replace_values(self.package, self.sheets[title], columns, digits, spill_width)
        self._replaced[title] = columns, digits, spills

    def sheet(self, title: str) -> SheetXml:
        if title not in self._cut:
            self._cut[title] = SheetXml(self.package, self.sheets[title])
        return self._cut[title]

    def save(self) -> None:
        """Put the sheets that were changed back into the package."""
        for title, sheet in self._cut.items():
            if sheet.changed:
                self.package.parts[self.sheets[title]], sheet.changed = sheet.to_bytes(), False

    def _column(self, area: Area, column: int) -> list[Value]:
        columns, digits, _ = self._replaced[area.sheet]
        given = columns[column][area.top : area.bottom + 1] if column < len(columns) else []
        values = _as_written(tuple(given), digits)
        return values + [None] * (area.shape[0] - len(values))

    @cached_property
    def _styles(self) -> Styles:
        return Styles(self.package)

    @cached_property
    def _shared_strings(self) -> list[str]:
        parts = self.package.related(self.package.workbook_part, "sharedStrings")
        return [_text(item) for part in parts for item in self.package.xml(part).iter(f"{MAIN}si")]

    def _value(self, cell: Element) -> Value:
        """For a reader that walks the XML itself."""
        kind, stored = cell.get("t", ""), cell.findtext(f"{MAIN}v")
        stored = _text(cell) if kind == "inlineStr" else stored
        known = stored is not None and (stored or kind in ("inlineStr", "str"))
        return self._typed(cell.get("r", ""), (kind, stored or "") if known else None)

    def _typed(self, place: str, stored: tuple[str, str] | None) -> Value:
        if stored is None:
            return None
        kind, text = stored
        if kind in ("inlineStr", "str", "d"):
            return text
        if kind in ("e", "b"):
            return CellError(text) if kind == "e" else text in ("1", "true")
        try:
            return self._shared_strings[int(text)] if kind == "s" else float(text)
        except (ValueError, IndexError):
            raise self.package.damaged(f"cell {place} holds {text[:20]!r}") from None


def _as_written(given: tuple[float | str | None, ...], digits: int) -> list[Value]:
    spelling = f"%.{digits}g "
    if set(map(type, given)) == {float}:
        return list(map(float, (spelling * len(given) % given).split()))
    return [one if one is None or isinstance(one, str) else float(spelling % one) for one in given]


def in_rows(values: list[Value], width: int) -> list[list[Value]]:
    return [values[start : start + width] for start in range(0, len(values), width)]


def _text(holder: Element) -> str:
    """Plain or rich text, without the phonetic guides."""
    runs = (run for run in holder.iter(f"{MAIN}t") if next(run.iterancestors(f"{MAIN}rPh"), None) is None)
    return "".join(run.text or "" for run in runs)
