"""The one rule by which a headline figure is rounded to what is known of it."""

import math

_FEWEST, _MOST = 2, 3
_STEPS_IN_RANGE = 10


def rounded(
    value: float, lower: float | None = None, upper: float | None = None
) -> tuple[float, float | None, float | None]:
    """A figure and the ends of its range, to the last decimal place of which the range spans ten steps.

    The figure gets at most three significant digits, and each of the three keeps at least two.
    """
    decimals = _decimals(value, _MOST)
    if lower is not None and upper is not None and upper > lower:
        decimals = min(decimals, -_magnitude((upper - lower) / _STEPS_IN_RANGE))

    def known(number: float) -> float:
        return _round(number, max(decimals, _decimals(number, _FEWEST)))

    return known(value), lower and known(lower), upper and known(upper)


def _decimals(number: float, digits: int) -> int:
    return digits - 1 - _magnitude(number or 1.0)


def _magnitude(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def _round(number: float, digits: int) -> float:
    """Halves go away from 0, as in a spreadsheet."""
    return round(number * (1 + 1e-12), digits) + 0.0
