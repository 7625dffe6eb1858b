"""What the Summary's answer rests on: the inputs that apply, and sentences, each list packed without gaps."""

from collections.abc import Sequence

from xlcbm.analysis.policies import EVEN
from xlcbm.inputs.declaration import Curve, Input
from xlcbm.inputs.vocabulary import BEHAVIOUR, BUSINESS_CASE, COSTS, HOURS, MONEY, MONITORING_COSTS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets import advice, business
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift
from xlcbm.workbook.common.units import quoted

_LISTED = (*BEHAVIOUR, *COSTS, *MONITORING_COSTS, *BUSINESS_CASE)
MOST_INPUTS = 24
"""A random process with every optional input has fewer."""


def write_steps(steps: Steps) -> None:
    rows = [(quoted(item.label), _shown(item), f"example_{item.name}") for item in _LISTED]
    steps.heading("What the Summary says of a fixed calendar")
    there = formulas.saving("calendar_best_cost_rate", "pm_cost_rate")
    steps.add("calendar_saving", there, "Of the best pair there, over PM", "percent", "calendar_ready")
    differs = "IF(calendar_ready,ABS(MAX(0,calendar_saving)-MAX(0,saving))>calendar_limit,FALSE)"
    steps.add("calendar_matters", f"AND({differs},OR(by_age,NOT(monitoring_pays)))", "It could change the decision")
    steps.text("calendar_remark", advice.CALENDAR_REMARK, "ready")
    _packed(steps, "The Summary's inputs", "assumed", ("label", "text", "example"), rows)
    _packed(steps, "The Summary's remarks", "remark", ("text",), [(sentence,) for sentence in _REMARKS])
    _packed(steps, "The Summary's business case", "verdict", ("text",), [(name,) for name in business.SENTENCES])


def nth(prefix: str, column: str, index: int) -> str:
    """The entry at this place of a packed list, or empty text past its end."""
    return formulas.nth_filled(f"{prefix}_{column}", f"{prefix}_count", index + 1)


def _packed(steps: Steps, title: str, prefix: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Rows whose text may be empty, each after the count of those so far that have one."""
    top = steps.block(title, ["Count so far", *(name.capitalize() for name in columns)], len(rows))
    for down, row in enumerate(rows):
        text = shift(top, down, 1 + columns.index("text"))
        before = f"{shift(top, down - 1)}+" if down else ""
        steps.page.formula(shift(top, down), f'{before}IF({text}="",0,1)', "whole")
        for right, formula in enumerate(row, 1):
            steps.page.result(shift(top, down, right), formula, "indent")
    for right, name in enumerate(("count", *columns)):
        steps.page.define(f"{prefix}_{name}", block(shift(top, 0, right), len(rows)))


def _shown(item: Input) -> str:
    """The value with its unit; empty if the input does not apply, or is optional and left as it was."""
    value = "weight_in_use" if item.name == "forecast_weight" else f"used_{item.name}"
    if item.choices:
        return value
    if isinstance(item, Curve):
        return formulas.short(value)
    number = formulas.number(value, 4)
    if item.name in ("reading_error", "reading_offset"):
        in_unit = formulas.number(f"(ABS(scale_span)*{value})")
        number = f"IF(has_scale,{in_unit}&level_after,{formulas.percent(value, 1)})"
    elif item.name == "monitoring_cost":
        number = f'money_before&{number}&money_after&" per "&time_one'
    elif item.unit == MONEY or item.name == "reading_cost":
        number = f"money_before&{number}&money_after"
    elif item.unit == HOURS:
        number = f'{number}&" "&IF({value}=1,time_one,time_word)'
    text = f"IF(ISNUMBER({value}),{number},{value})"
    unused = f"applies_{item.name}=0"
    if item.default is not None:
        unused = f"OR({unused},{value}={formulas.default(item)})"
    return f'IF({unused},"",{text})'


_WATCHED = "AND(monitoring_pays,NOT(by_age))"
_REMARKS = (
    "shape_note",
    "forecast_rule",
    f"IF(other_policy_ready,IF(1-other_policy_cost_rate/MIN(cost_rate,unmonitored_cost_rate)>={EVEN},other_policy_note"
    '&IF(AND(by_level,exact_forecast=1)," That is for a perfect forecast.",""),""),"")',
    "calendar_remark",
    "interval_note",
    f'IF(AND({_WATCHED},monitoring_rate=0),"Monitoring is taken to be free. It pays as long as it costs less than "&'
    f'IF(year_ready,{formulas.money("sensor_worth*fleet_time")}&" a year",'
    f'{formulas.money_rate("sensor_worth")})&".",'
    'IF(AND(NOT(monitoring_pays),NOT(by_age)),monitoring_note,""))',
    f'IF(AND({_WATCHED},N(used_reading_error)+N(used_reading_offset)=0),"The sensor is taken to be exact"&'
    'IF(ISNUMBER(used_sudden_mtbf),"",", and to show every failure coming")&'
    'IF(AND(by_forecast,exact_forecast=1),", so this saving is an upper bound.","; a real one saves less."),"")',
)
"""Each shows only where it applies and could change the decision."""
MOST_REMARKS = len(_REMARKS) - 1
"""The first two belong to different policies."""
