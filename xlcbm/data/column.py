"""One column of a table: its cells, and what kind of values they are."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from xlcbm.data import numbers
from xlcbm.data.dates import is_clock, is_date, parse_date, split_clocks
from xlcbm.data.source import Cell, Unreadable, is_blank, spelt, typed
from xlcbm.data.titles import shared_unit
from xlcbm.model.arrays import Floats
from xlcbm.xlsx.areas import column_letters

Codes = NDArray[np.intp]

_SAMPLE = 600
_JOINT = "\x1f"
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\u200b]")
_NOT_GIVEN = {"", "-", "–", "--", "*", "na", "n/a", "nan", "nat", "null", "none", "#n/a", "the error #n/a"}
_NOT_GIVEN |= {"00.00.0000", "00/00/0000", "0000-00-00"}


def is_not_given(cell: Cell) -> bool:
    return not isinstance(cell, float) and spelt(cell).lower() in _NOT_GIVEN


def bare(cell: Cell, unit: str = "") -> Cell:
    """A number without its unit, and without the marks of 6530+, >6530 and <6530."""
    return (
        cell.strip(" <>≤≥").removesuffix("+").rstrip().removesuffix(unit).rstrip("+ ")
        if isinstance(cell, str)
        else cell
    )


class Column:
    """Text is kept packed until it is asked for, so that an export's many unused columns take little memory."""

    def __init__(self, index: int, title: str, unit_below: str = "", topic: str = "", key: str = "") -> None:
        self.index, self.title, self._unit_below = index, title, unit_below
        self.topic = topic or title
        """What the title says: itself, or the English for one of SAP's."""
        self.key = key or title or column_letters(index)
        """What a flag calls it."""
        self._packs: list[str | Sequence[Cell]] = []
        self._starts: list[int] = []
        self.size = 0

    def extend(self, cells: Sequence[Cell]) -> None:
        self._starts.append(self.size)
        self.size += len(cells)
        try:
            packed = _JOINT.join(cells)  # type: ignore[arg-type]
        except TypeError:
            self._packs.append(cells)
        else:
            self._packs.append(packed if packed.count(_JOINT) == len(cells) - 1 else cells)

    def _emptied(self) -> "Column":
        return Column(self.index, self.title, self._unit_below, self.topic, self.key)

    def first(self, size: int) -> "Column":
        shorter = self._emptied()
        shorter._packs, shorter._starts, shorter.size = self._packs, self._starts, size
        return shorter

    def rotated(self) -> "Column":
        """With its first cell moved to the end."""
        moved, cells = self._emptied(), self.unpacked()
        cells.append(cells.pop(0))
        for start in range(0, self.size, _SAMPLE):
            moved.extend(cells[start : start + _SAMPLE])
        return moved

    def __str__(self) -> str:
        return repr(self.title[:40]) if self.key == self.title else f"column {self.key}"

    def after(self, flag: str) -> str:
        return f"{flag} {typed(self.key)}"

    def unpacked(self) -> list[Cell]:
        cells = list(chain.from_iterable(pack.split(_JOINT) if isinstance(pack, str) else pack for pack in self._packs))
        del cells[self.size :]
        return cells

    def __getitem__(self, index: int) -> Cell:
        place = bisect_right(self._starts, index) - 1
        pack, within = self._packs[place], index - self._starts[place]
        return (pack.split(_JOINT, within + 1) if isinstance(pack, str) else pack)[within]

    def holds_any(self, marks: Iterable[str]) -> bool:
        """Whether any of these characters stands in a cell."""
        texts = (
            pack if isinstance(pack, str) else "".join(c for c in pack if isinstance(c, str)) for pack in self._packs
        )
        return any(mark in text for text in texts for mark in marks)

    @cached_property
    def coded(self) -> tuple[list[Cell], Codes]:
        """Each different cell, and which of them stands in each row."""
        return _coded(self.unpacked())

    @cached_property
    def dated(self) -> tuple[list[Cell], Codes, Floats]:
        """As `coded`, without the times of day; and those, as shares of a day."""
        days, clock = split_clocks(self.unpacked())
        return *_coded(days), np.array(clock)

    def days(self, order: str) -> Floats:
        """Each row's date as days since 1970, or NaN."""
        cells, codes, clock = self.dated
        return np.asarray(np.array([parse_date(cell, order) for cell in cells])[codes] + clock)

    @cached_property
    def named(self) -> tuple[list[str], Codes]:
        """As `coded`, for names: "" is blank or unreadable, and letter case does not tell two apart."""
        cells, codes = self.coded
        first: dict[str, tuple[int, str]] = {}
        places = [first.setdefault(name_key(name), (len(first), name))[0] for name in map(as_name, cells)]
        return [name for _, name in first.values()], np.array(places, dtype=np.intp)[codes]

    @cached_property
    def probe(self) -> list[Cell]:
        """The cells of some rows from all over the table; the same rows in every column."""
        if self.size <= _SAMPLE:
            return self.unpacked()
        # Steps of the golden ratio do not fall in with rows that repeat in a pattern.
        return [self[at] for at in np.unique((np.arange(_SAMPLE) * 0.6180339887 % 1 * self.size).astype(int)).tolist()]

    @cached_property
    def sample(self) -> list[Cell]:
        """Some cells that hold something."""
        found = [cell for cell in self.probe if not is_not_given(cell)]
        if found or self.size <= _SAMPLE:
            return found
        return [cell for cell in self.coded[0][:_SAMPLE] if not is_not_given(cell)]

    def kinds(self, most: int) -> list[Cell]:
        """The different cells that hold something; none if there are more than `most`."""
        if len(set(self.sample)) > most:
            return []
        found = [cell for cell in self.coded[0] if not is_blank(cell)]
        return found if len(found) <= most else []

    @cached_property
    def unit_in_cells(self) -> str:
        numeric = [cell for cell in self.sample if re.search(r"\d", spelt(cell))]
        return shared_unit(numeric) if 2 * len(numeric) > len(self.sample) else ""

    @property
    def full_title(self) -> str:
        """With the unit from the row below, or from the cells."""
        unit = (self._unit_below or self.unit_in_cells).strip("()[]")
        return f"{self.title} ({unit})".strip() if unit else self.title

    @cached_property
    def rough(self) -> Floats:
        """The numbers of `probe`, before the file's decimal mark is known."""
        cells = [bare(cell, self.unit_in_cells) for cell in self.probe]
        readings = [numbers.parse_column(cells, mark) for mark in ".,"]
        return min(readings, key=lambda values: int(np.isnan(values).sum()))

    @cached_property
    def is_numeric(self) -> bool:
        """A broken formula counts, so that it is refused and not passed over."""
        if self.probe and not np.isnan(numbers.parse_column(self.probe, ".")).any():
            return True
        fits = [
            not cell.is_date if isinstance(cell, Unreadable) else numbers.is_number(bare(cell, self.unit_in_cells))
            for cell in self.sample
        ]
        return any(fits) and 3 * sum(fits) >= len(fits)

    @cached_property
    def is_dates(self) -> bool:
        return not self.is_numeric and 2 * sum(map(is_date, self.sample)) > len(self.sample)

    @cached_property
    def is_clock(self) -> bool:
        return 2 * sum(map(is_clock, self.sample)) > len(self.sample)

    @property
    def is_text(self) -> bool:
        return bool(self.sample) and not (self.is_numeric or self.is_dates or self.is_clock)


def _coded(cells: Sequence[Cell]) -> tuple[list[Cell], Codes]:
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    # SAP pads its numbers with zeros, and a spreadsheet drops them.
    if len(name) > 5 and name.isdecimal():
        return name.lstrip("0") or name
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".") or name


def as_name(cell: Cell) -> str:
    """Text in one normal form; "" for a cell that is blank or unreadable."""
    return "" if isinstance(cell, Unreadable) else unicodedata.normalize("NFC", _UNSEEN.sub("", spelt(cell)))
