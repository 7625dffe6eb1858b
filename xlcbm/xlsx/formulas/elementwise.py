"""The operators, and the functions of single values. Given arrays, they work on each element."""

import math
import operator
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Any

import numpy as np

from xlcbm.xlsx.cells import CellError, Value
from xlcbm.xlsx.formulas.values import NA, SAME, VALUE, Array, Quick, apply, number, order, text, truth

Rule = tuple[Callable[..., Value], Quick | None]
"""What to do with single values, and perhaps a quicker way for arrays of numbers."""

_LONGEST_TEXT = 32_767
_WIDE = Context(prec=400)


def _numeric(function: Callable[..., float], on_arrays: Callable[..., Any] | None = None) -> Rule:
    def quick(*arguments: Any) -> Any:
        numbers = [one.numbers if type(one) is Array else one for one in arguments]
        return on_arrays(*numbers) if on_arrays and all(type(one) in (np.ndarray, float) for one in numbers) else None

    return lambda *values: float(function(*map(number, values))), quick


def _comparison(holds: Callable[[Any, Any], Any], side: int) -> Rule:
    """`side` says which way to move the right operand, so that nearly equal numbers count as equal."""

    def quick(*pair: Any) -> Any:
        left, right = (one.numbers if type(one) is Array and not one.logical else one for one in pair)
        if type(left) not in (np.ndarray, float) or type(right) not in (np.ndarray, float):
            return None
        margin = SAME * abs(right)
        return holds(left, right + side * margin) if side else holds(abs(left - right) > margin, False)

    return lambda left, right: holds(order(left, right), 0), quick


def _sum(left: float, right: float) -> float:
    """To a spreadsheet, 0.3 - 0.1 - 0.2 is 0."""
    return left + right if abs(left + right) > SAME * abs(left) else 0.0


def _difference(left: float, right: float) -> float:
    return _sum(left, -right)


def _power(base: float, exponent: float) -> float:
    if base == 0 and exponent <= 0:
        raise ZeroDivisionError if exponent else ValueError
    return math.pow(base, exponent)


def _remainder(value: float, divisor: float) -> float:
    """Excel gives up where too few digits are left."""
    return value % divisor if abs(value / divisor) < 2**40 else math.nan


def _gamma_quantile(chance: float, shape: float, scale: float) -> float:
    from scipy.special import gammaincinv

    return float(gammaincinv(shape, chance)) * scale if scale > 0 else math.nan


def _rounded(value: float, digits: float, mode: str) -> Decimal:
    """Spreadsheets round the 15 decimal digits that they show, not the binary number."""
    step = Decimal(1).scaleb(-max(min(int(digits), 60), -300))
    return Decimal(f"{value:.15g}").quantize(step, mode, _WIDE)


def _rounding(mode: str) -> Rule:
    return _numeric(lambda value, digits: float(_rounded(value, digits, mode)) + 0)


def _fixed(value: Value, digits: Value = 2.0, no_commas: Value = False) -> str:
    return f"{_rounded(number(value), number(digits), ROUND_HALF_UP) + 0:{'' if truth(no_commas) else ','}f}"


def _end(value: Value, count: Value, left: bool) -> Value:
    whole, length = text(value), int(number(count))
    return VALUE if length < 0 else whole[:length] if left else whole[max(len(whole) - length, 0) :]


def _middle(value: Value, start: Value, count: Value) -> Value:
    whole, first, length = text(value), int(number(start)) - 1, int(number(count))
    return VALUE if min(first, length) < 0 else whole[first : first + length]


def _find(sought: Value, within: Value, start: Value = 1.0) -> Value:
    part, whole, first = text(sought), text(within), int(number(start)) - 1
    return VALUE if first < 0 or (place := whole.find(part, first)) < 0 else place + 1.0


def _repeated(value: Value, times: Value) -> Value:
    part, count = text(value), number(times)
    return part * int(count) if count >= 0 and len(part) * int(count) <= _LONGEST_TEXT else VALUE


def _joined(left: Value, right: Value) -> Value:
    return _within_a_cell(text(left) + text(right))


def _substitute(value: Value, old: Value, new: Value) -> Value:
    return _within_a_cell(text(value).replace(text(old), text(new))) if text(old) else text(value)


def _within_a_cell(whole: str) -> Value:
    return whole if len(whole) <= _LONGEST_TEXT else VALUE


def _choose_quickly(condition: Any, *branches: Any) -> Any:
    if type(condition) is not Array or any(type(one) is Array and one.logical for one in branches):
        return None
    holds, numbers = condition.numbers != 0, [one.numbers if type(one) is Array else one for one in branches]
    chosen = np.where(holds, *(one if type(one) in (np.ndarray, float) else np.nan for one in numbers))
    others: dict[int, Value] = {}
    for branch, taken in zip(branches, (holds, ~holds), strict=True):
        if type(branch) is Array and branch.others:
            flags = taken.ravel().tolist()
            others |= {place: value for place, value in branch.others.items() if flags[place]}
        elif type(branch) not in (Array, float):
            others |= dict.fromkeys(np.flatnonzero(taken).tolist(), branch)
    for place, value in condition.others.items():
        then, otherwise = (one.at(place) if type(one) is Array else one for one in branches)
        others[place] = one = apply(IF[0], value, then, otherwise)
        chosen.put(place, others.pop(place) if type(one) is float else np.nan)  # type: ignore[arg-type]
    return Array(chosen, others)


IF: Rule = (lambda condition, then, otherwise: then if truth(condition) else otherwise), _choose_quickly
IFERROR: Rule = (
    lambda value, otherwise: otherwise if isinstance(value, CellError) else value,
    lambda value, otherwise: None if value.logical else value.numbers.copy(),
)

PREFIXES: dict[str, Rule] = {
    "-": _numeric(lambda value: 0 - value, lambda values: 0 - values),
    "+": (lambda value: value, None),
    "%": _numeric(lambda value: value / 100),
}
OPERATORS: dict[str, Rule] = {
    "+": _numeric(_sum, np.add),
    "-": _numeric(_difference, np.subtract),
    "*": _numeric(operator.mul, np.multiply),
    "/": _numeric(operator.truediv, np.divide),
    "^": _numeric(_power, np.power),
    "&": (_joined, None),
    "=": _comparison(operator.eq, 0),
    "<>": _comparison(operator.ne, 0),
    "<": _comparison(operator.lt, -1),
    "<=": _comparison(operator.le, 1),
    ">": _comparison(operator.gt, 1),
    ">=": _comparison(operator.ge, -1),
}
ON_NUMBERS: dict[str, Callable[[float, float], float]] = {
    "+": _sum,
    "-": _difference,
    "*": operator.mul,
}
"""The commonest operators, for two operands that need no converting."""
FUNCTIONS: dict[str, tuple[tuple[int, ...], Rule]] = {
    "ABS": ((1,), _numeric(abs, np.abs)),
    "EXP": ((1,), _numeric(math.exp, np.exp)),
    "FALSE": ((0,), (lambda: False, None)),
    "FIND": ((2, 3), (_find, None)),
    "FIXED": ((1, 2, 3), (_fixed, None)),
    "GAMMAINV": ((3,), _numeric(_gamma_quantile)),
    "INT": ((1,), _numeric(lambda value: math.floor(float(f"{value:.15g}")))),
    "ISBLANK": ((1,), (lambda value: value is None, None)),
    "ISERROR": ((1,), (lambda value: isinstance(value, CellError), None)),
    "ISNUMBER": ((1,), (lambda value: type(value) is float, None)),
    "ISTEXT": ((1,), (lambda value: type(value) is str, None)),
    "LEFT": ((1, 2), (lambda value, count=1.0: _end(value, count, True), None)),
    "LEN": ((1,), (lambda value: float(len(text(value))), None)),
    "LN": ((1,), _numeric(math.log, np.log)),
    "LOG10": ((1,), _numeric(math.log10, np.log10)),
    "LOWER": ((1,), (lambda value: text(value).lower(), None)),
    "MID": ((3,), (_middle, None)),
    "MOD": ((2,), _numeric(_remainder)),
    "N": ((1,), (lambda value: 0.0 if isinstance(value, str) else number(value), None)),
    "NA": ((0,), (lambda: NA, None)),
    "NOT": ((1,), (lambda value: not truth(value), None)),
    "REPT": ((2,), (_repeated, None)),
    "RIGHT": ((1, 2), (lambda value, count=1.0: _end(value, count, False), None)),
    "ROUND": ((2,), _rounding(ROUND_HALF_UP)),
    "ROUNDDOWN": ((2,), _rounding(ROUND_DOWN)),
    "ROUNDUP": ((2,), _rounding(ROUND_UP)),
    "SQRT": ((1,), _numeric(math.sqrt, np.sqrt)),
    "SUBSTITUTE": ((3,), (_substitute, None)),
    "TRIM": ((1,), (lambda value: " ".join(word for word in text(value).split(" ") if word), None)),
    "TRUE": ((0,), (lambda: True, None)),
    "UPPER": ((1,), (lambda value: text(value).upper(), None)),
    "VALUE": ((1,), (lambda value: VALUE if isinstance(value, bool) else number(value), None)),
}
"""Each with the numbers of arguments that it is calculated for."""
