"""Charts keep a copy of their data, which previews draw. This brings the copy up to date."""

from lxml import etree

from xlcbm.xlsx.cells import Cells, Value, parse_area
from xlcbm.xlsx.package import Element
from xlcbm.xlsx.spelling import escaped

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_MOST_POINTS = 100_000


def update_chart_caches(cells: Cells) -> None:
    package = cells.package
    drawings = [drawing for sheet in cells.sheets.values() for drawing in package.related(sheet, "drawing")]
    for part in [chart for drawing in drawings for chart in package.related(drawing, "chart")]:
        root = package.xml(part)
        references = list(root.iter(f"{_CHART}numRef", f"{_CHART}strRef"))
        if sum(_update(reference, cells) for reference in references):
            package.set_xml(part, root)


def _update(reference: Element, cells: Cells) -> bool:
    formula = reference.find(f"{_CHART}f")
    area = None if formula is None else parse_area(formula.text or "")
    if formula is None or area is None or area.sheet not in cells.sheets:
        return False
    if (area.bottom - area.top + 1) * (area.right - area.left + 1) > _MOST_POINTS:
        return False
    values = cells.flat(area)
    kind = _kind(reference, values)
    points = {str(index): text for index, value in enumerate(values) if (text := _shown(value, kind))}
    cached = {point.get("idx"): point.findtext(f"{_CHART}v") for point in reference.iter(f"{_CHART}pt")}
    if points == cached and reference.tag == f"{_CHART}{kind}Ref":
        return False

    number_format = reference.findtext(f".//{_CHART}formatCode") or "General"
    for old in list(reference.iter(f"{_CHART}numCache", f"{_CHART}strCache")):
        reference.remove(old)
    reference.tag = f"{_CHART}{kind}Ref"
    # One text is parsed sooner than its elements are made.
    code = f"<c:formatCode>{escaped(number_format)}</c:formatCode>" if kind == "num" else ""
    listed = "".join(f'<c:pt idx="{index}"><c:v>{escaped(text)}</c:v></c:pt>' for index, text in points.items())
    cache = f'<c:{kind}Cache xmlns:c="{_CHART[1:-1]}">{code}<c:ptCount val="{len(values)}"/>{listed}</c:{kind}Cache>'
    formula.addnext(etree.fromstring(cache))
    return True


def _kind(reference: Element, values: list[Value]) -> str:
    """Whether the copy holds text ("str") or numbers ("num")."""
    role = next(reference.iterancestors()).tag
    has_text = any(isinstance(value, str) and value for value in values)
    # Given x values as text, a viewer that does not calculate draws the points at 1, 2, 3...
    if role == f"{_CHART}xVal" and not has_text:
        return "num"
    return "str" if reference.tag == f"{_CHART}strRef" or (role == f"{_CHART}cat" and has_text) else "num"


def _shown(value: Value, kind: str) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return value if isinstance(value, str) and kind == "str" else ""
