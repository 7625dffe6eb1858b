"""Workings: the business case. Today's practice, the best without a sensor, the payback, and their sentences."""

from xlcbm.analysis.business_case import LEAST_SAVING
from xlcbm.analysis.saving_range import ENDS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.formulas import money, percent, time_words
from xlcbm.workbook.calculator.sheets.steps import Steps

SENTENCES = ("range_note", "payback_note", "sensor_note")


def write_steps(steps: Steps) -> None:
    _today(steps)
    _without_a_sensor(steps)
    steps.heading("The business case in words")
    steps.add("lead_range_ready", "IF(current_ready,range_today_ready,range_ready)", "The leading saving has a range")
    for name in ("saving", "yearly_saving"):
        for end in ("", "_lower", "_upper"):
            lead = f"IF(current_ready,{name}_over_current{end},{name}{end})"
            steps.add(f"lead_{name}{end}", lead, "Over today's practice, or else over the PM", when="ready")
    value, tenth = "ABS(lead_yearly_saving)", "(lead_yearly_saving_upper-lead_yearly_saving_lower)/10"
    first = f"-INT(LOG10({value}))"
    known = f"IFERROR(IF(lead_range_ready,MIN({first}+2,-INT(LOG10({tenth}))),{first}),2)"
    steps.add("known_decimals", f"IF(range_applies,{known},2)", "A fit's money is rounded to a tenth of its range")
    percents = "IF(AND(range_applies,ABS(lead_saving)>=0.02),0,1)"
    steps.add("known_percent_decimals", percents, "And a fit's percents to whole ones, unless small", when="ready")
    for name, sentence in zip(SENTENCES, (_RANGE_NOTE, _PAYBACK_NOTE, _SENSOR_NOTE), strict=True):
        steps.text(name, sentence, "ready")


def write_no_range(steps: Steps) -> None:
    """In place of a fit's steps."""
    steps.heading("The range of the saving, which only a fit has")
    steps.add("range_applies", "FALSE", "The Calculator uses a fit")
    steps.add("range_ready", "FALSE", "There is one")
    steps.add("range_today_ready", "FALSE", "And one against today's practice")
    for name in (*ENDS, "range_confidence", "range_missing"):
        steps.text(name, '""')


def _today(steps: Steps) -> None:
    steps.heading("Today's practice")
    interval = "used_current_interval"
    failures = "INDEX(slot_current_failures,table_slot)"
    steps.add("current_failures", failures, "Failures in the current interval, if they are stored", when="table_ready")
    steps.add("current_ready", f'AND(ready,{interval}<>"")', "It is given")
    rate = f"IF(ISNUMBER({interval}),current_failures/{interval},1/mean_life)"
    steps.add("current_failure_rate", rate, "Its failures in a unit of time", when="current_ready")
    steps.add("baseline_cost_rate", "IF(current_ready,current_cost_rate,pm_cost_rate)", "Or the PM's", "rate", "ready")
    steps.add("payback_ready", "AND(year_ready,ISNUMBER(used_sensor_price),NOT(by_age))", "There is one to pay for")


def _without_a_sensor(steps: Steps) -> None:
    steps.heading("The best without a sensor")
    steps.constant("least_saving", LEAST_SAVING, "A smaller saving does not count")
    wins = "IF(AND(age_policy_ready,NOT(by_age)),1-age_policy_least/pm_cost_rate>=least_saving,FALSE)"
    steps.add("age_wins", wins, "The age policy is the rival, since it beats periodic replacement")
    pays = "IF(ready,saving_over_unmonitored>=least_saving,FALSE)"
    steps.add("monitoring_pays", pays, "The policy in use beats its rival")
    most = formulas.worth("unmonitored_cost_rate")
    steps.add("sensor_worth", most, "The cost rate of monitoring at which that rival is as cheap", "rate", "ready")
    share = "(unmonitored_cost_rate-cost_rate)/(pm_cost_rate-cost_rate)"
    known = "AND(monitoring_pays,age_policy_ready,NOT(by_age))"
    steps.add("sensor_share", share, "The share of the saving that needs a sensor", "percent", known)
    first, second = (time_words(f"age_policy_{which}") for which in ("opportunistic", "intervention"))
    flag = f'IF(ISNUMBER(age_policy_opportunistic),"at the next visit from "&{first},"at every visit")'
    book = f'IF(ISNUMBER(age_policy_intervention),"; book one at "&{second},"")'
    by_age = f'"go by age, and replace "&{flag}&{book}'
    periodic = f'IF(pm_row=0,"run the component to failure","replace every "&{time_words("pm_best_interval")})'
    steps.text("rival_advice", f"IF(age_wins,{by_age},{periodic})", "ready")
    steps.text("rival_name", 'IF(age_wins,"Going by age",IF(pm_row=0,"Running to failure","That interval"))', "ready")


def _span(years: str) -> str:
    """A payback time in words."""
    months = f'IF({years}<1/12,"under a month",IF({years}<1.5/12,"a month",ROUND(12*{years},0)&" months"))'
    return f'IF(ISNUMBER({years}),IF({years}<2,{months},{formulas.number(years, 2)}&" years"),{years})'


_SOONEST, _LATEST = _span("payback_years_lower"), _span("payback_years_upper")
_PAYBACK_NOTE = (
    f'IF(AND(payback_ready,monitoring_pays),"A sensor of "&{formulas.price("used_sensor_price")}&" pays back in "&'
    f'{_span("payback_years")}&IF({_SOONEST}={_LATEST},""," (from "&{_SOONEST}&" to "&{_LATEST}&")")&".","")'
)
_RANGE_NOTE = (
    f'IF(AND(lead_range_ready,monitoring_pays),"The data leave the saving between "&{percent("lead_saving_lower")}&'
    f'" and "&{percent("lead_saving_upper")}&IF(year_ready,": "&{money("lead_yearly_saving_lower")}&" to "&'
    f'{money("lead_yearly_saving_upper")}&" a year","")&", at "&{percent("range_confidence", 1)}&" confidence."'
    '&IF(lead_saving_lower<0," It may not pay.",""),IF(monitoring_pays,range_missing,""))'
)
_AGE_SAVING = "(1-{}_least/pm_cost_rate)"
_HERE, _THERE = (_AGE_SAVING.format(prefix) for prefix in ("age_policy", "calendar_age_policy"))
_ON_CALENDAR = (
    f"IF(calendar_age_policy_ready,IF(ABS(MAX(0,{_THERE})-MAX(0,{_HERE}))>calendar_limit,"
    f'", and "&{percent(f"MAX(0,{_THERE})")}&" on a fixed calendar",""),'
    'IF(age_wins," (unchecked on a calendar)",""))'
)
_SENSOR_NOTE = (
    'IF(OR(by_age,NOT(monitoring_pays)),"",IF(NOT(age_policy_ready),"Refresh to see how much of it needs a sensor.",'
    f'IF(age_wins,{percent("sensor_share")},"All")&" of the saving over periodic replacement needs a sensor: '
    f'going by age alone saves "&IF(age_wins,{percent(_HERE)},"nothing")&{_ON_CALENDAR}&"."))'
)
