"""Workings: the inputs in use, whether each is allowed, and the stored table that they select."""

from collections.abc import Collection

from xlcbm.inputs.declaration import LARGEST, SMALLEST, Curve, Input
from xlcbm.inputs.vocabulary import BEHAVIOUR, BUSINESS_CASE, DOWNTIMES
from xlcbm.model.policy import BY_AGE, REMAINING_LIFE
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import ALL_COSTS, CALENDAR_CHECK, FLEET, KEY_INPUTS, TABLE_COLUMNS, TYPED
from xlcbm.workbook.calculator.sheets import models, stored
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.units import quoted

GROUPS = {"input": BEHAVIOUR, "cost": ALL_COSTS, "downtime": DOWNTIMES, "fleet": FLEET, "business": BUSINESS_CASE}
_TITLES = ("Input", "In use", "Applies", "Lowest", "Highest", "Allowed", "Example, if not given", "Still the example")


def in_use(name: str) -> str:
    """The defined name of an input as the results use it."""
    return f"used_{name}"


def _key(**changes: str) -> str:
    return formulas.key([changes.get(name, in_use(name)) for name in KEY_INPUTS])


def _slot(when: str, *keys: str) -> str:
    """The stored table with the first of these keys that has one, or 0."""
    # MATCH itself takes no text longer than 255 characters.
    found = "".join(f"IFERROR(MATCH(TRUE,slot_keys={key},0)," for key in keys) + "0" + ")" * len(keys)
    return f"{{IF({when},{found},0)}}"


def write(steps: Steps, examples: Collection[str], linked: Collection[str]) -> None:
    """`examples` hold the paper's value because nobody gave them; `linked` feed the list."""
    page, checked = steps.page, [item for group in GROUPS.values() for item in group]
    top = steps.block("The inputs in use; 1 means yes", [*_TITLES, "Title", "Message"], len(checked))
    for down, item in enumerate(checked):
        _check(page, int(top[1:]) + down, item, item.name in examples, item.name in linked)
    page.define("inputs_in_use", block(top, len(BEHAVIOUR + ALL_COSTS + DOWNTIMES), 2))
    page.define("behaviour_in_use", block(top, len(BEHAVIOUR), 2))
    page.define("input_names", block(top, len(BEHAVIOUR)))
    page.define("input_titles", block(shift(top, 0, 8), len(BEHAVIOUR)))
    page.define("input_applies", block(shift(top, 0, 2), len(checked)))
    page.define("input_examples", block(shift(top, 0, 6), len(checked)))
    for group, items in GROUPS.items():
        page.define(f"{group}_allowed", block(shift(top, 0, 5), len(items)))
        page.define(f"{group}_messages", block(shift(top, 0, 9), len(items)))
        top = shift(top, len(items))
    _select(steps)


def _select(steps: Steps) -> None:
    model = in_use("degradation")
    steps.heading("Which behaviour")
    typed = f'IFERROR(OR(TRIM(behaviour)="",TRIM(behaviour)="{TYPED}"),FALSE)'
    steps.add("typed", typed, "The Calculator's own cells are in use")
    steps.add("examples_shown", 'IFERROR(TRIM(example_marks)<>"hide",TRUE)', "Example values are marked")
    picked = "{IF(typed,0,IFERROR(MATCH(TRUE,listed_names=TRIM(behaviour),0),0))}"
    steps.add("picked_row", picked, "Otherwise: its place among the listed behaviours")
    steps.add("model_row", f"IFERROR(MATCH({model},model_names,0),0)", "The degradation's row in the look-up lists")
    steps.add("by_forecast", f'{in_use("policy")}="{REMAINING_LIFE}"', "The marks are horizons")
    steps.add("by_age", f'{in_use("policy")}="{BY_AGE}"', "The marks are ages")
    steps.add("by_level", "NOT(OR(by_forecast,by_age))", "The marks are levels")
    steps.text("behaviour_key", _key())
    steps.add("table_slot", _slot('behaviour_problem=""', "behaviour_key"), "The stored table with this key, or 0")
    steps.add("table_ready", "table_slot>0", "There is a table to work from")
    steps.add("table_offset", f"{len(TABLE_COLUMNS)}*(table_slot-1)", "Stored columns before it", when="table_ready")
    steps.text("calendar_key", _key(pm_timing='"calendar"'))
    steps.text("calendar_check_key", _key(pm_timing=quoted(CALENDAR_CHECK)))
    calendar = _slot("table_ready", "calendar_key", "calendar_check_key")
    steps.add("calendar_slot", calendar, "The same behaviour on a fixed calendar")
    steps.text("fronts_key", f'IFERROR({stored.key(0)},"")')
    steps.add("fronts_ready", "AND(ready,fronts_key=behaviour_key)", "The stored comparisons are of this behaviour")


def _check(page: Page, row: int, item: Input, example: bool, linked: bool) -> None:
    value, applies, low, high, allowed, given, unchanged, title, message = (f"{c}{row}" for c in "CDEFGHIJK")
    page.put(f"B{row}", item.name, "row")
    page.fill(f"D{row}:K{row}", "row")
    page.put(title, item.label, "row note indent shrink")
    source = f'IFERROR({formulas.tidy(item, item.name)},"error")'
    if formulas.optional(item):
        # An input whose cell has been deleted takes its default, as does an empty one.
        source = f"IF(ISREF({item.name}),{source},{formulas.default(item)})"
    if item in BEHAVIOUR:
        column = KEY_INPUTS.index(item.name) + 1
        source = f'IF(typed,{source},IF(picked_row>0,INDEX(listed_inputs,picked_row,{column}),""))'
    condition = models.applies(item, "model_row", in_use("policy"))
    if condition:
        page.formula(applies, f"IF({condition},1,0)", "row", f"applies_{item.name}")
    else:
        page.put(applies, 1, "row", f"applies_{item.name}")
    page.formula(value, f'IF({applies}=1,{source},"")', "row general", in_use(item.name))
    page.put(given, item.example if example and not item.choices else None, "row general")
    own = "typed," if item in BEHAVIOUR and not linked else ""
    page.formula(
        unchanged, f'IF(AND(examples_shown,{own}{given}<>"",{value}={given}),1,0)', "row", f"example_{item.name}"
    )

    rule = quoted(item.allowed)
    if item.choices:
        # Not MATCH, which would read * and ? as wildcards.
        fine = f"OR({','.join(f'{value}={quoted(choice)}' for choice in item.choices)})"
    elif isinstance(item, Curve):
        # Refresh reads its levels, and refuses bad ones.
        fine = f'AND({value}<>"",{value}<>"error")'
    else:
        page.put(low, max(item.low, -LARGEST) if item.low_allowed else SMALLEST, "row")
        page.put(high, min(item.high, LARGEST), "row")
        words = [f'{value}="never"'] * item.never_allowed + [f'{value}=""'] * formulas.optional(item)
        size = f"OR({value}=0,ABS({value})>={SMALLEST:.0E})"
        fine = f"IF(ISNUMBER({value}),AND({value}>={low},{value}<={high},{size}),OR({','.join(words) or 'FALSE'}))"
    if item.name == "life_shape":
        for cell, end in ((low, 1), (high, 2)):
            page.formula(cell, f'IFERROR(INDEX(life_shapes,MATCH({in_use("life")},life_names,0),{end}),"")', "row")
        rule = f'"a number from "&{low}&" to "&{high}'
    page.formula(allowed, f"IF({applies}=0,1,IF({fine},1,0))", "row")
    page.result(message, f"{title}&{_fault(item, value, rule)}", "row note", when=f"{allowed}=0")


def _fault(item: Input, value: str, rule: str) -> str:
    """The rest of the sentence after the input's title: what is wrong with it."""
    held = f'IF({value}="","it is empty",IF({value}="error","its cell shows an error or is gone","it is "&{value}))'
    general = f'" must be "&{rule}&"; "&{held}&"."'
    if item.choices or isinstance(item, Curve):
        return general
    remedy = "Give the cell the General format, and type it again."
    text = f'" must be a number, but """&{value}&""" is stored as text. {remedy}"'
    large = f'" is too large: its size must be at most {LARGEST:.0E}."'
    small = f'" is too small: its size must be at least {SMALLEST:.0E}."'
    number = f"IF(ABS({value})>{LARGEST:.0E},{large},IF(AND({value}>0,{value}<{SMALLEST:.0E}),{small},{general}))"
    return f'IF(ISNUMBER({value}),{number},IF(AND({value}<>"",ISNUMBER(VALUE({value}))),{text},{general}))'
