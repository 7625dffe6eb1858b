"""The recommendation in sentences."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.formulas import mark_words, percent
from xlcbm.workbook.calculator.sheets import sensor


def setting(which: str) -> str:
    """The best mark as its user would set it: a sensor's reading, a share of the wear, or a time left."""
    digits = "MAX(0,2-INT(LOG10(ABS(used_failure_level-used_new_level))))"
    level = f"ROUND({which}_level,{digits})&level_after"
    return f'IF(best_{which}=1,"never",IF(AND(by_level,has_scale),{level},{mark_words(f"best_{which}")}))'


def _passes(which: str, rest: str = '""') -> str:
    moves = 'IF(used_failure_level>used_new_level,"the reading rises to ","the reading falls to ")'
    wear = f'IF(has_scale,{moves}&{setting(which)},"wear passes "&{setting(which)}&{rest})'
    time = f'IF(by_age,"its age reaches ","the forecast time left falls to ")&{setting(which)}'
    return f"IF(by_level,{wear},{time})"


def _less(rate: str, than: str) -> str:
    """Such as '48% less than', to the digits that are known."""
    size = percent(f"ABS(1-{rate}/{than})", "known_percent_decimals")
    return f'IF(ROUND(1-{rate}/{than},saving_digits)=0,"the same as",{size}&IF({rate}<{than}," less"," more")&" than")'


def _a_year(rate: str, than: str) -> str:
    return f'IF(AND(year_ready,{rate}<{than}),": "&{formulas.money(f"({than}-{rate})*fleet_time")}&" a year","")'


_PERIODIC = 'IF(pm_row=0," running to failure, which beats every periodic interval"," the best periodic replacement")'
_OF_WHAT = 'IF(AND(lives_only=1,used_degradation="linear")," of its life"," of the failure level")'
_TODAY = '" today\'s practice"'
_IF_IT_PAYS = (
    'IF(best_opportunistic=0,"Whatever its "&IF(by_age,"age","wear"),'
    f'"Once "&{_passes("opportunistic", _OF_WHAT)})'
    '&", replace the component at the next periodic or corrective visit."',
    'IF(best_intervention=1,"Never book an extra visit: waiting for the next one costs less.",'
    'IF(best_intervention=best_opportunistic,"At that same "&IF(by_level,"level","moment")&", also book an extra '
    'visit, and cancel it if another visit comes first.",'
    f'"If "&{_passes("intervention")}&" before such a visit, book an extra one."))',
    f'"This costs "&{_less("cost_rate", "baseline_cost_rate")}&IF(current_ready,{_TODAY},{_PERIODIC})'
    f'&{_a_year("cost_rate", "baseline_cost_rate")}&"."',
)
_OTHERWISE = (
    'IF(by_age,"Going by age","Monitoring")&" does not pay here: "&rival_advice&"."',
    f'"At its best it costs "&{_less("cost_rate", "unmonitored_cost_rate")}&" that."',
    f'IF(current_ready,rival_name&" costs "&{_less("unmonitored_cost_rate", "current_cost_rate")}&{_TODAY}'
    f'&{_a_year("unmonitored_cost_rate", "current_cost_rate")}&".",'
    f'IF(age_wins,rival_name&" costs "&{_less("unmonitored_cost_rate", "pm_cost_rate")}&{_PERIODIC}&".",""))',
)
ADVICE = tuple(f"IF(monitoring_pays,{one},{other})" for one, other in zip(_IF_IT_PAYS, _OTHERWISE, strict=True))

_THERE = [sensor.mark_words(f"INDEX(pair_{which},calendar_row)") for which in ("opportunistic", "intervention")]
CALENDAR_NOTE = (
    'IF(NOT(calendar_ready),"Refresh to check this behaviour on a fixed calendar.",IF(calendar_warning,'
    f'"On a fixed calendar this pair costs "&{percent("calendar_gap", 1)}&" too much: use "&'
    f'{_THERE[0]}&" and "&{_THERE[1]}&" there.",'
    f'"The recommendation holds on a fixed calendar too, to within "&{percent("calendar_limit", 1)}&"."))'
)
_SAVES_THERE = f'IF(calendar_saving>0,{percent("calendar_saving", 1)},"nothing")'
CALENDAR_REMARK = (
    'IF(AND(age_wins,NOT(monitoring_pays)),IF(used_pm_timing="random","Ages are tied to the PM calendar: '
    'to check these against it, set Policy to age, and Refresh.",""),'
    "IF(AND(monitoring_pays,OR(calendar_warning,NOT(calendar_ready))),"
    f'calendar_note&IF(calendar_matters," They save "&{_SAVES_THERE}&".",""),'
    f'IF(calendar_matters,"On a fixed calendar the best pair is "&{_THERE[0]}&" and "&{_THERE[1]}&'
    f'", and it saves "&{_SAVES_THERE}&" over periodic replacement.","")))'
)

RULE = (
    'IF(NOT(by_forecast),"","Time left = (1 − U) × (age + "&'
    + formulas.number("(weight_in_use*wear_life)", 4)
    + '&") ÷ (U + "&ROUND(weight_in_use,6)&"), where U = "&'
    'IF(curve_steps>0,"the share of the life at which the wear curve reaches the level.",'
    'IF(bend=0,"the share of the wear.",'
    '"LN(1 + "&' + formulas.rounded("(EXP(bend)-1)", 5) + '&" × the share of the wear) ÷ "&ROUND(bend,4)&".")))'
)
