"""Changes to a package's structure: its sheets, their order, and the parts that hang from them."""

from collections.abc import Callable

from xlcbm.xlsx.areas import Area
from xlcbm.xlsx.package import CONTENT_TYPES, MAIN, RELATION_ID, Element, Package, relations_part
from xlcbm.xlsx.sheet_xml import SheetXml


def remove(element: Element) -> None:
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def freeze(sheet: Element, chosen: Callable[[Element], bool]) -> list[str]:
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


def cut_relations(package: Package, part: str, unwanted: Callable[[str, str], bool]) -> set[str]:
    """Drop the relations of `part` for which `unwanted(kind, target)` holds, and return their ids."""
    ids = {key for key, kind, target in package.relations(part) if unwanted(kind, target)}
    if ids:
        relations = package.xml(relations_part(part))
        relations[:] = [relation for relation in relations if relation.get("Id") not in ids]
        package.set_xml(relations_part(part), relations)
    return ids


def drop_orphans(package: Package) -> None:
    """Remove every part that no chain of relations leads to."""
    reached, waiting = {CONTENT_TYPES}, [""]
    while waiting:
        part = waiting.pop()
        reached |= {part, relations_part(part)}
        waiting += [target for _, _, target in package.relations(part) if target in package.parts.keys() - reached]
    package.parts = {name: content for name, content in package.parts.items() if name in reached}
    extensions = {name.rpartition(".")[2].lower() for name in package.parts}
    types = package.xml(CONTENT_TYPES)
    types[:] = [
        entry
        for entry in types
        if entry.get("PartName", "")[1:] in package.parts or entry.get("Extension", "").lower() in extensions
    ]
    package.set_xml(CONTENT_TYPES, types)


def arrange_sheets(package: Package, first: str, without: str | None = None) -> None:
    """Put the sheet `first` in front, open the workbook on it, and take the sheet `without` out."""
    part, parts = package.workbook_part, package.sheets()
    workbook = package.xml(part)
    before = list(workbook.iter(f"{MAIN}sheet"))
    after = sorted((s for s in before if s.get("name") != without), key=lambda sheet: sheet.get("name") != first)
    next(workbook.iter(f"{MAIN}sheets"))[:] = after
    after[0].attrib.pop("state", "")
    for name in list(workbook.iter(f"{MAIN}definedName")):
        # Names that belong to one sheet, such as print areas, know it by its position.
        owner = before[int(name.get("localSheetId", 0))] if name.get("localSheetId") else None
        points_there = without and (name.text or "").replace("'", "").startswith(without.replace("'", "") + "!")
        if points_there or (owner is not None and owner not in after):
            remove(name)
        elif owner is not None:
            name.set("localSheetId", str(after.index(owner)))
    for view in workbook.iter(f"{MAIN}workbookView"):
        view.attrib.pop("activeTab", "")
        view.attrib.pop("firstSheet", "")
    package.set_xml(part, workbook)
    if without:
        cut_relations(package, part, lambda kind, target: target == parts[without])

    for title, sheet_part in parts.items():
        if title == first or b"tabSelected" in package.part(sheet_part)[:4000]:
            sheet = package.xml(sheet_part)
            for view in sheet.iter(f"{MAIN}sheetView"):
                view.set("tabSelected", str(int(title == first)))
            package.set_xml(sheet_part, sheet)
    # The part itself must stay: programs read from it which defaults the charts were written for.
    for properties in package.related("", "extended-properties"):
        root = package.xml(properties)
        root[:] = [item for item in root if not str(item.tag).endswith(("}HeadingPairs", "}TitlesOfParts"))]
        package.set_xml(properties, root)


def remove_uses(root: Element, ids: set[str]) -> None:
    """Remove the elements that point at these relations, and any list that this leaves empty."""
    for element in [element for element in root.iter() if element.get(RELATION_ID) in ids]:
        parent = element.getparent()
        remove(element)
        if parent is not None and len(parent) == 0:
            remove(parent)


def set_text(package: Package, area: Area, text: str) -> None:
    """Put text into the first cell of `area`."""
    part = package.sheets()[area.sheet]
    sheet = SheetXml(package, part)
    sheet.set_text(area, text)
    package.parts[part] = sheet.to_bytes()
