"""Behaviours beyond the paper's model, and reference values that were computed apart from xlcbm."""

from tests.support.paper import EXAMPLE
from xlcbm.inputs.behaviour import mark_of

MACHINE = {name: value for name, value in EXAMPLE.items() if not name.startswith("life")}
GAMMA = MACHINE | {"degradation": "gamma", "wear_time": 2000, "wear_spread": 0.25}
WEEKLY = {"reading_interval": 168}
NOISY = WEEKLY | {"reading_error": 0.05}
SUDDEN = {"sudden_mtbf": 10_000}
FORECAST = {"policy": "remaining-life"}
WEIGHTED = FORECAST | {"forecast_weight": 0.03}
UNEVEN = GAMMA | WEEKLY | {"wear_spread": 0.1, "unit_spread": 0.6, "reading_error": 0.02}
WANDERING = GAMMA | WEEKLY | {"unit_spread": 0.3, "reading_error": 0.02}
FIVE_YEARS = EXAMPLE | {"life_scale": 48_000, "life_shape": 3, "reading_interval": 1, "reading_error": 0.02}

# p_pm, p_cm, p_extra, p_failure and cycle_length, from 4 million components each: ± 0.0005, and ± 1 hour.
REFERENCES = {
    "calendar": (GAMMA | {"pm_timing": "calendar"}, (0.6, 0.8), (0.4594, 0.1655, 0.3228, 0.0523, 1593.0)),
    "paces": (GAMMA | {"unit_spread": 0.3}, (0.6, 0.8), (0.4664, 0.1640, 0.3060, 0.0636, 1648.2)),
    "curved": (GAMMA | {"unit_spread": 0.3, "wear_curvature": 2}, (0.6, 0.8), (0.3166, 0.1239, 0.2612, 0.2983, 1961.0)),
    "weekly": (EXAMPLE | WEEKLY, (0.6, 0.8), (0.4015, 0.1428, 0.1905, 0.2652, 1451.6)),
    "noisy": (EXAMPLE | NOISY, (0.6, 0.8), (0.3924, 0.1392, 0.2011, 0.2672, 1430.1)),
    "sudden": (EXAMPLE | SUDDEN, (0.6, 0.8), (0.3597, 0.1313, 0.2328, 0.2763, 1265.7)),
    "all": (GAMMA | NOISY | SUDDEN | {"unit_spread": 0.3}, (0.6, 0.8), (0.3763, 0.1332, 0.2261, 0.2644, 1539.8)),
    "foreseen": (EXAMPLE | FORECAST, (520, 160), (0.4282, 0.1631, 0.3910, 0.0177, 1638.07)),
    "forecast": (EXAMPLE | NOISY | WEIGHTED, (800, 400), (0.4246, 0.1517, 0.3535, 0.0702, 1438.8)),
    "uneven": (UNEVEN | WEIGHTED, (800, 400), (0.4549, 0.1652, 0.3477, 0.0321, 2043.1)),
}


def named(behaviour, pair):
    """A pair as keywords for `evaluate` and `simulate`."""
    return dict(zip(mark_of(behaviour).names, pair, strict=True))
