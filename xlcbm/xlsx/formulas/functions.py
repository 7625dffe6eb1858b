"""The functions that take ranges. Each gets its scope, and arguments among which references are still areas."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from xlcbm.xlsx.cells import Area, CellError, Cells, Value
from xlcbm.xlsx.formulas.values import NA, REF, VALUE, Array, Data, FaultError, UnsupportedError, number, order, truth

Term = Data | Area

_DIGIT, _WORDS = re.compile(r"\d"), re.compile("[A-Za-z][A-Za-z ]*")


class Scope(Protocol):
    """What a formula sees while it is calculated."""

    cells: Cells
    here: Area
    operands: list[Term]
    known: dict[Area, Data]
    """What `read` has given so far."""

    def read(self, area: Area) -> Data: ...


def _array(scope: Scope, term: Term) -> Array:
    data = scope.read(term) if isinstance(term, Area) else term
    return data if isinstance(data, Array) else Array.of([data], 1)


def _sound(array: Array) -> Array:
    """The first error value in it ends the function."""
    errors = {index: value for index, value in array.others.items() if type(value) is CellError}
    if errors:
        raise FaultError(errors[min(errors)])
    return array


def _single(scope: Scope, term: Term) -> Value:
    data = scope.read(term) if isinstance(term, Area) else term
    if isinstance(data, Array):
        if data.numbers.size > 1:
            raise UnsupportedError("an array in place of one value")
        return data.at(0)
    return data


def _reduction(of_array: Callable[..., Any], of_parts: Callable[[list[float]], float]) -> Callable[..., Term]:
    """Text, blanks, TRUE and FALSE count only when they are given directly."""

    def parts(scope: Scope, terms: tuple[Term, ...]) -> Iterator[float]:
        for term in terms:
            if not isinstance(term, Area | Array):
                yield number(term)
            elif not (array := _sound(_array(scope, term))).logical and len(array.others) < array.numbers.size:
                yield float(of_array(array.numbers, axis=None))

    return lambda scope, *terms: of_parts(list(parts(scope, terms)) or [0.0])


def _logic(of_all: Callable[[list[bool]], bool]) -> Callable[..., Term]:
    def function(scope: Scope, *terms: Term) -> Term:
        found = []
        for term in terms:
            if isinstance(term, Area | Array):
                data = scope.read(term) if isinstance(term, Area) else term
                values = data.flat() if isinstance(data, Array) else [data]
                found += [truth(value) for value in values if not isinstance(value, str | None)]
            else:
                found.append(truth(term))
        return of_all(found) if found else VALUE

    return function


def _count(scope: Scope, *terms: Term) -> Term:
    arrays = [_array(scope, term) for term in terms]
    return float(sum(array.numbers.size - len(array.others) for array in arrays if not array.logical))


def _count_filled(scope: Scope, *terms: Term) -> Term:
    arrays = [_array(scope, term) for term in terms]
    return float(sum(array.numbers.size - list(array.others.values()).count(None) for array in arrays))


def _count_if(scope: Scope, among: Term, criterion: Term) -> Term:
    """Only for ">0", a number or plain words, in cells that hold no number as text."""
    array, sought = _array(scope, _area(among)), _single(scope, criterion)
    texts = [one.lower() for one in array.others.values() if type(one) is str and one]
    if sought == ">0" and not array.logical:
        return float(np.count_nonzero(array.numbers > 0))
    if type(sought) is float and not array.logical and not any(map(_DIGIT.search, texts)):
        return float(np.count_nonzero(array.numbers == sought))
    if type(sought) is str and _WORDS.fullmatch(sought) and sought.strip().lower() not in ("true", "false"):
        return float(texts.count(sought.lower()))
    raise UnsupportedError("COUNTIF with a condition")


def _sum_product(scope: Scope, *terms: Term) -> Term:
    arrays = [_sound(_array(scope, term)) for term in terms]
    if len({array.numbers.shape for array in arrays}) > 1:
        return VALUE
    return float(np.nansum(math.prod(array.numbers * (not array.logical) for array in arrays)))


def _shape(scope: Scope, term: Term) -> tuple[int, ...]:
    if isinstance(term, CellError):
        raise FaultError(term)
    return term.shape if isinstance(term, Area) else _array(scope, term).numbers.shape


def _index(scope: Scope, source: Term, first: Term, second: Term = None) -> Term:
    rows, columns = _shape(scope, source)
    row = int(first if type(first) is float else number(_single(scope, first)))
    column = 0 if second is None else int(number(_single(scope, second)))
    if second is None and rows == 1:
        row, column = 0, row
    if not (0 <= row <= rows and 0 <= column <= columns):
        return VALUE if min(row, column) < 0 else REF
    top, bottom = (row - 1, row - 1) if row else (0, rows - 1)
    left, right = (column - 1, column - 1) if column else (0, columns - 1)
    if isinstance(source, Area):
        return Area(source.sheet, source.top + top, source.left + left, source.top + bottom, source.left + right)
    array = _array(scope, source)
    values = [array.at(i * columns + j) for i in range(top, bottom + 1) for j in range(left, right + 1)]
    return values[0] if len(values) == 1 else Array.of(values, right - left + 1)


def _match(scope: Scope, sought: Term, among: Term, mode: Term = 1.0) -> Term:
    value, direction = _single(scope, sought), number(_single(scope, mode))
    if isinstance(value, CellError):
        return value
    if 1 not in _shape(scope, among) or value is None:
        return NA
    array = _array(scope, among)
    if direction:
        found = 0
        for place, one in enumerate(array.flat(), 1):
            if type(one) is type(value):
                if order(one, value) * direction > 0:
                    break
                found = place
        return float(found) if found else NA
    if type(value) is (bool if array.logical else float):
        places = np.flatnonzero(array.numbers == value)[:1].tolist()
    else:
        same = _text_test(value) if isinstance(value, str) else lambda one: one == value
        places = [place for place, one in array.others.items() if type(one) is type(value) and same(one)]
    return float(min(places) + 1) if places else NA


def _text_test(sought: str) -> Callable[[Any], Any]:
    if not re.search("[*?~]", sought):
        return lambda one: one.lower() == sought.lower()
    # Each further * multiplies the time that a miss can take.
    if sought.count("*") > 2:
        raise UnsupportedError("many wildcards")
    wild = {"*": ".*", "?": "."}
    pattern = "".join(wild.get(piece) or re.escape(piece[-1]) for piece in re.findall(r"(?s)~[*?~]|.", sought))
    return re.compile(pattern, re.IGNORECASE | re.DOTALL).fullmatch


def _area(term: Term) -> Area:
    if not isinstance(term, Area):
        raise FaultError(term if isinstance(term, CellError) else VALUE)
    return term


def _sheet(scope: Scope, term: Term = None) -> Term:
    if not isinstance(term, Area | CellError | None):
        raise UnsupportedError("SHEET of a text")
    return scope.cells.tabs.index(_area(term or scope.here).sheet) + 1.0


def _numbering(term: Term, down: bool) -> Term:
    area = _area(term)
    first, last = (area.top, area.bottom) if down else (area.left, area.right)
    numbers = np.arange(first + 1.0, last + 2.0)
    return first + 1.0 if first == last else Array(numbers.reshape((-1, 1) if down else (1, -1)), {})


def _is_formula(scope: Scope, term: Term) -> Term:
    area = _area(term)
    if area.shape != (1, 1):
        raise UnsupportedError("ISFORMULA of a range")
    return scope.cells.has_formula(area)


def _cell(scope: Scope, what: Term, term: Term) -> Term:
    """Only to tell a date or a time from a number: Excel has more codes than these three."""
    if what != "format":
        raise UnsupportedError("CELL")
    return {"date": "D1", "time": "D9", "number": "G"}[scope.cells.shows(_area(term))]


def span(scope: Scope, first: Term, second: Term) -> Term:
    """The operator ':' between two references."""
    one, other = _area(first), _area(second)
    if one.sheet != other.sheet:
        return VALUE
    top, left = min(one.top, other.top), min(one.left, other.left)
    return Area(one.sheet, top, left, max(one.bottom, other.bottom), max(one.right, other.right))


_ANY = range(1, 256)
FUNCTIONS: dict[str, tuple[range, Callable[..., Term]]] = {
    "AND": (_ANY, _logic(all)),
    "CELL": (range(2, 3), _cell),
    "COLUMN": (range(2), lambda scope, term=None: _numbering(term or scope.here, False)),
    "COLUMNS": (range(1, 2), lambda scope, term: float(_shape(scope, term)[1])),
    "COUNT": (_ANY, _count),
    "COUNTA": (_ANY, _count_filled),
    "COUNTIF": (range(2, 3), _count_if),
    "INDEX": (range(2, 4), _index),
    "ISFORMULA": (range(1, 2), _is_formula),
    "ISREF": (range(1, 2), lambda scope, term: isinstance(term, Area)),
    "MATCH": (range(2, 4), _match),
    "MAX": (_ANY, _reduction(np.fmax.reduce, max)),
    "MIN": (_ANY, _reduction(np.fmin.reduce, min)),
    "OR": (_ANY, _logic(any)),
    "ROW": (range(2), lambda scope, term=None: _numbering(term or scope.here, True)),
    "ROWS": (range(1, 2), lambda scope, term: float(_shape(scope, term)[0])),
    "SHEET": (range(2), _sheet),
    "SUM": (_ANY, _reduction(np.nansum, sum)),
    "SUMPRODUCT": (_ANY, _sum_product),
}
"""Each with the numbers of arguments that it is calculated for."""
