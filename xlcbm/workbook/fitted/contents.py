"""Writing the fitted calculator."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from xlcbm.analysis.fitting.region import ESTIMATE, Region
from xlcbm.analysis.shape import SHAPE_UNKNOWN
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import BUSINESS_CASE
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator.build import Contents, write_new
from xlcbm.workbook.calculator.sheets.steps import steps_of
from xlcbm.workbook.common.page import Book
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.fitted import data, sheet
from xlcbm.workbook.fitted.listed import linked_inputs
from xlcbm.workbook.fitted.plots import Points
from xlcbm.workbook.fitted.region import write_steps
from xlcbm.workbook.fitted.rings import FitRing, with_rings
from xlcbm.workbook.fitted.shown import Shown


def write_fitted(
    path: Path,
    shown: Shown,
    region: Region,
    ring: Sequence[Behaviour],
    *,
    overwrite: bool,
    progress: Progress = silent,
) -> list[str]:
    """`ring` has the behaviours over which the saving ranges. Returns notes on the workbook's limits."""
    source, confidence = shown.file.source, shown.confidence
    limits = region.notes + data.cut_note(shown.rows)

    def extra_sheets(book: Book) -> None:
        write_steps(steps_of(book), region)
        page = sheet.open_page(book, f"From {shown.size} in {source.name}.")
        points = Points(steps_of(book))
        row = sheet.write_results(page, shown, confidence)
        row = shown.write_more(page, row, region.listed[ESTIMATE])
        follows = "The region follows the Calculator: its costs at once, and its machine after a Refresh."
        notes = [*shown.notes, *limits, follows, *shown.plot(page, points)]
        sheet.write_texts(page, row, without_folders(shown.file.account, source), without_folders(notes, source))
        data.write(book, shown.columns(slice(data.MOST_LISTED)), shown.rows)

    contents = fitted_contents(shown, region.listed, extra_sheets)
    contents = with_rings(contents, {ESTIMATE: FitRing("Fit", ring)}, confidence)
    write_new(path, contents, overwrite=overwrite, progress=progress)
    return limits


def fitted_contents(
    shown: Shown, listed: Mapping[str, Behaviour], extra_sheets: Callable[[Book], None], **cells: str
) -> Contents:
    """A calculator that starts with the first of the listed behaviours."""
    source, values = shown.file.source, shown.values
    given = (*USER_UNITS, *BUSINESS_CASE)
    units = {item.name: values[item.name] for item in given if values.get(item.name) is not None}
    name = values.get("component") or (source.stem if isinstance(source, Path) else source.name)
    return Contents(
        next(iter(listed.values())),
        costs_from(values),
        listed=listed,
        cells={"component": name} | units | cells,
        extra_sheets=extra_sheets,
        examples=shown.examples,
        linked=linked_inputs(listed.values()),
        lives_only=SHAPE_UNKNOWN in shown.notes,
    )
