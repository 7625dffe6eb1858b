"""How text and cells are spelt in a sheet's XML."""

import html
import re

from lxml import etree

from xlcbm.xlsx.areas import address, position
from xlcbm.xlsx.package import MAIN, Element

_CODE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def escaped(text: str) -> str:
    """Text as the content of a cell. XML cannot hold control characters, so they are spelt as Excel spells them."""
    text = html.escape(_CODE.sub(r"_x005F\g<0>", text) if "_x" in text else text, quote=False)
    return text if text.isprintable() else re.sub("[\0-\b\v-\x1f]", lambda match: f"_x{ord(match[0]):04X}_", text)


def decoded(text: str) -> str:
    """With the characters that were spelt as _x000D_."""
    return _CODE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def unescaped(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n")
    if "&" not in text:
        return text
    if "&#" in text:
        return html.unescape(text)
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"').replace("&apos;", "'")
    return text.replace("&amp;", "&")


def has_single_quotes(cells: str, start: int) -> bool:
    """Around an attribute, that is; formulas have them too."""
    places = (match.start() for match in re.compile("'(?<==')").finditer(cells, start))
    return any(cells.rfind("<", 0, place) > cells.rfind(">", 0, place) for place in places)


def usual_spelling(sheet: Element) -> str:
    """With no prefix or comment, and with the place of each row and cell as its first attribute."""
    others = {prefix: name for prefix, name in sheet.nsmap.items() if prefix and name != MAIN[1:-1]}
    root = etree.Element(sheet.tag, sheet.attrib, {None: MAIN[1:-1], **others})  # type: ignore[dict-item,arg-type]
    root.extend(sheet)
    etree.strip_elements(root, etree.Comment, etree.ProcessingInstruction, with_tail=False)
    number = 0
    for row in root.iter(f"{MAIN}row"):
        number, column = int(row.get("r", number + 1)), -1
        _put_first(row, str(number))
        for cell in row.iter(f"{MAIN}c"):
            column = position(cell.get("r", "").upper() or address(0, column + 1))[1]
            _put_first(cell, address(number - 1, column))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True).decode()


def _put_first(element: Element, place: str) -> None:
    others = [(str(key), str(value)) for key, value in element.items() if key != "r"]
    element.attrib.clear()
    element.attrib.update([("r", place), *others])
