"""The sheet behind Tables 2 and 3: each timing's pair, and what it costs on the calendar."""

from xlcbm.analysis.timing_comparison import COMPARED, Choice, TimingComparison
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.model.marks import Mark
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import Book, block, shift
from xlcbm.workbook.common.styles import BLUE

_COLUMNS = 3


def write(book: Book, comparison: TimingComparison, kind: Mark) -> None:
    page = book.page("Thresholds", [1.5, *[13] * (2 + len(COMPARED) * _COLUMNS)], BLUE)
    page.title(
        "The thresholds that each PM timing picks",
        "Every cost is what that pair really costs on a fixed calendar, in replacement costs per running hour.",
    )
    page.heading("B4:C4", "Cost ratios")
    for place, timing in enumerate(COMPARED):
        area = block(shift("D4", 0, place * _COLUMNS), 1, _COLUMNS)
        page.fill(area, "heading across")
        page.put(area.partition(":")[0], f"Chosen under {timing} timing", "heading across")
    titles = [*(f"{INPUTS[name].label} {INPUTS[name].symbol}".strip() for name in kind.names), "Cost on the calendar"]
    page.sheet.set_row(4, 30)
    page.put_row("B5", ["Travel ρE", "Breakdown ρF", *titles * len(COMPARED)], "column right")
    rows = [
        [*ratios, *(value for timing in COMPARED for value in _cells(choices[timing], kind))]
        for ratios, choices in comparison.choices.items()
    ]
    mark = "row general right" if kind.is_time else "row threshold"
    put_rows(page, "B6", rows, ["row general"] * 2 + [mark, mark, "row rate"] * len(COMPARED))
    page.print_on(block("A1", 5 + len(rows), 1 + len(rows[0])))


def _cells(choice: Choice, kind: Mark) -> list[float | str]:
    return [kind.cell(choice.opportunistic), kind.cell(choice.intervention), choice.cost_rate]
