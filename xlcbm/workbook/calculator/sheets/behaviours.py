"""The Behaviours sheet: named failure behaviours, and what each saves at today's costs."""

from collections.abc import Collection, Mapping

from xlcbm.inputs.behaviour import Behaviour, behaviour_values
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, BEHAVIOUR, INPUTS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import KEY_INPUTS, LISTED
from xlcbm.workbook.common.input_cells import Link, put_input, style_of, validate
from xlcbm.workbook.common.page import Book, Page, block, shift
from xlcbm.workbook.common.styles import NAVY
from xlcbm.xlsx.cells import column_letters

FIRST = 23
_SHORT_LIST = 24
_LAST = FIRST + LISTED - 1
_LAST_INPUT, _OPPORTUNISTIC, _INTERVENTION, _SAVING, _STATE = (column_letters(1 + len(BEHAVIOUR) + i) for i in range(5))
_LATER = ("reading_offset", "pm_tolerance", "wear_curve")
_COLUMNS = [*(item for item in BEHAVIOUR if item.name not in _LATER), *(INPUTS[name] for name in _LATER)]
"""Newer inputs come last, so that rows can be pasted from an older calculator. A long curve ends at the results."""
_WIDTHS = {"degradation": 14, "life": 11, "wear_curve": 12, "preparation_time": 10.5, "policy": 12}


def write(
    book: Book, listed: Mapping[str, Behaviour], linked: Collection[str], following: Mapping[str, Mapping[str, Link]]
) -> Page:
    """The cells of the inputs in `linked` follow the Calculator's. `following` has further formulas, by row."""
    widths = [1.5, 22, *(_WIDTHS.get(item.name, 8.7) for item in _COLUMNS), 12, 11, 8, 13]
    page = book.page("Behaviours", widths, NAVY)
    page.title(
        "Library of failure behaviours",
        "List a behaviour, Refresh once, and it can be picked on the Calculator with no Python. "
        "Its results stand at the right of its inputs.",
    )
    orphan = '"This list is a copy of one that was deleted, and it is not used."'
    page.status(_STATE, f'IF(listed_top=0,{orphan},IF(list_problem="",status,list_problem))')
    interval = f"INDEX(listed_inputs,0,{KEY_INPUTS.index('reading_interval') + 1})"
    page.result(
        "B4",
        'IF(COUNTIF(behaviour_states,"stored")+COUNTIF(behaviour_states,"needs Refresh")<listed_count,'
        '"An inserted row is used, but has no result cells: copy those four from another row, or run: xlcbm refresh",'
        f'IF(AND(N(used_reading_cost)>0,COUNTIF({interval},">0")<listed_count),'
        '"A behaviour with no reading interval is watched continuously, and its saving counts no reading cost.",""))',
        "note",
        when="TRUE",
    )
    page.heading(
        f"B{FIRST - 2}:{_LAST_INPUT}{FIRST - 2}",
        f"Up to {LISTED} behaviours; times in {{time}}. An empty cell takes its default, where there is one.",
    )
    page.heading(f"{_OPPORTUNISTIC}{FIRST - 2}:{_STATE}{FIRST - 2}", "At today's costs")
    page.sheet.set_row(FIRST - 2, 56)
    page.put(f"B{FIRST - 1}", "Name", "column")
    page.fill(block(f"B{FIRST}", LISTED), "input text shrink")
    for column, item in enumerate(_COLUMNS):
        top = shift(f"C{FIRST}", 0, column)
        page.put(shift(top, -1), item.label, "column right")
        page.fill(block(top, LISTED), f"input {style_of(item)}")
        validate(page, block(top, LISTED), item)
        model = f'MATCH(IF($C{FIRST}="","linear",$C{FIRST}),model_names,0)'
        applies = f"INDEX(model_inputs,{model},{BEHAVIOUR.index(item) + 1})"
        page.mark(block(top, LISTED), f'AND($B{FIRST}<>"",{applies}=0)', "unused")
    for row, (name, behaviour) in enumerate(listed.items(), FIRST):
        page.put(f"B{row}", name, "input text shrink")
        values = behaviour_values(behaviour) | dict(following.get(name, {}))
        for column, item in enumerate(_COLUMNS):
            value = values.get(item.name)
            if item not in BASIC_BEHAVIOUR and value == item.default:
                value = None
            value = Link(item.name, blank=True) if item.name in linked else value
            put_input(page, shift(f"C{row}", 0, column), value, style_of(item))
    page.define("behaviour_list", block(f"B{FIRST}", LISTED, 1 + len(BEHAVIOUR)))
    # From the titles to an empty closing row, so that a row inserted anywhere between them joins the table.
    page.define("behaviour_table", block(f"B{FIRST - 1}", LISTED + 2, 1 + len(BEHAVIOUR)))
    page.fill(f"B{_LAST + 1}:{_STATE}{_LAST + 1}", "heading")
    page.sheet.set_row(_LAST, 3)
    page.sheet.autofilter(f"B{FIRST - 1}:{_STATE}{_LAST}")
    _results(page)
    page.sheet.freeze_panes(0, 2)
    # A report prints the list down to its last name, on one page.
    page.print_on(f"A1:{_STATE}{_LAST}", landscape=len(listed) <= _SHORT_LIST)
    return page


def _results(page: Page) -> None:
    page.put_row(
        f"{_OPPORTUNISTIC}{FIRST - 1}", ["Opportunistic", "Intervention", "Saving over PM", "Table"], "column right"
    )
    # Every row has the same formulas, which find their inputs by ROW: a sort, an insert or a copy cannot part them.
    slot = "IFERROR(INDEX(listed_slots,MATCH(ROW()-listed_top,listed_rows,0)),0)"
    stored = f"AND(ready,{slot}>0)"
    state = (
        f'IF(COUNTIF(listed_rows,ROW()-listed_top)>0,IF({slot}>0,"stored","needs Refresh"),'
        'IF(COUNTA(INDEX(behaviour_table,ROW()-listed_top+1,0))>0,"needs a name",""))'
    )
    for row in range(FIRST, _LAST + 1):
        for column, which in ((_OPPORTUNISTIC, "opportunistic"), (_INTERVENTION, "intervention")):
            page.result(f"{column}{row}", formulas.slot_mark(slot, which), "row threshold", when=stored)
        page.result(f"{_SAVING}{row}", f"INDEX(slot_savings,{slot})", "row percent bold", when=stored)
        page.result(f"{_STATE}{row}", state, "row note right", when="ROW()-listed_top<=listed_height")
    policy = column_letters(2 + _COLUMNS.index(INPUTS["policy"]))
    by_time = f'OR(TRIM(${policy}{FIRST})="remaining-life",TRIM(${policy}{FIRST})="age")'
    formulas.show_marks(page, f"{_OPPORTUNISTIC}{FIRST}:{_INTERVENTION}{_LAST}", by_time)
    page.mark(f"{_STATE}{FIRST}:{_STATE}{_LAST}", f'LEFT(${_STATE}{FIRST},5)="needs"', "warning")
    page.define("behaviour_results", f"{_OPPORTUNISTIC}{FIRST}:{_SAVING}{_LAST}")
    page.define("behaviour_states", f"{_STATE}{FIRST - 1}:{_STATE}{_LAST + 1}")
