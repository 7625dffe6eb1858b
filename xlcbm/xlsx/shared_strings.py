"""The texts that a workbook's cells share by number."""

import re

from lxml import etree

from xlcbm.xlsx.package import MAIN, Package
from xlcbm.xlsx.sheet_xml import SheetXml

_USE = re.compile(rb' t="s"([^>]*)>\s*<v>\s*(\d+)\s*</v>')


def with_inline_strings(package: Package, part: str) -> bytes:
    """A sheet that XlsxWriter wrote, with each text in its own cell, so that it can go into another workbook."""
    strings = b"".join(map(package.part, package.related(package.workbook_part, "sharedStrings")))
    texts = re.findall(rb"(?s)<si>(.*?)</si>", strings)
    return _USE.sub(lambda use: b' t="inlineStr"%s><is>%s</is>' % (use[1], texts[int(use[2])]), package.part(part))


def empty_unused_strings(package: Package) -> None:
    """What no cell shows any more must not travel with the file. The other texts keep their numbers."""
    workbook = package.workbook_part
    if package.related(workbook, "xlMacrosheet"):
        return
    sheets = (SheetXml(package, part).to_bytes() for part in package.sheets().values())
    used = {int(number) for sheet in sheets for _, number in _USE.findall(sheet)}
    for part in package.related(workbook, "sharedStrings"):
        strings = package.xml(part)
        for number, item in enumerate(strings.findall(f"{MAIN}si")):
            if number not in used:
                item[:] = [etree.Element(f"{MAIN}t")]
        strings.attrib.pop("count", "")
        strings.attrib.pop("uniqueCount", "")
        package.set_xml(part, strings)
