"""The one rule by which a headline figure is rounded to what is known of it."""

import math

_SIGNIFICANT = 3
_STEPS_IN_RANGE = 10


def rounded(
    value: float, lower: float | None = None, upper: float | None = None
) -> tuple[float, float | None, float | None]:
    """A figure and the ends of its range, all to the same decimal place.

    That is the last place of which the range spans at least ten steps, but at most the third significant digit.
    """
    places = [_SIGNIFICANT - 1 - _magnitude(value)] if value else []
    if lower is not None and upper is not None and upper > lower:
        places.append(-_magnitude((upper - lower) / _STEPS_IN_RANGE))
    digits = min(places, default=0)
    return _round(value, digits), lower and _round(lower, digits), upper and _round(upper, digits)


def _magnitude(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def _round(number: float, digits: int) -> float:
    """Halves go away from 0, as in a spreadsheet."""
    return round(number * (1 + 1e-12), digits) + 0.0
