"""Workings: which inputs each degradation model takes, and the limits of each life."""

from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import BEHAVIOUR, applying_inputs, policy_inputs
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.lives import LIVES
from xlcbm.model.policy import POLICIES
from xlcbm.model.timing import TIMINGS
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift


def applies(item: Input, model_row: str, policy: str) -> str:
    """The condition under which an input counts, or "" if it always does."""
    if takers := [f'{policy}="{name}"' for name in POLICIES if item.name in policy_inputs(name)]:
        return takers[0] if len(takers) == 1 else f"OR({','.join(takers)})"
    if item not in BEHAVIOUR or all(item.name in applying_inputs(name) for name in DEGRADATIONS):
        return ""
    return f"IF({model_row}>0,INDEX(model_inputs,{model_row},{BEHAVIOUR.index(item) + 1}),1)=1"


def write(steps: Steps) -> None:
    page = steps.page
    titles = ["Degradation", *(item.label for item in BEHAVIOUR)]
    top = steps.block("Inputs that apply; 1 means yes", titles, len(DEGRADATIONS))
    for row, name in enumerate(DEGRADATIONS):
        page.put_row(shift(top, row), [name, *(int(item.name in applying_inputs(name)) for item in BEHAVIOUR)], "row")
    page.define("model_names", block(top, len(DEGRADATIONS)))
    page.define("model_inputs", block(shift(top, 0, 1), len(DEGRADATIONS), len(BEHAVIOUR)))

    top = steps.block("Shapes allowed", ["Life", "From", "To"], len(LIVES))
    for row, (name, life) in enumerate(LIVES.items()):
        page.put_row(shift(top, row), [name, *life.shape_range], "row")
    page.define("life_names", block(top, len(LIVES)))
    page.define("life_shapes", block(shift(top, 0, 1), len(LIVES), 2))

    # No formula of ours reads these; they keep their names for users' formulas.
    top = steps.block(
        "Every degradation has a table under every PM timing", ["Degradation", *TIMINGS], len(DEGRADATIONS)
    )
    for row, name in enumerate(DEGRADATIONS):
        page.put_row(shift(top, row), [name, *[1] * len(TIMINGS)], "row")
    page.define("timing_names", block(shift(top, -1, 1), 1, len(TIMINGS)))
    page.define("model_timings", block(shift(top, 0, 1), len(DEGRADATIONS), len(TIMINGS)))
    for name in ("has_table", "has_calendar"):
        page.define(name, shift(top, 0, 1))
