"""Calculating formulas as they are asked for, each after those that it reads."""

import math
import re
import time
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

import numpy as np

from xlcbm.xlsx.cells import Area, Cells, Value, in_rows
from xlcbm.xlsx.formulas.bench import Task
from xlcbm.xlsx.formulas.compiling import compiled
from xlcbm.xlsx.formulas.functions import Term
from xlcbm.xlsx.formulas.library import Library
from xlcbm.xlsx.formulas.operands import OTHER_FILE, Operands, pattern
from xlcbm.xlsx.formulas.sheet_formulas import Formula, SheetFormulas
from xlcbm.xlsx.formulas.trust import is_plain, proven_operands
from xlcbm.xlsx.formulas.values import TOO_LONG, Array, Data, UnsupportedError, alike

CIRCULAR, ADD_IN = "a circular reference", "a function of the add-in"
MOST_CELLS, MOST_SECONDS = 3_000_000, 20.0
"""Bound the memory and time that users' formulas may take, such as a running total down a long list."""
_LARGE = 100_000
_NO_RESULT = "a formula that has no result"


class _WaitError(Exception):
    """A formula reads others that must be calculated first. A stack of them stands in for deep recursion."""

    def __init__(self, formulas: list[Formula]) -> None:
        self.formulas = formulas


class Calculation:
    """One pass over a workbook. It changes nothing; a formula that cannot be calculated counts as its stored result.

    `outside` is a pattern for calls that are known to need a spreadsheet. The formulas of the sheets `settled` are
    taken for their stored results.
    """

    def __init__(self, cells: Cells, outside: str = "", settled: Collection[str] = ()) -> None:
        self.cells, self._settled = cells, settled
        self.here = Area("", 0, 0, 0, 0)
        self.operands: list[Term] = []
        self.kept: dict[Formula, str] = {}
        """The formulas that could not be calculated, each with the reason."""
        self.references = Operands(cells)
        self.outside = re.compile(outside or "(?!)", re.IGNORECASE)
        self.sheets: dict[str, SheetFormulas] = {}
        self.known: dict[Area, Data] = {}
        self.users_sheets: Collection[str] = ()
        """Their formulas are calculated only in ways that are proven against Excel."""
        self._patterns: dict[tuple[str, ...], str] = {}
        self._own_patterns: set[str] = set()
        self._queue: dict[object, list[Task]] = {}
        self._is_old: Callable[[Formula], bool] = lambda formula: False
        self._allowance = self._deadline = math.inf
        self._library_seconds = 0.0

    @cached_property
    def _library(self) -> Library:
        return Library()

    def formulas(self, title: str) -> SheetFormulas:
        if title not in self.sheets:
            self.sheets[title] = SheetFormulas(self.cells, title, ignored=title in self._settled)
        return self.sheets[title]

    def values(self, area: Area) -> list[list[Value]]:
        formulas = self.formulas(area.sheet).within(area)
        self.run(formulas)
        return in_rows(self._overlaid(area, formulas), area.shape[1])

    def named(self, name: str) -> list[list[Value]]:
        return self.values(self.cells.area(name))

    def follow(self, formulas: Iterable[Formula], is_old: Callable[[Formula], bool]) -> None:
        """Calculate users' formulas, within bounds. One that cannot be calculated loses a result that `is_old`."""
        self._is_old, self._allowance, self._deadline = is_old, MOST_CELLS, time.monotonic() + MOST_SECONDS
        # Down each column, so that the library gets the formulas that were filled down at one go.
        self.run(sorted(formulas, key=lambda formula: (formula.area.sheet, formula.area.left, formula.area.top)))
        self._allowance = self._deadline = math.inf

    def run(self, formulas: Iterable[Formula]) -> None:
        stack = list(formulas)[::-1]
        with np.errstate(all="ignore"):
            while stack:
                formula = stack[-1]
                if formula.done:
                    stack.pop()
                    continue
                formula.begun = True
                try:
                    self._attempt(formula)
                    formula.done = True
                except _WaitError as wait:
                    stack += wait.formulas[::-1]
                    self._break_circle(stack, wait.formulas)
        self._empty_queue()

    def has_changed(self, formula: Formula) -> bool:
        """Whether it has lost its stored result, or has another."""
        if not formula.fresh:
            return formula.lost
        values = formula.result.flat() if isinstance(formula.result, Array) else [formula.result]
        return not all(map(alike, values, self.cells.flat(formula.area)))

    def lose(self, formula: Formula, reason: str) -> None:
        """Take back a result that has turned out to be old."""
        formula.fresh, formula.lost, self.kept[formula] = False, True, reason
        self.known.clear()

    def read(self, area: Area) -> Data:
        """For a formula under way: one value for a cell, an array for a range."""
        if area in self.known:
            return self.known[area]
        formulas = self._finished(area)
        if len(formulas) == 1 and formulas[0].fresh and area.top == area.bottom and area.left == area.right:
            return self._in_array(area, formulas[0])
        if not all(formula.fresh or self.has_result(formula) for formula in formulas):
            raise UnsupportedError(_NO_RESULT)
        used = area
        if math.prod(area.shape) > _LARGE:
            # A whole column, say: one blank row and column stand for all that follow.
            bottom, right = (last + 1 for last in self.cells.extent(area.sheet))
            used = area._replace(bottom=min(area.bottom, max(bottom, area.top)))
            used = used._replace(right=min(area.right, max(right, area.left)))
        self._spend(math.prod(used.shape))
        values = self._overlaid(used, formulas)
        self.known[area] = data = values[0] if len(values) == 1 else Array.of(values, used.shape[1])
        return data

    def _in_array(self, cell: Area, formula: Formula) -> Value:
        result, (_, top, left, _, right) = formula.result, formula.area
        index = (cell.top - top) * (right - left + 1) + cell.left - left
        self.known[cell] = value = result.at(index) if isinstance(result, Array) else result
        return value

    def has_result(self, formula: Formula) -> bool:
        """Whether the file stores one that still holds."""
        return not formula.lost and self.cells.flat(formula.area.corner)[0] is not None

    def _spend(self, cells: int) -> None:
        self._allowance -= cells
        if self._allowance < 0 or cells > MOST_CELLS:
            raise UnsupportedError("too many cells to read")

    def _finished(self, area: Area) -> list[Formula]:
        formulas = self.formulas(area.sheet).within(area)
        if waiting := [formula for formula in formulas if not formula.done]:
            raise _WaitError(waiting)
        if self._queue and any(formula.queued for formula in formulas):
            self._empty_queue()
        return formulas

    def _overlaid(self, area: Area, formulas: list[Formula]) -> list[Value]:
        """The stored values, with the new results in their places."""
        (height, width), fresh = area.shape, [formula for formula in formulas if formula.fresh]
        if not fresh:
            return self.cells.flat(area)
        found: dict[int, Value] = {}
        for formula in fresh:
            result, (_, top, left, bottom, right) = formula.result, formula.area
            for row in range(max(top, area.top), min(bottom, area.bottom) + 1):
                for column in range(max(left, area.left), min(right, area.right) + 1):
                    index = (row - top) * (right - left + 1) + column - left
                    value = result.at(index) if isinstance(result, Array) else result
                    found[(row - area.top) * width + column - area.left] = value
        values: list[Value] = [None] * len(found) if len(found) == height * width else self.cells.flat(area)
        return list(map(found.get, range(len(values)), values))

    def _break_circle(self, stack: list[Formula], wanted: list[Formula]) -> None:
        """A formula that is begun and wanted again closes a circle with all that were begun since."""
        for first in wanted:
            if first.begun and not first.done:
                below = len(stack) - len(wanted)
                start = max(index for index in range(below) if stack[index] is first)
                for formula in stack[start:below]:
                    if formula.begun and not formula.done:
                        self._give_up(formula, CIRCULAR)

    def _attempt(self, formula: Formula) -> None:
        try:
            self._calculate(formula)
        except UnsupportedError as reason:
            self._give_up(formula, str(reason))
        except (ArithmeticError, ValueError, RecursionError, MemoryError):
            self._give_up(formula, "numbers or arrays out of range")

    def _give_up(self, formula: Formula, reason: str) -> None:
        formula.done, formula.lost = True, self._is_old(formula)
        # Such a formula is expected, and xlcbm's own sheets have them too.
        if formula.lost or reason not in (ADD_IN, OTHER_FILE):
            self.kept[formula] = reason

    def _calculate(self, formula: Formula) -> None:
        if self._deadline < math.inf and time.monotonic() > self._deadline:
            raise UnsupportedError(TOO_LONG)
        if formula.kind == "dataTable":
            raise UnsupportedError("a what-if table")
        if formula.is_array and math.prod(formula.area.shape) > MOST_CELLS:
            raise UnsupportedError(TOO_LONG)
        between, operands = self.references.of(formula.text, formula.area, formula.moved)
        if "ANCHORARRAY" in formula.text:
            between, operands = self._with_spills(between, operands)
        if (shape := self._patterns.get(between)) is None:
            self._patterns[between] = shape = "" if self.outside.search(pattern(between)) else pattern(between)
        if not shape:
            raise UnsupportedError(ADD_IN)
        self.here, self.operands = formula.area, operands
        if (function := compiled(shape, formula.is_array)) and self._suits_numpy(formula, shape):
            try:
                self._accept(formula, function(self))
                return
            except UnsupportedError as reason:
                if str(reason) == _NO_RESULT:
                    raise
        operands = proven_operands(shape, operands, formula.is_array, self.read)
        data = {term: self.read(term) for term in operands if isinstance(term, Area)}
        formula.queued = True
        together = formula if formula.kind == "dynamic" else (formula.area.sheet, shape)
        self._queue.setdefault(together, []).append(Task(formula, between, operands, data))

    def _suits_numpy(self, formula: Formula, shape: str) -> bool:
        if formula.area.sheet not in self.users_sheets:
            self._own_patterns.add(shape)
            return True
        # A copy of one of xlcbm's sheets has xlcbm's formulas, and a single call is no sign of that.
        if shape in self._own_patterns and shape.count("(") > 2:
            return True
        return not formula.is_array and is_plain(shape, self.operands, self.read)

    def _accept(self, formula: Formula, result: Data) -> None:
        self.known[formula.area] = formula.result = _fitted(result, formula)
        formula.fresh = True

    def _empty_queue(self) -> None:
        """Formulas of one pattern go together, so one that takes too long costs only those like it their results."""
        queue, self._queue = self._queue, {}
        for tasks in queue.values():
            start = time.monotonic()
            late = self._library_seconds > MOST_SECONDS or start > self._deadline
            results = [UnsupportedError(TOO_LONG)] * len(tasks) if late else self._library.calculate(tasks)
            self._library_seconds += time.monotonic() - start
            for (formula, *_), result in zip(tasks, results, strict=True):
                formula.queued = False
                if isinstance(result, UnsupportedError):
                    self._give_up(formula, str(result))
                else:
                    self._accept(formula, result)

    def _with_spills(self, between: tuple[str, ...], operands: list[Term]) -> tuple[tuple[str, ...], list[Term]]:
        """A1#, which a file spells ANCHORARRAY(A1), becomes the area that A1's formula fills."""
        pieces, terms = list(between), list(operands)
        for index, term in enumerate(terms):
            if pieces[index].endswith("_xlfn.ANCHORARRAY(") and isinstance(term, Area):
                pieces[index] = pieces[index].removesuffix("_xlfn.ANCHORARRAY(") + "("
                terms[index] = next((one.area for one in self.formulas(term.sheet).within(term)), term)
        return tuple(pieces), terms


def _fitted(result: Data, formula: Formula) -> Data:
    """The result in the shape of the formula's cells. A blank shows as 0."""
    if formula.kind == "" and type(result) is not Array:
        return 0.0 if result is None else result
    shape = formula.area.shape
    if formula.kind == "dynamic" and (result.numbers.shape if isinstance(result, Array) else (1, 1)) != shape:
        raise UnsupportedError("a spill that changes its size")
    if shape == (1, 1):
        value = result.at(0) if isinstance(result, Array) else result
        return 0.0 if value is None else value
    array = (result if isinstance(result, Array) else Array.of([result], 1)).stretched(shape)
    if None in array.others.values():
        return Array.of([0.0 if value is None else value for value in array.flat()], shape[1])
    return array
