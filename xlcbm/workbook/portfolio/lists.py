"""The portfolio's further lists: the fits, every input and result, and what was left out."""

import math
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.fitting.lives import FEW_FAILURES
from xlcbm.analysis.portfolio import BASIC_COLUMNS, FURTHER_COLUMNS, Ranking
from xlcbm.model.marks import MARKS
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import block
from xlcbm.workbook.common.styles import AMBER, NAVY, RED
from xlcbm.workbook.portfolio.columns import MARGIN, Money, Ranked, evidence, is_thin
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.listing import FIRST, Column, Listing
from xlcbm.workbook.weekly.twinned import TwinnedPage

NAME = Column("component", "Component", 30, "text indent shrink")
_TIMES = {name: kind for kind in MARKS if kind.is_time for name in kind.names}
_RESULTS = {
    **dict.fromkeys(("opportunistic_threshold", "intervention_threshold"), "threshold"),
    "cost_rate": "rate",
    "pm_best_interval": "general",
    "pm_cost_rate": "rate",
    "saving": "percent",
    **dict.fromkeys(("yearly_cost", "pm_yearly_cost", "yearly_saving"), "money"),
    **dict.fromkeys(("p_pm", "p_cm", "p_extra", "p_failure"), "percent"),
    "cycle_length": "hours",
}
_FURTHER_RESULTS = {
    **dict.fromkeys(_TIMES, "general"),
    **dict.fromkeys(("saving_lower", "saving_upper", "saving_over_current"), "percent"),
    **dict.fromkeys(("yearly_saving_lower", "yearly_saving_upper", "yearly_saving_over_current"), "money"),
    "current_cost_rate": "rate",
    "payback_years": "ratio",
    "suggested_current_interval": "general",
    "sampling_error": "rate",
}
_COLUMNS_ON_A_PAGE = 12


def mark_cells(result: Mapping[str, Any]) -> dict[str, Any]:
    """The marks that are times, with words for never and from new."""
    return {name: kind.cell(result[name]) for name, kind in _TIMES.items() if result.get(name) is not None}


def write_fits(book: WeeklyBook, ranked: Ranked, money: Money) -> None:
    fitted = [result for result in ranked if "failures" in result]
    if not fitted:
        return
    level = f"{100 * fitted[0]['confidence']:g}%"
    columns = [
        NAME,
        Column("yearly_saving", f"Yearly saving{money.unit}", 12, f"{money.style} bold"),
        Column("evidence", "Evidence", 13, "indent"),
        Column("failures", "Failures", 10, "whole"),
        Column("suspensions", "Suspensions", 12, "whole"),
        Column("life", "Life", 11, "indent"),
    ]
    for name, title, style in (("life_scale", "Scale α, hours", "hours"), ("life_shape", "Shape β", "ratio")):
        columns.append(Column(name, title, 10, f"{style} bold"))
        columns += [Column(f"{name}_{end}", f"{end.title()} {level}", 10, style) for end in ("lower", "upper")]

    def cells(result: Mapping[str, Any]) -> dict[str, Any]:
        open_ends = {key: "no limit" for key in result if key.endswith(("_lower", "_upper")) and result[key] is None}
        given = result["life_shape_lower"] == result["life_shape"]
        shape = {"life_shape_lower": "given", "life_shape_upper": None} if given else {}
        return {**result, **open_ends, **shape, "evidence": evidence(result)}

    listing = Listing(book, "Fits", NAVY, columns, [cells(result) for result in fitted])
    page = listing.page
    page.title("Fits", "The life of each component that had none, by maximum likelihood from its records.")
    note = f"With fewer than {FEW_FAILURES} failures a saving is rough; a known life_shape in the list steadies it."
    if any(result["failures"] == 0 for result in fitted):
        note += " With no failure, the scale is the Weibayes lower bound."
    page.put("B4", note, "note")
    page.mark(block(f"C{FIRST}", len(fitted), 3), is_thin(f"$D{FIRST}"), "warning")
    listing.finish()


def write_details(book: WeeklyBook, ranked: Ranked, money: Money) -> None:
    inputs = [item.name for item in BASIC_COLUMNS if item.name != "current_level"]
    defaults = {item.name: item.default for item in FURTHER_COLUMNS if item.name != "current_age"}
    defaults |= dict.fromkeys(_FURTHER_RESULTS) | {"sampling_error": 0.0}
    further = [name for name, usual in defaults.items() if any(row.get(name) not in (None, usual) for row in ranked)]
    names = [*inputs, *_RESULTS, *further]
    styles = {name: style.replace("money", money.style) for name, style in (_RESULTS | _FURTHER_RESULTS).items()}
    if any("failures" in result for result in ranked):
        styles |= {"life_scale": "hours", "life_shape": "ratio"}
    widths = {name: max(len(name) + 2, 16 if name in ("degradation", "policy") else 11) for name in names}
    columns = [Column(name, name, width, styles.get(name, "general shrink")) for name, width in widths.items()]

    def cells(result: Mapping[str, Any]) -> dict[str, Any]:
        values = {**result, **mark_cells(result), "pm_best_interval": result["pm_best_interval"] or "run to failure"}
        return {name: _cell(values.get(name)) for name in ("rank", "component", *names)}

    listing = Listing(book, "Details", NAVY, [NAME._replace(title="component"), *columns], list(map(cells, ranked)))
    listing.page.title("Details", "Every input and result, by rank.")
    listing.page.define("yearly_savings", listing.area("yearly_saving"))
    listing.page.sheet.set_row(FIRST - 2, 34)
    listing.finish(across=math.ceil(len(names) / _COLUMNS_ON_A_PAGE))


def _cell(value: Any) -> Any:
    return cell_value(value) if isinstance(value, str | int | float | None) else "given in Python"


def write_left_over(book: WeeklyBook, portfolio: Ranking) -> None:
    rows = [(name, "the list", "no life of its own, and no records: not ranked") for name in portfolio.without_records]
    rows += [(name, "the history", "no component of this name: not used") for name in portfolio.without_component]
    if not rows:
        return
    page = TwinnedPage(book, "Left over", [MARGIN, 40, 14, 46, MARGIN], AMBER)
    page.title(
        "Left over", "Names that stand only in the list, or in the history. If two are one part, spell them alike."
    )
    book.band(page, "D")
    page.put_row("B4", ["Name", "Only in", "What it lacks"], "heading")
    with page.figures():
        put_rows(page, "B5", rows, ["row shrink", "row", "row"])
    page.sheet.repeat_rows(3)
    page.print_on(f"A1:E{4 + len(rows)}", landscape=False, pages=0)


def write_bad_rows(book: WeeklyBook, portfolio: Ranking) -> None:
    if not portfolio.bad_rows:
        return
    page = TwinnedPage(book, "Bad rows", [MARGIN, 7, 30, 110, MARGIN], RED)
    page.title("Bad rows", "These rows of the sheet Parts were not computed. Mend them there, and Refresh.")
    book.band(page, "D")
    put_rows(page, "B4", [["Row", "Component", "Cause"]], ["heading right", "heading indent", "heading"])
    rows = [(bad.row, bad.component, bad.cause) for bad in portfolio.bad_rows]
    with page.figures():
        put_rows(page, "B5", rows, ["row general", "row indent shrink", "row wrap"])
    for row, bad in enumerate(portfolio.bad_rows, 4):
        page.sheet.set_row(row, 15 * (1 + len(bad.cause) // 125))
    page.sheet.repeat_rows(3)
    page.print_on(f"A1:E{4 + len(rows)}", pages=0)
