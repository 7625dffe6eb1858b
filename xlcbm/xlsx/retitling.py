"""Making the formulas of a part follow sheets that have another title, or are gone."""

import re
from collections.abc import Mapping

from xlcbm.xlsx.package import Package

_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula", "totalsRowFormula")
_REFERENCE = re.compile(r"""
    "[^"]*"                                      # a text, which may look like a reference
    | \[\d+\][\w.]*!                             # another file's sheet
    | (?:'((?:[^']|'')+)'|([\w.]+))!([\w$:.]*)""", re.VERBOSE)  # fmt: skip


def retitled(formula: str, titles: Mapping[str, str | None]) -> str:
    """`titles` gives the new title for an old one, or None for a sheet that is gone."""

    def respelt(found: re.Match[str]) -> str:
        old = (found[1] or found[2] or "").replace("''", "'")
        if old not in titles:
            return found[0]
        new = titles[old]
        return "#REF!" if new is None else "'" + new.replace("'", "''") + f"'!{found[3]}"

    return _REFERENCE.sub(respelt, formula)


def retitle(package: Package, part: str, titles: Mapping[str, str | None]) -> None:
    """In the cells, rules and links of a sheet, the series of a chart, or the workbook's names."""
    # Only its first word is sought, since the rest of a title may be escaped.
    words = [re.split("[&<>'\"]", title)[0].encode() for title in titles]
    if not part.endswith(".xml") or not any(word in package.part(part) for word in words):
        return
    root, changed = package.xml(part), False
    for element in root.iter(*(f"{{*}}{tag}" for tag in _FORMULA_TAGS)):
        if element.text and (text := retitled(element.text, titles)) != element.text:
            element.text, changed = text, True
    for link in root.iter("{*}hyperlink"):
        if (place := link.get("location")) and (text := retitled(place, titles)) != place:
            link.set("location", text)
            changed = True
    if changed:
        package.set_xml(part, root)
