"""Workings: the user's words for the units, the running time in a year, and the notes under the advice."""

from xlcbm.analysis.policies import EVEN
from xlcbm.inputs.field import IN_A_YEAR
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, COSTS, HOURS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.formulas import percent
from xlcbm.workbook.calculator.sheets import sensor
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import block, shift
from xlcbm.workbook.common.units import quoted

NOTES = 4
"""The most that the Calculator shows."""
LATE_CURVATURE = 3
ALL_COMPARISONS = "set Comparisons to all, and Refresh"

_SHORT: dict[str, tuple[str, ...]] = {
    "hours": ("h", "hr", "hrs", "running hour", "operating hour"),
    "days": ("d",),
    "weeks": ("wk",),
    "years": ("y", "yr"),
    "minutes": ("min",),
    "seconds": ("s",),
}
_YEARS = [(count, (unit.removesuffix("s"), *_SHORT.get(unit, ()))) for unit, count in IN_A_YEAR.items()]


def _word(name: str) -> str:
    return f'IFERROR(TRIM({name}&""),"")'


def write_units(steps: Steps) -> None:
    steps.heading("The user's words")
    steps.text("time_word", f'IF({_word("time_unit")}="","{HOURS}",{_word("time_unit")})')
    steps.text(
        "time_one", 'IF(AND(LEN(time_word)>3,RIGHT(time_word,1)="s"),LEFT(time_word,LEN(time_word)-1),time_word)'
    )
    steps.text("money_word", _word("currency"))
    steps.text("money_before", 'IF(LEN(money_word)=1,money_word,"")')
    steps.text("money_after", 'IF(LEN(money_word)>1," "&money_word,"")')
    steps.text("level_word", _word("level_unit"))
    steps.text("level_after", 'IF(level_word="",""," "&level_word)')
    scale = "OR(used_new_level<>0,used_failure_level<>1)"
    steps.add("has_scale", scale, "The sensor has a scale of its own")
    steps.text("mark_kind", 'IF(by_level,"threshold",IF(by_age,"age","horizon"))')
    steps.text("policy_word", 'IF(by_age,"By age","With monitoring")')
    for which, symbol in (("opportunistic", "ξ"), ("intervention", "ε")):
        kind = f'IF(by_level,"threshold {symbol}",mark_kind&", "&time_word)'
        steps.text(f"{which}_title", f'"{which.capitalize()} "&{kind}')

    steps.heading("A year")
    known = "".join(
        f"IF(OR({','.join(f'time_one={quoted(word)}' for word in words)}),{length:.17g}," for length, words in _YEARS
    )
    usual = known + '""' + ")" * len(_YEARS)
    steps.add("whole_year", usual, "Its length in the unit of time; empty for a unit such as km")
    steps.add("year_ready", "AND(ready,ISNUMBER(used_hours_per_year))", "The running time in a year is known")
    steps.add("fleet_time", "used_hours_per_year*used_fleet_size", "The fleet's running time in it", when="year_ready")


def write_notes(steps: Steps, *, lives_only: bool) -> None:
    """What a reader must know before trusting the answer. Those that apply move up, so that none leaves a gap."""
    page = steps.page
    steps.heading("Example values")
    for name, items in (("behaviour_examples", BASIC_BEHAVIOUR), ("cost_examples", COSTS)):
        steps.add(name, "+".join(f"example_{item.name}" for item in items), "Inputs that nobody has given yet")
    steps.heading("If wear rises late")
    steps.constant("lives_only", int(lives_only), "1 if the behaviour was fitted to lives, which show no shape")
    steps.constant("late_curvature", LATE_CURVATURE, "The curvature κ of the path that is shown beside a linear one")
    for which in ("opportunistic", "intervention"):
        level = f"ROUND((EXP(late_curvature*best_{which})-1)/(EXP(late_curvature)-1),2)"
        linear = 'AND(ready,by_level,used_degradation="linear")'
        steps.add(f"late_{which}", level, "Its level at the same share of the life", "threshold", linear)
    top = steps.block("Notes", ["Notes so far", "Note"], len(_NOTES))
    for row, (name, sentence) in enumerate(_NOTES.items()):
        count, text = shift(top, row), shift(top, row, 1)
        page.result(text, sentence, "left", name)
        page.formula(count, f'N({shift(count, -1)})+IF({text}="",0,1)', "left")
    page.define("note_counts", block(top, len(_NOTES)))
    page.define("note_texts", block(shift(top, 0, 1), len(_NOTES)))


def note(number: int) -> str:
    return formulas.nth_filled("note_texts", "note_counts", number)


_OTHER = 'IF(by_level,"the remaining-life policy","the level policy")'
_GAIN = "1-other_policy_cost_rate/cost_rate"
_LATE = [sensor.level_words(f"late_{which}") for which in ("opportunistic", "intervention")]
_NOTES = {
    "example_note": (
        'IF(behaviour_examples+cost_examples=0,"","This rests on the paper\'s example values for "&'
        'IF(cost_examples=0,"the component or machine",IF(behaviour_examples=0,"costs","costs and other inputs"))'
        '&". Replace those marked example.")'
    ),
    "shape_note": (
        "IF(AND(lives_only=1,ISNUMBER(late_opportunistic_level),monitoring_pays),"
        '"Lives do not show how readings climb: these are shares of the life. If wear rises late, act at "&'
        f'{_LATE[0]}&" and "&{_LATE[1]}&".","")'
    ),
    "other_policy_note": (
        f'IF(NOT(other_policy_ready),"Refresh to compare this behaviour with "&{_OTHER}&".",'
        f'IF(ABS({_GAIN})<{EVEN},"At its best, "&{_OTHER}&" costs about the same.",'
        f'IF({_GAIN}>0,IF(by_level,"At its best, ","This policy loses here: ")&'
        f'{_OTHER}&" costs "&{percent(f"({_GAIN})")}'
        '&" less. To use it, change Policy.",'
        f'IF(by_level,"The remaining-life policy loses here: it","This policy wins here: the level policy")'
        f'&" costs "&{percent(f"(-({_GAIN}))")}&" more.")))'
    ),
    "upper_bound_note": (
        "IF(AND(exact_forecast=1,NOT(by_age),OR(other_policy_ready,by_forecast)),"
        "\"Remaining life's gain is an upper bound: here the forecast is perfect. "
        'See Reading interval and Reading error.","")'
    ),
    "sampling_note": (
        'IF(table_error>0,"The table is sampled: each chance is right to within "&'
        f'{formulas.number("table_error", 2)}&", at 95% confidence.","")'
    ),
}
