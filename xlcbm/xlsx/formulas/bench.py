"""A clean workbook for IronCalc: some formulas on its first sheet, and only the values that they read on the others.

IronCalc never sees the user's file, so nothing else in that file can make it refuse. It gets a file, and not calls,
since only then does it read a formula as Excel stored it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from xlcbm.xlsx.areas import Area, address
from xlcbm.xlsx.cells import CellError, Value
from xlcbm.xlsx.formulas.functions import Term
from xlcbm.xlsx.formulas.sheet_formulas import Formula
from xlcbm.xlsx.formulas.values import Array, Data
from xlcbm.xlsx.package import MAIN, RELATION_ID, Package
from xlcbm.xlsx.spelling import escaped

_MAIN = f'xmlns="{MAIN[1:-1]}"'
_RELATIONS = RELATION_ID[1:].partition("}")[0]
_STYLES = (
    "<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders>"
    '<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId="0"/></cellXfs><cellStyles/>'
)
_Cells = dict[tuple[int, int], str]
"""Each cell's XML after its address, by its row and column."""


class Task(NamedTuple):
    """A formula with all that it reads."""

    formula: Formula
    between: tuple[str, ...]
    operands: Sequence[Term]
    data: Mapping[Area, Data]


def bench(tasks: Sequence[Task]) -> bytes:
    """The formulas must be of one sheet. Each cell keeps its address."""
    data = {area: found for task in tasks for area, found in task.data.items()}
    titles = {sheet: f"copy_{number}" for number, sheet in enumerate(dict.fromkeys(area.sheet for area in data))}
    sheets: dict[str, _Cells] = {"bench": {task.formula.area[1:3]: _formula(task, titles) for task in tasks}}
    sheets |= {title: {} for title in titles.values()}
    for area, found in data.items():
        values, width = (found.flat(), found.numbers.shape[1]) if isinstance(found, Array) else ([found], 1)
        for index, value in enumerate(values):
            if value is not None:
                sheets[titles[area.sheet]][area.top + index // width, area.left + index % width] = _constant(value)
    return _package(sheets).to_bytes(compress=False)


def _formula(task: Task, titles: Mapping[str, str]) -> str:
    words = [*(_spelt(term, titles) for term in task.operands), ""]
    text = escaped("".join(piece + word for piece, word in zip(task.between, words, strict=True)))
    if not task.formula.is_array:
        return f"><f>{text}</f><v>0</v></c>"
    # A spill finds its own size.
    spills, area = task.formula.kind == "dynamic", task.formula.area
    mark, filled = (' cm="1"', area.corner) if spills else ("", area)
    return f'{mark}><f t="array" ref="{str(filled).rpartition("!")[2]}">{text}</f><v>0</v></c>'


def _spelt(term: Term, titles: Mapping[str, str]) -> str:
    if isinstance(term, Area):
        return str(term._replace(sheet=titles[term.sheet]))
    if isinstance(term, str):
        return '"' + term.replace('"', '""') + '"'
    return term.code if isinstance(term, CellError) else str(term).upper()


def _constant(value: Value) -> str:
    if isinstance(value, CellError):
        return f' t="e"><v>{escaped(value.code)}</v></c>'
    if isinstance(value, str):
        return f' t="str"><v>{escaped(value)}</v></c>'
    return f' t="b"><v>{value:d}</v></c>' if isinstance(value, bool) else f"><v>{value!r}</v></c>"


def _rows(cells: _Cells) -> Iterable[str]:
    rows = defaultdict(list)
    for (row, column), rest in sorted(cells.items()):
        rows[row].append(f'<c r="{address(row, column)}"{rest}')
    return (f'<row r="{row + 1}">{"".join(some)}</row>' for row, some in rows.items())


def _package(sheets: Mapping[str, _Cells]) -> Package:
    """Only the parts that IronCalc reads."""
    tabs = "".join(f'<sheet name="{title}" sheetId="{at}" r:id="{title}"/>' for at, title in enumerate(sheets, 1))
    links = "".join(
        f'<Relationship Id="{title}" Type="{_RELATIONS}/worksheet" Target="worksheets/{title}.xml"/>'
        for title in sheets
    )
    parts = {
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{tabs}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.xml": f"<styleSheet {_MAIN}>{_STYLES}</styleSheet>",
    }
    for title, cells in sheets.items():
        rows = "".join(_rows(cells))
        parts[f"xl/worksheets/{title}.xml"] = f"<worksheet {_MAIN}><sheetData>{rows}</sheetData></worksheet>"
    return Package({name: xml.encode() for name, xml in parts.items()}, "the bench")
