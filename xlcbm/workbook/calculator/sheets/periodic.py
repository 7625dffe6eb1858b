"""The PM comparison sheet: the cost of replacing at each multiple of τ, and below it how often to read."""

from xlcbm.model.schedule import FEWEST_INTERVALS
from xlcbm.workbook.calculator.sheets import how_often
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.page import Book, block, shift
from xlcbm.workbook.common.styles import NAVY, RED, TEAL
from xlcbm.workbook.common.units import words

_SHOWN = min(24, FEWEST_INTERVALS)
_FIRST = 7
_TITLES = ("Every nth visit", "Interval, {time}", "Failures in the interval", "Periodic replacement", "Run to failure")


def write_steps(steps: Steps) -> None:
    steps.heading("PM comparison")
    steps.add("pm_count", "SUMPRODUCT(--(pm_intervals>0))", "Stored intervals", "whole", "ready")
    steps.add(
        "pm_stride",
        f"MAX(1,INT(MIN(pm_count,MAX(2*pm_row,2*mean_life/INDEX(pm_intervals,1)))/{_SHOWN}))",
        "Rows between those shown, so that they span two lives and the best interval",
        "whole",
        "ready",
    )
    steps.add(
        "pm_start",
        f"IF(pm_row=0,pm_stride,MAX(MOD(pm_row-1,pm_stride)+1,pm_row-{_SHOWN - 1}*pm_stride))",
        "The first row shown, so that the best interval is among them",
        "whole",
        "ready",
    )


def write(book: Book) -> None:
    page = book.page("PM comparison", [1.5, 9, 9, 12, 12, 11, 10, 10, 9, 13, 12], NAVY)
    page.title(
        "Is monitoring worth it?", "Replacing at fixed intervals, and reading the sensor more or less often, compared."
    )
    page.status("K")
    page.sheet.set_row(3, 6)
    page.heading("B5:K5", "Replacing at a fixed interval: cost per {time_one}, {money}")
    page.sheet.set_row(5, 27)
    for right, title in enumerate(_TITLES):
        page.label(shift("B6", 0, right), title, "column right")
    page.formula("G6", "policy_word", "column right")
    for index in range(_SHOWN):
        row, source = _FIRST + index, f"pm_start+{index}*pm_stride"
        page.sheet.set_row(row - 1, 13.5)
        page.result(f"B{row}", f"INDEX(pm_intervals,{source})/INDEX(pm_intervals,1)", "row whole")
        page.result(f"C{row}", f"INDEX(pm_intervals,{source})", "row round")
        page.result(f"D{row}", f"INDEX(pm_failures,{source})", "row count")
        page.result(f"E{row}", f"INDEX(pm_cost_rates,{source})", "row rate")
        page.result(f"F{row}", "run_to_failure_cost_rate", "row rate note")
        page.result(f"G{row}", "cost_rate", "row rate note")
    area, last = block(f"B{_FIRST}", _SHOWN, 6), _FIRST + _SHOWN
    page.define("pm_comparison", area)
    page.mark(area, f"AND(ready,$C{_FIRST}=pm_best_interval)", "best")
    page.result(
        f"B{last}",
        'IF(pm_row=0,"No interval beats running to failure.","The marked interval is the best of all.")'
        '&IF(pm_stride>1," One in "&pm_stride&" is shown; the Workings sheet has them all.","")',
        "note",
    )

    chart = Chart(page, "", axis("", "General", min=0), axis(min=0))
    intervals, periodic, failure, monitored = (page.reference(block(f"{c}{_FIRST}", _SHOWN)) for c in "CEFG")
    chart.line("Periodic", intervals, periodic, NAVY, marker=4)
    chart.line("Run to failure", intervals, failure, RED, dashed=True)
    chart.line("=" + page.reference("G6"), intervals, monitored, TEAL)
    chart.chart.set_legend({"position": "top", "font": FONT})
    chart.place_captioned(
        f"H6:K{last - 1}",
        320,
        18 * (_SHOWN - 1),
        words("     Cost per {time_one} by interval, {money}"),
        words("Replacement interval, {time}"),
        "The cost of periodic replacement against its interval",
    )
    page.print_on(f"A1:K{how_often.write(page, last + 2)}", landscape=False)
