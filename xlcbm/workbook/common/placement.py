"""An input must stand beside its label: the formulas that see when it does not, and Refresh's remedy.

Cut and paste, or an inserted cell, takes a defined name along, so that the formulas would go on reading a cell that
the label no longer describes. A sort does the opposite: it moves the labels, and leaves the names.
"""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple, Protocol

from xlcbm.workbook.common.page import Page, Placed, absolute, block, shift
from xlcbm.xlsx.areas import Area, address

GUARD_COLUMNS = ("Input", "Label", "Cells", "Not beside its label", "On another sheet", "Taken for a date")
_GUARD_NAMES = ("placed_inputs", "all_titles", "placed_widths", "inputs_moved", "inputs_strayed", "inputs_dated")
_MOVED = (
    " no longer stands beside its label: it was cut, sorted or moved. "
    "Undo that, or Refresh to take what stands there now."
)
_DATED = " was taken for a date or a time. Give its cell the General format, and type a decimal number."
_LABEL, _ROW = "label_of_", "row_of_"
_YEAR_2000 = 36_526
"""As a spreadsheet counts days. A number typed later into a cell that has kept a date's format is mostly smaller."""


def place_input(page: Page, label: str, placed: Placed) -> None:
    """Have the guard watch an input that starts in the cell to the right of its `label`."""
    page.define(_LABEL + placed.name, label)
    # It reaches past the input, so that cutting the input out leaves it as it is.
    page.define(_ROW + placed.name, block(label, 1, placed.width + 2))
    page.inputs.append(placed)


def write_guard(page: Page, top: str, inputs: Sequence[Placed], free: Collection[str] = ()) -> None:
    """A row for each input from `top` down, under `GUARD_COLUMNS`, and two more with a sentence each, or none.

    No result may show while there is an `order_problem`. A `date_problem` is volatile, so only a band should read it.
    The inputs in `free` may be formulas of results, so `order_problem` must not read their values.
    """
    for down, placed in enumerate(inputs):
        name, title, width, moved, strayed, dated = (shift(top, down, right) for right in range(len(GUARD_COLUMNS)))
        page.put(name, placed.name, "row")
        page.put(title, placed.title, "row note shrink")
        page.put(width, placed.width, "row")
        flag = moved_flag(placed.name) if placed.name in free else None
        page.formula(moved, _moved(placed, title, by_value=placed.name not in free), "row", flag)
        elsewhere = f"IFERROR(IF(_xlfn.SHEET({placed.name})=_xlfn.SHEET({_LABEL}{placed.name}),0,1),0)"
        page.formula(strayed, elsewhere if placed.name in free else "0", "row")
        page.formula(dated, _dated(placed) if placed.number else "0", "row")
    for right, name in enumerate(_GUARD_NAMES):
        page.define(name, block(shift(top, 0, right), len(inputs)))

    def first(flags: str, rest: str, otherwise: str = '""') -> str:
        return f'IF(MAX({flags})>0,INDEX(all_titles,MATCH(1,{flags},0))&"{rest}",{otherwise})'

    sentences = {
        "order_problem": first("inputs_moved", _MOVED),
        "date_problem": first("inputs_strayed", _MOVED, first("inputs_dated", _DATED)),
    }
    for down, (name, sentence) in enumerate(sentences.items(), len(inputs)):
        page.put(shift(top, down), name)
        page.formula(shift(top, down, 1), sentence, "left", name)


def moved_flag(name: str) -> str:
    """The cell that is 1 once a free input has moved. What feeds other inputs asks this, to stay out of a circle."""
    return f"moved_{name}"


def guard_rows(inputs: Sequence[Placed]) -> int:
    """How many rows `write_guard` takes."""
    return len(inputs) + 2


def cells_of(placed: Placed) -> list[str]:
    """Each of an input's cells, for a formula."""
    if placed.width == 1:
        return [placed.name]
    return [f"INDEX({placed.name},1,{place + 1})" for place in range(placed.width)]


def _moved(placed: Placed, title: str, *, by_value: bool) -> str:
    """1 or 0. An input that was deleted with its label has not moved."""
    cell, label, row = cells_of(placed)[0], _LABEL + placed.name, _ROW + placed.name
    gap = f"COLUMN({cell})-COLUMN({label})"
    # A column may be inserted between them, as long as it stays empty.
    next_to = f"IF({gap}=1,TRUE,AND({gap}=COLUMNS({row})-{placed.width + 1},ISBLANK(INDEX({row},1,2))))"
    # The same address on another sheet; SHEET would tell, but is volatile.
    same = f'IF(ROW({row})=ROW({label}),IFERROR(INDEX({row},1,{gap}+1)&"","?")=IFERROR({cell}&"","?"),TRUE)'
    # Its user may reword a label, but not into another input's.
    own_label = f"OR({label}={title},SUMPRODUCT(--(all_titles={label}))=0)"
    tests = [f"ROW({cell})=ROW({label})", next_to, own_label, *[same] * by_value]
    beside = f"IFERROR(AND({','.join(tests)}),FALSE)"
    return f"IF(OR(ISREF({placed.name}),ISREF({label})),IF({beside},0,1),0)"


def _dated(placed: Placed) -> str:
    """1 or 0. Typing 1/2 or 1:30 gives a cell a format whose code is D1 to D5 for a date, or D6 to D9 for a time."""
    tests = []
    for cell in cells_of(placed):
        code = f'CELL("format",{cell})'
        tests.append(f'IFERROR(AND(ISNUMBER({cell}),LEFT({code},1)="D",OR({code}>="D6",{cell}>={_YEAR_2000})),FALSE)')
    return f"IF(OR({','.join(tests)}),1,0)"


class Editable(Protocol):
    """The `Cells` of a file, or a workbook in a running spreadsheet."""

    @property
    def names(self) -> Collection[str]: ...

    def find(self, name: str) -> Area | None: ...

    def values(self, area: Area) -> Sequence[Sequence[Any]]: ...

    def define(self, name: str, text: str) -> None: ...


class _Place(NamedTuple):
    label: Area
    cells: Area


def realign(book: Editable, swap_formats: Callable[[Area, Area], None] | None = None) -> list[str]:
    """Point each input's name at what stands beside its label. Returns a note for each that had to change.

    With `swap_formats`, a cell that was cut aside hands its look back, so that it no longer passes for an input.
    """
    inputs = watched_inputs(book)
    labels = _labels(book, inputs)
    places = {one: _Place(label, _beside(book, one, label)) for one in inputs if (label := labels.get(one))}
    notes, before = [], [book.find(placed.name) for placed in inputs]
    after = [place.cells for place in places.values()]
    for placed, was in zip(inputs, before, strict=True):
        place = places.get(placed) or _without_label(book, placed, places.values())
        if place is None:
            continue
        row = place.label._replace(right=place.cells.right + 1)
        for name, area in ((placed.name, place.cells), (_LABEL + placed.name, place.label), (_ROW + placed.name, row)):
            if book.find(name) != area and (name != _ROW + placed.name or book.find("placed_inputs")):
                book.define(name, _reference(area))
        if was != place.cells:
            notes.append(_note(book, placed, was, place.cells))
        if swap_formats and was and was not in after and place.cells not in before and placed.width == 1:
            swap_formats(was, place.cells)
    return notes


def watched_inputs(book: Editable) -> list[Placed]:
    """The inputs that the guard watches. A workbook from before the guard has only the names of its labels."""
    columns = [book.find(name) for name in _GUARD_NAMES[:3]]
    if not all(columns):
        names = [name.removeprefix(_LABEL) for name in book.names if name.startswith(_LABEL)]
        return [Placed(name, name) for name in names]
    rows = zip(*([row[0] for row in book.values(area)] for area in columns if area), strict=False)
    return [Placed(str(name), str(title), int(width)) for name, title, width in rows if isinstance(width, int | float)]


def _labels(book: Editable, inputs: Sequence[Placed]) -> dict[Placed, Area]:
    """Where each label stands: in its own cell, unless a sort has put it into another input's."""
    own = {placed: area for placed in inputs if (area := book.find(_LABEL + placed.name))}
    texts = {placed: book.values(area)[0][0] for placed, area in own.items()}
    titles = {placed.title for placed in inputs}
    strayed = {texts[one]: area for one, area in own.items() if texts[one] != one.title and texts[one] in titles}
    return {one: area if texts[one] == one.title else strayed.get(one.title, area) for one, area in own.items()}


def _beside(book: Editable, placed: Placed, label: Area) -> Area:
    """The cells to the right of the label, or the input's own if only an inserted, empty column lies between."""
    first = label._replace(left=label.left + 1, right=label.left + 1)
    now, row = book.find(placed.name), book.find(_ROW + placed.name)
    if now and now.left > first.left and (now.sheet, now.top) == (label.sheet, label.top):
        widened = row is None or row.right == now.right + 1
        if widened and book.values(first)[0][0] in (None, ""):
            return now
    if now and (now.sheet, now.top, now.left) == (first.sheet, first.top, first.left):
        return now
    return first._replace(right=label.left + placed.width)


def _without_label(book: Editable, placed: Placed, others: Collection[_Place]) -> _Place | None:
    """An input whose label alone was deleted stays where it is, unless another's label now stands beside it."""
    cells = book.find(placed.name)
    if cells is None:
        return None
    if cells.left == 0 or any(other.cells == cells for other in others):
        book.define(placed.name, "#REF!")
        return None
    return _Place(cells._replace(left=cells.left - 1, right=cells.left - 1), cells)


def _reference(area: Area) -> str:
    sheet = area.reference().rpartition("!")[0]
    return f"{sheet}!{absolute(f'{address(area.top, area.left)}:{address(area.bottom, area.right)}')}"


def _note(book: Editable, placed: Placed, was: Area | None, now: Area) -> str:
    held = [f"{one:.15g}" if isinstance(one, float) else str(one) for one in book.values(now)[0] if one is not None]
    before = f"had moved to {was}" if was else "had been pasted over"
    value = " ".join(held) or "nothing"
    return f"{placed.title} {before}; it now takes what stands beside its label in {now}: {value}."
