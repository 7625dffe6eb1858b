"""Putting right what an edit has broken, where the workbook's own formulas cannot. Each mend is told in a note."""

import re

from xlcbm.words import listed
from xlcbm.workbook.calculator.layout import WITH_INPUTS
from xlcbm.workbook.calculator.own_sheets import OwnSheets
from xlcbm.workbook.calculator.slips import point_out_slips
from xlcbm.xlsx.cells import Area, Cells
from xlcbm.xlsx.formulas.operands import Operands
from xlcbm.xlsx.formulas.sheet_formulas import Formula, SheetFormulas
from xlcbm.xlsx.formulas.values import NAME, REF, UnsupportedError
from xlcbm.xlsx.sheet_xml import formula_texts

_COPY = "This sheet is a copy, and its inputs are not used. For another case, copy the whole file."
_LOST_GUARD = "IF(#REF!,"
_LIST_TITLES = re.compile(r"ROWS\(\$[A-Z]+\$(\d+):")


def mend(cells: Cells, own: OwnSheets) -> list[str]:
    notes = _take_in_inserted_rows(cells, own)
    if own.version == 1:
        # Later formats guard themselves against these two.
        return notes + _silence_copies(cells, own) + _blank_what_is_lost(cells, own)
    notes += _do_without_the_band(cells, own)
    point_out_slips(cells, own)
    return notes


def _do_without_the_band(cells: Cells, own: OwnSheets) -> list[str]:
    """Each result asks a cell at the end of its sheet's band whether the sheet is a copy. Deleted, it says #REF!."""
    titles = [title for title, role in own.roles.items() if not role.workings]
    titles = [title for title in titles if f">{_LOST_GUARD}".encode() in cells.package.part(cells.sheets[title])]
    for formula in (formula for title in titles for formula in SheetFormulas(cells, title).all):
        if formula.text.startswith(_LOST_GUARD) and formula.moved == (0, 0):
            _rewrite(cells, formula, "IF(TRUE," + formula.text.removeprefix(_LOST_GUARD))
    return [
        f"On {title!r}, the band in row 3 or its last cell was deleted. The results show again, but so would those "
        "of a copy of that sheet, whatever its inputs."
        for title in titles
    ]


def _take_in_inserted_rows(cells: Cells, own: OwnSheets) -> list[str]:
    """A row inserted among the behaviours has no result cells. Above the first, it also falls outside the names."""
    inputs, results = cells.find("behaviour_list"), cells.find("behaviour_results")
    if not inputs or not results or results.sheet != inputs.sheet:
        return []
    title, top, bottom = inputs.sheet, inputs.top, inputs.bottom
    if own.version > 1 and (table := cells.find("behaviour_table")):
        top, bottom = table.top + 1, table.bottom - 1
    elif titles := _LIST_TITLES.search(formula_texts(cells.package.part(cells.sheets[title]))):
        top = int(titles[1])
    moved = top < inputs.top or bottom > inputs.bottom
    if moved:
        for name, area in (("behaviour_list", inputs), ("behaviour_results", results)):
            cells.define(name, area._replace(top=top, bottom=bottom).reference())
    # The column after the results says whether the table is stored.
    formulas = SheetFormulas(cells, title)
    columns = (Area(title, top, column, bottom, column) for column in range(results.left, results.right + 2))
    filled = [_fill_gaps(cells, column, formulas.within(column)) for column in columns]
    return [f"On {title!r}, the inserted rows now have result cells of their own."] if moved or any(filled) else []


def _fill_gaps(cells: Cells, column: Area, formulas: list[Formula]) -> bool:
    """Copy one of the column's formulas into its empty cells."""
    source = next((one for one in formulas if one.moved == (0, 0) and not one.is_array), None)
    taken = {one.area.top for one in formulas}
    gaps = [row for row, value in enumerate(cells.flat(column), column.top) if value is None and row not in taken]
    if source is None:
        return False
    for row in gaps:
        text = re.sub(rf"(?<![\w$])(\$?[A-Z]{{1,3}}){source.area.top + 1}\b", rf"\g<1>{row + 1}", source.text)
        cells.sheet(column.sheet).add_formula(column._replace(top=row, bottom=row), text, source.area)
    return bool(gaps)


def _silence_copies(cells: Cells, own: OwnSheets) -> list[str]:
    """A copied sheet mixes its own inputs with the original's workings. It gets a band that says so, and no results."""
    notes = []
    added = {title: _shapes(cells, title) for title in cells.sheets if title not in own.roles}
    if not any(added.values()):
        return []
    originals = {title: _shapes(cells, title) for title, role in own.roles.items() if role.title in WITH_INPUTS}
    for title, shapes in added.items():
        source = next((one for one, theirs in originals.items() if len(shapes & theirs) > 0.7 * len(theirs)), None)
        if source is None or cells.scoped_names.get((title, "ready")) == "FALSE":
            continue
        formulas = SheetFormulas(cells, title).all
        guards = {word for one in formulas for word in re.findall(r"\b\w*ready\b", one.text)} | {"ready"}
        for guard in sorted(guards):
            cells.define(guard, "FALSE", title)
        band = next((one for one in formulas if re.search("status|problem", one.text)), formulas[0])
        _rewrite(cells, band, f'"{_COPY}"')
        notes.append(f"{title!r} is a copy of {source!r}, and its inputs are not used; it now says so.")
    return notes


def _shapes(cells: Cells, title: str) -> set[str]:
    """The sheet's formulas without their numbers and addresses."""
    texts = formula_texts(cells.package.part(cells.sheets[title]))
    return set(re.sub(r"\$?\b[A-Z]{1,3}\$?\d+|\d", "", texts).splitlines())


def _blank_what_is_lost(cells: Cells, own: OwnSheets) -> list[str]:
    """Formulas that read a deleted sheet show nothing, in place of #REF!."""
    touched = []
    if not any("#REF" in text for text in cells.names.values()) and set(own.deleted) <= {"Fit workings"}:
        return []
    operands = Operands(cells)
    for title in (title for title in own.roles if not title.startswith("Stored")):
        for formula in SheetFormulas(cells, title).all:
            if "IFERROR(" not in formula.text and formula.moved == (0, 0) and _is_cut_off(operands, formula):
                _rewrite(cells, formula, f'IFERROR({formula.text},"")')
                touched += [] if own.roles[title].workings else [repr(title)]
    return [f"On {listed(sorted(set(touched)))}, what needs deleted cells is now blank."] if touched else []


def _is_cut_off(operands: Operands, formula: Formula) -> bool:
    try:
        return any(term in (REF, NAME) for term in operands.of(formula.text, formula.area, (0, 0))[1])
    except UnsupportedError:
        return False


def _rewrite(cells: Cells, formula: Formula, text: str) -> None:
    cells.sheet(formula.area.sheet).set_formula(formula.area, text)
