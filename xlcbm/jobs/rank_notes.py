"""What a ranking's reader should know: its headline, its business case, and its caveats."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from xlcbm.analysis.business_case import has_payback, pays
from xlcbm.analysis.fitting.lives import FEW_FAILURES
from xlcbm.analysis.headline import rounded
from xlcbm.analysis.history import PER_YEAR
from xlcbm.analysis.portfolio import Ranking, gains_over, is_implausible, total_gain
from xlcbm.analysis.shape import SHAPE_UNKNOWN
from xlcbm.analysis.system import perfect_forecast
from xlcbm.data.groups import Groups
from xlcbm.data.lives import LifeFile
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.field import HOURS_PER_UNIT
from xlcbm.model.policy import REMAINING_LIFE
from xlcbm.words import amount, counted, some

Result = Mapping[str, Any]


def headline(ranked: Sequence[Result], key: str = "yearly_saving") -> tuple[float, float | None, float | None]:
    """The total where it is a gain, with its range, rounded to what is known."""
    return rounded(*total_gain(ranked, key))


def with_range(figures: tuple[float, float | None, float | None]) -> str:
    value, lower, upper = figures
    return amount(value) + ("" if lower is None or upper is None else f" ({amount(lower)} to {amount(upper)})")


def findings(ranked: Sequence[Result]) -> list[str]:
    """How sure the total is, what it is against today's practice, and when the sensors are paid for."""
    lines = []
    _, lower, upper = headline(ranked)
    if lower is not None and upper is not None:
        level = next(result["confidence"] for result in ranked if "confidence" in result)
        lines.append(
            f"By the fits of the lives, the total lies between {amount(lower)} and {amount(upper)} ({level:.0%} sure)."
        )
    if known := [result for result in ranked if result.get("yearly_saving_over_current") is not None]:
        better = sum(gains_over(result, "yearly_saving_over_current") for result in known)
        total = with_range(headline(known, "yearly_saving_over_current"))
        which = f"{better:,} of the {len(known):,} with a current_interval"
        lines.append(f"Against today's practice, monitoring saves {total} a year, on {which}.")
    if priced := [result for result in ranked if has_payback(result)]:
        years = sorted(one["payback_years"] for one in priced if one["payback_years"] is not None and pays(one))
        span = " to ".join(dict.fromkeys(f"{year:.2g}" for year in years[:1] + years[-1:]))
        lines.append(
            f"Sensors pay for themselves on {len(years):,} of the {len(priced):,} with a price"
            + f", in {span} years" * bool(years)
            + "."
        )
    return lines


def history_notes(groups: Groups[LifeFile]) -> list[str]:
    notes = list(groups.notes)
    if groups.time_unit in PER_YEAR:
        # This takes the place of the reader's advice to convert.
        advice = [question.note for question in groups.questions if question.flag == HOURS_PER_UNIT.flag]
        notes = [note for note in notes if note not in advice]
        notes.append(
            f"The history is in {groups.time_unit}, taken as calendar time: each component's hours_per_year turns "
            "them into running hours. --hours-per-unit sets one rate for all."
        )
    own = [f"{name}: {note}" for name, file in groups.files.items() for note in file.notes]
    return notes + own[:10] + [f"There are {len(own) - 10:,} more such notes on single parts."] * (len(own) > 10)


def _periodic_words(result: Result) -> str:
    interval = result["pm_best_interval"]
    return "at failure" if interval is None else f"every {interval:,.12g} hours"


def ranking_notes(portfolio: Ranking) -> list[str]:
    def names(test: Callable[[Result], Any]) -> list[str]:
        return [result["component"] for result in portfolio.ranked if test(result)]

    intervals = [
        f"{one['component']} every {one['suggested_current_interval']:,.12g} hours"
        for one in portfolio.ranked
        if one.get("suggested_current_interval") and one["current_interval"] is None
    ]
    instead = [f"{one['component']} {_periodic_words(one)}" for one in portfolio.ranked if not pays(one)]
    found = {
        "No gain over periodic replacement, so replace instead": instead,
        "No records in the history, and no life of their own, so not ranked": portfolio.without_records,
        "In the history, but not in the list": portfolio.without_component,
        f"Fewer than {FEW_FAILURES} failures, so the saving is rough": names(lambda one: one.get("few_failures")),
        "No failure at all, so the life is the Weibayes lower bound and the saving may be far less": names(
            lambda one: one.get("failures") == 0
        ),
        "No action, since the current_level is too far from failure to be right": names(is_implausible),
        "No action, since the policy needs a current_age beside the level": names(
            lambda one: one["current_level"] is not None and one["action"] is None and not is_implausible(one)
        ),
        "Forecast perfectly, so the saving is an upper bound until reading_interval and reading_error are given": names(
            lambda one: one["policy"] == REMAINING_LIFE and perfect_forecast(behaviour_from(one))
        ),
        "From sampled tables, with the sampling_error in the details": names(lambda one: one.get("sampled")),
        "The history suggests today's practice; give it as current_interval to compare with it": intervals,
    }
    notes = [f"{what} ({counted(len(which), 'part')}): {some(which)}." for what, which in found.items() if which]
    if assumed := names(lambda one: one["shape_assumed"]):
        which = "" if len(assumed) == len(portfolio.ranked) else f" This holds for {some(assumed)}."
        notes.append(SHAPE_UNKNOWN + which)
    return notes
