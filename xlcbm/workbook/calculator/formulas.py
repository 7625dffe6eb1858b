"""Pieces of formula that several sheets share, so that each rule is written once."""

from collections.abc import Sequence

from xlcbm.inputs.declaration import NEVER, Input
from xlcbm.inputs.vocabulary import BUSINESS_CASE, FURTHER_BEHAVIOUR
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.common.units import quoted

COST_NAMES = ("replacement_cost", "travel_cost", "breakdown_cost")
DOWNTIME_NAMES = ("replacement_downtime", "extra_downtime", "breakdown_downtime")
KINDS = {"threshold": "by_level", "horizon": "by_forecast", "age": "by_age"}
"""Each kind of mark, and the condition under which it is in force."""


def optional(item: Input) -> bool:
    """Whether its cell may be empty."""
    return item.default is not None or item in FURTHER_BEHAVIOUR + BUSINESS_CASE


def default(item: Input) -> str:
    """What an input is where it is left out: its default, its first choice, or nothing."""
    if item.name == "hours_per_year":
        return "whole_year"
    value = cell_value(item.default if item.default is not None else "".join(item.choices[:1]))
    return quoted(value) if isinstance(value, str) else f"{value:g}"


def tidy(item: Input, source: str, *, blank_choice: bool = False) -> str:
    """The cell `source` as the key needs it: a number, or trimmed lower-case text, or the default."""
    text = f"LOWER(TRIM({source}))"
    if item.never_allowed:
        text = f'SUBSTITUTE({text},"{NEVER[1]}","{NEVER[0]}")'
    if item.default is not None or (blank_choice and item.choices):
        text = f'IF(TRIM({source})="",{default(item)},{text})'
    return text if item.choices else f"IF(ISNUMBER({source}),{source},{text})"


def monitoring_rate(reading_rate: str, needs_sensor: str) -> str:
    return f"{needs_sensor}*(used_monitoring_cost+used_reading_cost*{reading_rate})"


def key(cells: Sequence[str]) -> str:
    """The text that identifies a behaviour. Both sides of a look-up build it, so it suits any locale."""
    return '&";"&'.join(cells)


def cycle_cost(costs: Sequence[str], p_extra: str = "pair_p_extra", p_failure: str = "pair_p_failure") -> str:
    """The numerator of Eq. 3."""
    replacement, travel, breakdown = costs
    return f"({replacement}+{travel}*({p_extra}+{p_failure})+{breakdown}*{p_failure})"


def least_rate(cost: str, length: str) -> str:
    """The least of cost / length, found as the most of its inverse because a length may be 0."""
    return f"1/MAX({length}/{cost})"


def last_cheapest(cost: str, length: str, least: str, number: str = "pair_number") -> str:
    """The tie rule: the last row whose cost / length is within the tolerance of `least`."""
    return f"MAX(({cost}<={least}*(1+tie_tolerance)*{length})*{number})"


def pm_rate(
    replacement: str,
    failure: str,
    interval: str = "pm_intervals",
    failures: str = "pm_failures",
    mean_life: str = "mean_life",
) -> str:
    """Eq. 15 at its best interval, or run to failure."""
    return f"MIN({least_rate(f'({replacement}+{failure}*{failures})', interval)},{failure}/{mean_life})"


def payback(gain: str) -> str:
    """The years in which a sensor is paid for, by a gain per unit of time."""
    return f'IF({gain}>tie_tolerance*cost_rate,used_sensor_price/(({gain})*used_hours_per_year),"never")'


def worth(rival: str) -> str:
    """The cost rate of monitoring at which a rival's cost rate is as low; 0 if it is so even for free."""
    gain = f"{rival}-(cost_rate-monitoring_rate)"
    return f"IF({gain}>tie_tolerance*pm_cost_rate,{gain},0)"


def saving(rate: str, benchmark: str) -> str:
    return f"ROUND(1-{rate}/{benchmark},saving_digits)"


def extra(rate: str, best: str) -> str:
    return f"MAX(0,ROUND({rate}/{best}-1,saving_digits))"


def pair_row(first: str, second: str) -> str:
    """The row of a pair of thresholds given in whole percents."""
    return f"{second}*({second}+1)/2+{first}+1"


def nth_filled(texts: str, counts: str, number: int) -> str:
    """The nth of the texts that is not empty, given how many are so far; empty past the last."""
    # Not MATCH: after a sheet was copied, LibreOffice goes on giving the place that it last found.
    return f'IFERROR(INDEX({texts},SUMPRODUCT(--({counts}<{number}))+1),"")'


def percent(fraction: str, digits: int | str = 0) -> str:
    """For sentences; TEXT's format codes would depend on the reader's language."""
    return f'ROUND(100*{fraction},{digits})&"%"'


def rounded(value: str, digits: int) -> str:
    """To significant digits, but never coarser than whole numbers."""
    return f"ROUND({value},{_decimals(value, digits)})"


def number(value: str, digits: int = 3) -> str:
    """For sentences, with the reader's own separators."""
    return f"IF(ABS({value})<1000,{rounded(value, digits)},FIXED({value},0))"


def price(value: str) -> str:
    """Money as it was typed, for sentences."""
    return f"money_before&{number(value, 6)}&money_after"


def money_rate(value: str) -> str:
    """Money per unit of time, for sentences."""
    return f'money_before&{number(value)}&money_after&" per "&time_one'


def money(value: str) -> str:
    """A yearly amount for sentences, to three digits at most. A sign such as € goes before it, and a word after it."""
    size = f"ABS({value})"
    decimals = f"MIN(IF({size}<100,2,2-INT(LOG10({size}))),{known_decimals(value)})"
    return f'IF({value}<0,"-","")&money_before&FIXED({size},{decimals})&money_after'


def known_decimals(value: str) -> str:
    """Those of a yearly amount that a fit can tell, as `analysis.headline` has them: two digits at least."""
    return f"MAX(known_decimals,IFERROR(1-INT(LOG10(ABS({value}))),0))"


def time_words(value: str) -> str:
    """A time with its unit, or the word that stands in its place."""
    return f'IF(ISNUMBER({value}),{number(value, 6)}&" "&time_word,{value})'


def short(text: str) -> str:
    """A long text, such as a fitted wear curve, cut to fit a cell."""
    return f'IF(LEN({text})>20,LEFT({text},16)&"…",{text})'


def _decimals(value: str, digits: int) -> str:
    return f"IF({value}=0,0,MAX(0,{digits - 1}-INT(LOG10(ABS({value})))))"


def mark(fraction: str) -> str:
    """The threshold or horizon at a mark, which is given as its number over 100."""
    return f"INDEX(mark_values,ROUND({fraction}*grid_steps,0)+1)"


def mark_words(fraction: str) -> str:
    """The same for sentences: 65%, or 520 hours."""
    return f"INDEX(mark_texts,ROUND({fraction}*grid_steps,0)+1)"


def mark_of(row: str, which: str) -> str:
    """The opportunistic or intervention mark in a row of the table in use."""
    return mark(f"INDEX(pair_{which},{row})")


def slot_mark(slot: str, which: str) -> str:
    """The best opportunistic or intervention mark of any stored table."""
    return f"INDEX(slot_{which},{slot})"


def show_marks(page: Page, area: str, when: str = "NOT(by_level)") -> None:
    """Cells styled as thresholds show a time while they hold horizons or ages."""
    page.number_format(area, when, "[>=100]#,##0;General")
