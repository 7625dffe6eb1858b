"""A calculator that lists the fit of each group as a behaviour."""

from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from xlcbm.data.groups import Groups
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.progress import Progress, silent
from xlcbm.words import counted, notes_by_group
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.build import write_new
from xlcbm.workbook.calculator.layout import LISTED
from xlcbm.workbook.calculator.sheets.steps import steps_of
from xlcbm.workbook.common.listing import put_text
from xlcbm.workbook.common.page import Book, Page, block, shift
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.fitted import data, sheet
from xlcbm.workbook.fitted.contents import fitted_contents
from xlcbm.workbook.fitted.listed import MARKS, SAVING, SLOT, as_mark, write_listed
from xlcbm.workbook.fitted.rings import FitRing, with_rings
from xlcbm.workbook.fitted.shown import Shown
from xlcbm.xlsx.cells import column_letters

_CHANGED = "A group's row on the Behaviours sheet is no longer its fit, so that group's results are hidden."


def write_groups(
    path: Path,
    groups: Groups[Any],
    shown: Mapping[str, Shown],
    listed: Mapping[str, Behaviour],
    rings: Mapping[str, Sequence[Behaviour]],
    notes: Sequence[str],
    *,
    overwrite: bool,
    progress: Progress = silent,
) -> None:
    """`shown` has the groups with an estimate, and `listed` those of them that have thresholds.

    `rings` are the behaviours over which the saving of each listed one ranges.
    """
    if len(shown) > LISTED:
        raise InputError(
            f"{path} was not written: a calculator lists at most {LISTED} groups, and there are {len(shown):,}; "
            "choose some with --where, or rank them all with xlcbm portfolio --history."
        )
    first, source = next(iter(listed)), groups.source

    def extra_sheets(book: Book) -> None:
        own = notes_by_group({name: one.notes for name, one in shown.items()})
        texts = {"How the data were read": groups.account, "Notes": [*notes, *own]}
        subtitle = f"{counted(len(shown), 'group')} of {groups.column} in {source.name}. Pick one on the Calculator."
        texts = {heading: without_folders(lines, source) for heading, lines in texts.items()}
        _fit_sheet(book, subtitle, shown, listed, shown[first].confidence, texts)
        data.write(book, _columns(shown), sum(one.rows for one in shown.values()))

    named = {"component": first} if len(shown) == 1 else {}
    contents = fitted_contents(shown[first], listed, extra_sheets, behaviour=first, **named)
    ringed = {name: FitRing(name, points) for name, points in rings.items()}
    contents = with_rings(contents, ringed, shown[first].confidence)
    write_new(path, contents, overwrite=overwrite, progress=progress)


def _columns(shown: Mapping[str, Shown]) -> dict[str, Sequence[Any]]:
    """The first rows of each group."""
    most = data.MOST_LISTED // (len(shown) if sum(one.rows for one in shown.values()) > data.MOST_LISTED else 1)
    rows = []
    for name, one in shown.items():
        columns = one.columns(slice(most))
        rows += [{"Group": name, **dict(zip(columns, row, strict=True))} for row in zip(*columns.values(), strict=True)]
    titles = dict.fromkeys(title for row in rows for title in row)
    return {title: [row.get(title) for row in rows] for title in titles}


def _fit_sheet(
    book: Book,
    subtitle: str,
    shown: Mapping[str, Shown],
    listed: Mapping[str, Behaviour],
    confidence: float,
    texts: Mapping[str, Sequence[str]],
) -> None:
    intervals = {name: one.fit.intervals(confidence) for name, one in shown.items()}
    fitted = list(dict.fromkeys(key for own in intervals.values() for key in own))
    steps = steps_of(book)
    top = write_listed(steps, "The fit of each group", list(listed.items()))
    slots = steps.page.reference(block(shift(top, 0, SLOT), len(listed)))
    # No wider than their text, since the print shrinks with the width.
    names, sizes = max(map(len, shown)), max(len(one.size) for one in shown.values())
    widths = [1.5, min(max(names + 2, 8), 24), 14, min(sizes, 32), *[8.5] * 3 * len(fitted), 12, 11, 8, 1.5]
    page, last = book.page("Fit", widths, TEAL), column_letters(len(widths) - 2)
    sheet.write_top(page, last, subtitle, f'IF(NOT(ready),status,IF(MIN({slots})>0,"OK","{_CHANGED}"))')

    ends = [f"{end} {100 * confidence:g}%" for end in ("Lower", "Upper")]
    titles = [title for key in fitted for title in (sheet.input_title(key), *ends)]
    page.sheet.set_row(5, 44)
    page.put_row("B6", ["Group", "Model", "From"], "heading")
    for across, title in enumerate([*titles, "Opportunistic", "Intervention", "Saving over PM"]):
        page.label(shift("E6", 0, across), title, "heading wrap right")
    for row, (name, one) in enumerate(shown.items(), 7):
        inputs = one.fit.inputs
        page.fill(f"B{row}:{last}{row}", "row")
        page.put_row(f"B{row}", [name, inputs.get("degradation") or inputs["life"], one.size], "row text shrink")
        for place, key in enumerate(fitted):
            numbers = (inputs[key], *intervals[name][key]) if key in intervals[name] else ()
            for across, value in enumerate(islice(numbers, 1 if len(set(numbers)) == 1 else 3)):
                sheet.put_fitted(page, shift(f"E{row}", 0, 3 * place + across), value, "row" + " bold" * (not across))
        if name in listed:
            _results(page, shift(f"{last}{row}", 0, -2), steps.page, shift(top, list(listed).index(name)))
    formulas.show_marks(page, block(shift(f"{last}7", 0, -2), len(shown), 2))

    row = 8 + len(shown)
    for heading, lines in texts.items():
        if lines:
            page.heading(f"B{row}:{last}{row}", heading)
            row += 2 + put_text(page, f"B{row + 1}", lines, int(1.15 * sum(widths)))
    page.print_on(f"A1:{shift(f'{last}{row - 2}', 0, 1)}", pages=1 if row < 70 else 0)


def _results(page: Page, cell: str, workings: Page, row: str) -> None:
    for offset, across in enumerate(MARKS.values()):
        mark = workings.reference(shift(row, 0, across))
        page.result(shift(cell, 0, offset), as_mark(mark), "row threshold")
    page.result(shift(cell, 0, 2), workings.reference(shift(row, 0, SAVING)), "row percent bold")
