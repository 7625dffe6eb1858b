"""The Ranking sheet: what to monitor first, and what to do with each component today."""

from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, HIGHEST_FRACTION, LOWEST_FRACTION, NEXT_VISIT
from xlcbm.analysis.business_case import has_payback, pays
from xlcbm.analysis.headline import rounded
from xlcbm.analysis.portfolio import is_implausible
from xlcbm.data.held import Held
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.model.marks import HORIZON, MARKS, ROLES, mark_in
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.portfolio.columns import Money, Ranked, evidence, is_thin
from xlcbm.workbook.portfolio.contents import LIST, Contents
from xlcbm.workbook.portfolio.lists import NAME, mark_cells
from xlcbm.workbook.weekly import actions
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.layout import PARTS, sheet_name, twin_of
from xlcbm.workbook.weekly.listing import FIRST, Column, Listing, Live

LIVE = ("current_level", "current_age")
"""The columns of Parts that need no Refresh."""
_CHECK, _NO_AGE = "check the level", "give the age"
_WORKINGS = ("as_read", "worn", "share_used", "level_now", "age_now", "left")
_SYMBOLS = {"opportunistic_threshold": " ξ", "intervention_threshold": " ε"}


def write(book: WeeklyBook, contents: Contents, money: Money) -> Listing:
    ranked, parts = contents.ranking.ranked, contents.inputs.parts
    rows = [_shown(result) | _live(result, row, parts) for result, row in zip(ranked, contents.rows, strict=True)]
    listing = Listing(book, LIST, TEAL, _columns(ranked, rows, money), rows, _WORKINGS)
    page, now = listing.page, f"${listing.letters['action']}{FIRST}"
    page.title(
        "Ranking",
        "Type a current level or age on the sheet Parts, and the action follows. Notes stay through a Refresh.",
    )
    sensors = "the sensor's reading where the row has a failure level, and otherwise " * _any(ranked, "failure_level")
    page.put(
        "B4",
        f"A current level is {sensors}a fraction of the failure level, such as 0.7. Details has the unrounded savings.",
        "note",
    )
    page.define("actions", listing.area("action"))
    page.mark(listing.area("action"), f'{now}="{NEXT_VISIT}"', "best")
    page.mark(listing.area("action"), f'OR({now}="{EXTRA_VISIT}",{now}="{_CHECK}",{now}="{_NO_AGE}")', "warning")
    if "evidence" in listing.letters:
        page.mark(listing.area("evidence"), is_thin(f"${listing.letters['evidence']}{FIRST}"), "warning")
    listing.finish([result["component"] for result in ranked])

    wrong = sum(row["action"].result == _CHECK for row in rows)
    book.step("bad_levels", f'IF(fresh,COUNTIF({listing.stored("action")},"{_CHECK}"),0)', wrong)
    book.name("ranked_names", listing.stored("component"))
    first = f'INDEX(ranked_names,MATCH("{_CHECK}",{listing.stored("action")},0))'
    opening, middle = "Current levels that cannot be right: ", ". On the sheet Parts, correct that of "
    book.require("bad_levels=0", f'{quoted(opening)}&bad_levels&{quoted(middle)}&{first}&"."')
    if wrong:
        name = next(row["component"] for row in rows if row["action"].result == _CHECK)
        book.status = f"{opening}{wrong}{middle}{name}."
    return listing


def _any(ranked: Ranked, key: str) -> bool:
    return any(result.get(key) is not None for result in ranked)


def _columns(ranked: Ranked, shown: Ranked, money: Money) -> list[Column]:
    marks = [
        Column(name, name.replace("_", " ").capitalize() + _SYMBOLS.get(name, ", hours"), 13.5, style)
        for kind in MARKS
        for name in kind.names
        for style in ["general" if kind.is_time else "threshold"]
    ]
    savings = [
        Column("yearly_saving_lower", "At least", 10, f"{money.style} note"),
        Column("yearly_saving_upper", "At most", 10, f"{money.style} note"),
        Column("saving", "Saving over PM", 8, "percent"),
        Column("yearly_saving_over_current", f"Over today's practice{money.unit}", 12, money.style),
        Column("payback_years", "Payback, years", 9, "general"),
    ]
    sensor = [
        Column("opportunistic_level", "Opportunistic level", 13.5, "general"),
        Column("intervention_level", "Intervention level", 12, "general"),
        Column("new_level", "Level when new", 9.5, "general"),
        Column("failure_level", "Failure level", 9.5, "general"),
    ]
    return [
        NAME,
        Column("yearly_saving", f"Yearly saving{money.unit}", 12, f"{money.style} bold"),
        *(column for column in savings if _any(shown, column.key)),
        *[Column("evidence", "Evidence", 13, "indent")] * _any(ranked, "failures"),
        *(column for column in marks if _any(ranked, column.key)),
        Column("current_level", "Current level", 9, "general"),
        *[Column("current_age", "Current age, hours", 11.5, "general")] * any("current_age" in one for one in ranked),
        *[Column("remaining_life", "Forecast hours left", 10.5, "hours")] * _any(ranked, HORIZON.names[0]),
        Column("action", "Action now", 24, "indent"),
        *(column for column in sensor if _any(ranked, column.key)),
    ]


def _shown(result: Mapping[str, Any]) -> dict[str, Any]:
    cells = {**result, **mark_cells(result), "evidence": evidence(result)}
    for figure in ("yearly_saving", "yearly_saving_over_current", "payback_years"):
        if result.get(figure) is not None:
            keys = figure, f"{figure}_lower", f"{figure}_upper"
            cells |= zip(keys, rounded(result[figure], *map(result.get, keys[1:])), strict=True)
    if "failures" in result:
        cells |= {end: "open" for end in ("yearly_saving_lower", "yearly_saving_upper") if cells[end] is None}
    if has_payback(result) and not (pays(result) and result.get("payback_years") is not None):
        cells["payback_years"] = "never" if result.get("payback_years") is None else "no gain"
    return cells


def _live(result: Mapping[str, Any], row: int, parts: Held) -> dict[str, Live]:
    """The cells that follow the level and the age on Parts. The rest of that sheet is fixed while results show."""

    def typed(role: str, sheet: str = PARTS) -> str:
        cell = f"INDEX({sheet_name(sheet)},{row},{parts.roles.get(role, 0) + 1})"
        return f'IFERROR(IF(TRIM({cell})="","",{cell}),"error")' if role in parts.roles else '""'

    def follows(formula: str, value: Any) -> Live:
        """As read, it keeps Python's answer, which also knows numbers that are typed as text."""
        stored = quoted(value) if isinstance(value, str) else '""' if value is None else repr(float(value))
        return Live(f"IF([as_read],{stored},{formula})", value)

    kind, pair = mark_in(result, ROLES[0])[0], tuple(mark_in(result, role)[1] for role in ROLES)
    as_read = ",".join(f'{typed(role)}&""={typed(role, twin_of(PARTS))}&""' for role in LIVE)
    new, failure = (result["new_level"], result["failure_level"]) if "failure_level" in result else (0.0, 1.0)
    worn, lowest = actions.fraction("[level_now]", new, failure), LOWEST_FRACTION * ("failure_level" in result)
    within = f"IF(ISNUMBER([level_now]),AND({worn}>={lowest},{worn}<={HIGHEST_FRACTION}),FALSE)"
    no_level = '""' if kind.needs_sensor else "0"
    aged = "IF(ISNUMBER([age_now]),[age_now]>=0,FALSE)"
    advice = actions.action(kind, (pair[0], pair[1]), "[worn]", "[age_now]", "[left]")
    if kind.is_time:
        advice = f'IF({aged},{advice},IF(AND([level_now]="",[age_now]=""),"","{_NO_AGE}"))'
    cells = {
        "as_read": Live(f"AND({as_read})", True),
        "level_now": follows(typed("current_level"), result["current_level"]),
        "age_now": follows(typed("current_age"), result.get("current_age")),
        "worn": follows(f'IF([level_now]="",{no_level},IF({within},MAX(0,{worn}),"{_CHECK}"))', None),
        "action": follows(f"IF(ISNUMBER([worn]),{advice},[worn])", _action(result)),
        "current_level": Live("[level_now]", result["current_level"]),
        "current_age": Live("[age_now]", result.get("current_age")),
    }
    if kind == HORIZON:
        behaviour = behaviour_from(result)
        left = actions.ENDLESS if result["action"] and result["remaining_life"] is None else result["remaining_life"]
        forecast = actions.rule_forecast(behaviour, "[share_used]", "[age_now]")
        cells["share_used"] = follows(f'IF(ISNUMBER([worn]),{actions.share_used(behaviour, "[worn]")},"")', None)
        cells["left"] = follows(f'IF(AND(ISNUMBER([worn]),{aged}),{forecast},"")', left)
        cells["remaining_life"] = Live("[left]", left)
    return cells


def _action(result: Mapping[str, Any]) -> str | None:
    """Python's, or the reason why it gives none."""
    if result["action"] or result["current_level"] is None:
        return result["action"] and str(result["action"])
    return _CHECK if is_implausible(result) else _NO_AGE
