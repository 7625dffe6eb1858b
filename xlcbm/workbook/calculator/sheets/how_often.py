"""How often to read: the least cost at several reading intervals, beside continuous monitoring and none."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import FIRST_READING, READING_FRONTS
from xlcbm.workbook.calculator.sheets import stored, wording
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.styles import AMBER, BLUE
from xlcbm.workbook.common.units import words

READING_ROWS = READING_FRONTS
_READY = "reading_ready"
_CHART_ROWS = 10
_WORTH_TELLING = 0.02
_COLUMNS = {
    "labels": "Read",
    "intervals": "Interval, {time}",
    "least": "Maintenance",
    "row": "Row of its stored pairs",
    "opportunistic": "Opportunistic",
    "intervention": "Intervention",
    "monitoring": "Monitoring",
    "totals": "Total",
}
_TITLES = (
    *("Maintenance", "Monitoring", "Total", "Saving"),
    *("Monitoring beats PM up to", "Or, for each reading"),
)


def write_steps(steps: Steps) -> None:
    steps.heading("How often to read")
    steps.add(_READY, f"AND(ready,{stored.front_ready(FIRST_READING)})", "The other intervals are stored")
    steps.add("reading_count", f"IF(ready,IF({_READY},{READING_ROWS},1),0)", "The intervals compared", "whole")
    top = steps.block("The least cost at each interval", list(_COLUMNS.values()), READING_ROWS)
    for index in range(READING_ROWS):
        _interval(steps.page, shift(top, index), index + 1)
    for right, name in enumerate(_COLUMNS):
        steps.page.define(f"reading_{name}", block(shift(top, 0, right), READING_ROWS))
    # Continuous monitoring is charged for no readings, so it does not compete with the intervals.
    totals = block(shift(top, 1, len(_COLUMNS) - 1), READING_ROWS - 1)
    steps.heading("What monitoring may cost")
    best = f"IF(used_reading_cost>0,IF(MIN({totals})<pm_cost_rate,MATCH(MIN({totals}),{totals},0)+1,0),0)"
    steps.add("reading_best", best, "The cheapest interval, if readings have a cost and pay", "whole", _READY)
    most = formulas.worth("pm_cost_rate")
    steps.add("monitoring_worth", most, "The cost rate of monitoring at which PM is as cheap", "rate", "ready")
    yearly = f'IF(year_ready,", or "&{formulas.money("sensor_worth*fleet_time")}&" a year","")'
    rate = formulas.money_rate("sensor_worth")
    steps.text(
        "monitoring_note",
        'IF(by_age,"The age policy reads no sensor.",'
        'IF(sensor_worth=0,"Monitoring would not pay here even if it were free.",'
        'IF(monitoring_rate>sensor_worth,"Monitoring as now is too dear: it would pay below ",'
        f'"Monitoring pays as long as it costs less than ")&{rate}&{yearly}&"."'
        '&IF(age_wins," Its rival is going by age.","")))',
        "ready",
    )
    label, total = (f"INDEX(reading_{name},reading_best)" for name in ("labels", "totals"))
    steps.text(
        "interval_note",
        f'IF(1-{total}/cost_rate<{_WORTH_TELLING},"","Reading "&LOWER(LEFT({label},1))&MID({label},2,99)&'
        f'" would cost "&{formulas.percent(f"(1-{total}/cost_rate)")}&" less than now, and save "&'
        f'{formulas.percent(f"(1-{total}/pm_cost_rate)")}&" over no monitoring.")',
        "N(reading_best)>0",
    )


def _interval(page: Page, first: str, number: int) -> None:
    front = FIRST_READING + number - 1
    at = {name: shift(first, 0, right) for right, name in enumerate(_COLUMNS)}
    interval, length = at["intervals"], stored.front(front, "cycle_length")
    cost = formulas.cycle_cost(formulas.COST_NAMES, stored.front(front, "p_extra"), stored.front(front, "p_failure"))
    # The behaviour in use has its whole table, which the other sheets show.
    now = f"{interval}=used_reading_interval"
    every = f'IF({interval}=0,"Continuously","Every "&{formulas.number(interval, 4)}&" "&time_word)'
    least = formulas.least_rate(cost, length)
    cells = {
        "labels": f'IF(by_age,"By age",{every})&IF({now}," (now)","")',
        "intervals": f"IF({_READY},{stored.front_interval(front)},used_reading_interval)",
        "least": f"{{IF({now},cost_rate-monitoring_rate,{least})}}",
        "row": f'{{IF({now},"",{formulas.last_cheapest(cost, length, at["least"], f"(ROW({length})-1)")})}}',
        **{
            which: f"IF({now},{formulas.mark(f'best_{which}')},INDEX({stored.front(front, which)},{at['row']}))"
            for which in ("opportunistic", "intervention")
        },
        "monitoring": formulas.monitoring_rate(f"IF({interval}>0,1/{interval},0)", "needs_sensor"),
        "totals": f"{at['least']}+{at['monitoring']}",
    }
    for name, formula in cells.items():
        page.result(at[name], formula, "" if name == "labels" else "general", when=f"reading_count>={number}")


def write(page: Page, top: int) -> int:
    """In columns B to K, from row `top`. The table comes last, since it may have two rows. Returns the last row."""
    page.heading(f"B{top}:K{top}", "How often to read the sensor")
    page.result(f"B{top + 1}", "monitoring_note")
    ask = "give a Reading interval on the Calculator, or " + wording.ALL_COMPARISONS
    how = f'IF(by_age,"choose another Policy.",IF(fronts_ready,"{ask}.","Refresh."))'
    absent = f'"To compare six reading intervals, "&{how}'
    verdict = (
        'IF(used_reading_cost=0,"Readings are taken to be free. ",'
        'IF(reading_best>0,"The marked interval costs least. ","No interval pays. "))'
        '&"Continuous monitoring is taken as exact, and pays for no readings."'
    )
    page.result(f"B{top + 2}", f"IF({_READY},{verdict},{absent})", "note")
    page.mark(f"B{top + 2}:K{top + 2}", f'AND($B${top + 2}<>"",NOT({_READY}))', "warning")

    first = top + 5 + _CHART_ROWS
    last = first + READING_ROWS
    _table(page, first, last)
    chart = Chart(page, "", axis(major_gridlines={"visible": False}), axis(min=0), type="column", subtype="stacked")
    labels = page.reference(f"B{first}:B{last}")
    for name, column, colour in (("Maintenance", "F", BLUE), ("Monitoring", "G", AMBER)):
        chart.bars(name, labels, page.reference(f"{column}{first}:{column}{last}"), colour)
    chart.chart.set_legend({"position": "right", "font": FONT})
    title = words("The least cost per {time_one} at each interval, {money}")
    description = "Cost against how often the sensor is read"
    chart.place_captioned(f"B{top + 3}:K{first - 2}", 795, 20 * _CHART_ROWS - 4, title, "", description)
    return last


def _table(page: Page, first: int, last: int) -> None:
    head = first - 1
    page.sheet.set_row(head - 1, 27)
    page.put_row(f"B{head}", ["Read", None], "column")
    for column, which in (("D", "opportunistic"), ("E", "intervention")):
        page.formula(f"{column}{head}", f"{which}_title", "column right")
    page.put_row(f"F{head}", _TITLES, "column right")
    for number, row in enumerate(range(first, last + 1), 1):
        _row(page, row, number)
    page.define("reading_comparison", f"B{first}:K{last}")

    best, marks = f"IF(N(reading_best)>0,$B{first}=INDEX(reading_labels,reading_best))", f"D{first}:E{last}"
    # LibreOffice applies only the first rule that holds.
    page.mark(marks, f"AND({best},NOT(by_level))", "best_horizon")
    for area in (f"B{first}:C{last}", marks, f"F{first}:K{last}"):
        page.mark(area, best, "best")
    formulas.show_marks(page, marks)


def _row(page: Page, row: int, number: int) -> None:
    """An interval; or, right after the last of them, no monitoring."""
    interval, label, flag, book, least, monitoring, total = (
        f"INDEX(reading_{name},{min(number, READING_ROWS)})"
        for name in ("intervals", "labels", "opportunistic", "intervention", "least", "monitoring", "totals")
    )
    worth, empty = f"MAX(0,pm_cost_rate-{least})", '""'
    for column, monitored, unmonitored, style in (
        ("B", label, '"Never"', ""),
        ("D", flag, empty, "threshold"),
        ("E", book, empty, "threshold"),
        ("F", least, "pm_cost_rate", "rate"),
        ("G", monitoring, empty, "rate_or_zero"),
        ("H", total, "pm_cost_rate", "rate bold"),
        ("I", formulas.saving(total, "pm_cost_rate"), empty, "percent"),
        ("J", f'IF(by_age,"",{worth})', empty, "rate_or_zero"),
        ("K", f'IF(OR(by_age,{interval}=0),"",MAX(0,{worth}-used_monitoring_cost)*{interval})', empty, "price"),
    ):
        formula = f"IF({number}<=reading_count,{monitored},{unmonitored})"
        page.result(f"{column}{row}", formula, style, when=f"AND(ready,{number}<=reading_count+1)")
