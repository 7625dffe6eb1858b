"""Storing every formula's result in a workbook, as far as that can be done without a spreadsheet program."""

import re
from collections.abc import Callable, Collection
from functools import cache

from xlcbm.xlsx.areas import whole_sheet
from xlcbm.xlsx.cells import Area, CellError, Cells, Value
from xlcbm.xlsx.chart_caches import update_chart_caches
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.formulas.dependence import areas_read, dependants
from xlcbm.xlsx.formulas.operands import OTHER_FILE
from xlcbm.xlsx.formulas.sheet_formulas import Formula
from xlcbm.xlsx.formulas.values import Array
from xlcbm.xlsx.package import MAIN, Package
from xlcbm.xlsx.sheet_xml import Strip, formula_texts
from xlcbm.xlsx.spelling import escaped

_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<f [^>]*/>)\s*(?!\s|<v>[^<])")
_NAMED_PLACES = 3
_LONG_LIST = 200_000
"""Bytes of XML: some thousand formulas."""


def store(calculation: Calculation, own_sheets: Collection[str]) -> list[str]:
    """Calculate all of `own_sheets`, and what follows from them on the others, and put the results in the package."""
    cells = calculation.cells
    calculation.users_sheets = cells.sheets.keys() - own_sheets
    # Workings come last in a workbook, and first in the calculation.
    titles = [title for title in reversed(cells.sheets) if title in own_sheets]
    own = [formula for title in titles for formula in calculation.formulas(title).all]
    calculation.run(own)
    _lose_what_was_typed_among(calculation, own)
    # An input may have changed too. If no result has, a spreadsheet has calculated the whole file since.
    moved = cache(lambda: any(map(calculation.has_changed, own)))
    return _store_with_followers(calculation, own_sheets, moved)


def store_followers(package: Package, own_sheets: Collection[str], edited: Collection[str] = ()) -> list[str]:
    """For new `own_sheets` that hold their results already: calculate what follows from them on the others.

    `edited` are further sheets whose constants have changed.
    """
    calculation = Calculation(Cells(package), settled=own_sheets)
    calculation.users_sheets = calculation.cells.sheets.keys() - own_sheets
    return _store_with_followers(calculation, {*own_sheets, *edited}, lambda: True)


def _lose_what_was_typed_among(calculation: Calculation, own: list[Formula]) -> None:
    """A user's formula on one of xlcbm's sheets, which could not be calculated, has counted as its stored result.

    If what it reads has changed, it loses that, and so does any that was calculated from it.
    """
    cells, operands = calculation.cells, calculation.references

    def reads_a_change(formula: Formula) -> bool:
        areas = areas_read(formula, cells, operands)
        read = (one for area in areas for one in calculation.formulas(area.sheet).within(area))
        return any(map(calculation.has_changed, read))

    old = [formula for formula in own if not formula.fresh and not calculation.outside.search(formula.text)]
    if old := list(filter(reads_a_change, old)):
        reasons = {formula: calculation.kept.get(formula, OTHER_FILE) for formula in old}
        following = dependants(own, [formula.area for formula in old], cells, operands)
        for formula in [*old, *following]:
            calculation.lose(formula, reasons.get(formula, reasons[old[0]]))


def _store_with_followers(calculation: Calculation, sources: Collection[str], moved: Callable[[], bool]) -> list[str]:
    """A result of the user's that does not depend on the sheets `sources` is never touched."""
    cells = calculation.cells
    titles = [title for title in cells.sheets if title in calculation.users_sheets]
    titles = [title for title in titles if title in sources or not _stands_alone(calculation, title)]
    users = [formula for title in titles for formula in calculation.formulas(title).all]
    following = dependants(users, list(map(whole_sheet, sources)), cells, calculation.references)

    def is_old(formula: Formula) -> bool:
        # Libraries that cannot calculate store nothing, or 0.
        return formula in following and (cells.flat(formula.area.corner)[0] in (None, 0) or moved())

    for formula in users:
        formula.done |= formula not in following and calculation.has_result(formula)
        # It feeds an input, and was calculated for that.
        formula.fresh &= formula in following or calculation.has_changed(formula)
    calculation.follow(users, is_old)

    for title, formulas in calculation.sheets.items():
        if fresh := [formula for formula in formulas.all if formula.fresh]:
            cells.sheet(title).store(strip for formula in fresh for strip in _strips(formula))
    for formula in (formula for formula in calculation.kept if formula.lost):
        cells.sheet(formula.area.sheet).forget(formula.area)
    cells.save()
    update_chart_caches(cells)
    _calculate_on_load(cells.package)
    return _notes(calculation)


def _stands_alone(calculation: Calculation, title: str) -> bool:
    """A quick look that spares a long list of the user's: its results are stored, and it reads no other sheet."""
    cells = calculation.cells
    xml = cells.package.part(cells.sheets[title])
    texts = formula_texts(xml)
    if not texts or len(xml) < _LONG_LIST:
        return not texts
    elsewhere = {name for name, table in calculation.references.tables.items() if table.area.sheet != title}
    elsewhere |= {name for _, name in cells.scoped_names} | {"indirect"}
    words = re.findall(r"[\w.\\]+", texts.lower())
    return "!" not in texts and elsewhere.isdisjoint(words) and not _NO_RESULT.search(xml)


def _strips(formula: Formula) -> list[Strip]:
    """Its result, column by column."""
    (_, top, left, _, right), result = formula.area, formula.result
    if not isinstance(result, Array):
        kind, text = _stored(result)
        return [Strip(top, left, (kind,), (text,))]
    size, width = result.numbers.size, right - left + 1
    kinds, texts = [""] * size, ("%.15g " * size % tuple(result.numbers.ravel().tolist())).split()
    for index, value in enumerate(result.flat()) if result.logical else result.others.items():
        kinds[index], texts[index] = ("str", "") if value == "" else _stored(value)
    return [Strip(top, left + column, kinds[column::width], texts[column::width]) for column in range(width)]


def _stored(value: Value) -> tuple[str, str]:
    """The type and the text of a stored result."""
    if isinstance(value, str):
        return "str", value and escaped(value)
    if isinstance(value, CellError):
        return "e", value.code
    return ("b", str(int(value))) if isinstance(value, bool) else ("", repr(value).removesuffix(".0"))


def _notes(calculation: Calculation) -> list[str]:
    alike: dict[tuple[bool, str], list[Area]] = {}
    for formula, reason in calculation.kept.items():
        # A result that is kept on a sheet of the user's is as good as it was.
        if formula.lost or formula.area.sheet not in calculation.users_sheets:
            alike.setdefault((formula.lost, reason), []).append(formula.area)
    notes = []
    for (lost, reason), areas in alike.items():
        one, many = (
            ("has no result", "have no results") if lost else ("keeps its last result", "keep their last results")
        )
        state = one if len(areas) == 1 else many
        notes.append(
            f"{some_places(areas)} {state} until a spreadsheet opens the file (not calculated here: {reason})."
        )
    return notes


def some_places(areas: list[Area]) -> str:
    """The first few, for a message."""
    more = f" and {len(areas) - _NAMED_PLACES:,} more" if len(areas) > _NAMED_PLACES else ""
    return ", ".join(map(str, sorted(areas)[:_NAMED_PLACES])) + more


def _calculate_on_load(package: Package) -> None:
    """Ask Excel to check every stored result for itself."""
    part = package.workbook_part
    workbook = package.xml(part)
    settings = workbook.find(f"{MAIN}calcPr")
    if settings is not None and settings.get("fullCalcOnLoad") not in ("1", "true"):
        settings.set("fullCalcOnLoad", "1")
        package.set_xml(part, workbook)
