"""The workings of the Downtime and Frontier sheets. Each point is the cheapest with less downtime than the last."""

from xlcbm.analysis.pareto import DOWNTIME_WEIGHT, ROW_NUDGE, WANTED_SAVING
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.units import words

READY = "downtime_ready"
STATUS = 'IF(NOT(ready),status,IF(downtime_problem="","OK",downtime_problem))'
POINTS, SHOWN = 500, 45
"""The most points that are worked out, and the most of them that are listed and drawn."""
VIEWPOINTS = {
    "provider": ("Provider: least cost", "best_row", READY),
    "user": ("User: least downtime", "user_row", READY),
    "compromise": ("Compromise", "compromise_row", "compromise_ready"),
}
FIELDS = {
    "opportunistic": ("Opportunistic", "threshold"),
    "intervention": ("Intervention", "threshold"),
    "cost_rate": ("Cost per {time_one}, {money}", "rate"),
    "downtime_rate": ("Downtime per {time_one}", "downtime"),
    "saving": ("Cost saving", "percent"),
    "downtime_saving": ("Downtime saving", "percent"),
}
_MARKS = tuple(FIELDS)[:2]


def score(field: str, row: str) -> str:
    """One of `FIELDS` for a row of the table in use."""
    if field in _MARKS:
        return formulas.mark_of(row, field)
    if field.endswith("rate"):
        return f"INDEX(pair_{field},{row})"
    kind = "cost" if field == "saving" else "downtime"
    return formulas.saving(score(f"{kind}_rate", row), f"pm_{kind}_rate")


def shown_point(index: int) -> str:
    """The number of the point in this row of a short list: evenly spread, and the last again past the end."""
    return f"MIN(frontier_count,1+ROUND({index}*frontier_stride,0))"


def put_titles(page: Page, cell: str) -> None:
    for right, (field, (title, _)) in enumerate(FIELDS.items()):
        if field in _MARKS:
            page.formula(shift(cell, 0, right), f"{field}_title", "column right")
        elif field == "downtime_rate":
            page.formula(shift(cell, 0, right), f'{words(title)}&", "&downtime_word', "column right")
        else:
            page.label(shift(cell, 0, right), title, "column right")


def put_scores(page: Page, cell: str, row: str, when: str, look: str = "") -> None:
    """All of `FIELDS` from `cell` rightwards."""
    for right, (field, (_, style)) in enumerate(FIELDS.items()):
        page.result(shift(cell, 0, right), score(field, row), f"{look} {style}", when=when)


def write_steps(steps: Steps) -> None:
    steps.heading("Downtime")
    # A life may be counted in km or cycles; a standstill cannot.
    steps.text("downtime_word", f'IF(ISNUMBER(whole_year),time_word,"{HOURS}")')
    steps.text("downtime_one", 'IF(ISNUMBER(whole_year),time_one,"hour")')
    steps.constant("downtime_weight", DOWNTIME_WEIGHT, "Between equal costs, the score prefers less downtime")
    steps.constant("row_nudge", ROW_NUDGE, "Between pairs equal in both, the score prefers the last row")
    replacement, extra, breakdown = (f"used_{name}" for name in formulas.DOWNTIME_NAMES)
    steps.add("failure_downtime", f"{replacement}+{extra}+{breakdown}", "All the downtime of a failure", when=READY)
    steps.add("user_travel_ratio", f"{extra}/{replacement}", "The user's ρE", when=READY)
    steps.add("user_breakdown_ratio", f"{breakdown}/{replacement}", "The user's ρF", when=READY)
    without = "{" + formulas.pm_rate(replacement, "failure_downtime") + "}"
    steps.add("pm_downtime_rate", without, "The least downtime without monitoring", "downtime", READY)
    steps.add("user_least", "MIN(pair_downtime_rate)", "The least downtime with it", "downtime", READY)
    steps.add(
        "user_row", "{MAX((pair_downtime_rate<=user_least*(1+tie_tolerance))*pair_number)}", "Its row", "whole", READY
    )
    steps.add(
        "compromise_limit",
        f"pm_downtime_rate*(1-{WANTED_SAVING.name})*(1+tie_tolerance)",
        "The most downtime that the compromise may have",
        "downtime",
        f"AND({READY},ISNUMBER({WANTED_SAVING.name}))",
    )
    reached = "IF(ISNUMBER(compromise_limit),user_least<=compromise_limit,FALSE)"
    steps.add("compromise_ready", reached, "Some pair reaches it")
    steps.add("compromise_row", _cheapest("<=compromise_limit"), "The cheapest such pair", "whole", "compromise_ready")
    for name, (label, row, when) in VIEWPOINTS.items():
        for which in _MARKS:
            for kind, policy in formulas.KINDS.items():
                steps.add(f"{name}_{which}_{kind}", score(which, row), label, when=f"AND({when},{policy})")
        for field, (_, style) in list(FIELDS.items())[len(_MARKS) :]:
            steps.add(f"{name}_{field}", score(field, row), label, style, when)
    for field in ("saving", "downtime_saving"):
        # A compromise that cannot be reached would be drawn at 0; it hides behind the user's optimum instead.
        point = f"IF(compromise_ready,compromise_{field},user_{field})"
        steps.add(f"shown_{field}", point, "Where the chart draws the compromise", "percent", READY)
    _frontier(steps)


def _cheapest(downtime_condition: str) -> str:
    """The row of the cheapest pair whose downtime meets the condition."""
    return f"{{MATCH(MAX((pair_downtime_rate{downtime_condition})*pair_score),pair_score,0)}}"


def _frontier(steps: Steps) -> None:
    page = steps.page
    top = steps.block("The Pareto frontier", ["Row", *(title for title, _ in FIELDS.values())], POINTS)
    page.define("frontier_rows", block(top, POINTS))
    page.define("frontier", block(shift(top, 0, 1), POINTS, len(FIELDS)))
    formulas.show_marks(page, block(shift(top, 0, 1), POINTS, len(_MARKS)))
    row_formula, goes_on = "MATCH(MAX(pair_score),pair_score,0)", READY
    for index in range(POINTS):
        row = shift(top, index)
        page.result(row, row_formula, "whole", when=goes_on)
        for right, which in enumerate(_MARKS, 1):
            page.result(shift(row, 0, right), score(which, row), "threshold", when=f'{row}<>""')
        page.result(block(shift(row, 0, 3), 1, 2), f"{{INDEX(pair_rates,{row},0)}}", "downtime", when=f'{row}<>""')
        to_beat = f"{shift(row, 0, 4)}*(1-tie_tolerance)"
        row_formula, goes_on = _cheapest(f"<{to_beat}"), f'IF({row}="",FALSE,user_least<{to_beat})'
    for right, kind in ((3, "cost"), (4, "downtime")):
        rates, savings = (block(shift(top, 0, column), POINTS) for column in (right, right + 2))
        page.result(savings, f"{{1-{rates}/pm_{kind}_rate}}", "percent", when=f'{rates}<>""')
    steps.heading("Its short list")
    steps.add("frontier_cut", goes_on, "The frontier has more points than these")
    steps.add("frontier_count", "COUNT(frontier_rows)", "Points worked out", "whole")
    steps.add("frontier_stride", f"MAX(1,(frontier_count-1)/{SHOWN - 1})", "Points from one listed to the next")
