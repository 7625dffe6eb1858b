"""Putting newly written sheets in the place of old ones, in a workbook that its user has worked in.

The new sheets are fitted to the user's file, and never the other way: whatever the other sheets hold stays as it is.
"""

import re
from collections.abc import Collection, Mapping
from itertools import count

from lxml import etree

from xlcbm.errors import FileError
from xlcbm.xlsx.areas import parse_area
from xlcbm.xlsx.package import MAIN, Element, Package
from xlcbm.xlsx.package_edits import copy_part, cut_relations, drop_orphans, remove
from xlcbm.xlsx.retitling import retitle, retitled
from xlcbm.xlsx.shared_strings import empty_unused_strings, with_inline_strings
from xlcbm.xlsx.styles import Styles
from xlcbm.xlsx.tabs import active_sheet, add_sheet, remove_sheet, select_sheet

_CELL_FORMAT = re.compile(rb'(<(?:c|row) [^>]*?\bs="|<col [^>]*?\bstyle=")(\d+)')
_CONDITIONAL_FORMAT = re.compile(rb'(<\w+ [^>]*?[dD]xfId=")(\d+)')


def replace_sheets(
    package: Package,
    new: Package,
    titles: Mapping[str, str],
    dropped: Collection[str] = (),
    *,
    kept: Mapping[str, str] | None = None,
    own_names: Collection[str] = (),
) -> None:
    """Take sheets of `new`, which XlsxWriter wrote, with their charts, Tables and names. No result is calculated.

    `titles` gives the title in `package` of each sheet to take; one that is not there yet is added.
    `dropped` are titles in `package` of sheets to take out.
    `kept` gives the title in `package` of sheets that `new` also has, but that stay as they are, with their names.
    Of `own_names`, those that `new` lacks are removed, since they would point at what now stands in their cells.
    """
    if package.counts_from_1904:
        raise FileError(f"{package.label} has been set to the 1904 date system; set it back in the options, and save.")
    renamed = {old: title for old, title in {**(kept or {}), **titles}.items() if title != old}
    opens_on = active_sheet(package)
    _drop(package, dropped)
    _add_missing(package, new, titles, renamed)
    _take_sheets(package, new, titles, renamed)
    _take_names(package, new, titles, renamed, own_names)
    _take_chart_defaults(package, new)
    _take_visibility(package, new, titles)
    select_sheet(package, opens_on)
    empty_unused_strings(package)


def _drop(package: Package, titles: Collection[str]) -> None:
    gone = dict.fromkeys(package.sheets().keys() & titles)
    for title in gone:
        remove_sheet(package, title)
    for part in list(package.parts) if gone else ():
        retitle(package, part, gone)


def _add_missing(package: Package, new: Package, titles: Mapping[str, str], renamed: Mapping[str, str]) -> None:
    before = None
    for title in (renamed.get(one, one) for one in new.sheets()):
        if title in titles.values() and title not in package.sheets():
            add_sheet(package, title, after=before)
        before = title if title in package.sheets() else before


def _take_sheets(package: Package, new: Package, titles: Mapping[str, str], renamed: Mapping[str, str]) -> None:
    places, sources = package.sheets(), new.sheets()
    table_numbers = {name: root.get("id", "") for name, (_, root) in _tables(package, places.values()).items()}
    for title in titles.values():
        cut_relations(package, places[title], lambda kind, target: True)
    # It lists the cells that hold formulas; Excel builds it anew.
    cut_relations(package, package.workbook_part, lambda kind, target: kind == "calcChain")
    drop_orphans(package)
    others = _tables(package, places.values())

    styles, theirs = Styles(package), Styles(new)
    cell_formats, conditional_formats = styles.take_cell_formats(theirs), styles.take_conditional_formats(theirs)
    styles.save()
    for source, title in titles.items():
        sheet = _renumbered(with_inline_strings(new, sources[source]), _CELL_FORMAT, cell_formats)
        parts = copy_part(new, sources[source], package, places[title])
        package.parts[places[title]] = sheet
        for part in parts:
            if part.endswith(".xml") and b"xfId=" in package.part(part):
                package.parts[part] = _renumbered(package.part(part), _CONDITIONAL_FORMAT, conditional_formats)
            retitle(package, part, renamed)

    # Slicers know a Table by its number, which must be the only one of its kind.
    free = (str(number) for number in count(1) if str(number) not in table_numbers.values())
    for name, (part, root) in _tables(package, [places[title] for title in titles.values()]).items():
        if name in others:
            raise FileError(f"{package.label} has a Table named {root.get('displayName')}; give it another name.")
        root.set("id", table_numbers.get(name) or next(free))
        package.set_xml(part, root)


def _renumbered(xml: bytes, pattern: re.Pattern[bytes], numbers: list[int]) -> bytes:
    return pattern.sub(lambda found: b"%s%d" % (found[1], numbers[int(found[2])]), xml)


def _tables(package: Package, sheets: Collection[str]) -> dict[str, tuple[str, Element]]:
    """The part and the XML of each Table on these sheets, by its name in lower case."""
    found = [(part, package.xml(part)) for sheet in sheets for part in package.related(sheet, "table")]
    return {root.get("displayName", "").lower(): (part, root) for part, root in found}


def _take_names(
    package: Package, new: Package, titles: Mapping[str, str], renamed: Mapping[str, str], own_names: Collection[str]
) -> None:
    workbook, theirs = package.xml(package.workbook_part), new.xml(new.workbook_part)
    places = {sheet.get("name"): str(place) for place, sheet in enumerate(workbook.iter(f"{MAIN}sheet"))}
    scopes = {str(at): places[titles[title]] for at, title in enumerate(new.sheets()) if title in titles}
    names = {_key(name): name for name in workbook.iter(f"{MAIN}definedName")}
    defined = set(map(_key, theirs.iter(f"{MAIN}definedName")))
    obsolete = {key for key in names if key[0] is None and key[1] in map(str.lower, own_names)} - defined
    # The print area and the filter belong to the sheet.
    obsolete |= {(scope, name) for scope, name in names if scope in scopes.values() and name.startswith("_xlnm.")}
    names = {key: name for key, name in names.items() if key not in obsolete}

    for name in list(theirs.iter(f"{MAIN}definedName")):
        scope, area = name.get("localSheetId"), parse_area(name.text or "")
        if scope is not None:
            if scope not in scopes:
                continue
            name.set("localSheetId", scopes[scope])
        if area is None or area.sheet in titles or _key(name) not in names:
            name.text = retitled(name.text or "", renamed)
            names[_key(name)] = name

    for holder in workbook.findall(f"{MAIN}definedNames"):
        remove(holder)
    if names:
        holder = etree.Element(f"{MAIN}definedNames")
        holder.extend(names.values())
        *_, before = workbook.iter(f"{MAIN}sheets", f"{MAIN}functionGroups", f"{MAIN}externalReferences")
        before.addnext(holder)
    package.set_xml(package.workbook_part, workbook)


def _key(name: Element) -> tuple[str | None, str]:
    return name.get("localSheetId"), name.get("name", "").lower()


def _take_chart_defaults(package: Package, new: Package) -> None:
    """XlsxWriter's charts leave out what Excel 2007 took for granted, so the file must name that as its writer.

    The charts that a later program saved spell everything out, and are drawn the same either way.
    """
    [source] = new.related("", "extended-properties")
    for part in package.related("", "extended-properties"):
        properties = new.xml(source)
        properties[:] = properties.findall("{*}Application") + properties.findall("{*}AppVersion")
        package.set_xml(part, properties)
    workbook, theirs = package.xml(package.workbook_part), new.xml(new.workbook_part)
    for version, their_version in zip(*(one.iter(f"{MAIN}fileVersion") for one in (workbook, theirs)), strict=False):
        version.attrib.update(dict(their_version.items()))
    package.set_xml(package.workbook_part, workbook)


def _take_visibility(package: Package, new: Package, titles: Mapping[str, str]) -> None:
    states = {one.get("name"): one.get("state", "visible") for one in new.xml(new.workbook_part).iter(f"{MAIN}sheet")}
    wanted = {title: states[source] for source, title in titles.items()}
    workbook = package.xml(package.workbook_part)
    for sheet in workbook.iter(f"{MAIN}sheet"):
        if state := wanted.get(sheet.get("name", "")):
            sheet.set("state", state)
    package.set_xml(package.workbook_part, workbook)
