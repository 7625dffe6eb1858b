"""The range of a fitted saving: its least and its most over the estimate and the ring of behaviours around it."""

from collections.abc import Mapping

from xlcbm.inputs.behaviour import Behaviour
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift
from xlcbm.workbook.fitted.listed import SLOT, write_listed

_COLUMNS = {
    "saving": "Saving",
    "gain": "Saved per {time_one}",
    "saving_over_current": "Saving over today",
    "gain_over_current": "Saved per {time_one}",
}


def write_steps(steps: Steps, points: Mapping[str, Behaviour], confidence: float) -> None:
    """`points` start with the estimate. It defines the names that `business.write_no_range` leaves empty."""
    names = write_listed(steps, "The behaviours that give the saving its range", points)
    steps.page.define("range_behaviours", block(names, len(points)))
    slots = shift(names, 0, SLOT)
    top = steps.block("What each of them saves", list(_COLUMNS.values()), len(points))
    for down in range(len(points)):
        slot = shift(slots, down)
        least = f"INDEX(slot_least_costs,{slot})"
        for right, rival, when in ((0, "slot_pm_costs", "range_ready"), (2, "slot_current_costs", "range_today_ready")):
            rate = f"INDEX({rival},{slot})"
            steps.page.result(shift(top, down, right), formulas.saving(least, rate), "percent", when=when)
            steps.page.result(shift(top, down, right + 1), f"{rate}-{least}", "rate", when=when)
    column = {name: block(shift(top, 0, right), len(points)) for right, name in enumerate(_COLUMNS)}

    steps.heading("The range of the saving")
    steps.constant("range_confidence", confidence, "How often such a range holds the true saving")
    whole = f"IF(ready,AND({slots}=table_slot,MIN({block(slots, len(points))})>0),FALSE)"
    steps.add("range_ready", whole, "The Calculator uses the fit, and every point has its table")
    known = ",".join(f"ISNUMBER(INDEX(slot_current_costs,{shift(slots, down)}))" for down in range(len(points)))
    steps.add("range_today_ready", f"IF(AND(range_ready,current_ready),AND({known}),FALSE)", "And today's cost")
    for end, function, other in (("lower", "MIN", "MAX"), ("upper", "MAX", "MIN")):
        for over, ready in (("", "range_ready"), ("_over_current", "range_today_ready")):
            steps.add(f"saving{over}_{end}", f"{function}({column[f'saving{over}']})", "", "percent", ready)
            yearly = f"{function}({column[f'gain{over}']})*fleet_time"
            steps.add(f"yearly_saving{over}_{end}", yearly, "", "yearly", f"AND({ready},year_ready)")
        gain = f"IF(current_ready,{other}({column['gain_over_current']}),{other}({column['gain']}))"
        steps.add(f"payback_years_{end}", formulas.payback(gain), "", "ratio", "AND(lead_range_ready,payback_ready)")
