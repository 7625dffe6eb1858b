"""A new calculator workbook."""

import math
from pathlib import Path

from xlcbm.analysis.pareto import WANTED_SAVING, stakeholder_optima
from xlcbm.analysis.tables import reporting
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.costs import downtimes_from
from xlcbm.inputs.vocabulary import INPUTS, with_examples
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator.book import CalculatorBook
from xlcbm.workbook.calculator.contents import Contents
from xlcbm.workbook.calculator.formulas import DOWNTIME_NAMES
from xlcbm.workbook.calculator.layout import LISTED
from xlcbm.workbook.calculator.refresh import refresh_package
from xlcbm.workbook.calculator.sheets import (
    analyses,
    behaviours,
    business,
    calculator,
    checks,
    library,
    library_chart,
    models,
    pairs,
    picture,
    problems,
    stored,
    summary,
    wording,
    workings,
)
from xlcbm.xlsx.atomic import check_writable, require_xlsx, write_file

__all__ = ["Contents", "build", "write_new"]


def build(contents: Contents, progress: Progress = silent) -> bytes:
    """The finished file, with its tables and every formula's result stored."""
    listed = {"First inputs": contents.behaviour} if contents.listed is None else contents.listed
    if len(listed) > LISTED:
        raise InputError(f"There are {len(listed)} behaviours; a workbook lists at most {LISTED}.")
    for behaviour in (contents.behaviour, *listed.values()):
        if not isinstance(behaviour.life, str | None):
            raise InputError(f"life is a scipy distribution; in a workbook it must be {INPUTS['life'].allowed}.")
    progress("Computing the first table", 0, 1)
    downtimes = contents.downtimes or downtimes_from(with_examples({}))
    values = behaviour_values(contents.behaviour) | vars(contents.costs) | vars(downtimes) | dict(contents.cells)
    # A first goal that can be reached: halfway between the provider's optimum and the user's.
    with reporting(progress):
        provider, user = stakeholder_optima(contents.in_use, contents.costs, downtimes)
    halfway = math.floor(50 * (provider.downtime_saving + user.downtime_saving)) / 100
    values.setdefault(WANTED_SAVING.name, max(halfway, WANTED_SAVING.low))

    progress("Writing the sheets", 0, 1)
    examples = [*contents.examples, *(DOWNTIME_NAMES if contents.downtimes is None else ())]
    book = CalculatorBook("Condition-based maintenance calculator")
    steps, live = book.steps, contents.make_live is not None
    checks.write(steps, examples, contents.linked)
    problems.write(steps, live=live)
    workings.write(steps)
    wording.write_units(steps)
    wording.write_notes(steps, lives_only=contents.lives_only)
    (contents.write_range or business.write_no_range)(steps)

    front = calculator.write(book, values, contents.linked)
    problems.write_slips(steps, book.results(front))
    analyses.write(book, steps, values)
    picture.place(front, "H20:M33", 684, 240)
    behaviours_page = behaviours.write(book, listed, contents.linked, contents.following)
    if contents.extra_sheets:
        contents.extra_sheets(book)
    summary.write(book)

    book.write_guards()
    library.write(steps, live=live)
    library_chart.write(steps, behaviours_page)
    models.write(steps)
    pairs.write(steps)
    hidden = stored.write(book)
    if contents.make_live:
        contents.make_live(book, hidden | {"calculator": front})

    book.retype(contents.cells)
    package = book.package("The new workbook")
    _, notes = refresh_package(package, progress)
    if notes:
        raise FileError(f"The new workbook could not be calculated. {notes[0]}")
    return package.to_bytes()


def write_new(path: Path, contents: Contents, *, overwrite: bool, progress: Progress = silent) -> None:
    require_xlsx(path)
    check_writable(path, overwrite=overwrite)
    write_file(path, build(contents, progress), overwrite=overwrite)
