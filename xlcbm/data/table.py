"""From a grid to a table: titled columns of equal length, and what stood above and below them."""

import copy
import math
import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

import numpy as np

from xlcbm.data import sap
from xlcbm.data.column import Column, bare
from xlcbm.data.dates import is_date
from xlcbm.data.grid import Data, sources_of
from xlcbm.data.headers import LEGEND, Header, find_header
from xlcbm.data.numbers import is_number
from xlcbm.data.options import Options
from xlcbm.data.source import MOST_CELLS_IN_ALL, MOST_COLUMNS, MOST_ROWS, Cell, Row, Source, is_blank, spelt
from xlcbm.data.titles import Role, is_units_row, shared_unit, words
from xlcbm.data.totals import TOTAL_WORDS, below_a_total, first_total
from xlcbm.errors import FileError, InputError, Question, UnclearError
from xlcbm.progress import Progress, silent
from xlcbm.words import some
from xlcbm.xlsx.areas import column_letters, column_number

_RULE = re.compile(r"\s*([-=_+|:][-=_+|: ]{2,}|(```|~~~)\w*)\s*")
_HEAD = 260
_JUDGED = 40
_PACK = 250
"""Rows at a time: so few that they are gone before the garbage collector looks at them."""


class Table:
    def __init__(self, label: str, source: Source, head: Sequence[Row], header_row: int, options: Options) -> None:
        self.label, self.source, self.options = label, source, options
        self.header_row = self._last_header_row = header_row
        self.header = next((cells for number, cells in head if number == header_row), ())
        self.remarks = list(source.remarks)
        self.above = [" ".join(filter(None, map(spelt, cells))) for number, cells in head if number < header_row]
        """The lines of text above the header."""
        self.legends: list[str] = []
        """Lines among or below the data that explain codes."""
        below = [row for row in head if row[0] > header_row]
        units: Sequence[str] = ()
        if header_row and below and is_units_row(_without_legends(below[0][1])):
            self._last_header_row, units = below[0][0], list(map(spelt, below.pop(0)[1]))
            self.remarks.append(f"Row {self._last_header_row} holds units, not data.")
        if not below:
            raise FileError(f"{label} has no data" + (f" below the header in row {header_row}." if header_row else "."))
        width = max(len(self.header), *(len(cells) for _, cells in below))
        if width > MOST_COLUMNS:
            raise FileError(f"{label} is too large: it has {width:,} columns, and the limit is {MOST_COLUMNS:,}.")
        if source.delimiter == " " and len(self.header) > max(len(cells) for _, cells in below):
            raise FileError(f"{label}, row {header_row}: it has more titles than there are columns; quote each title.")
        self.columns = _columns([*map(spelt, self.header), *[""] * (width - len(self.header))], units)
        self.rows = np.zeros(0, dtype=np.int64)
        """The number that a spreadsheet shows beside each row."""
        self.overlong: dict[int, str] = {}
        """By row: why a row with more fields than the header cannot be trusted."""

    def __len__(self) -> int:
        return len(self.rows)

    def under(self, options: Options) -> "Table":
        """The same cells, for a reading with other options and remarks of its own."""
        table = copy.copy(self)
        table.options, table.remarks, table.above = options, list(self.remarks), list(self.above)
        return table

    def load(self, progress: Progress, most_rows: int) -> None:
        most, numbers, rows = min(most_rows, MOST_CELLS_IN_ALL // len(self.columns)), array("q"), self._data_rows()
        while pack := list(islice(rows, _PACK)):
            own, cells = zip(*pack, strict=True)
            numbers.extend(own)
            if len(numbers) > most:
                raise FileError(f"{self.label} is too large: the limit is {most:,} rows.")
            turned = zip_longest(*cells, fillvalue="")
            for column in self.columns:
                column.extend(next(turned, ()) or ("",) * len(pack))
            if not len(numbers) % 20_000:
                progress("Reading the file", numbers[-1], max(numbers[-1], self.source.size))
        if not numbers:
            raise FileError(f"{self.label} has no data below the header in row {self.header_row}.")
        self.rows = np.array(numbers, dtype=np.int64)
        # A last row that the user named is a record.
        if numbers[-1] != self.options.last_row and (total := first_total(self.columns)) is not None:
            self.remarks.append(f"Left out because it holds totals: row {some(numbers[total:])}.")
            self.rows, self.columns = self.rows[:total], [column.first(total) for column in self.columns]
        elif below := below_a_total(self.columns):
            self.remarks.append(f"Left out because it holds totals: row {numbers[0]}.")
            self.rows, self.columns = self.rows[1:], below

    def _data_rows(self) -> Iterator[Row]:
        header, last = self.header, self.options.last_row or math.inf
        fields = len(header) if header and self.source.delimiter is not None else MOST_COLUMNS
        aside: dict[str, list[int]] = {}
        seen: set[Cell] = set()
        first_title = header[0] if header else None
        for number, cells in self.source.rows():
            if number <= self._last_header_row:
                continue
            if number > last:
                self.remarks.append(f"Rows after {last} are not read.")
                break
            opening = cells[0] if cells else ""
            # Most rows open with a number, a code or a name seen before, and need no further look.
            if isinstance(opening, str) and (
                not (opening[-1:].isdigit() or opening in seen) or "=" in opening or opening == first_title
            ):
                if all(map(is_blank, cells)):
                    continue
                if why := self._no_record(cells):
                    aside.setdefault(why, []).append(number)
                    continue
                if opening.strip() and len(seen) < 100_000:
                    seen.add(opening)
            if len(cells) > fields and not all(map(is_blank, cells[fields:])):
                self.overlong[number] = (
                    f"it has {len(cells)} fields where the header has {fields}; "
                    f"put quotes round any value that holds a {self.source.delimiter!r}"
                )
            yield number, cells
        self.remarks += [f"Left out because it {why}: row {some(rows)}." for why, rows in aside.items()]

    def _no_record(self, cells: Sequence[Cell]) -> str:
        opening = next(spelt(cell) for cell in cells if not is_blank(cell))
        if opening.lower().removesuffix(":") in TOTAL_WORDS:
            return "holds totals"
        if _is_a_rule(cells):
            return "is only a ruled line"
        if cells == self.header:
            return "repeats the header"
        if "=" in opening and LEGEND.search(opening) and not any(map(is_number, cells)):
            self.legends.append(" ".join(filter(None, map(spelt, cells))))
            return "is a legend"
        return ""

    def locate(self, flag: str, typed: str) -> Column:
        for same in (lambda title: title == typed.strip(), lambda title: words(title) == words(typed) != ""):
            found = [column for column in self.columns if same(column.title)]
            if len(found) > 1:
                raise InputError(f"{flag} is {typed!r}, the title of {len(found)} columns; give the column's letter.")
            if found:
                return found[0]
        if re.fullmatch(r"[A-Za-z]{1,3}|[0-9]{1,5}", typed):
            index = int(typed) - 1 if typed.isdecimal() else column_number(typed.upper())
            if 0 <= index < len(self.columns):
                return self.columns[index]
        titles = some([repr(column.title) for column in self.columns if column.title])
        raise InputError(f"{flag} is {typed!r}; it must be a column's letter, number or title ({titles or 'none'}).")


def _columns(titles: Sequence[str], units: Sequence[str]) -> list[Column]:
    repeated = {title for title, count in Counter(titles).items() if count > 1}
    keys = [column_letters(index) if title in repeated else title for index, title in enumerate(titles)]
    each = zip_longest(titles, units[: len(titles)], sap.topics(titles), keys, fillvalue="")
    return [Column(index, *named) for index, named in enumerate(each)]


def open_table(
    data: Data,
    roles: Sequence[Role],
    main: Role,
    options: Options,
    progress: Progress = silent,
    *,
    most_rows: int = MOST_ROWS,
    across: bool = False,
) -> Table:
    """Of all the ways to read the file, take the one whose header names most `roles`."""
    label = str(data)
    readings: list[tuple[Header, Source, list[Row]]] = []
    failure, sample = None, _HEAD + (options.header_row or 0)
    for source in sources_of(data, options):
        try:
            head = list(islice((row for row in source.rows() if not _is_a_rule(row[1])), sample))
        except FileError as error:
            # Under a wrong delimiter, quotes can seem broken; but the rest may then be a wrong reading.
            if source.sheet or source.delimiter:
                failure = failure or error
            continue
        if head:
            readings.append((find_header(head, roles, main, options, across), source, head))
    if not readings:
        raise failure or FileError(f"{label} is empty.")
    readings = [reading for reading in readings if not _splits_names(*reading, main)] or readings
    # ',6530' is a number too, but not where the header parts at the same comma.
    parted = {found.row for found, _, _ in readings if found.row and found.even and found.titles > 1}
    readings = [reading for reading in readings if reading[1].delimiter != "" or reading[0].row not in parted]
    header, source, head = max(readings, key=lambda reading: _worth(reading[0], reading[2], main))
    if failure and (source.sheet or not source.delimiter or not header.even):
        raise failure
    rivals = tuple(other.sheet for found, other, _ in readings if other.sheet and found.known == header.known)
    if len(rivals) > 1:
        raise UnclearError(
            f"{label}: the sheets {some(list(map(repr, rivals)))} could each hold the data; choose one with --sheet.",
            Question("Which sheet holds the data?", "--sheet", rivals),
        )
    table = Table(label, source, head, header.row, options)
    table.load(progress, most_rows)
    return table


def _is_a_rule(cells: Sequence[Cell]) -> bool:
    """Blank, or a line of dashes as in a printed list, or a Markdown fence."""
    return all(is_blank(cell) or (isinstance(cell, str) and _RULE.fullmatch(cell)) for cell in cells)


def _without_legends(cells: Sequence[Cell]) -> list[Cell]:
    """For the row below the header, where a legend may stand under its column's title."""
    return [*cells[:1], *(cell for cell in cells[1:] if not LEGEND.search(spelt(cell)))]


def _splits_names(header: Header, source: Source, head: Sequence[Row], main: Role) -> bool:
    """Spaces part no columns in a list of names such as Pump 1."""
    if source.delimiter != " " or not header.row:
        return False
    named = not is_number(bare(head[-1][1][0]))
    return (header.titles == 1 and not header.even and named) or (not main.numeric and header.known < 2)


def _worth(header: Header, head: Sequence[Row], main: Role) -> tuple[int, ...]:
    """A note may name any number of roles, so a reading must first of all find values below its header."""
    below = [cells for number, cells in head if number > header.row][:_JUDGED]
    valued = sum(any(is_number(bare(c)) or is_date(c) or shared_unit([c]) for c in cells[:50]) for cells in below)
    fields = next((len(cells) for number, cells in head if number == header.row), 0)
    # A list of names needs no values.
    return 2 * valued > len(below) and (main.numeric or header.known > 1), *header[:3], fields
