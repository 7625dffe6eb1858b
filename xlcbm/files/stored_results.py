"""Calculating a workbook's formulas without a spreadsheet program, and storing the results in it."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from lxml import etree

from xlcbm.files.cells import Area, cells_by_address, parse_area
from xlcbm.files.chart_caches import update_chart_caches
from xlcbm.files.package import CONTENT_TYPES, MAIN, Element, Package

MACRO_TYPE = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
PLAIN_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"

Chosen = Callable[[Element], bool]
"""Says of a formula element whether to freeze it."""


class _RefusedError(Exception):
    """The formula engine met something that it does not calculate."""


def store_results(
    package: Package, own_sheets: Collection[str], known: str = "", pinned: Sequence[Area] = ()
) -> list[str]:
    """Store each formula's result, and return a note on any that had to keep their last one.

    Formulas in `pinned`, and those that call a function unknown to the engine (an add-in's, say), count as their
    last result; `known` is a pattern for calls that need no note. If the engine refuses the workbook, only
    `own_sheets` are calculated.
    """
    sheets = package.sheets()
    kept: dict[str, set[str]] = {}
    for area in pinned:
        kept.setdefault(sheets[area.sheet], set()).update(place for row in area.addresses() for place in row)
    frozen = {part: _among(places) for part, places in kept.items()}
    later = "keep their last results until a spreadsheet opens them"
    notes = []
    try:
        unknown = _calculate_around_unknown(package, frozen, known)
    except _RefusedError as refusal:
        frozen |= {part: _any for name, part in sheets.items() if name not in own_sheets}
        try:
            unknown = _calculate_around_unknown(package, frozen, known)
            notes.append(f"Formulas on added sheets {later} ({refusal}).")
        except _RefusedError:
            unknown = []
            # A sheet of broken XML is the likeliest cause, and is an error.
            for part in sheets.values():
                package.xml(part)
            for name in own_sheets:
                _drop_results(package, sheets[name], kept.get(sheets[name], set()))
            notes.append(f"No results are stored; a spreadsheet calculates them when it opens the file ({refusal}).")
    if unknown:
        notes.append(f"Formulas that call {', '.join(unknown)} {later}.")
    update_chart_caches(package)
    _calculate_on_load(package)
    return notes


def freeze(sheet: Element, chosen: Chosen) -> list[str]:
    """Turn the chosen formulas into their stored results, and return their addresses."""
    formulas = list(sheet.iter(f"{MAIN}f"))
    # Only the first cell of a shared formula holds the text; the others go with it.
    families = {formula.get("si") for formula in formulas if formula.text and chosen(formula)} - {None}
    frozen = []
    for formula in formulas:
        cell = formula.getparent()
        if cell is not None and (formula.get("si") in families or chosen(formula)):
            cell.remove(formula)
            cell.attrib.pop("cm", "")
            if cell.find(f"{MAIN}v") is None:
                cell.attrib.pop("t", "")
            frozen.append(cell.get("r", ""))
    return frozen


def _any(formula: Element) -> bool:
    return True


def _among(places: set[str]) -> Chosen:
    return lambda formula: any(cell.get("r") in places for cell in formula.iterancestors(f"{MAIN}c"))


def _calculate_around_unknown(package: Package, frozen: dict[str, Chosen], known: str) -> list[str]:
    unknown: list[str] = []
    for _ in range(2):
        calls = "|".join([rf"(?<![\w.]){re.escape(name)}\(" for name in unknown] + ([known] if known else []))
        results, found = _calculate(package, [*_callers(package, calls).items(), *frozen.items()])
        if not found:
            package.parts.update(results)
            return unknown
        unknown += found
    raise _RefusedError(f"it does not know {', '.join(sorted(set(unknown)))}")


def _callers(package: Package, calls: str) -> dict[str, Chosen]:
    """The sheets that hold one of these calls or a what-if table, each with its test for those formulas."""
    pattern = re.compile(calls or "(?!)", re.IGNORECASE)

    def chosen(formula: Element) -> bool:
        return formula.get("t") == "dataTable" or bool(pattern.search(formula.text or ""))

    def holds(xml: bytes) -> bool:
        texts = re.findall(rb">([^<]*)</(?:\w+:)?f>", xml) if b"f>" in xml else []
        return b'"dataTable"' in xml or bool(pattern.search(b"\n".join(texts).decode(errors="ignore")))

    return {part: chosen for part in package.sheets().values() if holds(package.part(part))}


def _calculate(package: Package, frozen: list[tuple[str, Chosen]]) -> tuple[dict[str, bytes], list[str]]:
    """The changed parts, and the names of the functions that the engine does not know."""
    import formualizer

    trial = _without_macros(package)
    addresses: dict[str, list[str]] = {}
    for part, chosen in frozen:
        sheet = trial.xml(part)
        addresses.setdefault(part, []).extend(freeze(sheet, chosen))
        trial.set_xml(part, sheet)
    try:
        outcome: dict[str, Any] = formualizer.recalculate_xlsx_bytes(trial.to_bytes(compress=False))
    except (OSError, RuntimeError, ValueError) as error:
        raise _RefusedError(f"the formula engine says: {error}") from error
    result = Package.from_bytes(outcome["bytes"], package.label)
    for part, places in addresses.items():
        sheet = result.xml(part)
        calculated, original = cells_by_address(sheet), cells_by_address(package.xml(part))
        for place in places:
            row = calculated[place].getparent()
            assert row is not None
            row.replace(calculated[place], original[place])
        result.set_xml(part, sheet)

    changed = {name: content for name, content in result.parts.items() if content != trial.parts.get(name)}
    changed |= {part: result.parts[part] for part in addresses}
    if CONTENT_TYPES in changed and MACRO_TYPE in package.parts[CONTENT_TYPES]:
        changed[CONTENT_TYPES] = changed[CONTENT_TYPES].replace(PLAIN_TYPE, MACRO_TYPE)
    return changed, [function["name"] for function in outcome["summary"].get("unknown_functions", [])]


def _without_macros(package: Package) -> Package:
    """The engine takes only what calls itself an .xlsx."""
    trial = package.copy()
    trial.parts[CONTENT_TYPES] = trial.parts[CONTENT_TYPES].replace(MACRO_TYPE, PLAIN_TYPE)
    return trial


def _drop_results(package: Package, part: str, kept: set[str]) -> None:
    sheet = package.xml(part)
    cells = cells_by_address(sheet)
    for place, cell in cells.items():
        formula = cell.find(f"{MAIN}f")
        area = None if formula is None or place in kept else parse_area(f"sheet!{formula.get('ref', place)}")
        for covered in [spot for row in (area.addresses() if area else []) for spot in row if spot in cells]:
            etree.strip_elements(cells[covered], f"{MAIN}v")
            cells[covered].attrib.pop("t", "")
    package.set_xml(part, sheet)


def _calculate_on_load(package: Package) -> None:
    """Ask Excel to check every stored result for itself."""
    part = package.workbook_part
    workbook = package.xml(part)
    settings = workbook.find(f"{MAIN}calcPr")
    if settings is not None and settings.get("fullCalcOnLoad") not in ("1", "true"):
        settings.set("fullCalcOnLoad", "1")
        package.set_xml(part, workbook)
