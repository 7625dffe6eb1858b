"""The one rule by which a headline figure is rounded to what is known of it."""

import math

_SIGNIFICANT = 3
_STEPS_IN_RANGE = 10


def rounded(
    value: float, lower: float | None = None, upper: float | None = None
) -> tuple[float, float | None, float | None]:
    """A figure and the ends of its range, all to the same decimal place.

    That is the last place of which the range spans at least ten steps, but from the first to the third significant
    digit of the figure.
    """
    fewest = -_magnitude(value or 1.0)
    digits = fewest + _SIGNIFICANT - 1
    if lower is not None and upper is not None and upper > lower:
        digits = max(fewest, min(digits, -_magnitude((upper - lower) / _STEPS_IN_RANGE)))
    return _round(value, digits), lower and _round(lower, digits), upper and _round(upper, digits)


def _magnitude(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def _round(number: float, digits: int) -> float:
    """Halves go away from 0, as in a spreadsheet."""
    return round(number * (1 + 1e-12), digits) + 0.0
