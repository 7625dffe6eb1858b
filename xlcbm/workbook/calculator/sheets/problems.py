"""Workings: the first thing that stands between the inputs and the results, which `status` then says."""

from collections.abc import Iterable

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import (
    FORMAT_NAME,
    FORMAT_VERSION,
    FOUND_SLIP,
    START_ANEW,
    TABLES_SHEET,
    stored_areas,
)
from xlcbm.workbook.calculator.sheets import stored
from xlcbm.workbook.calculator.sheets.checks import in_use
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.units import quoted

_NO_ANSWER = (
    "The xlcbm add-in has not answered yet. If nothing changes, press Refresh; "
    "if that fails, enable macros or run: xlcbm doctor"
)
_REFRESH = (
    "These inputs have no stored table yet. "
    "Press Refresh on the xlcbm tab or menu, or save, close and run: xlcbm refresh"
)
_FAR_INTERVAL = "The current interval lies beyond the stored ones. Press Refresh, or save, close and run: xlcbm refresh"
_VISITS = "used_current_interval/used_pm_interval"
_INTERVAL_PROBLEMS = (
    ("COUNT(used_current_interval,used_pm_interval)<2", '""'),
    ("used_pm_interval<=0", '""'),
    (
        f"ABS({_VISITS}-ROUND({_VISITS},0))>tie_tolerance*{_VISITS}",
        '"Current interval must be a multiple of the PM interval; the nearest are "&'
        f'MAX(1,INT({_VISITS}))*used_pm_interval&" and "&MAX(2,INT({_VISITS})+1)*used_pm_interval&"."',
    ),
)
_YEAR, _SPAN = "used_hours_per_year*used_fleet_size", "(used_failure_level-used_new_level)"
_SOURCES = (
    ("cost_rate", "best_least", "best_least", "TRUE"),
    ("pm_cost_rate", "pm_least", "pm_least", "TRUE"),
    ("saving", "(1-best_least/pm_least)", "(2-saving)", "TRUE"),
    ("yearly_saving", f"(pm_least-best_least)*{_YEAR}", f"(pm_least+best_least)*{_YEAR}", "year_ready"),
    *(
        (
            f"{which}_level",
            f"(used_new_level+best_{which}*{_SPAN})",
            "(ABS(used_new_level)+ABS(used_failure_level))",
            "by_level",
        )
        for which in ("opportunistic", "intervention")
    ),
)
"""A headline result, another way to it, the size of the numbers in that, and when it shows."""


def _first(*cases: tuple[str, str]) -> str:
    """The text beside the first condition that holds, or none."""
    return "".join(f"IF({condition},{text}," for condition, text in cases) + '""' + ")" * len(cases)


def _any(*names: str) -> str:
    return _first(*((f'{name}<>""', name) for name in names))


def _message(group: str) -> str:
    return f'IFERROR(INDEX({group}_messages,MATCH(0,{group}_allowed,0)),"")'


def write(steps: Steps, *, live: bool) -> None:
    continuous = f"N({in_use('reading_interval')})=0"
    steps.heading("First problem, if any")
    steps.text(
        "pick_problem",
        _first(
            ("typed", '""'),
            ("listed_top=0", quoted("The Behaviours sheet is gone. Pick the first entry as the failure behaviour.")),
            ('list_problem<>""', "list_problem"),
            ("picked_row=0", '"The failure behaviour is not on the Behaviours sheet. Pick one from the list."'),
            (
                "SUMPRODUCT(--(listed_names=TRIM(behaviour)))>1",
                '"Two rows of the Behaviours sheet have this name. Rename one."',
            ),
        ),
    )
    steps.text(
        "input_problem",
        _first(
            ("MIN(input_allowed)=0", _message("input")),
            (
                f"AND(N({in_use('reading_error')})>0,{continuous})",
                '"Reading error needs a reading interval above 0. Give one, or set the error to 0."',
            ),
        ),
    )
    steps.text(
        "behaviour_problem",
        _first(
            ('pick_problem<>""', "pick_problem"),
            ('input_problem<>""', 'IF(typed,"","On the Behaviours sheet: ")&input_problem'),
        ),
    )
    steps.text(
        "cost_problem",
        _first(
            ("MIN(cost_allowed)=0", _message("cost")),
            (
                f"AND(N({in_use('reading_cost')})>0,{continuous},NOT(by_age))",
                '"Reading cost needs a reading interval above 0. Give one, or use the monitoring cost instead."',
            ),
        ),
    )
    steps.text(
        "fleet_problem",
        _first(
            ("MIN(fleet_allowed)=0", _message("fleet")),
            (
                f'AND({in_use("new_level")}<>0,IFERROR(TRIM(failure_level)="",TRUE))',
                '"Level when new needs a failure level. Type both, or neither."',
            ),
            (
                f"{in_use('failure_level')}={in_use('new_level')}",
                '"Failure level must differ from the level when new."',
            ),
            (
                "IF(COUNT(used_hours_per_year,whole_year)=2,used_hours_per_year>whole_year*366/365,FALSE)",
                '"Running time a year is "&used_hours_per_year&", but a year has "&ROUND(whole_year,1)&" "&time_word'
                '&". Give that of one component; the fleet size has its own cell."',
            ),
        ),
    )
    steps.text("business_problem", _first(("MIN(business_allowed)=0", _message("business")), *_INTERVAL_PROBLEMS))
    gone = "+".join(f"ISREF({name})" for name in formulas.DOWNTIME_NAMES) + "=0"
    steps.text("downtime_problem", f'IF({gone},"The Downtime sheet has been deleted.",{_message("downtime")})')
    advice = quoted(_REFRESH)
    if live:
        # In a report the spill has become values, and the add-in is not to blame.
        advice = f"IF(IFERROR(_xlfn.ISFORMULA({stored.cells(TABLES_SHEET, 0, 0)}),FALSE),{quoted(_NO_ANSWER)},{advice})"
    whole = f"AND({','.join(f'ISREF({name})' for name in stored_areas())})"
    lost = quoted(f"A hidden sheet of stored tables has been deleted. {START_ANEW}")
    far = 'AND(ISNUMBER(used_current_interval),current_failures="")', quoted(_FAR_INTERVAL)
    steps.text("refresh_problem", _first((f"NOT({whole})", lost), ("NOT(table_ready)", advice), far))
    kinds = ("order", "behaviour", "cost", "fleet", "business", "refresh")
    steps.text("problem", _any(*(f"{kind}_problem" for kind in kinds)))

    steps.heading("When results may show")
    steps.add("ready", 'problem=""', "Results may show")
    steps.add("downtime_ready", 'AND(ready,downtime_problem="")', "Downtime results may show")
    steps.add("failure_cost", "+".join(formulas.COST_NAMES), "All that a failure costs", when="ready")
    monitoring = formulas.monitoring_rate("reading_rate", "needs_sensor")
    steps.add("monitoring_rate", monitoring, "What monitoring adds to the cost rate", "rate", "ready")
    readings = "IF(N(used_reading_interval)>0,1/used_reading_interval,0)"
    steps.add("sensor_rate", formulas.monitoring_rate(readings, "1"), "The same, with any sensor", "rate", "ready")
    steps.constant(FORMAT_NAME, FORMAT_VERSION, "The format version, which Refresh reads")


def write_slips(steps: Steps, results: Iterable[str]) -> None:
    """Name the first of the Calculator's `results` that is no longer a formula."""
    steps.heading("Slips")
    listed = "&".join(f'IF(IFERROR(_xlfn.ISFORMULA({name}),FALSE),"","{name} ")' for name in results)
    steps.text("lost_formulas", listed)
    # A formula that was edited, or sorted into another's cell, is still a formula.
    changed = (
        (f"IF({when},IFERROR(ABS({name}-{source})>2*tie_tolerance*{size},TRUE),FALSE)", f'"{name}"')
        for name, source, size, when in _SOURCES
    )
    steps.text("changed_formula", _first(*changed), "ready")
    first = 'IF(lost_formulas="",changed_formula,LEFT(lost_formulas,FIND(" ",lost_formulas)-1))'
    sentence = f'"The formula of "&{first}&" has been changed or deleted. {START_ANEW}"'
    steps.text(FOUND_SLIP, '""')
    # An input that has moved can upset the checks above, and is the cause.
    slips = ('order_problem<>""', "order_problem"), ('lost_formulas&changed_formula<>""', sentence)
    steps.text("formula_problem", _first(*slips, *((f'{name}<>""', name) for name in (FOUND_SLIP, "date_problem"))))
