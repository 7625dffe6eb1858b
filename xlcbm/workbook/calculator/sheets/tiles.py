"""The three headline figures, which the Calculator and the Summary both show."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.formulas import percent
from xlcbm.workbook.calculator.sheets import advice
from xlcbm.workbook.common.page import Page, block, shift


def write(page: Page, top: str) -> None:
    """Each is two columns wide."""
    saving = percent("lead_saving", "known_percent_decimals")
    over = 'IF(current_ready," over today","")'
    plain = '"Saving over "&IF(current_ready,"today","periodic maintenance")'
    label = f'IF(year_ready,"Saving a year"&{over}&" ("&{saving}&")",{plain})'
    yearly = formulas.money("lead_yearly_saving")
    kind = 'IF(by_level,"",IF(by_age,": age",": time left"))'
    instead = 'IF(age_wins,"Go by age",IF(pm_row=0,"Run to failure","Periodic"))'
    interval = formulas.time_words("IF(age_wins,age_policy_opportunistic,pm_best_interval)")
    no_time = "AND(pm_row=0,NOT(age_wins))"
    # A label and a figure where monitoring pays, and the same where it does not.
    figures = (
        (label, f"IF(year_ready,{yearly},{saving})", 'IF(by_age,"Going by age","Monitoring")', '"Does not pay"'),
        (f'"Replace at the next visit"&{kind}', advice.setting("opportunistic"), '"Instead"', instead),
        (
            f'"Book an extra visit"&{kind}',
            advice.setting("intervention"),
            f'IF({no_time},"",IF(age_wins,"Replace at the next visit: age","Replace every"))',
            f'IF({no_time},"",{interval})',
        ),
    )
    page.sheet.set_row(int(top[1:]), 30)
    page.fill(block(top, 2, 6), "tile")
    for index, (label, figure, other_label, other_figure) in enumerate(figures):
        page.result(shift(top, 0, 2 * index), f"IF(monitoring_pays,{label},{other_label})", "tile")
        style = "tile figure" + ("" if index else " good")
        page.result(shift(top, 1, 2 * index), f"IF(monitoring_pays,{figure},{other_figure})", style)
    page.mark(block(shift(top, 1), 1, 2), "AND(ready,NOT(monitoring_pays))", "warning")
