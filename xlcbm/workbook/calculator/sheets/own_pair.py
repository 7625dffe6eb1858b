"""Your own pair: any two settings that the user types, against the optimum and the best periodic replacement."""

from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import AGES, HORIZONS, THRESHOLDS
from xlcbm.model.marks import ROLES
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import OWN_READINGS
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.input_cells import input_row
from xlcbm.workbook.common.page import Page

_YEAR = "AND(try_ready,year_ready)"
_RESULTS = (
    ("Cost per {time_one}", "try_cost_rate", "INDEX(pair_cost_rate,try_row)", "rate", "try_ready"),
    ("Over the optimum", "try_extra_cost", formulas.extra("try_cost_rate", "cost_rate"), "extra", "try_ready"),
    ("Saving over PM", "try_saving", formulas.saving("try_cost_rate", "pm_cost_rate"), "percent", "try_ready"),
    ("Cost a year", "try_yearly_cost", "try_cost_rate*fleet_time", "yearly", _YEAR),
    ("Over the optimum, a year", "try_yearly_extra_cost", "MAX(0,try_yearly_cost-yearly_cost)", "yearly bold", _YEAR),
    ("Saving over PM, a year", "try_yearly_saving", "pm_yearly_cost-try_yearly_cost", "yearly", _YEAR),
)
_NOTE = (
    'IF(try_row=0,IF(by_level,IF(try_opportunistic_level&try_intervention_level="",'
    '"Type two whole percents, the first no higher than the second.",'
    '"Type readings from new to failed, the first no later than the second."),'
    '"Type two times, the first no "&IF(by_age,"longer","shorter")&" than the second."),'
    'IF(try_ready,"","This pair replaces the component without pause."))'
)


def write_steps(steps: Steps) -> None:
    steps.heading("Your own pair")
    for which in ROLES:
        time = f"try_{which}_time"
        steps.add(time, f'IFERROR(IF(by_age,{_typed(which, "age")},{_typed(which, "horizon")}),"")', "As typed")
        step = f'IF(by_level,{_level_step(which)},IF(table_ready,{_time_step(time)},""))'
        steps.add(f"try_{which}_step", f'{{IFERROR({step},"")}}', "The whole percent, or the nearest stored time")
    first, second = "try_opportunistic_step", "try_intervention_step"
    valid = f"AND({first}>=0,{first}<={second},{second}<=grid_steps,{first}=INT({first}),{second}=INT({second}))"
    row = f"IF(COUNT({first},{second})<2,0,IF({valid},{formulas.pair_row(first, second)},0))"
    steps.add("try_row", row, "Their row; 0 if they are not a pair", "whole")
    steps.add("try_ready", "IF(AND(ready,try_row>0),ISNUMBER(INDEX(pair_cost_rate,try_row)),FALSE)", "They have a cost")


def _typed(which: str, kind: str) -> str:
    return f'IF(try_{which}_{kind}="","",try_{which}_{kind})'


def _level_step(which: str) -> str:
    """A reading overrules the percent, and is taken at the nearest whole one."""
    threshold, level = f"try_{which}_threshold", f"try_{which}_level"
    percent = f'IF(ISNUMBER({threshold}),ROUND({threshold}*grid_steps,6),"")'
    reading = f"ROUND(grid_steps*({level}-used_new_level)/(used_failure_level-used_new_level),0)"
    return f'IF(IFERROR({level}="",TRUE),{percent},IF(ISNUMBER({level}),{reading},""))'


def _time_step(time: str) -> str:
    distance = f"(inner_marks-{time})^2"
    nearest = f'IF({time}>0,MATCH(MIN({distance}),{distance},0),IF({time}=0,IF(by_age,0,grid_steps),""))'
    ends = f'IF({time}=INDEX(mark_values,1),0,IF({time}=INDEX(mark_values,grid_steps+1),grid_steps,""))'
    return f"IF(ISNUMBER({time}),{nearest},{ends})"


def write(page: Page, top: int) -> int:
    """In columns B to F. Returns the last row."""
    page.heading(f"B{top}:F{top}", "Try your own pair")
    steps = [f"try_{which}_step" for which in ROLES]
    readings = [f"ROUND(used_new_level+{step}/grid_steps*(used_failure_level-used_new_level),10)" for step in steps]
    times = [f"INDEX(mark_values,{step}+1)" for step in steps]
    settings = (
        *zip(THRESHOLDS, (f'AND(by_level,try_{which}_level="")' for which in ROLES), ("", ""), strict=True),
        *zip(OWN_READINGS, ["by_level"] * 2, readings, strict=True),
        *zip(HORIZONS, ["by_forecast"] * 2, times, strict=True),
        *zip(AGES, ["by_age"] * 2, times, strict=True),
    )
    for row, setting in enumerate(settings, top + 1):
        _setting(page, row, *setting)
    for label, name, formula, style, when in _RESULTS:
        row += 1
        page.fill(f"B{row}:F{row}", "row")
        page.label(f"B{row}", label, "row")
        page.result(f"C{row}", formula, f"row {style}", name, when)
        if "yearly" in style or style == "rate":
            page.label(f"D{row}", "{money}", "row note indent")
    row += 1
    page.result(f"B{row}", f'IFERROR({_NOTE},"")', name="try_note")
    page.mark(f"B{row}:F{row}", f'$B${row}<>""', "warning")
    return row


def _setting(page: Page, row: int, item: Input, in_use: str, nearest: str) -> None:
    """An input, and beside it the `nearest` stored setting if that is another."""
    name, style = f"try_{item.name}", "threshold" if item in THRESHOLDS else "general"
    page.fill(f"B{row}:F{row}", "row")
    input_row(page, f"B{row}", item, item.example, style, name, "{level}" if item in OWN_READINGS else None)
    page.mark(f"B{row}:F{row}", f"NOT({in_use})", "unused")
    if nearest:
        taken = f'IFERROR(IF(OR({name}="",{nearest}={name}),"","taken: "&{nearest}),"")'
        page.result(f"F{row}", taken, "row general bold shrink", when=f"AND(try_ready,{in_use})")
