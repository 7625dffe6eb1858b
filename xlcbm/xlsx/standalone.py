"""Cutting a workbook loose from macros, add-ins and other files, so that it opens the same anywhere."""

import re
from collections import Counter
from functools import partial

from xlcbm.xlsx.package import CONTENT_TYPES, MACRO_TYPE, MAIN, PLAIN_TYPE, Element, Package
from xlcbm.xlsx.package_edits import cut_relations, drop_orphans, freeze, remove, remove_uses
from xlcbm.xlsx.sheet_xml import formula_texts

# [1]Sheet!A1 and [1]!Name point into another file, as do _xll functions and DDE links. Table[2024] does not.
_OUTSIDE = r"(?<![\w\]\[,@.])\[\d+\]|,\[\d+\][\w ]*!|\[[^\[\]]+\.xl\w+\]|_xll\.|_xludf\.|\w\|['\w]"
_STRINGS = re.compile(r'"[^"]*"')
_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_MC = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_VML, _EXCEL = "{urn:schemas-microsoft-com:vml}", "{urn:schemas-microsoft-com:office:excel}"
# The calculation chain lists formulas that are about to go; Excel builds it anew.
_WORKBOOK_LINKS = {"vbaProject", "externalLink", "calcChain", "volatileDependencies"}
_CANNOT_CUT = {"connections": "a data connection", "xlMacrosheet": "an Excel 4 macro sheet"}


def uncuttable(package: Package) -> list[str]:
    """What ties the workbook to the outside in a way that `make_standalone` cannot undo."""
    found = [_CANNOT_CUT[kind] for _, kind, _ in package.relations(package.workbook_part) if kind in _CANNOT_CUT]
    if any(kind == "oleObject" for part in package.sheets().values() for _, kind, _ in package.relations(part)):
        found.append("a linked or embedded object")
    return found


def make_standalone(package: Package, calls: str) -> dict[str, int]:
    """Remove macros and their buttons, and turn formulas that need anything outside into their stored results.

    `calls` is a pattern for further calls to freeze. Returns how many formulas were frozen on each sheet.
    """
    part = package.workbook_part
    workbook = package.xml(part)
    outside = re.compile(f"{_OUTSIDE}|{calls}", re.IGNORECASE)
    # A name may lead outside through another name.
    while names := [name for name in workbook.iter(f"{MAIN}definedName") if _needs(outside, name.text)]:
        uses = (rf"|(?<![\w.]){re.escape(name.get('name', ''))}(?![\w.!])" for name in names)
        outside = re.compile(outside.pattern + "".join(uses), re.IGNORECASE)
        for name in names:
            remove(name)
    # Excel notes the folder in which it saved the file.
    for folder in list(workbook.iter("{*}absPath")):
        remove(next(folder.iterancestors(f"{_MC}AlternateContent"), folder))
    remove_uses(workbook, cut_relations(package, part, lambda kind, target: kind in _WORKBOOK_LINKS))
    package.set_xml(part, workbook)
    cut_relations(package, "", lambda kind, target: kind == "extensibility")
    package.parts[CONTENT_TYPES] = package.parts[CONTENT_TYPES].replace(MACRO_TYPE, PLAIN_TYPE)

    frozen = _freeze_formulas(package, outside)
    for sheet_part in package.sheets().values():
        _remove_buttons(package, sheet_part)
        for table in package.related(sheet_part, "table"):
            _freeze_table(package, table, outside)
        for drawing in package.related(sheet_part, "drawing"):
            for chart in package.related(drawing, "chart"):
                _freeze_chart(package, chart, outside)
    drop_orphans(package)
    return frozen


def _freeze_formulas(package: Package, outside: re.Pattern[str]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    while True:
        places = []
        for title, part in package.sheets().items():
            if outside.search(formula_texts(package.part(part))):
                sheet = package.xml(part)
                found = freeze(sheet, partial(_formula_needs, outside))
                package.set_xml(part, sheet)
                counts[title] += len(found)
                places += found
        if not places or not any(b"ANCHORARRAY" in package.part(part) for part in package.sheets().values()):
            return dict(+counts)
        # A use of a spill (A1#) would be an error once A1 is a value, so it goes next.
        anchors = "|".join(re.sub(r"(\D+)", r"\1\\$?", place) for place in set(places))
        outside = re.compile(rf"ANCHORARRAY\((?:[^()]*!)?\$?(?:{anchors})\)")


def _formula_needs(outside: re.Pattern[str], formula: Element) -> bool:
    return _needs(outside, formula.text)


def _needs(outside: re.Pattern[str], formula: str | None) -> bool:
    return bool(outside.search(_STRINGS.sub('""', formula or "")))


def _remove_buttons(package: Package, part: str) -> None:
    """Form controls live in three places; cell notes share one of them, and stay."""
    emptied = set()
    for legacy in package.related(part, "vmlDrawing"):
        if not re.search(rb'ObjectType="(?!Note")', package.part(legacy)):
            continue
        # Excel writes this part with HTML's unclosed <br>.
        package.parts[legacy] = package.part(legacy).replace(b"<br>", b"<br/>")
        root = package.xml(legacy)
        for data in list(root.iter(f"{_EXCEL}ClientData")):
            if data.get("ObjectType") != "Note":
                remove(next(data.iterancestors(f"{_VML}shape"), data))
        package.set_xml(legacy, root)
        if root.find(f"{_VML}shape") is None:
            emptied.add(legacy)
    ids = cut_relations(package, part, lambda kind, target: kind in ("ctrlProp", "control") or target in emptied)
    if ids:
        sheet = package.xml(part)
        for controls in list(sheet.iter(f"{MAIN}controls")):
            remove(next(controls.iterancestors(f"{_MC}AlternateContent"), controls))
        remove_uses(sheet, ids)
        package.set_xml(part, sheet)
    for drawing in package.related(part, "drawing"):
        root = package.xml(drawing)
        stand_ins = [child for child in root if any(str(e.tag).endswith("}compatExt") for e in child.iter())]
        with_macro = [element for element in root.iter(f"{_DRAWING}*") if element.get("macro")]
        for element in stand_ins:
            remove(element)
        for element in with_macro:
            element.set("macro", "")
        if stand_ins or with_macro:
            package.set_xml(drawing, root)


def _freeze_table(package: Package, part: str, outside: re.Pattern[str]) -> None:
    """A Table keeps each column's formula apart from the cells, for new rows."""
    root = package.xml(part)
    formulas = root.iter(f"{MAIN}calculatedColumnFormula", f"{MAIN}totalsRowFormula")
    for formula in [formula for formula in formulas if _needs(outside, formula.text)]:
        if formula.tag == f"{MAIN}totalsRowFormula":
            next(formula.iterancestors()).attrib.pop("totalsRowFunction", "")
        remove(formula)
        package.set_xml(part, root)


def _freeze_chart(package: Package, part: str, outside: re.Pattern[str]) -> None:
    """A series that reads another file keeps the copy of its data that the chart holds."""
    root = package.xml(part)
    linked = [
        ref for ref in root.iter(f"{_CHART}numRef", f"{_CHART}strRef") if _needs(outside, ref.findtext(f"{_CHART}f"))
    ]
    for reference in linked:
        _to_literal(reference)
    ids = cut_relations(package, part, lambda kind, target: kind == "oleObject")
    remove_uses(root, ids)
    if linked or ids:
        package.set_xml(part, root)


def _to_literal(reference: Element) -> None:
    holder = reference.getparent()
    if holder is not None and holder.tag == f"{_CHART}tx":
        owner = holder.getparent()
        text = reference.findtext(f".//{_CHART}v")
        reference[:], reference.tag, reference.text = [], f"{_CHART}v", text
        if owner is not None and owner.tag != f"{_CHART}ser":
            remove(holder)
    else:
        reference[:] = [item for cache in reference.iter(f"{_CHART}numCache", f"{_CHART}strCache") for item in cache]
        reference.tag = reference.tag.replace("Ref", "Lit")
