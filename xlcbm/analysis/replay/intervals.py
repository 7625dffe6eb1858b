"""Intervals from few units."""

from xlcbm.model.arrays import special


def share_limits(share: float, units: float, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's, which allow for an event that none of the units showed."""
    hits, tail = share * units, (1 - confidence) / 2
    lower = special().betaincinv(hits, units - hits + 1, tail) if hits > 1e-9 else 0.0
    upper = special().betaincinv(hits + 1, units - hits, 1 - tail) if units - hits > 1e-9 else 1.0
    return float(lower), float(upper)


def margin(deviation: float, units: float, confidence: float) -> float:
    """Student's, for the mean of values with this standard deviation."""
    freedom = max(units - 1, 1)
    return float(special().stdtrit(freedom, (1 + confidence) / 2) * deviation / freedom**0.5)
