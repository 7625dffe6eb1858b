"""Workings: the range of a fitted saving, over the estimate and the ring of behaviours around it."""

from collections.abc import Sequence

from xlcbm.analysis.saving_range import SHARES, TOO_OPEN
from xlcbm.model.table import PAIRS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import SCHEDULE_COLUMNS, TABLE_COLUMNS, TYPED
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.fitted.listed import FIRST_INPUT, SLOT, UNCHANGED, Listed, own_inputs, write_listed

_COLUMNS = {
    "name": "Name",
    "unchanged": "Unchanged",
    "slot": "Its table",
    "least": "Least cost",
    "life": "Mean life",
    "saving": "Saving",
    "gain": "Saved per {time_one}",
    "saving_over_current": "Saving over today",
    "gain_over_current": "Saved per {time_one}",
}
_AT = {name: across for across, name in enumerate(_COLUMNS)}


def write_steps(steps: Steps, rings: Sequence[Sequence[Listed]], confidence: float) -> None:
    """It defines the names that `business.write_no_range` leaves empty.

    Each of `rings` starts with an estimate, and all have one length. A fit with no ring repeats its estimate.
    """
    size = len(rings[0])
    top = _ring_in_use(steps, _every_ring(steps, rings), size)
    column = {name: block(shift(top, 0, across), size) for name, across in _AT.items()}
    peaks = _between_neighbours(steps, shift(top, 1), size - 1)
    steps.page.define("range_behaviours", column["name"])

    steps.heading("The range of the saving")
    steps.constant("range_confidence", confidence, "How often such a range holds the true saving")
    in_use = f"IF(ready,{shift(top, 0, _AT['slot'])}=table_slot,FALSE)"
    steps.add("range_applies", in_use, "The Calculator uses this fit")
    steps.add("range_open", f"{top}={shift(top, 1)}", "The fit has no ring")
    whole = f"AND(range_applies,NOT(range_open),MIN({column['slot']})>0)"
    steps.add("range_ready", whole, "Every point of the ring has its table")
    slots = (shift(top, down, _AT["slot"]) for down in range(size))
    known = ",".join(f"ISNUMBER(INDEX(slot_current_costs,{slot}))" for slot in slots)
    steps.add("range_today_ready", f"IF(AND(range_ready,current_ready),AND({known}),FALSE)", "And today's cost")
    changed = '"A row of the range was changed on the Behaviours sheet, so the saving has no range."'
    stale = f'IF(MIN({column["unchanged"]})=0,{changed},"Refresh to see how sure this saving is.")'
    why = f"IF(range_open,{quoted(TOO_OPEN)},{stale})"
    steps.text("range_missing", why, "AND(range_applies,NOT(lead_range_ready))")
    _ends(steps, column, peaks)


def _ends(steps: Steps, column: dict[str, str], peaks: dict[str, str]) -> None:
    least = {name: f"MIN({area})" for name, area in column.items()}
    most = {name: f"MAX({area})" for name, area in column.items()}
    most |= {name: f"MAX({column[name]},{area})" for name, area in peaks.items()}
    for end, own, other in (("lower", least, most), ("upper", most, least)):
        for over, ready in (("", "range_ready"), ("_over_current", "range_today_ready")):
            steps.add(f"saving{over}_{end}", own[f"saving{over}"], "", "percent", ready)
            yearly = f"{own[f'gain{over}']}*fleet_time"
            steps.add(f"yearly_saving{over}_{end}", yearly, "", "yearly", f"AND({ready},year_ready)")
        gain = f"IF(current_ready,{other['gain_over_current']},{other['gain']})"
        steps.add(f"payback_years_{end}", formulas.payback(gain), "", "ratio", "AND(lead_range_ready,payback_ready)")


def _every_ring(steps: Steps, rings: Sequence[Sequence[Listed]]) -> dict[str, str]:
    """Returns the columns that the ring in use is taken from."""
    points, size = [point for ring in rings for point in ring], len(rings[0])
    top = write_listed(steps, "The behaviours that give the saving its range", points)
    columns = {"name": 0, "unchanged": UNCHANGED, "slot": SLOT}
    areas = {name: block(shift(top, 0, across), len(points)) for name, across in columns.items()}
    inputs = own_inputs([behaviour for _, behaviour in points])
    steps.page.define("ring_inputs", block(shift(top, 0, FIRST_INPUT), len(points), len(inputs)))
    # By name alone: rows of the Behaviours sheet may follow this step, so it cannot ask that list.
    place = f"IFERROR(MATCH(TRUE,{areas['name']}=TRIM(behaviour),0),1)"
    meaning = f"Rows before those of the picked fit. {TYPED} takes the first"
    steps.add("ring_offset", f"{{{size}*INT(({place}-1)/{size})}}", meaning, "whole")
    return areas


def _ring_in_use(steps: Steps, every_ring: dict[str, str], size: int) -> str:
    page, top = steps.page, steps.block("What each point of the ring in use saves", list(_COLUMNS.values()), size)
    for down in range(size):
        cell = {name: shift(top, down, across) for name, across in _AT.items()}
        for name, area in every_ring.items():
            page.formula(cell[name], f"INDEX({area},ring_offset+{down + 1})", "" if name == "name" else "whole")
        slot, least = cell["slot"], cell["least"]
        page.result(least, f"INDEX(slot_least_costs,{slot})", "rate", when="range_ready")
        life = f"INDEX(stored_tables,{PAIRS},{len(TABLE_COLUMNS)}*{slot})"
        page.result(cell["life"], life, "hours", when="range_ready")
        rivals = (("", "slot_pm_costs", "range_ready"), ("_over_current", "slot_current_costs", "range_today_ready"))
        for over, rival, when in rivals:
            rate = f"INDEX({rival},{slot})"
            page.result(cell[f"saving{over}"], formulas.saving(least, rate), "percent", when=when)
            page.result(cell[f"gain{over}"], f"{rate}-{least}", "rate", when=when)
    return top


def _between_neighbours(steps: Steps, first: str, count: int) -> dict[str, str]:
    """As `analysis.saving_range.range_over` does. Returns the columns of the most that is saved there."""
    titles = ["From", *["PM cost"] * len(SHARES), "Ends agree", "Most saving", "Most saved per {time_one}"]
    heading = "On the way from each point to the next; the saving peaks where two PM intervals tie"
    page, top = steps.page, steps.block(heading, titles, 1 + count)
    page.put(top, "Share of the way", "note")
    page.put_row(shift(top, 0, 1), SHARES, "percent note")
    page.define("range_shares", block(shift(top, 0, 1), 1, len(SHARES)))
    for down in range(count):
        one, other = (
            {name: shift(first, row, across) for name, across in _AT.items()} for row in (down, (down + 1) % count)
        )
        label, *periodic, agree, saving, gain = (shift(top, 1 + down, across) for across in range(len(titles)))
        page.formula(label, one["name"])
        for across, cell in enumerate(periodic, 1):
            page.result(cell, "{" + _pm_rate(one, other, shift(top, 0, across)) + "}", "rate", when="range_ready")
        ends = (
            f"{cell}/INDEX(slot_pm_costs,{end['slot']})" for cell, end in ((periodic[0], one), (periodic[-1], other))
        )
        page.result(agree, f"MAX({','.join(ends)})<=1+tie_tolerance", "general", when="range_ready")
        least, rates = _on_the_way(one["least"], other["least"], "range_shares"), f"{periodic[0]}:{periodic[-1]}"
        known = f"{agree}=TRUE"
        page.result(saving, f"{{ROUND(MAX(1-{least}/{rates}),saving_digits)}}", "percent", when=known)
        page.result(gain, f"{{MAX({rates}-{least})}}", "rate", when=known)
    return {name: block(shift(top, 1, len(titles) - back), count) for name, back in (("saving", 2), ("gain", 1))}


def _pm_rate(one: dict[str, str], other: dict[str, str], share: str) -> str:
    """Among the intervals that both points list."""

    def stored(point: dict[str, str], name: str) -> str:
        column = f"{len(SCHEDULE_COLUMNS)}*({point['slot']}-1)+{SCHEDULE_COLUMNS.index(name) + 1}"
        return f"INDEX(stored_schedules,0,{column})"

    intervals = f"{stored(one, 'interval')}*({stored(one, 'interval')}={stored(other, 'interval')})"
    failures = _on_the_way(stored(one, "failures"), stored(other, "failures"), share)
    failure_rate = _on_the_way(f"1/{one['life']}", f"1/{other['life']}", share)
    return formulas.pm_rate("replacement_cost", "failure_cost", intervals, failures, f"(1/{failure_rate})")


def _on_the_way(start: str, end: str, share: str) -> str:
    return f"((1-{share})*{start}+{share}*{end})"
