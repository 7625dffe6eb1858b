"""A workbook's row of sheets: adding and removing one, their order, and the one that it opens on."""

import posixpath
import re

from lxml import etree

from xlcbm.errors import FileError
from xlcbm.xlsx.package import MAIN, RELATION_ID, Element, Package, relations_part
from xlcbm.xlsx.package_edits import cut_relations, declare, free_name, remove

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_SHEET_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
_VIEW = re.compile(rb"<(?:\w+:)?sheetView\b")
_SELECTED = re.compile(rb"""\stabSelected=["']\w+["']""")


def add_sheet(package: Package, title: str, after: str | None) -> None:
    """An empty one; in front, if it comes after none."""
    home = package.workbook_part
    workbook, relations = package.xml(home), package.xml(relations_part(home))
    sheets = list(workbook.iter(f"{MAIN}sheet"))
    titles = [sheet.get("name", "") for sheet in sheets]
    if title.lower() in map(str.lower, titles):
        raise FileError(f"{package.label} has a sheet of yours named {title!r}; give it another name.")
    folder = posixpath.dirname(home)
    part = free_name(package, posixpath.join(folder, "worksheets/sheet1.xml"))
    package.parts[part] = f'<worksheet xmlns="{MAIN[1:-1]}"><sheetData/></worksheet>'.encode()
    declare(package, part, _SHEET_TYPE)

    taken = {relation.get("Id") for relation in relations}
    key = next(key for number in range(1, len(taken) + 2) if (key := f"rId{number}") not in taken)
    etree.SubElement(relations, relations[0].tag, Id=key, Type=_SHEET_RELATION, Target=posixpath.relpath(part, folder))
    package.set_xml(relations_part(home), relations)
    number = max(int(sheet.get("sheetId", 0)) for sheet in sheets) + 1
    added = etree.Element(f"{MAIN}sheet", {"name": title, "sheetId": str(number), RELATION_ID: key})
    sheets.insert(0 if after is None else titles.index(after) + 1, added)
    _reorder(package, workbook, sheets)


def remove_sheet(package: Package, title: str) -> None:
    """With the names that point at it. Its parts stay until `drop_orphans`."""
    home, part = package.workbook_part, package.sheets()[title]
    workbook = package.xml(home)
    for name in list(workbook.iter(f"{MAIN}definedName")):
        if (name.text or "").replace("'", "").startswith(title.replace("'", "") + "!"):
            remove(name)
    _reorder(package, workbook, [sheet for sheet in workbook.iter(f"{MAIN}sheet") if sheet.get("name") != title])
    cut_relations(package, home, lambda kind, target: target == part)


def put_first(package: Package, title: str) -> None:
    """In front, visible, and as the one that the workbook opens on."""
    workbook = package.xml(package.workbook_part)
    sheets = sorted(workbook.iter(f"{MAIN}sheet"), key=lambda sheet: sheet.get("name") != title)
    sheets[0].attrib.pop("state", "")
    _reorder(package, workbook, sheets)
    select_sheet(package, title)


def active_sheet(package: Package) -> str:
    workbook = package.xml(package.workbook_part)
    titles = {str(place): sheet.get("name", "") for place, sheet in enumerate(workbook.iter(f"{MAIN}sheet"))}
    view = next(workbook.iter(f"{MAIN}workbookView"), workbook)
    return titles.get(view.get("activeTab", "0"), titles["0"])


def select_sheet(package: Package, title: str) -> None:
    """Open the workbook on this sheet alone, or on its first if this one is hidden or gone.

    Typing in one of several selected sheets would overwrite the others.
    """
    home = package.workbook_part
    workbook = package.xml(home)
    sheets = list(workbook.iter(f"{MAIN}sheet"))
    chosen = min(sheets, key=lambda sheet: (sheet.get("state", "visible") != "visible", sheet.get("name") != title))
    for view in workbook.iter(f"{MAIN}workbookView"):
        view.set("activeTab", str(sheets.index(chosen)))
        view.attrib.pop("firstSheet", "")
    package.set_xml(home, workbook)
    parts = {key: target for key, _, target in package.relations(home)}
    for sheet in sheets:
        if (part := parts.get(sheet.get(RELATION_ID, ""))) in package.parts:
            package.parts[part] = _selected(package.parts[part], sheet is chosen)


def _selected(xml: bytes, chosen: bool) -> bytes:
    """The view stands before the cells, which are too many to parse for it."""
    head, mark, cells = xml.partition(b"sheetData")
    if chosen == bool(re.search(rb"""tabSelected=["'](1|true)""", head)):
        return xml
    head = _SELECTED.sub(b"", head)
    return (_VIEW.sub(rb'\g<0> tabSelected="1"', head) if chosen else head) + mark + cells


def _reorder(package: Package, workbook: Element, after: list[Element]) -> None:
    before = list(workbook.iter(f"{MAIN}sheet"))
    next(workbook.iter(f"{MAIN}sheets"))[:] = after
    # Names that belong to one sheet, such as print areas, know it by its position.
    for name in [name for name in workbook.iter(f"{MAIN}definedName") if name.get("localSheetId")]:
        if (owner := before[int(name.get("localSheetId", 0))]) in after:
            name.set("localSheetId", str(after.index(owner)))
        else:
            remove(name)
    package.set_xml(package.workbook_part, workbook)
    # The part itself must stay: programs read from it which defaults the charts were written for.
    for properties in package.related("", "extended-properties"):
        root = package.xml(properties)
        root[:] = [item for item in root if not str(item.tag).endswith(("}HeadingPairs", "}TitlesOfParts"))]
        package.set_xml(properties, root)
