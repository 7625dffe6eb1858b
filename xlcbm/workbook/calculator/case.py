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
from xlcbm.workbook.calculator.read import Named, Wanted, named_number, named_or_none


def practice_in(wanted: Wanted, named: Named) -> Practice:
    """With the year and the fleet, on which no table depends."""
    year, fleet = (named_number(named, name) for name in ("used_hours_per_year", "used_fleet_size"))
    return replace(wanted.practice, hours_per_year=year, fleet_size=fleet or 1.0)


def range_in(wanted: Wanted, named: Named) -> dict[str, float | None]:
    """The ends of a fit's range; nothing where the workbook shows none."""
    if wanted.version < 3 or named_number(named, "saving_lower") is None:
        return {}
    known = {name.lower(): behaviour for name, behaviour in wanted.listed.items()}
    names = [str(name).lower() for (name,) in named_or_none(named, "range_behaviours") or []]
    points = [known[name] for name in names if name in known] or [wanted.in_use]
    rates = [optimise(point, wanted.costs).cost_rate for point in points]
    # An older calculator has no formulas for the way between two points.
    between = named_or_none(named, "range_shares") is not None
    return range_over(points, rates, wanted.costs, practice_in(wanted, named), between=between)


def case_results(
    behaviour: Behaviour, costs: Costs, practice: Practice, ends: Mapping[str, float | None]
) -> dict[str, Any]:
    """As `optimise` gives them: none unless one of the case's inputs was set, or there is a range."""
    if practice == practice_from({}) and not ends:
        return {}
    best = optimise(behaviour, costs)
    return business_case(behaviour, costs, practice, best.cost_rate, best.pm_cost_rate) | dict(ends)
