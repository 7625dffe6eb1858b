"""Changes to a package's structure: its sheets, their order, and the parts that hang from them."""

import posixpath
from collections.abc import Callable
from itertools import count

from lxml import etree

from xlcbm.xlsx.areas import Area
from xlcbm.xlsx.package import CONTENT_TYPES, MAIN, RELATION_ID, Element, Package, relations_part
from xlcbm.xlsx.sheet_xml import SheetXml

_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"


def remove(element: Element) -> None:
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def freeze(sheet: Element, chosen: Callable[[Element], bool]) -> list[str]:
    """Turn the chosen formulas into their stored results, or #N/A if they have none, and return their addresses."""
    formulas = list(sheet.iter(f"{MAIN}f"))
    # Only the first cell of a shared formula holds the text; the others go with it.
    families = {formula.get("si") for formula in formulas if formula.text and chosen(formula)} - {None}
    frozen = []
    for formula in formulas:
        cell = formula.getparent()
        if cell is not None and (formula.get("si") in families or chosen(formula)):
            cell.remove(formula)
            cell.attrib.pop("cm", "")
            if not cell.findtext(f"{MAIN}v") and cell.get("t") != "str":
                del cell[:]
                # A blank would count as 0 in the formulas that read it.
                cell.set("t", "e")
                etree.SubElement(cell, f"{MAIN}v").text = "#N/A"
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


def free_name(package: Package, like: str) -> str:
    """For a new part: `like`, with the first number that no other has."""
    stem, _, ending = like.rpartition(".")
    names = (f"{stem.rstrip('0123456789')}{number}.{ending}" for number in count(1))
    return next(name for name in names if name not in package.parts)


def declare(package: Package, part: str, content_type: str) -> None:
    types = package.xml(CONTENT_TYPES)
    types[:] = [entry for entry in types if entry.get("PartName") != f"/{part}"]
    etree.SubElement(types, f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
    package.set_xml(CONTENT_TYPES, types)


def copy_part(source: Package, part: str, package: Package, name: str) -> list[str]:
    """Copy a part under the given name, and all that hangs from it under free ones. Returns the names of the copies."""
    package.parts[name], copies = source.part(part), [name]
    types = {one.get("PartName") or one.get("Extension"): one.get("ContentType") for one in source.xml(CONTENT_TYPES)}
    declare(package, name, types.get(f"/{part}") or types[part.rpartition(".")[2]] or "")
    package.parts.pop(relations_part(name), None)
    if relations_part(part) in source.parts:
        relations = source.xml(relations_part(part))
        for relation, (_, _, target) in zip(relations, source.relations(part), strict=True):
            if target in source.parts:
                copy = free_name(package, target)
                copies += copy_part(source, target, package, copy)
                relation.set("Target", posixpath.relpath(copy, posixpath.dirname(name)))
        package.set_xml(relations_part(name), relations)
    return copies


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
