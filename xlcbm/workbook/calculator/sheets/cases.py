"""The workings of the Sensitivity sheet: the optimum at each point of its grids, one row a point."""

from itertools import product

from xlcbm.analysis.optimum import INTERVENTION_ONLY, OPPORTUNISTIC_ONLY
from xlcbm.analysis.sensitivity import BREAKDOWN_RATIOS, TRAVEL_RATIOS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import Page, block, shift

ROWS, COLUMNS = len(TRAVEL_RATIOS), len(BREAKDOWN_RATIOS)
READY = "grids_ready"
PROVIDER, USER = ROWS, ROWS + 1
"""Two further rows of points, at each side's own travel ratio."""

_TITLES = {
    "travel": "Travel ratio ρE",
    "breakdown": "Breakdown ratio ρF",
    "failure": "Their sum",
    "least": "Least cost",
    "pm_least": "Least cost of PM",
    "row": "Row of the optimum",
    "pm_interval": "Best PM interval",
    "intervention_only": "Intervention only",
    "opportunistic_only": "Opportunistic only",
}
_POLICIES = {"intervention_only": INTERVENTION_ONLY, "opportunistic_only": OPPORTUNISTIC_ONLY}
_ONE_THRESHOLD_COLUMNS = ("p_extra", "p_failure", "cycle_length")


def at(name: str, row: int, column: int) -> str:
    """A column's value at this point of the grids."""
    return f"INDEX(case_{name},{row * COLUMNS + column + 1})"


def rate(name: str, row: int, column: int) -> str:
    """The cost of a policy that monitors, in units of the replacement cost. Monitoring causes no downtime."""
    return at(name, row, column) if row == USER else f"({at(name, row, column)}+case_monitoring)"


def write_steps(steps: Steps) -> None:
    steps.heading("Sensitivity")
    whole = f"COLUMNS(travel_ratios)={ROWS},COLUMNS(breakdown_ratios)={COLUMNS}"
    numbers = f"COUNT(travel_ratios,breakdown_ratios)={ROWS + COLUMNS},MIN(travel_ratios,breakdown_ratios)>=0"
    steps.add("axes_ready", f"IFERROR(AND({whole},{numbers}),FALSE)", "The axes are unbroken rows of numbers, from 0")
    steps.add(READY, "AND(ready,axes_ready)", "The grids may show")
    steps.add("case_monitoring", "monitoring_rate/used_replacement_cost", "Monitoring ÷ replacement", "rate", READY)
    for name in ("travel", "breakdown"):
        distance = f"({name}_ratios-{name}_ratio)^2"
        nearest = f"{{INDEX({name}_ratios,MATCH(MIN({distance}),{distance},0))}}"
        steps.add(f"nearest_{name}_ratio", nearest, "The axis value nearest to the Calculator's", when=READY)

    page, count = steps.page, (ROWS + 2) * COLUMNS
    title = "The optimum at each point, over the replacement cost; the last rows are the provider's and the user's"
    top = steps.block(title, list(_TITLES.values()), count)
    for right, name in enumerate(_TITLES):
        page.define(f"case_{name}", block(shift(top, 0, right), count))
    # The grids are not tied to `ready`, so that a cost edit does not recalculate them.
    sources = [(f"INDEX(travel_ratios,{row + 1})", "table_ready") for row in range(ROWS)]
    sources += [("travel_ratio", "ready"), ("user_travel_ratio", "downtime_ready")]
    for row, (ratio, when) in enumerate(sources):
        for column in range(COLUMNS):
            first = shift(top, row * COLUMNS + column)
            _case(page, first, ratio, column, f"AND(axes_ready,{when})", whole=row < ROWS)
    _marks(steps)
    _one_threshold_rows(steps)


def _case(page: Page, first: str, travel_ratio: str, column: int, when: str, *, whole: bool) -> None:
    cell = {name: shift(first, 0, right) for right, name in enumerate(_TITLES)}
    travel, both, known = cell["travel"], cell["failure"], f"ISNUMBER({cell['travel']})"
    page.result(travel, travel_ratio, "general", when=when)
    page.result(cell["breakdown"], f"INDEX(breakdown_ratios,{column + 1})", "general", when=known)
    page.result(both, f"{travel}+{cell['breakdown']}", "general", when=known)

    def add(name: str, formula: str, style: str = "rate") -> None:
        page.result(cell[name], "{" + formula + "}", style, when=known)

    def cost(rows: str) -> str:
        """The numerator of Eq. 3."""
        return f"(1+{travel}*{rows}_p_extra+{both}*{rows}_p_failure)"

    failure = f"(1+{both})"
    add("least", formulas.least_rate(cost("pair"), "pair_cycle_length"))
    add("pm_least", formulas.pm_rate("1", failure))
    if not whole:
        return
    add("row", formulas.last_cheapest(cost("pair"), "pair_cycle_length", cell["least"]), "whole")
    interval = formulas.last_cheapest(f"1+{failure}*pm_failures", "pm_intervals", cell["pm_least"], "pm_intervals")
    add("pm_interval", f'IF({failure}/mean_life<={cell["pm_least"]}*(1+tie_tolerance),"none",{interval})', "hours")
    for policy in _POLICIES:
        add(policy, formulas.least_rate(cost(policy), f"{policy}_cycle_length"))


def _marks(steps: Steps) -> None:
    """The sheet shows any kind of mark in one grid; each of the other names holds its own kind only."""
    page, titles = steps.page, [f"Breakdown ratio {column + 1}" for column in range(COLUMNS)]
    for which in ("opportunistic", "intervention"):
        top = steps.block(f"The best {which} mark at each point", titles, ROWS)
        page.define(f"case_{which}_marks", block(top, ROWS, COLUMNS))
        for row, column in product(range(ROWS), range(COLUMNS)):
            page.result(shift(top, row, column), formulas.mark_of(at("row", row, column), which), "round", when=READY)
        for kind, policy in formulas.KINDS.items():
            name = f"grid_{which}_{kind}"
            area = block(steps.block(name, titles, ROWS), ROWS, COLUMNS)
            page.result(area, f"{{case_{which}_marks}}", "round", name, policy)


def _one_threshold_rows(steps: Steps) -> None:
    """Short copies of the rows that each one-threshold policy may choose from."""
    page = steps.page
    titles = [
        title for name in _POLICIES for title in (f"{_TITLES[name]}: row", "At an extra visit", "By failure", "Cycle")
    ]
    first = steps.block("The rows of the policies with one threshold", titles, len(INTERVENTION_ONLY))
    for index, (policy, rows) in enumerate(_POLICIES.items()):
        top = shift(first, 0, index * (1 + len(_ONE_THRESHOLD_COLUMNS)))
        page.put_numbers(top, (rows + 1).tolist(), "whole")
        for row in (shift(top, down) for down in range(len(rows))):
            copy = block(shift(row, 0, 1), 1, len(_ONE_THRESHOLD_COLUMNS))
            page.result(copy, f"{{INDEX(pair_outcomes,{row},0)}}", "rate", when="table_ready")
        for offset, name in enumerate(_ONE_THRESHOLD_COLUMNS, 1):
            page.define(f"{policy}_{name}", block(shift(top, 0, offset), len(rows)))
