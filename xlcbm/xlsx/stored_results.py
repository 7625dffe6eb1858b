"""Storing every formula's result in a workbook, as far as that can be done without a spreadsheet program."""

import re
from collections.abc import Collection

from xlcbm.xlsx.cells import Area, CellError, Cells, Value
from xlcbm.xlsx.chart_caches import update_chart_caches
from xlcbm.xlsx.formulas.calculation import Calculation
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
    # Workings come last in a workbook, and first in the calculation.
    own = [title for title in reversed(cells.sheets) if title in own_sheets]
    calculation.run(formula for title in own for formula in calculation.formulas(title).all)
    return _store_with_followers(calculation, own_sheets)


def store_followers(package: Package, own_sheets: Collection[str], edited: Collection[str] = ()) -> list[str]:
    """For new `own_sheets` that hold their results already: calculate what follows from them on the others.

    `edited` are further sheets whose constants have changed.
    """
    calculation = Calculation(Cells(package), settled=own_sheets)
    return _store_with_followers(calculation, own_sheets, edited)


def _store_with_followers(
    calculation: Calculation, own_sheets: Collection[str], edited: Collection[str] = ()
) -> list[str]:
    cells = calculation.cells
    others = [title for title in cells.sheets if title not in own_sheets and not _stands_alone(calculation, title)]
    calculation.follow(
        (formula for title in others for formula in calculation.formulas(title).all), {*own_sheets, *edited}
    )

    for title, formulas in calculation.sheets.items():
        if fresh := [formula for formula in formulas.all if formula.fresh]:
            cells.sheet(title).store(strip for formula in fresh for strip in _strips(formula))
    cells.save()
    update_chart_caches(cells)
    _calculate_on_load(cells.package)
    return _notes(calculation.kept)


def _stands_alone(calculation: Calculation, title: str) -> bool:
    """A quick look that spares a long list of the user's: its results are stored, and it reads no other sheet."""
    cells = calculation.cells
    xml = cells.package.part(cells.sheets[title])
    texts = formula_texts(xml)
    if not texts or len(xml) < _LONG_LIST:
        return not texts
    texts = "\n".join(text for text in texts.splitlines() if not calculation.outside.search(text))
    elsewhere = {name for name, table in calculation.references.tables.items() if table.area.sheet != title}
    elsewhere |= {name for _, name in cells.scoped_names} | {"indirect"}
    words = re.findall(r"[\w.\\]+", texts.lower())
    return not texts or ("!" not in texts and elsewhere.isdisjoint(words) and not _NO_RESULT.search(xml))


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


def _notes(kept: dict[Formula, str]) -> list[str]:
    by_reason: dict[str, list[Area]] = {}
    for formula, reason in kept.items():
        by_reason.setdefault(reason, []).append(formula.area)
    notes = []
    for reason, areas in by_reason.items():
        keep = "keeps its last result" if len(areas) == 1 else "keep their last results"
        notes.append(f"{some_places(areas)} {keep} until a spreadsheet opens the file (not calculated here: {reason}).")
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
