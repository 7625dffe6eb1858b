"""Taking a formula apart into a pattern and its operands: constants, and the areas that its references mean.

Formulas that were filled down share one pattern, so thousands need only a few hundred to be parsed.
"""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

from xlcbm.xlsx.areas import LAST_COLUMN, LAST_ROW, column_number, parse_area, whole_sheet
from xlcbm.xlsx.cells import Area, CellError, Cells
from xlcbm.xlsx.formulas.functions import Term
from xlcbm.xlsx.formulas.values import NAME, REF, VALUE, UnsupportedError
from xlcbm.xlsx.package import MAIN

OTHER_FILE = "another file"
_SHEETS = "a range of sheets"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"
_WORD = r"[\w$.\\?]"
_OPERAND = re.compile(
    rf"""(?=[^-+*/^&=<>,()])((?:"[^"]*+")++|[\d.]++[eE][+-]\d+
    |(?!_xlpm\.)(?<![\w.])(?:(?:'[^']*+')++!|\$?\#REF[!.]*+|\#[\w/]++[!?]?|{_BRACKETS}!?|{_WORD}++(?!\()!?
    |(?<=[\w$]):(?={_WORD}++(?![(!])))++)""",
    re.VERBOSE,
)
_RANGE = re.compile(r"(\$?)([A-Z]{0,3})(\$?)(\d*)")
_CELL = re.compile(r"\$?([A-Z]{1,2})\$?([1-9]\d{0,5})")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]")
_OUTLINE = bytes.maketrans(b"123456789BCDGHIJKLMNOPQSTUVWXYZ", b"0" * 9 + b"A" * 22)
_TWO_WORDS = re.compile(r"(?<![\w.!'$])([\w.]++):[\w.]++(?=!)")
_CALL = re.compile(r"([\w.]+)\(")
_DEEPEST_NAME, _LONGEST_WITH_NAMES = 20, 100_000


class Table(NamedTuple):
    area: Area
    columns: list[str]
    header_rows: int
    total_rows: int


@lru_cache(maxsize=4096)
def _cutter(outline: bytes) -> Callable[[str], tuple[str, ...]]:
    """Formulas that differ only in digits and capitals are cut at the same places (but for E, R and F: 1E-3, #REF)."""
    ends = accumulate(map(len, _OPERAND.split(outline.decode())), initial=0)
    return itemgetter(*(slice(start, end) for start, end in pairwise(ends)), slice(0))


@lru_cache(maxsize=4096)
def pattern(between: tuple[str, ...]) -> str:
    """The text between the operands, with _0, _1... in their places."""
    return "".join(f"{piece}_{index}" for index, piece in enumerate(between[:-1])) + between[-1]


class Operands:
    """Finds the meaning of references, names and the columns of Tables in one workbook."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._titles = {title.lower(): title for title in cells.sheets}
        self._table_parts: dict[str, tuple[Area, bool]] = {}
        self._known: dict[str, dict[str, Term]] = {title: {} for title in cells.sheets}

    @cached_property
    def tables(self) -> dict[str, Table]:
        package, tables = self._cells.package, {}
        for title, sheet in self._cells.sheets.items():
            for root in map(package.xml, package.related(sheet, "table")):
                if area := parse_area(f"sheet!{root.get('ref')}"):
                    columns = [column.get("name", "").lower() for column in root.iter(f"{MAIN}tableColumn")]
                    rows = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
                    tables[root.get("displayName", "").lower()] = Table(area._replace(sheet=title), columns, *rows)
        return tables

    def of(self, text: str, here: Area, moved: tuple[int, int], depth: int = 0) -> tuple[tuple[str, ...], list[Term]]:
        """What stands between the operands, and the operands. The text was written `moved` rows and columns back."""
        pieces = _cutter(text.encode().translate(_OUTLINE))(text)
        between, words = pieces[::2], pieces[1:-1:2]
        if ":" in between and self._with_quoted_sheets(text) != text:
            raise UnsupportedError(_SHEETS)
        known = self._known[here.sheet] if moved == (0, 0) else {}
        try:
            return between, [
                known[word] if word in known else self._meaning(word, here, moved, known) for word in words
            ]
        except _NamedFormulaError as named:
            if depth > _DEEPEST_NAME or len(text) > _LONGEST_WITH_NAMES:
                raise UnsupportedError("a name that refers to itself") from None
            spelt = [f"({named.text})" if word == named.word else word for word in words]
            whole = "".join(piece + word for piece, word in zip(between, [*spelt, ""], strict=True))
            return self.of(whole, here, moved, depth + 1)

    def reach(self, text: str, here: Area, moved: tuple[int, int]) -> tuple[list[Area], str]:
        """The areas that any formula refers to, even one that `of` refuses, and its text with that of its names."""
        areas: list[Area] = []
        texts, names = [text], self._cells.scoped_names
        for one in map(self._with_quoted_sheets, texts):
            pieces = _cutter(one.encode().translate(_OUTLINE))(one)
            # A name may be called, if it stands for a LAMBDA.
            called = [call.lower() for call in _CALL.findall(" ".join(pieces[::2]))]
            further = [names.get((here.sheet, call)) or names.get(("", call)) for call in called]
            for word in pieces[1:-1:2]:
                try:
                    areas += [term] if isinstance(term := self._meaning(word, here, moved, {}), Area) else []
                except _NamedFormulaError as named:
                    further.append(named.text)
                except UnsupportedError as reason:
                    areas += [] if str(reason) == OTHER_FILE else self._perhaps(word, here)
            if any(":" in piece for piece in pieces[::2]):
                # As in A1:INDEX(B:B,n), which reaches the cells between its ends.
                areas += {whole_sheet(area.sheet) for area in areas}
            texts += [named for named in dict.fromkeys(further) if named and named not in texts]
        return areas, " ".join(texts)

    def _with_quoted_sheets(self, text: str) -> str:
        """Only so is First:Last!A1 one word, and not a name and a cell."""
        return _TWO_WORDS.sub(lambda found: f"'{found[0]}'" if found[1].lower() in self._titles else found[0], text)

    def _perhaps(self, word: str, here: Area) -> list[Area]:
        """The whole of each sheet that a range of sheets, a range between names or a relative name may mean."""
        prefix, _, rest = word.lower().rpartition("!")
        order = list(self._titles)
        ends = [order.index(end) for end in prefix.strip("'").replace("''", "'").split(":") if end in order]
        titles = order[min(ends) : max(ends) + 1] if ends else []
        names = self._cells.scoped_names
        texts = [(names.get((here.sheet, end)) or names.get(("", end), "")).lower() for end in rest.split(":")]
        titles += [title for title in order if any(f"{title}!" in text.replace("'!", "!") for text in texts)]
        return [whole_sheet(self._titles[title]) for title in titles]

    def _meaning(self, word: str, here: Area, moved: tuple[int, int], known: dict[str, Term]) -> Term:
        if moved == (0, 0) and (cell := _CELL.fullmatch(word)):
            row, column = int(cell[2]) - 1, column_number(cell[1])
            known[word] = Area(here.sheet, row, column, row, column)
            return known[word]
        if word.endswith("]"):
            return self._in_table(word, here)
        known[word] = self._constant_or_area(word, here, moved)
        return known[word]

    def _constant_or_area(self, word: str, here: Area, moved: tuple[int, int]) -> Term:
        if word[0] == '"':
            return word[1:-1].replace('""', '"')
        if _NUMBER.fullmatch(word):
            return float(word)
        if moved == (0, 0) and (area := parse_area(word)) and area.sheet in self._known and min(area.shape) > 0:
            return area
        if word[0] == "#" or "#REF" in word:
            return REF if "#REF" in word else CellError(word)
        if word.upper() in ("TRUE", "FALSE"):
            return word.upper() == "TRUE"
        prefix, _, rest = word.rpartition("!")
        if "[" in prefix:
            raise UnsupportedError(OTHER_FILE)
        title = prefix[1:-1].replace("''", "'") if prefix.startswith("'") else prefix
        sheet = self._titles.get(title.lower()) if prefix else here.sheet
        if sheet is None:
            if ":" in title:
                raise UnsupportedError(_SHEETS)
            return REF
        if area := _range(sheet, rest, moved):
            return area
        if ":" in rest:
            raise UnsupportedError("a range between names")
        names = self._cells.scoped_names
        text = names.get((sheet, rest.lower())) or names.get(("", rest.lower()))
        if text is None:
            return self._in_table(f"{rest}[]", here) if rest.lower() in self.tables else NAME
        if "#REF" in text and "(" not in text:
            return REF
        if re.search(r"!\$?[A-Z]{1,3}\d|![A-Z]{1,3}\$\d", text):
            raise UnsupportedError("a name with a relative reference")
        if (area := parse_area(text)) and area.sheet in self._known:
            return area
        raise _NamedFormulaError(word, text)

    def _in_table(self, word: str, here: Area) -> Term:
        if word not in self._table_parts:
            self._table_parts[word] = self._table_part(word)
        area, this_row = self._table_parts[word]
        if this_row:
            return area.overlap(Area(area.sheet, here.top, area.left, here.top, area.right)) or VALUE
        return area if area.top <= area.bottom else REF

    def _table_part(self, word: str) -> tuple[Area, bool]:
        """Its cells, and whether only the formula's own row of them is meant."""
        name, _, inside = word.partition("[")
        table = self.tables.get(name.rpartition("!")[2].lower())
        if table is None:
            raise UnsupportedError(OTHER_FILE if re.match(r"'?\[\d", word) else "a Table that was not found")
        items = [item.lower() for item in _ITEM.findall("[" + inside) if item]
        sheet, top, left, bottom, right = table.area
        data = top + table.header_rows, bottom - table.total_rows
        parts = {"#all": (top, bottom), "#headers": (top, data[0] - 1), "#totals": (data[1] + 1, bottom)}
        parts |= {"#data": data, "#this row": data}
        rows = [parts[item] for item in items if item in parts] or [data]
        titles = [re.sub("'(.)", r"\1", item) for item in items if item not in parts]
        if not set(titles) <= set(table.columns):
            raise UnsupportedError("a column of a Table that was not found")
        columns = [left + table.columns.index(title) for title in titles] or [left, right]
        area = Area(sheet, min(row for row, _ in rows), min(columns), max(row for _, row in rows), max(columns))
        return area, "#this row" in items


class _NamedFormulaError(Exception):
    """A name stands for a formula, whose text must take its place."""

    def __init__(self, word: str, text: str) -> None:
        self.word, self.text = word, text


def _range(sheet: str, text: str, moved: tuple[int, int]) -> Area | None:
    """A1, A1:B2, A:B or 1:2."""
    ends = text.split(":")
    rows, columns = [], []
    for end in ends:
        match = _RANGE.fullmatch(end)
        if match is None:
            return None
        fixed_column, letters, fixed_row, digits = match.groups()
        if letters:
            columns.append(column_number(letters) + (0 if fixed_column else moved[1]))
        if digits:
            rows.append(int(digits) - 1 + (0 if fixed_row or (fixed_column and not letters) else moved[0]))
    if (len(rows), len(columns)) not in (((1, 1),) if len(ends) == 1 else ((2, 2), (2, 0), (0, 2))):
        return None
    rows, columns = rows or [0, LAST_ROW], columns or [0, LAST_COLUMN]
    area = Area(sheet, min(rows), min(columns), max(rows), max(columns))
    return area if min(area.top, area.left) >= 0 and area.bottom <= LAST_ROW and area.right <= LAST_COLUMN else None
