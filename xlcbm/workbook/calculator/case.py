"""The business case that a calculated workbook should show, as Python computes it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlcbm.analysis.business_case import business_case
from xlcbm.analysis.optimum import optimise
from xlcbm.analysis.saving_range import range_over
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.practice import Practice, practice_from
from xlcbm.workbook.calculator.read import Named, Wanted, named_or_none


def with_case(wanted: Wanted, named: Named) -> Wanted:
    """With what only a calculated workbook tells: its year and fleet, and the ends of the range that it shows."""
    if wanted.version < 3:
        return wanted
    year, fleet = (_number(named, name) for name in ("used_hours_per_year", "used_fleet_size"))
    wanted = replace(wanted, practice=replace(wanted.practice, hours_per_year=year, fleet_size=fleet or 1.0))
    return wanted if _number(named, "saving_lower") is None else replace(wanted, ends=_ends(wanted, named))


def _ends(wanted: Wanted, named: Named) -> dict[str, float | None]:
    known = {name.lower(): behaviour for name, behaviour in wanted.listed.items()}
    names = [str(name).lower() for (name,) in named_or_none(named, "range_behaviours") or []]
    points = [known[name] for name in names if name in known] or [wanted.in_use]
    rates = [optimise(point, wanted.costs).cost_rate for point in points]
    # An older calculator has no formulas for the way between two points.
    between = named_or_none(named, "range_shares") is not None
    return range_over(points, rates, wanted.costs, wanted.practice, between=between)


def _number(named: Named, name: str) -> float | None:
    rows = named_or_none(named, name)
    return rows[0][0] if rows and isinstance(rows[0][0], float) else None


def case_results(
    behaviour: Behaviour, costs: Costs, practice: Practice, ends: Mapping[str, float | None]
) -> dict[str, Any]:
    """As `optimise` gives them: none unless one of the case's inputs was set, or there is a range."""
    if practice == practice_from({}) and not ends:
        return {}
    best = optimise(behaviour, costs)
    return business_case(behaviour, costs, practice, best.cost_rate, best.pm_cost_rate) | dict(ends)
