"""Writes docs/paper.md, the paper's figures beside ours: python -m tools.paper_page"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tests.support.paper import EXAMPLE_COSTS, example
from xlcbm import Costs, Downtimes, evaluate, optimise, pareto, probability_table, stakeholder_optima

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"


def pair(result: Any) -> str:
    return f"{result.opportunistic_threshold:.0%}, {result.intervention_threshold:.0%}"


def table(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(["| figure | paper | xlcbm |", "|---|---|---|", *("| " + " | ".join(row) + " |" for row in rows)])


def text() -> str:
    cheaper = replace(EXAMPLE_COSTS, replacement_cost=160)
    given = evaluate(example(), EXAMPLE_COSTS, 0.6, 0.8)
    section_3 = [
        ("Pairs of thresholds", "5,151", f"{len(probability_table(example())):,}"),
        ("At 60%, 80%: replaced at a PM visit", "42%", f"{given.p_pm:.2%}"),
        ("… at a CM visit", "15%", f"{given.p_cm:.2%}"),
        ("… at an extra visit", "27%", f"{given.p_extra:.2%}"),
        ("… by failure", "16%", f"{given.p_failure:.2%}"),
        ("… cycle length, hours", "1,388", f"{given.cycle_length:,.2f}"),
        ("… cost per hour, part at 200 (Eq. 10)", "0.23", f"{given.cost_rate:.4f}"),
        ("… cost per hour, part at 160 (Eq. 11)", "0.20", f"{evaluate(example(), cheaper, 0.6, 0.8).cost_rate:.4f}"),
        ("Optimum, part at 200", "65%, 77%", pair(optimise(example(), EXAMPLE_COSTS))),
        ("Optimum, part at 160", "63%, 76%", pair(optimise(example(), cheaper))),
    ]
    free = optimise(example(), Costs(replacement_cost=1, travel_cost=0, breakdown_cost=0))
    section_5 = [
        ("Optimum at ρE = ρF = 0", "100%, 100%", pair(free)),
        ("… best PM interval", "∞", str(free.pm_best_interval or "none: run to failure")),
    ]
    inputs = (
        example(),
        Costs(replacement_cost=100, travel_cost=200, breakdown_cost=400),
        Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8),
    )
    provider, user = stakeholder_optima(*inputs)
    section_6 = [
        ("Provider's optimum (ρE 2, ρF 4)", "52%, 78%", pair(provider)),
        ("… cost saving", "47%", f"{provider.saving:.1%}"),
        ("… downtime saving", "60%", f"**{provider.downtime_saving:.1%}**"),
        ("User's optimum (ρE 0, ρF 16)", "56%, 56%", pair(user)),
        ("… downtime saving", "74%", f"{user.downtime_saving:.1%}"),
        ("… cost saving", "29%", f"**{user.saving:.1%}**"),
    ]
    near = min(pareto(*inputs), key=lambda point: abs(point.saving - 0.29))
    return f"""# The paper's figures beside ours

The paper is Poppe, Boute and Lambrecht (2018), *A hybrid condition-based maintenance policy for continuously
monitored components with two degradation thresholds*, European Journal of Operational Research.
`python -m tools.paper_page` writes this page, and a test fails when it is out of date.

Throughout: Weibull scale 2,000 and shape 1.5, linear degradation, PM interval 1,000, machine MTBF 2,000 and
preparation time 150.

## Section 3: travel 100, breakdown 500

{table(section_3)}

## Section 5.3

{table(section_5)}

Section 5.2's Tables 2 and 3, and its experiment on exponential machine failures, are in
[Validation](validation.md#the-papers-section-52).

## Section 6: cost against downtime

{table(section_6)}

The two bold figures differ. The paper's values do not follow from its model at the pairs that it names, but they
fit pairs close by. For one, {pair(near)} saves {near.saving:.1%} in cost, {near.downtime_saving:.1%} in downtime.

## The charts

The paper prints no values for Figures 2 to 10, so they are redrawn, not compared.

| figure | workbook and sheet |
|---|---|
| 2, 3 | `workbooks/calculator.xlsx`, Sensitivity: the saving against each cost |
| 4, 5 | the same: the two best settings |
| 7, 8 | the same: the extra cost of doing without either, as lines and coloured grids, not contours |
| 6 | `workbooks/library.xlsx`, Behaviours |
| 9 | `workbooks/section6.xlsx`, Sensitivity |
| 10 | `workbooks/section6.xlsx`, Downtime; the frontier only, without the dominated pairs |

## Two statements that xlcbm does not follow

- The paper calls the PM cost (Eq. 15) convex. It can have several local minima, so xlcbm compares every multiple
  of the PM interval that could win.
- Appendix A has misplaced brackets. xlcbm works from Eqs. 3 to 9; see [method.md](method.md).
"""


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
