"""The list of components by urgency. Each row's formulas read only that row, so they survive any sorting."""

import math
from collections.abc import Sequence
from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.forecast.setting import Setting
from xlcbm.model.policy.base import LEVEL_DIGITS
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import Page, block

_FIRST = 6
_CHECK = "check the age and level"
_TYPED = "typed; forecast again for the model's columns"
_MODEL = (
    ("remaining_life", "Life left, by the model", "hours bold"),
    ("remaining_life_lower", "At least", "hours"),
    ("remaining_life_upper", "At most", "hours"),
    ("p_failure_before_pm", "Chance to fail before next PM", "percent"),
    ("time_to_flag", "Likely flagged in", "hours"),
    ("remark", "Remark", "note indent shrink"),
)
_KEPT = ("age", "current_level", *(name for name, _, _ in _MODEL))
WIDTHS = (1.5, 20, 24, 11, 11, 12, 12, 11, 11, 16, 11, 40)


def write(
    page: Page, units: Sequence[dict[str, Any]], used: Sequence[float], setting: Setting, time: str, level: str
) -> None:
    """`used` is the share of life used, by the rule; `time` and `level` are the units' words."""
    page.title(
        "Components", "The most urgent first. Type a new age and level, and the rule's forecast and action follow."
    )
    interval = f"{100 * setting.confidence:g}%"
    page.put(
        "B3", f"Times are in {time}. The model's remaining life is the median, with its {interval} interval.", "note"
    )
    page.sheet.set_row(3, 6)
    page.sheet.set_row(_FIRST - 2, 46)
    titles = ["Component", "Action now", "Age", f"Level, {level}" if level else "Level", "The rule's forecast"]
    titles += [title for _, title, _ in _MODEL]
    looks = ["indent", "indent", *["right"] * 8, "indent"]
    put_rows(page, f"B{_FIRST - 1}", [titles], [f"heading wrap top {look}" for look in looks])
    page.put_row(f"M{_FIRST - 1}", ["share used", *(f"{name} as read" for name in _KEPT)], "heading wrap")
    page.sheet.set_column("M:U", 12, None, {"hidden": True})

    put_rows(page, f"B{_FIRST}", ([unit["unit"]] for unit in units), ["row text indent shrink"])
    put_rows(page, f"D{_FIRST}", ([unit["age"], unit["current_level"]] for unit in units), ["input general"] * 2)
    kept = [[_shown(name, unit[name]) for name in _KEPT] for unit in units]
    put_rows(page, f"N{_FIRST}", kept, [""] * len(_KEPT))
    styles = {"C": "indent", "F": "hours", "M": ""} | dict(zip("GHIJKL", (look for *_, look in _MODEL), strict=True))
    formats = {column: page.book.format(f"row {style}") for column, style in styles.items()}
    formulas = _formulas(setting)
    for row, (unit, share, values) in enumerate(zip(units, used, kept, strict=True), _FIRST):
        by_rule = "no wear yet" if unit["rule_forecast"] is None else unit["rule_forecast"]
        results = (unit["action"], by_rule, share, *values[2:])
        for (column, formula), result in zip(formulas.items(), results, strict=True):
            page.sheet.write_formula(f"{column}{row}", "=" + formula.replace("#", str(row)), formats[column], result)

    last = _FIRST + len(units) - 1
    actions = block(f"C{_FIRST}", len(units))
    # With the titles and a closing row, so that a row inserted at either end is counted.
    page.define("actions", f"C{_FIRST - 1}:C{last + 1}")
    page.mark(actions, f'$C{_FIRST}="{NEXT_VISIT}"', "best")
    page.mark(actions, f'OR($C{_FIRST}="{EXTRA_VISIT}",$C{_FIRST}="{_CHECK}")', "warning")
    page.sheet.autofilter(f"B{_FIRST - 1}:U{last}")
    page.sheet.freeze_panes(_FIRST - 1, 2)
    page.sheet.repeat_rows(_FIRST - 2)
    page.print_on(f"A1:L{last}", pages=0)


def _shown(name: str, value: Any) -> Any:
    return ("never" if value is None else value or "now") if name == "time_to_flag" else value


def _formulas(setting: Setting) -> dict[str, str]:
    """By column, with # for the row. The same as `Policy.marks_reached` in Python."""
    fraction = f"ROUND((E#-new_level)/(failure_level-new_level),{LEVEL_DIGITS})"
    clipped = f"MEDIAN(0,{fraction},1)"
    used = f"IF(rule_curvature=0,{clipped},LN(1+{clipped}*(EXP(rule_curvature)-1))/rule_curvature)"
    rule = "(1-M#)*(D#+forecast_weight*wear_life)/(M#+forecast_weight)"

    def acts(name: str, mark: float) -> str:
        if not setting.evaluation.mark.is_time:
            return "TRUE" if mark == 0 else "FALSE" if mark == 1 else f"{fraction}>={name}_threshold"
        return "TRUE" if mark == math.inf else "FALSE" if mark == 0 else f"N(F#)<={name}_horizon"

    flag, alarm = map(acts, ("opportunistic", "intervention"), setting.pair)
    if setting.evaluation.mark.is_time:
        flag, alarm = (test if test == "TRUE" else f"AND(ISNUMBER(F#),{test})" for test in (flag, alarm))
    action = f'IF(OR({fraction}>=1,{alarm}),"{EXTRA_VISIT}",IF({flag},"{NEXT_VISIT}","{RUN}"))'
    as_read = "AND(D#=N#,E#=O#)"
    return {
        "C": f'IF(M#="","{_CHECK}",{action})',
        "F": f'IF(M#="","",IF(M#+forecast_weight>0,{rule},IF(D#=0,wear_life,"no wear yet")))',
        "M": f'IF(AND(COUNT(D#:E#)=2,N(D#)>=0),{used},"")',
        **{column: f'IF({as_read},{source}#,"")' for column, source in zip("GHIJK", "PQRST", strict=True)},
        "L": f'IF({as_read},U#&"","{_TYPED}")',
    }
