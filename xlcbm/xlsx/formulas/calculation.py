"""Calculating formulas as they are asked for, each after those that it reads."""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np

from xlcbm.xlsx.cells import Area, CellError, Cells, Value, in_rows
from xlcbm.xlsx.formulas.compiling import Compiled, compiled
from xlcbm.xlsx.formulas.functions import Term
from xlcbm.xlsx.formulas.library import Library
from xlcbm.xlsx.formulas.operands import OTHER_FILE, Operands, pattern
from xlcbm.xlsx.formulas.sheet_formulas import Formula, SheetFormulas
from xlcbm.xlsx.formulas.values import Array, Data, UnsupportedError

CIRCULAR = "a circular reference"
MOST_CELLS_READ = 3_000_000
"""Bounds the time and memory that users' formulas may take, such as a running total down a long list."""
_LARGE = 100_000


class _WaitError(Exception):
    """A formula reads others that must be calculated first. A stack of them stands in for deep recursion."""

    def __init__(self, formulas: list[Formula]) -> None:
        self.formulas = formulas


class Calculation:
    """One pass over a workbook. It changes nothing; a formula that cannot be calculated counts as its stored result.

    `outside` is a pattern for calls that are known to need a spreadsheet, and are left as they are without remark.
    """

    def __init__(self, cells: Cells, outside: str = "", settled: Collection[str] = ()) -> None:
        self.cells, self._settled = cells, settled
        self.here = Area("", 0, 0, 0, 0)
        self.operands: list[Term] = []
        self.kept: dict[Formula, str] = {}
        """The formulas that could not be calculated, each with the reason."""
        self.references = Operands(cells)
        self.outside = re.compile(outside or "(?!)", re.IGNORECASE)
        self._patterns: dict[tuple[str, ...], str] = {}
        self.sheets: dict[str, SheetFormulas] = {}
        self.known: dict[Area, Data] = {}
        self._sources: Collection[str] | None = None
        self._follows: dict[Area, bool] = {}
        self._allowance = float("inf")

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

    def follow(self, formulas: Iterable[Formula], sources: Collection[str]) -> None:
        """For users' formulas: a result that does not depend on the sheets `sources` stays, unless it is plainly old.

        It came from a spreadsheet, and is worth more than formualizer's.
        """
        self._sources, self._allowance = sources, MOST_CELLS_READ
        self.run(formulas)
        self._sources, self._allowance = None, float("inf")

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
                    self._calculate(formula)
                    formula.done = True
                except _WaitError as wait:
                    stack += wait.formulas[::-1]
                    self._break_circle(stack, wait.formulas)
                except UnsupportedError as reason:
                    formula.done, self.kept[formula] = True, str(reason)
                except (ArithmeticError, ValueError, RecursionError, MemoryError):
                    formula.done, self.kept[formula] = True, "numbers or arrays out of range"

    def read(self, area: Area) -> Data:
        """For a formula under way: one value for a cell, an array for a range."""
        if area in self.known:
            return self.known[area]
        formulas = self._finished(area)
        if len(formulas) == 1 and formulas[0].fresh and area.top == area.bottom and area.left == area.right:
            return self._in_array(area, formulas[0])
        if not all(formula.fresh or self.has_result(formula) for formula in formulas):
            raise UnsupportedError("a formula that has no stored result")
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
        """Whether the file stores one."""
        return self._first_stored(formula) is not None

    def _first_stored(self, formula: Formula) -> Value:
        sheet, top, left, _, _ = formula.area
        return self.cells.flat(Area(sheet, top, left, top, left))[0]

    def _spend(self, cells: int) -> None:
        self._allowance -= cells
        if self._allowance < 0 or cells > MOST_CELLS_READ:
            raise UnsupportedError("too many cells to read")

    def _finished(self, area: Area) -> list[Formula]:
        formulas = self.formulas(area.sheet).within(area)
        if waiting := [formula for formula in formulas if not formula.done]:
            raise _WaitError(waiting)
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
                        formula.done, self.kept[formula] = True, CIRCULAR

    def _calculate(self, formula: Formula) -> None:
        if formula.kind == "dataTable":
            return
        try:
            between, operands = self.references.of(formula.text, formula.area, formula.moved)
        except UnsupportedError as reason:
            if str(reason) == OTHER_FILE:
                return
            raise
        if "ANCHORARRAY" in formula.text:
            between, operands = self._with_spills(between, operands)
        if (shape := self._patterns.get(between)) is None:
            self._patterns[between] = shape = "" if self.outside.search(pattern(between)) else pattern(between)
        if not shape:
            return
        self.here, self.operands = formula.area, operands
        function = compiled(shape, formula.is_array)
        if self._sources is None or self._outdated(formula):
            self._accept(formula, self._result(function, between, formula))
        elif function:
            self._verify(formula, function)
        elif unknown := self._library.unknown(between):
            raise UnsupportedError(unknown)

    def _accept(self, formula: Formula, result: Data) -> None:
        self.known[formula.area] = formula.result = _fitted(result, formula)
        formula.fresh = True

    def _verify(self, formula: Formula, function: Compiled) -> None:
        """A program that edits cells without calculating leaves old results behind."""
        with suppress(UnsupportedError):
            result = _fitted(function(self), formula)
            values = result.flat() if isinstance(result, Array) else [result]
            if not all(map(_same, values, self.cells.flat(formula.area))):
                self._accept(formula, result)

    def _result(self, function: Compiled | None, between: tuple[str, ...], formula: Formula) -> Data:
        if function:
            try:
                return function(self)
            except UnsupportedError:
                self._spend(0)
        result = self._library.calculate(between, self, array=formula.is_array)
        if isinstance(result, Array) and result.numbers.size > 1 and not formula.is_array:
            raise UnsupportedError("a range in place of one value")
        return result

    def _outdated(self, formula: Formula) -> bool:
        # Libraries that cannot calculate store nothing, or 0.
        if self._first_stored(formula) in (None, 0) or re.search(r"(?i)(INDIRECT|OFFSET)\(", formula.text):
            return True
        for area in self.operands:
            if isinstance(area, Area) and area not in self._follows and area != formula.area:
                formulas = self._finished(area)
                self._spend(len(formulas))
                self._follows[area] = area.sheet in (self._sources or ()) or any(one.fresh for one in formulas)
        return any(isinstance(area, Area) and self._follows.get(area) for area in self.operands)

    def _with_spills(self, between: tuple[str, ...], operands: list[Term]) -> tuple[tuple[str, ...], list[Term]]:
        """A1#, which a file spells ANCHORARRAY(A1), becomes the area that A1's formula fills."""
        pieces, terms = list(between), list(operands)
        for index, term in enumerate(terms):
            if pieces[index].endswith("_xlfn.ANCHORARRAY(") and isinstance(term, Area):
                pieces[index] = pieces[index].removesuffix("_xlfn.ANCHORARRAY(") + "("
                terms[index] = next((one.area for one in self.formulas(term.sheet).within(term)), term)
        return tuple(pieces), terms


def _same(one: Value, other: Value) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    if isinstance(one, str) and isinstance(other, str):
        # Numbers within a text are spelt in the language of the spreadsheet.
        return re.sub(r"[.,\s]", "", one) == re.sub(r"[.,\s]", "", other)
    return one == other or (isinstance(one, CellError) and isinstance(other, CellError))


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
