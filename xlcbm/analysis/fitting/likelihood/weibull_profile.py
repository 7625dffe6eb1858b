"""The Weibull's profile intervals without a search over the scale, for a portfolio that needs a thousand of them."""

import math

from xlcbm.analysis.fitting.life_estimate import Estimate
from xlcbm.analysis.fitting.likelihood.search import Interval, crossing, interval_drop, maximise
from xlcbm.analysis.fitting.records import Records
from xlcbm.analysis.fitting.weibull import fit_weibull_scale
from xlcbm.errors import InputError

_MOST_RECORDS = 20_000
"""Beyond this, the general search over condensed records is quicker."""
_REACH = 1.0


def weibull_intervals(records: Records, found: Estimate, confidence: float) -> tuple[Interval, Interval] | None:
    """Those of the scale and the shape; None where they need the general search.

    At any shape β with best scale α, the log-likelihood at scale a is lower by r (h - 1 - ln h), where
    h = (α/a)^β and r counts the failures. That gives the contour's two scales, whose extremes are the interval.
    """
    if records.lower_ages is not None or len(records.ages) > _MOST_RECORDS:
        return None
    from scipy.special import lambertw

    level, maximum, failures = found.log_likelihood - interval_drop(confidence), math.log(found.shape), records.failures

    def profile(log_shape: float) -> float:
        return fit_weibull_scale(records, math.exp(log_shape))[2]

    def on_contour(log_shape: float, side: int) -> float:
        scale, shape, height = fit_weibull_scale(records, math.exp(log_shape))
        room = max(height - level, 0.0) / failures
        hazard = -lambertw(-math.exp(-1 - room), min(side, 0)).real if room > 1e-9 else 1.0
        return side * (math.log(scale) - math.log(hazard) / shape)

    def extreme(side: int, low: float, high: float) -> float:
        # In shares of the interval, so that the search's steps suit it however narrow it is.
        return math.exp(side * maximise(lambda share: on_contour(low + share * (high - low), side), 0.5, (0, 1))[1])

    try:
        low, high = (crossing(profile, level, maximum, maximum + side * _REACH) for side in (-1, 1))
        if low is None or high is None:
            return None
        shortest, longest = (extreme(side, low, high) for side in (-1, 1))
    except InputError:
        return None
    return (shortest, longest), (math.exp(low), math.exp(high))
