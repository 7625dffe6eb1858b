"""Taking formats from one workbook into another, where they have other numbers."""

import re
from copy import deepcopy
from typing import Literal

from lxml import etree

from xlcbm.xlsx.package import MAIN, Element, Package

_LISTS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
"""In the order that a file must have them."""
_PARTS_OF_A_FORMAT = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_FIRST_OWN_NUMBER_FORMAT = 164
# Among the built-in number formats, which a file does not spell out.
_DATES = {*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)}
_TIMES = {*range(18, 22), *range(32, 36), *range(45, 48)}
_NOT_SIGNS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')


class Styles:
    """A workbook's formats. Each keeps its number, and one that is there already is not added again."""

    def __init__(self, package: Package) -> None:
        parts = package.related(package.workbook_part, "styles")
        if not parts:
            raise package.damaged("it has no styles")
        self._package, self._part = package, parts[0]
        self._root = package.xml(self._part)
        self._numbers: dict[str, dict[object, int]] = {}

    def take_cell_formats(self, source: "Styles") -> list[int]:
        """The number that each of the source's has here."""
        numbers = []
        for look in map(deepcopy, source._list("cellXfs")):
            for key, kind in _PARTS_OF_A_FORMAT.items():
                look.set(key, str(self._add(kind, source._list(kind)[int(look.get(key, 0))])))
            if code := source._codes().get(look.get("numFmtId", "")):
                look.set("numFmtId", self._number_format(code))
            look.set("xfId", "0")
            numbers.append(self._add("cellXfs", look))
        return numbers

    def take_conditional_formats(self, source: "Styles") -> list[int]:
        """The same for those of conditions and Tables."""
        numbers = []
        for look in map(deepcopy, source._list("dxfs")):
            for number_format in look.iter(f"{MAIN}numFmt"):
                number_format.set("numFmtId", self._number_format(number_format.get("formatCode", "General")))
            numbers.append(self._add("dxfs", look))
        return numbers

    def with_number_format(self, number: int, code: str) -> int:
        """A cell format like the given one, but for how it shows numbers."""
        look = deepcopy(self._list("cellXfs")[number])
        look.attrib.update({"numFmtId": self._number_format(code), "applyNumberFormat": "1"})
        return self._add("cellXfs", look)

    def shows(self, number: int) -> Literal["date", "time", "number"]:
        """What a cell format makes of a number."""
        looks = self._list("cellXfs")
        key = looks[number].get("numFmtId", "0") if number < len(looks) else "0"
        code = self._codes().get(key) or ("d" if int(key) in _DATES else "h" if int(key) in _TIMES else "")
        signs = set(_NOT_SIGNS.sub("", code.lower()).partition(";")[0])
        return "date" if signs & set("dy") else "time" if signs & set("hs") else "date" if "m" in signs else "number"

    def save(self) -> None:
        self._package.set_xml(self._part, self._root)

    def _codes(self) -> dict[str, str]:
        return {one.get("numFmtId", ""): one.get("formatCode", "") for one in self._list("numFmts")}

    def _number_format(self, code: str) -> str:
        known = {text: key for key, text in self._codes().items()}
        if code not in known:
            taken = [int(one.get("numFmtId", 0)) for one in self._root.iter(f"{MAIN}numFmt")]
            known[code] = str(max([_FIRST_OWN_NUMBER_FORMAT - 1, *taken]) + 1)
            self._add("numFmts", etree.Element(f"{MAIN}numFmt", numFmtId=known[code], formatCode=code))
        return known[code]

    def _list(self, kind: str) -> list[Element]:
        return self._root.findall(f"{MAIN}{kind}/*")

    def _add(self, kind: str, item: Element) -> int:
        if kind not in self._numbers:
            self._numbers[kind] = {_content(one): number for number, one in enumerate(self._list(kind))}
        numbers, content = self._numbers[kind], _content(item)
        if content not in numbers:
            holder = self._holder(kind)
            numbers[content] = len(self._list(kind))
            holder.append(deepcopy(item))
            holder.set("count", str(numbers[content] + 1))
        return numbers[content]

    def _holder(self, kind: str) -> Element:
        holder = self._root.find(f"{MAIN}{kind}")
        if holder is None:
            earlier = {f"{MAIN}{one}" for one in _LISTS[: _LISTS.index(kind)]}
            holder = etree.Element(f"{MAIN}{kind}")
            self._root.insert(sum(child.tag in earlier for child in self._root), holder)
        return holder


def _content(element: Element) -> object:
    """Equal for two elements that say the same."""
    return element.tag, frozenset(element.items()), tuple(map(_content, element))
