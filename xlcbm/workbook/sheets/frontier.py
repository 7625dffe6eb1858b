"""The Frontier sheet: each point is the cheapest pair with less downtime than the point before."""

from xlcbm.workbook import formulas
from xlcbm.workbook.page import Book, block
from xlcbm.workbook.styles import NAVY

POINTS = 500
_FIRST = 6
_LAST = _FIRST + POINTS - 1


def cheapest_with(downtime_condition: str) -> str:
    """The row of the cheapest pair whose downtime meets the condition."""
    return f"{{MATCH(MAX((pair_downtime_rate{downtime_condition})*pair_score),pair_score,0)}}"


def scores(row: str, cost: str, downtime: str) -> list[tuple[str, str, str]]:
    """Name, formula and style of the fields of a `TradeOff`; `cost` and `downtime` are where the rates will stand."""
    return [
        ("opportunistic_threshold", f"INDEX(pair_opportunistic,{row})", "threshold"),
        ("intervention_threshold", f"INDEX(pair_intervention,{row})", "threshold"),
        ("cost_rate", f"INDEX(pair_cost_rate,{row})", "rate"),
        ("downtime_rate", f"INDEX(pair_downtime_rate,{row})", "downtime"),
        ("saving", formulas.saving(cost, "pm_cost_rate"), "percent"),
        ("downtime_saving", formulas.saving(downtime, "pm_downtime_rate"), "percent"),
    ]


def chart_columns() -> tuple[str, str]:
    return f"Frontier!$K${_FIRST}:$K${_LAST}", f"Frontier!$L${_FIRST}:$L${_LAST}"


def write(book: Book) -> None:
    page = book.page("Frontier", [1.5, 9, *[13] * 4, 10, 11, 3, *[11] * 3], NAVY)
    page.title(
        "The Pareto frontier",
        "The pairs that no other beats on both cost and downtime, from least cost to least downtime.",
    )
    page.status("L", "downtime_status")
    page.sheet.set_row(_FIRST - 2, 30)
    page.sheet.freeze_panes(_FIRST - 1, 0)
    titles = [
        "Row of Pairs",
        "Opportunistic threshold ξ",
        "Intervention threshold ε",
        "Cost per hour",
        "Downtime per hour",
        "Cost saving",
        "Downtime saving",
    ]
    page.put_row(f"B{_FIRST - 1}", titles, "column right")
    page.put_row(f"J{_FIRST - 1}", ["Downtime to beat", "Chart: cost saving", "Chart: downtime"], "column right")

    page.result(f"B{_FIRST}", "MATCH(MAX(pair_score),pair_score,0)", "whole note", when="downtime_ready")
    for row in range(_FIRST, _LAST + 1):
        if row > _FIRST:
            page.result(f"B{row}", cheapest_with(f"<J{row - 1}"), "whole note", when=f'J{row - 1}<>""')
        limit = f"INDEX(pair_downtime_rate,B{row})*(1-tie_tolerance)"
        page.result(f"J{row}", f'IF(user_least<{limit},{limit},"")', "downtime note", when=f'B{row}<>""')

    rows = block(f"B{_FIRST}", POINTS)
    columns = scores("@", block(f"E{_FIRST}", POINTS), block(f"F{_FIRST}", POINTS))
    for column, (_, formula, style) in zip("CDEFGH", columns, strict=True):
        # INDEX takes no list of rows; LOOKUP does.
        whole = formula.replace("INDEX(", f"LOOKUP({rows},pair_number,").replace(",@", "")
        page.result(block(f"{column}{_FIRST}", POINTS), "{" + whole + "}", style, when=f'{rows}<>""')
    # Text among a scatter chart's x values makes Excel number the points, so the last point repeats instead.
    for column, source in ("KG", "LH"):
        values = block(f"{source}{_FIRST}", POINTS)
        padded = f'{{IF({values}="",INDEX({values},COUNT({values})),{values})}}'
        page.result(block(f"{column}{_FIRST}", POINTS), padded, "percent note", when="downtime_ready")
    page.define("frontier", f"C{_FIRST}:H{_LAST}")
    page.formula("J4", f'J{_LAST}<>""', "unseen", "frontier_cut")
    page.sheet.repeat_rows(_FIRST - 2)
    page.print_on(f"A1:H{_FIRST + 139}", landscape=False, pages=2)
