"""What formulas compute with: Excel's rules for converting and comparing values, and arrays of them."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby, repeat
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlcbm.xlsx.cells import CellError, Value

DIV0, NA, NAME, NUM, REF, VALUE = map(CellError, ("#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"))
SAME = 2.0**-48
"""Numbers this close (relative) are equal to a spreadsheet, which compares about 15 digits."""
TOO_LONG = "too much time or memory"

_PLAIN_NUMBER = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*", re.IGNORECASE)
_DRESSED_NUMBER = re.compile(r"[\s/:.,%$€£()-]*\d[\d\s/:.,%$€£()-]*")


class UnsupportedError(Exception):
    """A formula needs what is not calculated here. The message names it."""


class FaultError(Exception):
    """Ends a function early, with an error value as its result."""

    def __init__(self, value: CellError) -> None:
        self.value = value


class Array:
    """A rectangle of values: numbers in numpy, and the few others by their place in it, where it holds NaN."""

    __slots__ = ("logical", "numbers", "others")

    def __init__(self, numbers: NDArray[np.float64], others: dict[int, Value], logical: bool = False) -> None:
        self.numbers, self.others = numbers, others
        self.logical = logical
        """The numbers stand for TRUE and FALSE."""

    @classmethod
    def of(cls, values: Sequence[Value], width: int) -> Self:
        if set(map(type, values)) == {float}:
            return cls(np.array(values).reshape(-1, width), {})
        others = {index: value for index, value in enumerate(values) if type(value) is not float}
        numbers = [value if type(value) is float else math.nan for value in values]
        return cls(np.array(numbers, dtype=float).reshape(-1, width), others)

    def at(self, index: int) -> Value:
        if index in self.others:
            return self.others[index]
        number = self.numbers.item(index)
        return bool(number) if self.logical else number

    def taken(self, places: Sequence[int]) -> list[Value]:
        numbers = self.numbers.take(places)
        return list(map(self.others.get, places, (numbers != 0 if self.logical else numbers).tolist()))

    def flat(self) -> list[Value]:
        values: list[Any] = (self.numbers != 0 if self.logical else self.numbers).ravel().tolist()
        for index, value in self.others.items():
            values[index] = value
        return values

    def stretched(self, shape: tuple[int, ...]) -> "Array":
        """One row or column repeats; what a larger array lacks is #N/A."""
        rows, columns = self.numbers.shape
        if (rows, columns) == shape:
            return self
        values = self.flat()
        across = [0] * shape[1] if columns == 1 else range(shape[1])
        down = [0] * shape[0] if rows == 1 else range(shape[0])
        found = [values[i * columns + j] if i < rows and j < columns else NA for i in down for j in across]
        return Array.of(found, shape[1])


Data = Value | Array
Quick = Callable[..., Any]
"""A function's work on whole arrays of numbers. It gives None where it cannot, and NaN for a single element.

It may also give a finished array."""


def apply(function: Callable[..., Value], *values: Value) -> Value:
    try:
        result = function(*values)
    except FaultError as fault:
        return fault.value
    except ZeroDivisionError:
        return DIV0
    except (OverflowError, ValueError):
        return NUM
    return NUM if type(result) is float and not math.isfinite(result) else result


def spread(function: Callable[..., Value], arguments: Sequence[Any], quick: Quick | None = None) -> Data:
    """`function` of single values, for each element where some arguments are arrays.

    It alone says what is right; `quick` only saves asking it about plain numbers.
    """
    arrays = [one for one in arguments if type(one) is Array]
    if not arrays:
        return apply(function, *arguments)
    shape = arrays[0].numbers.shape
    if any(one.numbers.shape != shape for one in arrays):
        rows, columns = (max(one.numbers.shape[axis] for one in arrays) for axis in (0, 1))
        if rows * columns > 1_000_000:
            raise UnsupportedError("too large an array")
        return spread(function, [a.stretched((rows, columns)) if type(a) is Array else a for a in arguments], quick)

    numbers = quick(*arguments) if quick else None
    if numbers is None:
        return Array.of(_one_by_one(function, arguments, range(shape[0] * shape[1])), shape[1])
    if type(numbers) is Array:
        return numbers
    result = Array(numbers.astype(float, copy=False), {}, numbers.dtype == bool)
    odd: set[int] = set().union(*(one.others for one in arrays))
    if not result.logical and not math.isfinite(numbers.sum()):
        odd.update(np.flatnonzero(~np.isfinite(numbers)).tolist())
    if odd:
        places, usual = list(odd), bool if result.logical else float
        values = _one_by_one(function, arguments, places)
        result.others = {place: value for place, value in zip(places, values, strict=True) if type(value) is not usual}
        result.numbers.put(places, [value if type(value) is usual else math.nan for value in values])
    return result


def _one_by_one(function: Callable[..., Value], arguments: Sequence[Any], places: Sequence[int]) -> list[Value]:
    """Long columns end in thousands of equal blanks, so an element like the one before is not asked about again."""
    columns = [one.taken(places) if type(one) is Array else repeat(one, len(places)) for one in arguments]
    # TRUE equals 1 to Python, but not to a spreadsheet.
    types = [map(type, column) for column in columns if type(column) is list]
    results: list[Value] = []
    for values, alike in groupby(zip(*columns, *types, strict=True)):
        results += [apply(function, *values[: len(columns)])] * len(list(alike))
    return results


def number(value: Value) -> float:
    if type(value) is float:
        return value
    if isinstance(value, CellError):
        raise FaultError(value)
    if isinstance(value, str) and not _PLAIN_NUMBER.fullmatch(value):
        if _DRESSED_NUMBER.fullmatch(value):
            raise UnsupportedError("text that may be a date or a number")
        raise FaultError(VALUE)
    return float(value or 0)


def text(value: Value) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, CellError):
        raise FaultError(value)
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    spelt = f"{value + 0:.15G}"
    if "E-" in spelt and abs(value) >= 1e-9:
        return np.format_float_positional(float(spelt), trim="-")
    return spelt


def truth(value: Value) -> bool:
    if isinstance(value, CellError):
        raise FaultError(value)
    if isinstance(value, str):
        with suppress(KeyError):
            return {"true": True, "false": False}[value.lower()]
        raise FaultError(VALUE)
    return bool(value)


def alike(one: Value, other: Value) -> bool:
    """Whether two programs that stored these would mean the same result."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-10, abs_tol=1e-11)
    if isinstance(one, str | None) and isinstance(other, str | None):
        # Numbers within a text are spelt in the language of the spreadsheet.
        return re.sub(r"[.,\s]", "", one or "") == re.sub(r"[.,\s]", "", other or "")
    return one == other or (isinstance(one, CellError) and isinstance(other, CellError))


def order(left: Any, right: Any) -> int:
    """-1, 0 or 1. Numbers come before text and text before TRUE and FALSE; a blank is as the other's zero."""
    if type(left) is not type(right) or isinstance(left, CellError):
        for value in (left, right):
            if isinstance(value, CellError):
                raise FaultError(value)
        if left is not None and right is not None:
            ranks = (float, str, bool)
            return 1 if ranks.index(type(left)) > ranks.index(type(right)) else -1
        left, right = (type(right)(), right) if left is None else (left, type(left)())
    if type(left) is str:
        left, right = left.lower(), right.lower()
    if left == right or (type(left) is float and abs(left - right) <= SAME * abs(right)):
        return 0
    return 1 if left > right else -1
