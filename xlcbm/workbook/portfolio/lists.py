"""The portfolio's fixed lists: the fits, every input and result, and what was left out."""

import math
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.fitting.lives import FEW_FAILURES
from xlcbm.analysis.portfolio import BASIC_COLUMNS, FURTHER_COLUMNS, Ranking
from xlcbm.model.marks import HORIZON
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import Book, block, shift
from xlcbm.workbook.common.styles import AMBER, NAVY, RED
from xlcbm.workbook.portfolio.columns import FIRST, MARGIN, Column, Money, Ranked, evidence, is_thin, list_page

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
_COLUMNS_ON_A_PAGE = 12


def horizon_cells(result: Mapping[str, Any]) -> dict[str, Any]:
    return {name: HORIZON.cell(result[name]) for name in HORIZON.names if result.get(name) is not None}


def write_fits(book: Book, ranked: Ranked, money: Money) -> None:
    fitted = [result for result in ranked if "failures" in result]
    if not fitted:
        return
    level = f"{100 * fitted[0]['confidence']:g}%"
    columns = [
        Column("rank", "Rank", 7.5, "whole"),
        Column("component", "Component", 30, "text indent shrink"),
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

    page = list_page(book, "Fits", NAVY, columns, [cells(result) for result in fitted])
    page.title("Fits", "The life of each component that had none, by maximum likelihood from its records.")
    note = f"With fewer than {FEW_FAILURES} failures a saving is rough; a known life_shape in the list steadies it."
    if any(result["failures"] == 0 for result in fitted):
        note += " With no failure, the scale is the Weibayes lower bound."
    page.put("B3", note, "note")
    page.mark(block(f"D{FIRST}", len(fitted), 3), is_thin(f"$E{FIRST}"), "warning")


def write_details(book: Book, ranked: Ranked, money: Money) -> None:
    inputs = [item.name for item in BASIC_COLUMNS if item.name != "current_level"]
    defaults = {item.name: item.default for item in FURTHER_COLUMNS if item.name != "current_age"}
    defaults |= dict.fromkeys(HORIZON.names) | {"sampling_error": 0.0}
    further = [name for name, usual in defaults.items() if any(row.get(name) not in (None, usual) for row in ranked)]
    names = [*inputs, *_RESULTS, *further]
    widths = (max(len(name) + 2, 16 if name in ("degradation", "policy") else 11) for name in names)
    page = book.page("Details", [MARGIN, 30, *widths, MARGIN], NAVY)
    page.title("Details", "Every input and result, by rank.")
    page.put("B4", "component", "heading")
    page.put_row("C4", names, "heading right")

    def cells(result: Mapping[str, Any]) -> list[Any]:
        values = {**result, **horizon_cells(result), "pm_best_interval": result["pm_best_interval"] or "run to failure"}
        return [values["component"], *(cell_value(values.get(name)) for name in names)]

    styles = {name: style.replace("money", money.style) for name, style in _RESULTS.items()}
    styles["sampling_error"] = "rate"
    if any("failures" in result for result in ranked):
        styles |= {"life_scale": "hours", "life_shape": "ratio"}
    looks = ["row text shrink", *(f"row {styles.get(name, 'general')}" for name in names)]
    put_rows(page, "B5", map(cells, ranked), looks)
    page.sheet.freeze_panes(4, 2)
    page.sheet.repeat_rows(3)
    page.sheet.repeat_columns(0, 1)
    across = math.ceil(len(names) / _COLUMNS_ON_A_PAGE)
    page.print_on(f"A1:{shift('C4', len(ranked), len(names))}", across=across, pages=0)


def write_left_over(book: Book, portfolio: Ranking) -> None:
    rows = [(name, "the list", "no life of its own, and no records: not ranked") for name in portfolio.without_records]
    rows += [(name, "the history", "no component of this name: not used") for name in portfolio.without_component]
    if not rows:
        return
    page = book.page("Left over", [MARGIN, 40, 14, 46, MARGIN], AMBER)
    page.title("Left over", "Names that stand in only one of the two files. If two are one part, spell them alike.")
    page.put_row("B4", ["Name", "Only in", "What it lacks"], "heading")
    put_rows(page, "B5", rows, ["row text shrink", "row", "row"])
    page.sheet.repeat_rows(3)
    page.print_on(f"A1:E{4 + len(rows)}", landscape=False, pages=0)


def write_bad_rows(book: Book, portfolio: Ranking) -> None:
    if not portfolio.bad_rows:
        return
    page = book.page("Bad rows", [MARGIN, 7, 30, 110, MARGIN], RED)
    page.title("Bad rows", "These rows of the file were not computed. Mend them there, and rank the list again.")
    put_rows(page, "B4", [["Row", "Component", "Cause"]], ["heading right", "heading indent", "heading"])
    rows = [(bad.row, bad.component, bad.cause) for bad in portfolio.bad_rows]
    put_rows(page, "B5", rows, ["row general", "row text indent shrink", "row text wrap"])
    page.sheet.repeat_rows(3)
    page.print_on(f"A1:E{4 + len(rows)}", pages=0)
