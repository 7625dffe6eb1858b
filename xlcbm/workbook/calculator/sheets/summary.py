"""The Summary sheet: one page for someone who will not open the others. A report opens on it."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets import answer, assumed, business, picture, tiles
from xlcbm.workbook.calculator.sheets.table import Table, keep_rare_visible
from xlcbm.workbook.common.page import Book, Page, block, shift
from xlcbm.workbook.common.styles import TEAL

_ACROSS = 3
_METHOD = (
    "Long-run averages for this component alone, by Poppe, Boute and Lambrecht (2018). "
    "Change a cost on the Calculator, and every figure follows."
)


def write(book: Book) -> None:
    page = book.page("Summary", [1.5, *[17] * 6], TEAL)
    page.title("Maintenance recommendation", "")
    page.status("G")
    picked = 'IF(typed,"",behaviour&"")'
    after = 'IF(OR(typed,behaviour=component),"",": "&behaviour)'
    page.result("B2", f'IFERROR(IF(component="",{picked},component&{after}),"")', "sentence note", when="TRUE")
    page.put("G2", None, "caption right", "report_stamp")
    for gap in (4, 22):
        page.sheet.set_row(gap - 1, 6)

    page.heading("B5:G5", "Recommendation")
    tiles.write(page, "B6")
    for line in range(3):
        page.result(f"B{8 + line}", f"INDEX(advice,{line + 1})", "sentence")
    page.result("B11", "example_note")
    page.mark("B11:G11", '$B$11<>""', "warning")
    _money(page, "B12")
    for line in range(len(business.SENTENCES)):
        page.result(f"B{18 + line}", assumed.nth("verdict", "text", line), "bold")
    page.heading("B21:G21", "")
    page.formula("B21", 'IF(AND(ready,NOT(monitoring_pays)),"How it would work","How it works")', "heading")
    picture.place(page, "B23:G36", 740, 240)
    last = _inputs(page, _remarks(page, 37) + 1) + 1
    page.put(f"B{last}", _METHOD, "caption")
    page.print_on(f"A1:G{last}", landscape=False)


def _money(page: Page, top: str) -> None:
    """The policy in use and what it is up against; a heading and five rows."""
    columns = ("Cost per {time_one}", "Cost a year, {money}", "Difference", "Failures a year")
    table = Table(page, top, "What each choice costs", columns, 4)
    rival = "IF(by_age,other_policy_{0},age_policy_{0})".format
    every = '"every "&' + formulas.time_words("{0}")
    practice = f'IF(ISNUMBER({{0}}),{every},"run to failure")'.format
    today = practice("used_current_interval")
    rows = (
        ("policy_word", "cost_rate", "p_failure/cycle_length", "ready"),
        (
            'IF(by_age,"With a sensor, by level","By age, with no sensor")',
            "IF(by_age,other_policy_cost_rate,age_cost_rate)",
            f"{rival('p_failure')}/{rival('cycle_length')}",
            rival("ready"),
        ),
        (f'"Best periodic: "&{practice("pm_best_interval")}', "pm_cost_rate", "pm_failure_rate", "ready"),
        (
            f'"Today: "&{today}',
            "current_cost_rate",
            "current_failure_rate",
            "current_ready",
        ),
    )
    for row, (label, rate, failures, when) in enumerate(rows, 1):
        look, yearly = " bold" * (row == 1), f"AND({when},year_ready)"
        table.show(row, 0, label, look, when=when)
        table.show(row, 2, rate, "rate" + look, when=when)
        table.show(row, 3, _in_a_year(rate), "yearly" + look, when=yearly)
        if row > 1:
            table.show(row, 4, _in_a_year(f"({rate}-cost_rate)"), "difference", when=yearly)
        table.show(row, 5, f"{failures}*fleet_time", "yearly" + look, when=yearly)
    page.number_format(block(first := shift(top, 2, 4), len(rows) - 1), f"ABS(N({first}))<100", "+0.0;-0.0;0")
    keep_rare_visible(page, block(shift(top, 1, 5), len(rows)))
    page.result(shift(top, 5), answer.YEAR_BASIS, "note")


def _in_a_year(rate: str) -> str:
    return f"ROUND({rate}*fleet_time,{formulas.known_decimals(f'{rate}*fleet_time')})"


def _inputs(page: Page, top: int) -> int:
    page.heading(f"B{top}:G{top}", "What it rests on")
    page.result(f"G{top}", 'IF(SUM(assumed_example)>0,"* an example value","")', "heading plain right")
    for index in range(assumed.MOST_INPUTS):
        down, across = divmod(index, _ACROSS)
        label = shift(f"B{top + 1}", down, 2 * across)
        value, example = shift(label, 0, 1), assumed.nth("assumed", "example", index)
        page.sheet.set_row(top + down, 13.5)
        page.result(label, assumed.nth("assumed", "label", index), "note indent" if across else "note")
        page.result(value, f'{assumed.nth("assumed", "text", index)}&IF({example}=1," *","")', "bold right shrink")
        page.mark(value, f'RIGHT({value},1)="*"', "example")
    return top + down + 1


def _remarks(page: Page, top: int) -> int:
    page.heading(f"B{top}:G{top}", "Good to know")
    for index in range(assumed.MOST_REMARKS):
        page.sheet.set_row(top + index, 13.5)
        page.result(f"B{top + 1 + index}", assumed.nth("remark", "text", index))
    last = top + assumed.MOST_REMARKS
    page.mark(f"B{top + 1}:G{last}", f"OR($B{top + 1}=calendar_remark,$B{top + 1}=shape_note)", "caution")
    return last
