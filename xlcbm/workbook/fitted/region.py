"""The fit's confidence region as listed behaviours, whose optima follow the Calculator's costs and machine."""

from xlcbm.analysis.fitting.region import Region
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift
from xlcbm.workbook.fitted.listed import MARKS, SAVING, SLOT, as_mark, write_listed


def write_steps(steps: Steps, region: Region) -> None:
    """Names the lowest and the highest of each result over the region."""
    points = list(region.listed.items())
    top, size = write_listed(steps, "The fit's confidence region, point by point", points), len(points)
    slots = shift(top, 0, SLOT)
    steps.heading("How far the answer moves across the region")
    steps.add("fit_in_use", f"IF(ready,{slots}=table_slot,FALSE)", "The Calculator uses the fitted inputs")
    steps.add("fit_region_whole", f"AND(fit_in_use,MIN({block(slots, size)})>0)", "And every point has its table")
    for function, end in (("MIN", "lowest"), ("MAX", "highest")):
        for which, column in MARKS.items():
            value = f"{function}({block(shift(top, 0, column), size)})"
            for kind, policy in formulas.KINDS.items():
                steps.add(f"{which}_{kind}_{end}", as_mark(value), "", when=f"AND(fit_region_whole,{policy})")
        savings = block(shift(top, 0, SAVING), size)
        steps.add(f"saving_{end}", f"{function}({savings})", "", "percent", "fit_region_whole")
