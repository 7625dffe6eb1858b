"""The Ranking sheet: what to monitor first, and what to do with each component today.

Every formula uses only cells of its own row, so that it survives sorting, inserting and deleting.
"""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from xlcbm.analysis.action import EXTRA_VISIT, HIGHEST_FRACTION, NEXT_VISIT, RUN
from xlcbm.inputs.field import CURRENT_AGE, CURRENT_LEVEL
from xlcbm.model.marks import FROM_NEW
from xlcbm.model.policy.base import LEVEL_DIGITS
from xlcbm.model.policy.remaining_life import TIME_DIGITS
from xlcbm.workbook.common.input_cells import validate
from xlcbm.workbook.common.page import Book, Page, block
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.portfolio.columns import FIRST, Column, Money, Ranked, evidence, is_thin, list_page
from xlcbm.workbook.portfolio.lists import horizon_cells

_CHECK, _NO_AGE, _ENDLESS = "check the level", "give the age", "no wear yet"
_THRESHOLDS = (
    Column("opportunistic_threshold", "Opportunistic threshold ξ", 13.5, "threshold"),
    Column("intervention_threshold", "Intervention threshold ε", 13, "threshold"),
)
_HORIZONS = (
    Column("opportunistic_horizon", "Opportunistic horizon, hours", 13.5, "general"),
    Column("intervention_horizon", "Intervention horizon, hours", 13, "general"),
)
_AGE = (
    Column("current_age", "Current age, hours", 11.5, "input general"),
    Column("remaining_life", "Forecast hours left", 10.5, "hours"),
)
_SENSOR = (
    Column("opportunistic_level", "Opportunistic level", 13.5, "general"),
    Column("intervention_level", "Intervention level", 12, "general"),
    Column("new_level", "Level when new", 9.5, "general"),
    Column("failure_level", "Failure level", 9.5, "general"),
)
_RULE = (
    Column("mean_life", "Mean life from wear M", 11, "hours note"),
    Column("forecast_weight", "Forecast weight w", 10, "general note"),
    Column("bend", "Curvature κ", 10.5, "general note"),
    Column("share_used", "Share of life used U", 10, "percent note"),
)


def write(book: Book, ranked: Ranked, money: Money) -> None:
    def any_has(key: str) -> bool:
        return any(result.get(key) is not None for result in ranked)

    sensors, aged = any_has("failure_level"), any_has("opportunistic_horizon")
    columns = [
        Column("rank", "Rank", 7.5, "whole"),
        Column("component", "Component", 30, "text indent shrink"),
        Column("yearly_saving", f"Yearly saving{money.unit}", 12, f"{money.style} bold"),
        Column("saving", "Saving over PM", 8, "percent"),
        *[Column("evidence", "Evidence", 13, "indent")] * any_has("failures"),
        *_THRESHOLDS * any_has("opportunistic_threshold"),
        *_HORIZONS * aged,
        Column("current_level", "Current level", 9, "input general"),
        *_AGE * aged,
        Column("action", "Action now", 24, "indent"),
        *_SENSOR[0 if any_has("opportunistic_level") else 2 :] * sensors,
    ]
    rows = [
        {**result, **horizon_cells(result), "evidence": evidence(result), "bend": _bend(result)} for result in ranked
    ]
    page = list_page(book, "Ranking", TEAL, [*columns, *_RULE * aged], rows, len(columns) * aged)
    typed = "a current level and age" if aged else "a current level"
    page.title("Ranking", f"Type {typed}, and the action follows. For other inputs, rank the list again.")
    scale = "the sensor's reading where the row has a failure level, and otherwise " if sensors else ""
    page.put("B3", f"A current level is {scale}a fraction of the failure level, such as 0.7.", "note")

    letters = {column.key: xl_col_to_name(place) for place, column in enumerate([*columns, *_RULE * aged], 1)}
    _formulas(page, ranked, letters)
    areas = {key: block(f"{letter}{FIRST}", len(ranked)) for key, letter in letters.items()}
    # From the titles to the row below the list, so that a row inserted at either end still counts.
    page.define("yearly_savings", block(f"D{FIRST - 1}", len(ranked) + 2))
    page.define("actions", areas["action"])
    now = f"${letters['action']}{FIRST}"
    page.mark(areas["action"], f'{now}="{NEXT_VISIT}"', "best")
    page.mark(areas["action"], f'OR({now}="{EXTRA_VISIT}",{now}="{_CHECK}",{now}="{_NO_AGE}")', "warning")
    if "evidence" in letters:
        page.mark(block(f"D{FIRST}", len(ranked), 3), is_thin(f"${letters['evidence']}{FIRST}"), "warning")
    for item in (CURRENT_LEVEL, *[CURRENT_AGE] * aged):
        validate(page, areas[item.name], item)


def _bend(result: Mapping[str, Any]) -> float | None:
    if result["opportunistic_horizon"] is None:
        return None
    return float(result.get("curvature") or result.get("wear_curvature") or 0.0)


def _or_blank(value: float | None) -> float | str:
    return "" if value is None else value


def _formulas(page: Page, ranked: Ranked, letters: Mapping[str, str]) -> None:
    """`analysis.action`, row by row. Sorting moves a formula with its row, so each has that of its own policy."""
    for row, result in enumerate(ranked, FIRST):
        at = {key: f"{letter}{row}" for key, letter in letters.items()}
        level, usable = _fraction(at)
        now = result["action"] or ("" if result["current_level"] is None else _NO_AGE)
        if result.get("opportunistic_horizon") is None:
            level = f"ROUND({level},{LEVEL_DIGITS})"
            advice = _advice(*(f"{level}>={at[column.key]}" for column in _THRESHOLDS))
        else:
            advice = _by_horizons(page, at, result, level, usable)
        formula = f'=IF(ISBLANK({at["current_level"]}),"",IF({usable},{advice},"{_CHECK}"))'
        page.sheet.write_formula(at["action"], formula, page.book.format("row indent"), now)


def _fraction(at: Mapping[str, str]) -> tuple[str, str]:
    """The level as a fraction of the way to failure, and the condition under which it is one."""
    typed = at["current_level"]
    level, usable = typed, f"AND({typed}>=0,{typed}<={HIGHEST_FRACTION})"
    if "failure_level" in at:
        new, failure = at["new_level"], at["failure_level"]
        level = f'IF({failure}="",{typed},MAX(0,({typed}-{new})/({failure}-{new})))'
        usable = f'OR({failure}<>"",{usable})'
    return level, f"IF(ISNUMBER({typed}),{usable},FALSE)"


def _by_horizons(page: Page, at: Mapping[str, str], result: Mapping[str, Any], level: str, usable: str) -> str:
    """Writes the forecast, and returns the advice that follows from it."""
    age, left, used = at["current_age"], at["remaining_life"], at["share_used"]
    mean, weight, bend = at["mean_life"], at["forecast_weight"], at["bend"]
    share = f"IF({bend}=0,MIN(1,{level}),LN(1+MIN(1,{level})*(EXP({bend})-1))/{bend})"
    look = page.book.format("row percent note")
    page.sheet.write_formula(used, f'=IF({usable},{share},"")', look, _or_blank(result["share_used"]))
    forecast = f"MAX(0,ROUND((1-{used})*({age}+{weight}*{mean})/({used}+{weight}),{TIME_DIGITS}))"
    forecast = f'IF({used}+{weight}>0,{forecast},IF({age}=0,{mean},"{_ENDLESS}"))'
    known = f"IF(AND(ISNUMBER({used}),ISNUMBER({age})),{age}>=0,FALSE)"
    value = _ENDLESS if result["action"] and result["remaining_life"] is None else _or_blank(result["remaining_life"])
    page.sheet.write_formula(left, f'=IF({known},{forecast},"")', page.book.format("row hours"), value)
    failed = f"ROUND({level},{LEVEL_DIGITS})>=1"
    horizons = (at[column.key] for column in _HORIZONS)
    reached = (f'OR({failed},{one}="{FROM_NEW}",AND(COUNT({left},{one})=2,{left}<={one}))' for one in horizons)
    return f'IF({left}="","{_NO_AGE}",{_advice(*reached)})'


def _advice(flagged: str, alarmed: str) -> str:
    return f'IF({alarmed},"{EXTRA_VISIT}",IF({flagged},"{NEXT_VISIT}","{RUN}"))'
