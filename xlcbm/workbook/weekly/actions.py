"""A policy's action as formulas: `Policy.marks_reached`, for one component with one pair of marks."""

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.system import remaining_life_policy
from xlcbm.inputs.behaviour import Behaviour, degradation_of
from xlcbm.model.marks import HORIZON, Mark
from xlcbm.model.policy.base import LEVEL_DIGITS
from xlcbm.model.policy.remaining_life import TIME_DIGITS

ENDLESS = "no wear yet"


def fraction(level: str, new_level: float, failure_level: float) -> str:
    """The share of the way to failure."""
    return f"ROUND(({level}-({new_level!r}))/({failure_level - new_level!r}),{LEVEL_DIGITS})"


def share_used(behaviour: Behaviour, worn: str) -> str:
    """Of the life, at the fraction `worn`."""
    wear, level = degradation_of(behaviour), f"MAX(0,MIN(1,{worn}))"
    if wear.path_curvature is not None:
        bend = float(wear.path_curvature)
        return f"LN(1+{level}*(EXP({bend!r})-1))/({bend!r})" if bend else level
    points = [0.0, *map(float, str(behaviour.wear_curve).split()), 1.0]
    curve = "{" + ",".join(map(repr, points)) + "}"
    below = f"SUMPRODUCT(--({curve}<{level}))"
    low, high = f"INDEX({curve},{below})", f"INDEX({curve},{below}+1)"
    return f"IF({level}=0,0,({below}-1+({level}-{low})/({high}-{low}))/{len(points) - 1})"


def rule_forecast(behaviour: Behaviour, used: str, age: str) -> str:
    rule = remaining_life_policy(behaviour)
    weight, life = float(rule.forecast_weight), float(rule.mean_life)
    left = f"MAX(0,ROUND((1-{used})*({age}+{weight * life!r})/({used}+{weight!r}),{TIME_DIGITS}))"
    return left if weight else f'IF({used}>0,{left},IF({age}=0,{life!r},"{ENDLESS}"))'


def action(kind: Mark, pair: tuple[float, float], worn: str, age: str, forecast: str) -> str:
    """The last three are the cells that a policy may look at."""

    def reached(mark: float) -> str:
        if mark in (kind.from_new, kind.never):
            return "TRUE" if mark == kind.from_new else "FALSE"
        if kind == HORIZON:
            return f"IF(ISNUMBER({forecast}),{forecast}<={float(mark)!r},FALSE)"
        return f"{age if kind.is_time else worn}>={float(mark)!r}"

    flagged, alarmed = map(reached, pair)
    return f'IF(OR({worn}>=1,{alarmed}),"{EXTRA_VISIT}",IF({flagged},"{NEXT_VISIT}","{RUN}"))'
