"""The values of the columns that have a role, the rows that are chosen or bad, and the account of it all."""

import math
import re
import textwrap
from collections.abc import Callable, Sequence

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data import numbers
from xlcbm.data.column import Codes, Column, bare, is_not_given
from xlcbm.data.dates import is_date, moment, parse_date, possible_orders, split_clock
from xlcbm.data.meaning.evidence import chosen_rows
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.source import MOST_CELLS, Cell, is_blank, shown, spelt
from xlcbm.errors import FileError, InputError, Question, UnclearError
from xlcbm.model.arrays import Floats
from xlcbm.words import counted, some

_GARBLED = re.compile(r"[^\x00-\x7f]{3}|[ÂÃ][^\x00-\x7f]|\ufffd|[a-z][³¹¿œŸ][a-z]")
_EXPLAINED, _LISTED = 12, 200


class Values:
    """A row is `chosen` by --where, and `live` until it proves bad."""

    def __init__(self, meaning: Meaning) -> None:
        self.meaning, self.table, self.options = meaning, meaning.table, meaning.options
        if len(self.table) * len(meaning.used) > MOST_CELLS:
            most = MOST_CELLS // len(meaning.used)
            raise FileError(
                f"{self.table.label} is too large: the limit for {len(meaning.used)} columns is {most:,} rows."
            )
        self.chosen = chosen_rows(meaning)
        self.live = self.chosen.copy()
        self.mark = numbers.MARKS.get(self.options.decimal or "", "")
        self.order = self.options.date_order or ""
        self._date_example = ""
        self._skipped: list[int] = []
        self._reasons: dict[int, str] = {}

    def numbers(self, columns: Sequence[Column], marked: bool = False) -> dict[Column, Floats]:
        """NaN where a cell holds no number. One decimal mark serves all the columns, so ask for them together.

        With `marked`, a number may have a mark such as the plus of 6530+.
        """
        cells = {column: column.unpacked() for column in columns}
        for column in columns:
            if marked:
                cells[column] = [bare(cell, column.unit_in_cells) for cell in cells[column]]
            elif unit := column.unit_in_cells:
                cells[column] = [c.strip().removesuffix(unit) if isinstance(c, str) else c for c in cells[column]]
        if not self.mark:
            table = self.table
            self.mark = numbers.decimal_mark(cells.values(), table.rows, table.label, table.source.delimiter)
        return {column: numbers.parse_column(cells[column], self.mark or ".") for column in columns}

    def dates(self, columns: Sequence[Column]) -> dict[Column, Floats]:
        """Days since 1970, or NaN. One order serves all the columns, so ask for them together."""
        if not self.order:
            orders, example = possible_orders(cell for column in columns for cell in column.dated[0])
            if len(orders) > 1:
                raise self._which_order(columns, orders, example)
            self.order = orders[0]
        first = next((cell for column in columns for cell in column.sample if is_date(cell)), None)
        if first and not re.match(r"\s*\d{4}", spelt(first)) and (day := parse_date(first, self.order)) == day:
            self._date_example = self._date_example or f"{spelt(first)} is {moment(day):%Y-%m-%d}"
        return {column: column.days(self.order) for column in columns}

    def has_one_order(self, column: Column) -> bool:
        return bool(self.order) or len(possible_orders(column.dated[0])[0]) == 1

    def _which_order(self, columns: Sequence[Column], orders: Sequence[str], example: str) -> UnclearError:
        column = next(c for c in columns if any(example in cell for cell in c.dated[0] if isinstance(cell, str)))

        def disorder(order: str) -> int:
            """Most exports are sorted by date, one way or the other."""
            steps = np.diff(column.days(order))
            return int(min(np.sum(steps < 0), np.sum(steps > 0)))

        ways = " or ".join(f"{moment(parse_date(example, order)):%Y-%m-%d} (--date-order {order})" for order in orders)
        return UnclearError(
            f"{self.table.label}: day and month cannot be told apart under {column}, where {example} may mean {ways}; "
            "add one of these options.",
            Question(f"How is the date {example} written?", "--date-order", tuple(orders)),
        ).guessing(("--date-order", min(orders, key=disorder)))

    def clock(self, column: Column) -> Floats:
        """Times of day, as shares of a day."""
        return self.each(column, lambda cell: split_clock(spelt(cell))[1])

    def each(self, column: Column, read: Callable[[Cell], float]) -> Floats:
        cells, codes = column.coded
        return np.fromiter(map(read, cells), np.float64, len(cells))[codes]

    def not_given(self, column: Column, values: Floats) -> Flags:
        """Blank cells, and the likes of n/a."""
        gaps = np.isnan(values)
        return gaps & (self.each(column, is_not_given) > 0) if gaps.any() else gaps

    def reject(self, bad: Flags, why: Callable[[int], str], *, may_skip: bool = True) -> None:
        """Refuse the first live row that is `bad`, or with --skip-bad-rows leave them all out."""
        if (bad := bad & self.live).any():
            share = bad.sum() / self.chosen.sum() if may_skip else math.inf
            self._refuse_or_skip(np.flatnonzero(bad), np.arange(len(bad)), why, share)
            self.live = self.live & ~bad

    def without(self, bad: Flags, at: Codes, why: Callable[[int], str]) -> Flags:
        """As `reject`, for readings that may share a row; `at` gives the row of each. Returns those that stay."""
        if bad.any():
            indices = np.flatnonzero(bad)
            self._refuse_or_skip(indices[np.argsort(at[indices], kind="stable")], at, why, float(bad.mean()))
        return ~bad

    def _refuse_or_skip(self, indices: Codes, at: Codes, why: Callable[[int], str], share: float) -> None:
        rows = self.table.rows[at[indices]].tolist()
        # Leaving out most of a file would give a fit of something else.
        if self.options.skip_bad_rows and share <= 0.5:
            self._skipped += rows
            self._reasons |= {row: why(index) for row, index in zip(rows, indices[:_EXPLAINED].tolist(), strict=False)}
            return
        others = len(set(rows)) - 1
        cause = why(int(indices[0])) + (f" (the same goes for {counted(others, 'more row')})" if others else "")
        message = f"{self.table.label}, row {rows[0]}: {cause}"
        if share <= 0.25:
            question = Question(f"Row {rows[0]}: {cause}. Leave out the bad rows?", "--skip-bad-rows", ("yes",))
            raise UnclearError(f"{message}; --skip-bad-rows leaves out such rows.", question)
        raise FileError(message + ("; that is too many to skip." if self.options.skip_bad_rows and share <= 1 else "."))

    def reject_overlong(self) -> None:
        rows, why = self.table.rows, self.table.overlong
        self.reject(np.isin(rows, list(why)), lambda index: why[rows[index]])

    def require(self, good: Flags, column: Column, allowed: str, what: str = "", **how: bool) -> None:
        def why(index: int) -> str:
            cell = column[index]
            must = self.a_number(cell) if allowed == "a number" else allowed
            return f"the {what or self.meaning.used[column]} under {column} is {shown(cell)}; it must be {must}"

        self.reject(~good, why, **how)

    def a_number(self, cell: Cell) -> str:
        """What `cell` had to be."""
        if math.isfinite(numbers.roughly(cell)):
            return f"a number with a decimal {'comma' if self.mark == ',' else 'point'}, like the others"
        return "a number, not a date" if is_date(cell) else "a number"

    def placed(self, error: InputError) -> InputError:
        """A refusal of a row, with the file's name in front."""
        return InputError(f"{self.table.label}, row {str(error)[4:]}") if str(error).startswith("Row ") else error

    def require_legible(self, column: Column) -> None:
        """Refuse names that show the guessed code page to be wrong."""
        names, codes = column.named
        for code, name in enumerate(names if self.table.source.encoding_guessed else ()):
            if _GARBLED.search(name):
                raise UnclearError(
                    f"{self.table.label}, row {self.table.rows[np.argmax(codes == code)]}: the file is not UTF-8, and "
                    f"the guessed code page gives {name[:40]!r}; save it as CSV UTF-8, or name its encoding with "
                    "--encoding, such as cp1251, cp932 or gbk.",
                    Question("Which encoding has the file? Examples are cp1251, cp932 and gbk.", "--encoding"),
                )

    def notes(self) -> list[str]:
        rows = sorted(set(self._skipped))
        skipped = [f"Skipped as bad: row {some(rows, _LISTED)}."] if rows else []
        return [*skipped, *self._possible_errors(), *self.meaning.notes]

    def _possible_errors(self) -> list[str]:
        """A blank may mean a suspension, so one that may have been an error value is pointed out."""
        if not self.table.source.hides_errors:
            return []
        rows = self.table.rows
        blank = {column: rows[self.live & (self.each(column, is_blank) > 0)].tolist() for column in self.meaning.used}
        places = [f"row {some(found)} under {column}" for column, found in blank.items() if found]
        if empty := np.setdiff1d(np.arange(rows[0], rows[-1]), rows).tolist():
            places.append(f"all of row {some(empty)}")
        if not places:
            return []
        return [
            f"In this format an error value such as #N/A is read as blank; check that these are truly blank, or save "
            f"the file as .xlsx: {'; '.join(places[:_EXPLAINED])}."
        ]

    def account(self) -> list[str]:
        """How the file was read, in a few sentences."""
        table, meaning = self.table, self.meaning
        facts = [table.source.description]
        if self.mark:
            facts.append(f"decimal {'comma' if self.mark == ',' else 'point'}")
        facts += [f"header in row {table.header_row}" if table.header_row else "no header"]
        by_role: dict[str, list[Column]] = {}
        for column, role in [
            *sorted(meaning.used.items(), key=lambda used: used[0].index),
            *([(meaning.group, "groups")] if meaning.group else []),
        ]:
            by_role.setdefault(role, []).append(column)
        columns = [
            role if some(found) == repr(role) else f"{role} from {some(found)}" for role, found in by_role.items()
        ]
        unused = {*meaning.free(), *meaning.skipped} - meaning.used.keys() - meaning.selecting - {meaning.group}
        above = [repr(textwrap.shorten(line, 100, placeholder="...")) for line in table.above]
        kept = f"Kept {counted(int(self.chosen.sum()), 'row')} where {', '.join(self.options.where)}."
        return [
            f"Read {counted(len(table), 'row')} from {table.label}: {', '.join(facts)}.",
            f"Columns: {'; '.join(columns)}."
            + (f" Not used: {some(sorted(unused, key=lambda column: column.index), 30)}." if unused else ""),
            *([f"Above the header, not read: {some(above, 3)}."] if above else []),
            *([kept] if meaning.conditions else []),
            *([f"Dates are read {self.order}: {self._date_example}."] if self._date_example else []),
            *table.remarks,
            *(f"Skipped row {row}: {why}." for row, why in sorted(self._reasons.items())[:_EXPLAINED]),
        ]
