"""Levels and marks as charts and sentences show them: in the sensor's unit if there is one, or else in percent."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.units import words


def write_steps(steps: Steps) -> None:
    steps.heading("The scale of the charts")
    steps.add("scale_new", "IF(has_scale,used_new_level,0)", "The level of a new component", when="ready")
    steps.add("scale_span", "IF(has_scale,used_failure_level-scale_new,100)", "From there to failure", when="ready")
    digits = "MAX(0,2-INT(LOG10(ABS(scale_span))))"
    steps.add("scale_digits", digits, "The decimals that tell one percent of it from the next", when="ready")
    steps.text("level_caption", f'IF(has_scale,{words("Sensor reading, {level}")},"Wear, % of the failure level")')
    age, left = words("Age, {time}"), words("Forecast {time} left")
    steps.text("mark_caption", f"IF(by_level,level_caption,IF(by_age,{age},{left}))")


def reading(fraction: str) -> str:
    """What the sensor reads at this fraction of the way to failure."""
    return f"scale_new+scale_span*{fraction}"


def rounded_reading(fraction: str) -> str:
    return f"ROUND({reading(fraction)},scale_digits)"


def level_words(fraction: str) -> str:
    """The same for sentences: 6.2 mm, or 65%."""
    return f"IF(has_scale,{rounded_reading(fraction)}&level_after,{formulas.percent(fraction)})"


def mark_words(fraction: str) -> str:
    """A mark for sentences: 6.2 mm, 65% or 520 hours."""
    return f"IF(by_level,{level_words(fraction)},{formulas.mark_words(fraction)})"


def plotted_mark(fraction: str) -> str:
    """A mark as a number on an axis. An endless time is drawn at the longest that is stored."""
    horizon = f"IF({fraction}=IF(by_age,1,0),MAX(mark_values),N({formulas.mark(fraction)}))"
    return f"IF(by_level,{reading(fraction)},{horizon})"
