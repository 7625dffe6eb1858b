"""Workings: the optimum of each behaviour that a fit listed, for as long as its row is as the fit left it."""

from collections.abc import Collection, Sequence

from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import BEHAVIOUR, MACHINE, MONITORING, POLICY
from xlcbm.model.marks import FROM_NEW, NEVER
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import KEY_INPUTS
from xlcbm.workbook.calculator.sheets.checks import in_use
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.page import shift

Listed = tuple[str, Behaviour]
"""With its name on the Behaviours sheet."""

UNCHANGED, SLOT, SAVING, FIRST_INPUT = 2, 3, 6, 7
MARKS = {"opportunistic": 4, "intervention": 5}
"""Columns of the block, counted from its first."""
_ENDLESS = "1E+99"
_TITLES = ("Name", "Place in the list", "Unchanged", "Its table", "Opportunistic", "Intervention", "Saving")


def _as_number(mark: str) -> str:
    """MIN and MAX would pass over the words for a time that is 0 or endless."""
    return f'IF(ISNUMBER({mark}),{mark},IF({mark}=IF(by_age,"{NEVER}","{FROM_NEW}"),{_ENDLESS},0))'


def as_mark(number: str) -> str:
    """A mark of the block as a cell shows it."""
    endless, zero = f'IF(by_age,"{NEVER}","{FROM_NEW}")', f'IF(by_age,"{FROM_NEW}","{NEVER}")'
    return f"IF(by_level,{number},IF({number}={_ENDLESS},{endless},IF({number}=0,{zero},{number})))"


def linked_inputs(behaviours: Collection[Behaviour]) -> list[str]:
    """The inputs that follow the Calculator's, so that one Refresh brings every listed behaviour along."""
    names = [item.name for item in MACHINE + MONITORING + POLICY]
    return [name for name in names if len({getattr(behaviour, name) for behaviour in behaviours}) == 1]


def own_inputs(behaviours: Collection[Behaviour]) -> list[Input]:
    """The other inputs that any of them has."""
    linked = linked_inputs(behaviours)
    own = [item for item in BEHAVIOUR if item.name not in linked]
    return [item for item in own if any(getattr(behaviour, item.name) is not None for behaviour in behaviours)]


def write_listed(steps: Steps, title: str, listed: Sequence[Listed]) -> str:
    """A row for each behaviour. Returns the first cell."""
    page, behaviours = steps.page, [behaviour for _, behaviour in listed]
    linked, own = linked_inputs(behaviours), own_inputs(behaviours)
    top = steps.block(title, [*_TITLES, *(item.label for item in own)], len(listed))
    for down, (name, behaviour) in enumerate(listed):
        label, place, same, slot = (shift(top, down, across) for across in range(4))
        page.put(label, name, "row")
        expected = {key: in_use(key) for key in linked}
        for across, item in enumerate(own, FIRST_INPUT):
            if (value := getattr(behaviour, item.name)) is not None:
                expected[item.name] = shift(top, down, across)
                page.put(expected[item.name], cell_value(value), "row general shrink")
        # By name and by value, so that a sorted, edited or deleted row is never shown as the fit's.
        tests = [f"INDEX(listed_inputs,{place},{KEY_INPUTS.index(key) + 1})={cell}" for key, cell in expected.items()]
        page.formula(place, f"{{IFERROR(MATCH(TRUE,listed_names=TRIM({label}),0),0)}}", "row whole")
        page.formula(same, f"IF({place}>0,IF(AND({','.join(tests)}),1,0),0)", "row whole")
        page.formula(slot, f"IF({same}=1,INDEX(listed_slots,{place}),0)", "row whole")
        stored = f"AND(ready,{slot}>0)"
        for which, across in MARKS.items():
            number = _as_number(formulas.slot_mark(slot, which))
            page.result(shift(top, down, across), number, "row general", when=stored)
        page.result(shift(top, down, SAVING), f"INDEX(slot_savings,{slot})", "row percent", when=stored)
    return top
