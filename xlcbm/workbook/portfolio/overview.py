"""The Overview sheet: the total, the largest savings, and how far to trust them."""

from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.analysis.headline import rounded
from xlcbm.analysis.portfolio import Ranking, gains
from xlcbm.words import amount, counted
from xlcbm.workbook.common.charts import Chart, axis, round_ends
from xlcbm.workbook.common.listing import put_text
from xlcbm.workbook.common.page import block
from xlcbm.workbook.common.styles import INK, MID_AMBER, TEAL
from xlcbm.workbook.portfolio.columns import MARGIN, Money, Ranked
from xlcbm.workbook.portfolio.contents import Contents
from xlcbm.workbook.weekly.listing import Listing
from xlcbm.workbook.weekly.twinned import TwinnedPage

WIDTHS = (MARGIN, *[17] * 8, MARGIN)
_CHARTED = 20
_ROWS_ON_A_PAGE = 42
_LINE = 160
"""Characters."""


def write(page: TwinnedPage, contents: Contents, money: Money, listing: Listing) -> None:
    ranked, inputs = contents.ranking.ranked, contents.inputs
    page.title(
        "Portfolio", f"Last computed for {counted(len(ranked), 'component')}, against their best periodic maintenance."
    )
    page.put("I1", None, "caption right", "report_stamp")
    page.book.band(page, "I", "status")
    with page.figures():
        page.put("B4", " ".join(_warnings(contents.ranking)), "bold")
    page.mark("B4:I4", '$B$4<>""', "warning")
    _tiles(page, contents, money, listing)
    with page.figures():
        top = 8 + put_text(page, "B8", contents.findings, _LINE) + bool(contents.findings)

    shown = ranked[:_CHARTED]
    row = top + 7 + len(shown)
    outside = [f"The history is too long for a sheet, and stays in {inputs.history_file}."] * bool(inputs.history_file)
    for heading, lines in (("Notes", [*outside, *contents.notes]), ("How the data were read", contents.account)):
        if lines:
            page.heading(f"B{row}:I{row}", heading)
            with page.figures():
                row += 2 + put_text(page, f"B{row + 1}", lines, _LINE)
    _chart(page, shown, len(ranked), money, row + 1).place(f"B{top}", 992, 20 * (len(shown) + 6) - 6, offset=0)
    page.print_on(f"A1:J{row - 2}", landscape=row < _ROWS_ON_A_PAGE, pages=1 if row < 3 * _ROWS_ON_A_PAGE else 0)
    page.guard(block("A4", row + 2, _CHARTED + 2))


def _warnings(portfolio: Ranking) -> list[str]:
    warnings = []
    if portfolio.bad_rows:
        warnings.append(f"Left out of every figure: {counted(len(portfolio.bad_rows), 'row')}. See the sheet Bad rows.")
    if thin := sum(gains([result for result in portfolio.ranked if result.get("few_failures")])):
        share = thin / sum(gains(portfolio.ranked))
        warnings.append(f"{f'{share:.0%}' if share >= 0.01 else 'Under 1%'} of the saving rests on few failures.")
    return warnings


def _tiles(page: TwinnedPage, contents: Contents, money: Money, listing: Listing) -> None:
    ranked = contents.ranking.ranked
    page.sheet.set_row(5, 30)
    page.fill("B5:I6", "tile")
    labels = [f"Yearly saving where it pays{money.unit}", "Components for which monitoring pays"]
    for column, label in zip(
        "BDFH", [*labels, "To replace at the next visit", "That need an extra visit"], strict=True
    ):
        page.put(f"{column}5", label, "tile")
    with page.figures():
        page.put("B6", contents.headline[0], f"{money.style} tile figure good")
        page.put("D6", len(gains(ranked)), "whole tile figure")
    for cell, advice in (("F6", NEXT_VISIT), ("H6", EXTRA_VISIT)):
        count = sum(result["action"] == advice for result in ranked)
        page.live(cell, f'COUNTIF({listing.stored("action")},"{advice}")', count, "whole tile figure")


def _chart(page: TwinnedPage, shown: Ranked, size: int, money: Money, row: int) -> Chart:
    """It draws its own copy, in hidden rows, so that no sort of a list can part a bar from its name or colour."""
    thin = [bool(result.get("few_failures")) for result in shown]
    spans: list[list[Any]] = [[one.get(f"yearly_saving{end}") for end in ("", "_lower", "_upper")] for one in shown]
    lines: list[list[Any]] = [
        [
            f"{one['component'][:40]}{' *' * few}:  {amount(rounded(*span)[0])}"
            for one, few, span in zip(shown, thin, spans, strict=True)
        ],
        [value for value, _, _ in spans],
        [0 if lower is None else value - lower for value, lower, _ in spans],
        [0 if upper is None else upper - value for value, _, upper in spans],
    ]
    for down, values in enumerate(lines):
        with page.figures():
            page.put_row(f"B{row + down}", values)
        page.sheet.set_row(row + down - 1, options={"hidden": True})
    names, savings, below, above = (
        page.reference(block(f"B{row + down}", 1, len(shown))) for down in range(len(lines))
    )

    levels = {one["confidence"] for one in shown if one.get("yearly_saving_lower") is not None}
    title = f"Yearly saving{money.unit}" + "".join(f", with its {100 * level:g}% range" for level in levels)
    title += f": the first {len(shown)} of {size:,}" * (len(shown) < size) + " (* rests on few failures)" * any(thin)
    across = axis(number_format="#,##0" if money.style == "whole" else "General", label_position="high")
    # A spreadsheet fits its axis to the bars alone.
    if levels and (end := max(upper or value for value, _, upper in spans)) > 0:
        across |= round_ends(min(0, *(value if lower is None else lower for value, lower, _ in spans)), end)
    down_side = axis(reverse=True, major_gridlines={"visible": False}, interval_unit=1)
    chart = Chart(page, title, across, down_side, type="bar")
    look: dict[str, Any] = {"points": [{"fill": {"color": MID_AMBER}} if few else None for few in thin]}
    if levels:
        ranges = {"minus_values": f"={below}", "plus_values": f"={above}", "line": {"color": INK, "width": 1}}
        look["x_error_bars"] = {"type": "custom", **ranges}
    chart.bars("Yearly saving", names, savings, TEAL, **look)
    chart.chart.set_legend({"none": True})
    return chart
