"""The right half of the Calculator: the recommendation, a year, the business case, the policies, how cycles end."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.formulas import mark
from xlcbm.workbook.calculator.layout import RUN_TO_FAILURE
from xlcbm.workbook.calculator.sheets import advice, tiles, wording
from xlcbm.workbook.calculator.sheets.table import Table, keep_rare_visible, keep_visible
from xlcbm.workbook.calculator.sheets.workings import MARKS
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.page import Page, absolute, block, shift
from xlcbm.workbook.common.styles import AMBER, BLUE, RED, TEAL, WHITE

POLICY_COLUMNS = ("Opportunistic", "Intervention", "Cost per {time_one}", "Extra cost")
YEAR_BASIS = (
    f'IF(year_ready,"For "&IF(used_fleet_size=1,"one component, which runs ",{formulas.number("used_fleet_size", 6)}&'
    f'" components, which each run ")&{formulas.number("used_hours_per_year", 4)}&" "&time_word&" a year.",'
    '"For yearly figures, type the running time a year, in "&time_word&", on the Calculator.")'
)
_AGE_KNOWN = "AND(ready,OR(by_age,age_policy_ready))"
OUTCOMES = (
    ("p_pm", "At a PM visit", TEAL),
    ("p_cm", "At a CM visit", BLUE),
    ("p_extra", "At an extra visit", AMBER),
    ("p_failure", "By failure", RED),
)


def write(page: Page) -> None:
    page.heading("H5:M5", "Recommendation")
    tiles.write(page, "H6")
    for row, sentence in enumerate(advice.ADVICE, 8):
        page.result(f"H{row}", sentence)
    page.define("advice", "H8:H10")
    for number in range(1, wording.NOTES + 1):
        page.result(f"H{10 + number}", wording.note(number), "note")
    page.define("notes", block("H11", wording.NOTES))
    page.mark("H11:M12", 'AND($H11<>"",OR($H11=example_note,$H11=shape_note))', "warning")
    _year(page, "H15")
    _business(page, "H34")
    _policies(page, "H39")
    _marks(page, "H48")
    _calendar(page, "H56")
    _cycle_ends(page, "H62")


def _year(page: Page, top: str) -> None:
    """A heading and four rows."""
    table = Table(page, top, "In a year", ("Cost, {money}", "Failures", "Extra visits", "Replacements", "Saving"), 3)
    rates = {
        "cost": ("cost_rate", "pm_cost_rate"),
        "failures": ("p_failure/cycle_length", "pm_failure_rate"),
        "extra_visits": ("p_extra/cycle_length", "0"),
        "replacements": ("1/cycle_length", "pm_replacement_rate"),
    }
    table.show(1, 0, "policy_word", "", when="TRUE")
    table.label(2, "Best periodic")
    table.label(3, "Saved", "bold")
    for column, (name, (monitored, periodic)) in enumerate(rates.items(), 1):
        table.show(1, column, f"{monitored}*fleet_time", "yearly", f"yearly_{name}", "year_ready")
        table.show(2, column, f"{periodic}*fleet_time", "yearly", f"pm_yearly_{name}", "year_ready")
        if name in ("cost", "failures"):
            saved = "yearly_saving" if name == "cost" else ""
            table.show(3, column, f"pm_yearly_{name}-yearly_{name}", "yearly bold", saved, "year_ready")
    table.show(3, 5, formulas.saving("cost_rate", "pm_cost_rate"), "percent bold", "saving")
    keep_rare_visible(page, block(shift(top, 1, 1), 3, 4))
    page.result(shift(top, 4), YEAR_BASIS, "note")


def _business(page: Page, top: str) -> None:
    table = Table(page, top, "The business case", ("Cost per {time_one}", "Saving", "A year, {money}"), 3)
    table.label(1, "Against today's practice")
    table.show(1, 3, "INDEX(slot_current_costs,table_slot)", "rate", "current_cost_rate", "current_ready")
    table.show(2, 0, 'IF(by_age,"Against periodic replacement","Against the best without a sensor")', "", when="TRUE")
    table.show(2, 3, "IF(age_wins,age_policy_least,pm_cost_rate)", "rate", "unmonitored_cost_rate")
    for row, rival, when in ((1, "current", "current_ready"), (2, "unmonitored", "ready")):
        rate, yearly = f"{rival}_cost_rate", f"AND({when},year_ready)"
        table.show(row, 4, formulas.saving("cost_rate", rate), "percent", f"saving_over_{rival}", when)
        table.show(row, 5, f"({rate}-cost_rate)*fleet_time", "yearly", f"yearly_saving_over_{rival}", yearly)
    table.label(3, "Years until the sensor is paid back")
    table.show(3, 5, formulas.payback("baseline_cost_rate-cost_rate"), "ratio", "payback_years", "payback_ready")
    page.mark(block(shift(top, 1), 1, 6), "NOT(current_ready)", "unused")
    page.mark(block(shift(top, 3), 1, 6), "NOT(payback_ready)", "unused")
    page.result(shift(top, 4), 'IF(range_note="",sensor_note,range_note)', "note")


def _policies(page: Page, top: str) -> None:
    table = Table(page, top, "Policies compared", POLICY_COLUMNS, 7)
    page.formula(shift(top, 1), '"Two "&mark_kind&"s"', "row bold")
    for column, which in enumerate(MARKS, 2):
        table.show(1, column, mark(f"best_{which}"), "setting bold")
    table.show(1, 4, "INDEX(pair_cost_rate,best_row)", "rate bold", "cost_rate")
    for row, which, column in ((2, "intervention", 3), (3, "opportunistic", 2)):
        page.formula(shift(top, row), f'"{which.capitalize()} "&mark_kind&" only"', "row")
        table.show(row, column, f"{which}_only_mark", "setting")
        table.show(row, 4, f"INDEX(pair_cost_rate,{which}_only_row)", "rate", f"{which}_only_cost_rate")
        table.show(row, 5, formulas.extra(f"{which}_only_cost_rate", "cost_rate"), "extra", f"{which}_only_extra_cost")
    table.marks(1, 3)

    other = "other_policy_ready"
    page.formula(shift(top, 4), 'IF(by_level,"Remaining-life policy, "&time_word,"Level policy")', "row")
    for column, which in enumerate(MARKS, 2):
        table.show(4, column, f"other_policy_{which}", "setting", when=other)
    table.marks(4, 1, "by_level")
    table.show(4, 4, "other_policy_least+sensor_rate", "rate", "other_policy_cost_rate", other)
    table.label(5, "By age, no sensor, {time}")
    for column, which in enumerate(MARKS, 2):
        table.show(5, column, f"IF(by_age,{mark(f'best_{which}')},age_policy_{which})", "round", when=_AGE_KNOWN)
    table.show(5, 4, "IF(by_age,cost_rate,age_policy_least)", "rate", "age_cost_rate", _AGE_KNOWN)

    page.formula(shift(top, 6), '"Best periodic replacement"&IF(N(pm_row)>0,", "&time_word,"")', "row")
    page.fill(block(shift(top, 6, 2), 1, 2), "row across")
    interval = f'IF(pm_row=0,"{RUN_TO_FAILURE}",INDEX(pm_intervals,pm_row))'
    table.show(6, 2, interval, "interval across", "pm_best_interval")
    table.show(6, 4, "IF(pm_row=0,run_to_failure_cost_rate,INDEX(pm_cost_rates,pm_row))", "rate", "pm_cost_rate")
    table.label(7, "Run to failure")
    table.show(7, 4, "failure_cost/mean_life", "rate", "run_to_failure_cost_rate")
    rivals = {"other_policy": other, "age": _AGE_KNOWN, "pm": "ready", "run_to_failure": "ready"}
    for row, (name, when) in enumerate(rivals.items(), 4):
        table.show(row, 5, f"ROUND({name}_cost_rate/cost_rate-1,saving_digits)", "extra", when=when)


def _marks(page: Page, top: str) -> None:
    table = Table(page, top, "What to set", (*POLICY_COLUMNS[:2], "", ""), 5)
    # A unit without a scale would make 65% read as 0.65 mm.
    unit = 'IF(AND(has_scale,level_word<>""),", "&level_word,"")'
    table.show(1, 0, '"Share of the "&IF(AND(lives_only=1,used_degradation="linear"),"life","wear")', "", when="TRUE")
    table.show(2, 0, f'"Sensor\'s reading"&{unit}', "", when="TRUE")
    table.show(3, 0, '"The same if wear rises late (κ "&late_curvature&")"', "", when="TRUE")
    table.label(4, "Forecast time left, {time}")
    table.label(5, "Age, {time}")
    span = "(used_failure_level-used_new_level)"
    for column, which in enumerate(MARKS, 2):
        table.show(1, column, f"best_{which}", "threshold", f"{which}_threshold", "AND(ready,by_level)")
        table.show(2, column, f"used_new_level+best_{which}*{span}", "general", f"{which}_level", "AND(ready,by_level)")
        late = f"late_{which}"
        table.show(3, column, f"used_new_level+{late}*{span}", "general", f"{late}_level", f"ISNUMBER({late})")
        table.show(4, column, mark(f"best_{which}"), "general", f"{which}_horizon", "AND(ready,by_forecast)")
        table.show(5, column, mark(f"best_{which}"), "general", f"{which}_age", "AND(ready,by_age)")
    applies = ("by_level", "by_level", "ISNUMBER(late_opportunistic)", "by_forecast", "by_age")
    for row, condition in enumerate(applies, 1):
        page.mark(block(shift(top, row), 1, 6), f"NOT({condition})", "unused")
    page.result(shift(top, 6), advice.RULE, "note", "forecast_rule")


def _calendar(page: Page, top: str) -> None:
    table, ready = Table(page, top, "On a fixed PM calendar", POLICY_COLUMNS, 3), "calendar_ready"
    ages = "AND(calendar_age_policy_ready,calendar_ready,NOT(by_age))"
    table.label(1, "The recommended pair")
    table.label(2, "The best pair there")
    missing = '"By age: set Comparisons to all"'
    table.show(3, 0, f'IF(OR({ages},by_age),"By age there, no sensor, "&time_word,{missing})', "", when="TRUE")
    for column, which in enumerate(MARKS, 2):
        table.show(1, column, mark(f"best_{which}"), "setting", when=ready)
        table.show(2, column, f"calendar_{which}_mark", "setting", when=ready)
        table.show(3, column, f"calendar_age_policy_{which}", "round", when=ages)
    table.marks(1, 2)
    cost = formulas.cycle_cost(formulas.COST_NAMES, "calendar_p_extra", "calendar_p_failure")
    table.show(1, 4, f"{cost}/calendar_cycle_length+monitoring_rate", "rate", "calendar_cost_rate", ready)
    table.show(2, 4, "INDEX(slot_least_costs,calendar_slot)", "rate", "calendar_best_cost_rate", ready)
    table.show(3, 4, "calendar_age_policy_least", "rate", "calendar_age_cost_rate", ages)
    table.show(1, 5, formulas.extra("calendar_cost_rate", "calendar_best_cost_rate"), "extra", "calendar_gap", ready)
    table.show(3, 5, "calendar_age_cost_rate/calendar_best_cost_rate-1", "extra", when=ages)
    page.mark(block(shift(top, 3), 1, 6), f"NOT({ages})", "unused")
    page.result(shift(top, 4), advice.CALENDAR_NOTE, "note", "calendar_note")
    page.mark(block(shift(top, 4), 1, 6), "calendar_warning", "warning")


def _cycle_ends(page: Page, top: str) -> None:
    table = Table(page, top, "How cycles end", ("Mean, {time}", *(label for _, label, _ in OUTCOMES)), 2)
    for row, label, source, when in ((1, "Recommended", "best_row", "ready"), (2, "Your own", "try_row", "try_ready")):
        table.label(row, label)
        for column, name in enumerate(["cycle_length", *(name for name, _, _ in OUTCOMES)], 1):
            style = "percent" if column > 1 else "hours"
            table.show(row, column, f"INDEX(pair_{name},{source})", style, name if row == 1 else "", when)
    keep_visible(page, block(shift(top, 1, 2), 2, 4), (0.0005, '"< 0.1%"'))
    page.define("cycle_ends", block(shift(top, 1), 2, 6))
    cycle_chart(page, 2).place(shift(top, 3), 684, 132, "How cycles end")


def cycle_chart(page: Page, bars: int) -> Chart:
    """The Calculator's first `bars` rows of outcomes, as stacked bars on `page`."""
    sheet, _, area = page.book.place("cycle_ends").rpartition("!")
    first = area.replace("$", "").partition(":")[0]

    def column(offset: int) -> str:
        return f"{sheet}!{absolute(block(shift(first, 0, offset), bars))}"

    no_lines = {"visible": False}
    shares = axis(min=0, max=1, visible=False, major_gridlines=no_lines)
    chart = Chart(page, "", shares, axis(reverse=True, major_gridlines=no_lines), type="bar", subtype="stacked")
    labels = {"value": True, "num_format": '[>=0.04]0%;""', "font": FONT | {"color": WHITE, "bold": True}}
    for offset, (_, label, colour) in enumerate(OUTCOMES, 2):
        chart.bars(label, column(0), column(offset), colour, data_labels=labels)
    return chart
