"""The Overview sheet: the total, the largest savings, and how far to trust them."""

from collections.abc import Sequence

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.analysis.portfolio import Ranking, gains
from xlcbm.words import counted
from xlcbm.workbook.common.charts import FONT, Chart, axis
from xlcbm.workbook.common.listing import put_text
from xlcbm.workbook.common.page import Book, Page, block
from xlcbm.workbook.common.styles import MID_AMBER, TEAL
from xlcbm.workbook.portfolio.columns import MARGIN, Money, Ranked

_CHARTED = 20
_ROWS_ON_A_PAGE = 42


def write(
    book: Book, portfolio: Ranking, money: Money, source: str, account: Sequence[str], notes: Sequence[str]
) -> None:
    page, ranked = book.page("Overview", [MARGIN, *[17] * 8, MARGIN], TEAL), portfolio.ranked
    against = "against their best periodic maintenance"
    page.title("Portfolio", f"{counted(len(ranked), 'component')} from {source}, {against}.")
    if warnings := _warnings(portfolio):
        page.put("B3", " ".join(warnings), "bold")
        page.mark("B3:I3", '$B$3<>""', "warning")
    _tiles(page, ranked, money)

    shown = ranked[:_CHARTED]
    row = 13 + len(shown)
    for heading, lines in (("Notes", notes), ("How the data were read", account)):
        if lines:
            page.heading(f"B{row}:I{row}", heading)
            row += 2 + put_text(page, f"B{row + 1}", lines, 160)
    _chart(page, shown, len(ranked), money, row + 1)
    page.print_on(f"A1:J{row - 2}", landscape=row < _ROWS_ON_A_PAGE, pages=1 if row < 3 * _ROWS_ON_A_PAGE else 0)


def _warnings(portfolio: Ranking) -> list[str]:
    warnings = []
    if portfolio.bad_rows:
        warnings.append(f"Left out of every figure: {counted(len(portfolio.bad_rows), 'row')}. See the sheet Bad rows.")
    if thin := sum(gains([result for result in portfolio.ranked if result.get("few_failures")])):
        share = thin / sum(gains(portfolio.ranked))
        warnings.append(f"{f'{share:.0%}' if share >= 0.01 else 'Under 1%'} of the saving rests on few failures.")
    return warnings


def _tiles(page: Page, ranked: Ranked, money: Money) -> None:
    """Formulas over the Ranking, so that they agree with it after a row is deleted."""
    paying = gains(ranked)
    tiles = [
        (f"Yearly saving where it pays{money.unit}", 'SUMIF(yearly_savings,">0")', sum(paying)),
        ("Components for which monitoring pays", 'COUNTIF(yearly_savings,">0")', len(paying)),
    ]
    for label, advice in (("To replace at the next visit", NEXT_VISIT), ("That need an extra visit", EXTRA_VISIT)):
        tiles.append((label, f'COUNTIF(actions,"{advice}")', sum(result["action"] == advice for result in ranked)))
    page.sheet.set_row(5, 30)
    page.fill("B5:I6", "tile")
    for column, (label, formula, value) in zip("BDFH", tiles, strict=True):
        page.put(f"{column}5", label, "tile")
        style = f"{money.style} tile figure good" if column == "B" else "whole tile figure"
        page.sheet.write_formula(f"{column}6", f"={formula}", page.book.format(style), value)


def _chart(page: Page, shown: Ranked, size: int, money: Money, row: int) -> None:
    """It draws its own copy, in two hidden rows, so that no edit of a list can part a bar from its name or colour."""
    thin = [bool(result.get("few_failures")) for result in shown]
    names = [result["component"][:40] + " *" * few for result, few in zip(shown, thin, strict=True)]
    for down, values in enumerate((names, [result["yearly_saving"] for result in shown])):
        page.put_row(f"B{row + down}", values)
        page.sheet.set_row(row + down - 1, options={"hidden": True})
    title = f"Yearly saving{money.unit}" + (f": the first {len(shown)} of {size:,}" if len(shown) < size else "")
    no_lines = {"visible": False}
    across = axis(visible=False, major_gridlines=no_lines)
    down_side = axis(reverse=True, major_gridlines=no_lines, interval_unit=1)
    chart = Chart(page, title + " (* rests on few failures)" * any(thin), across, down_side, type="bar")
    labels = {"value": True, "num_format": "#,##0" if money.style == "whole" else "0.00##", "font": FONT}
    areas = [page.reference(block(f"B{row + down}", 1, len(shown))) for down in (0, 1)]
    points = [{"fill": {"color": MID_AMBER}} if few else None for few in thin]
    chart.bars("Yearly saving", areas[0], areas[1], TEAL, data_labels=labels, points=points)
    chart.chart.set_legend({"none": True})
    chart.place("B8", 992, 20 * (len(shown) + 4) - 6)
