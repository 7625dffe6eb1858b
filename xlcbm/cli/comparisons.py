"""The comparisons that `optimise` adds on request, as JSON and for people."""

from collections.abc import Sequence
from typing import Any

from xlcbm.analysis.calendar_check import WARNING_GAP, CalendarCheck
from xlcbm.analysis.policies import UPPER_BOUND, PolicyComparison
from xlcbm.analysis.reading_study import ReadingOption
from xlcbm.cli.output import pair_words, print_rows, sampling_words
from xlcbm.model.marks import AGE, HORIZON, MARK_NAMES, ROLES, THRESHOLD, mark_words
from xlcbm.words import amount


def print_check(check: CalendarCheck) -> None:
    kind, pair = pair_words(vars(check), "calendar_").split(" ", 1)
    print(
        f"\nOn a fixed PM calendar these {kind} cost {amount(check.calendar_cost_rate)} an hour; "
        f"the best pair there, {pair}, costs {amount(check.calendar_best_cost_rate)}."
    )
    if check.calendar_gap > WARNING_GAP:
        print(f"Warning: that is {check.calendar_gap:.1%} too much. If your visits stand on a calendar, use {pair}.")
    else:
        print(f"The gap is {check.calendar_gap:.1%}, so the recommendation holds there too.")


def policy_results(policies: PolicyComparison) -> dict[str, Any]:
    level, horizons = vars(policies.level), vars(policies.remaining_life)
    return {
        **{f"level_{name}": level[name] for name in (*THRESHOLD.names, "cost_rate")},
        **{f"remaining_life_{name}": horizons[name] for name in (*HORIZON.names, "forecast_weight", "cost_rate")},
        "remaining_life_gain": policies.remaining_life_gain,
        "gain_is_upper_bound": policies.gain_is_upper_bound,
        **{f"age_{name}": getattr(policies.age, name) for name in (*AGE.names, "cost_rate", "saving")},
        "sensor_gain": policies.sensor_gain,
    }


def print_policies(policies: PolicyComparison) -> None:
    rows = [["Acting on", "Opportunistic", "Intervention", "Cost per hour", "Saving"]]
    weight = f"Remaining life (weight {policies.remaining_life.forecast_weight:g})"
    for name, best in (("Level", policies.level), (weight, policies.remaining_life), ("Age, no sensor", policies.age)):
        if best is not None:
            marks = [mark_words(vars(best), kind) for kind in ROLES]
            rows.append([name, *marks, amount(best.cost_rate), f"{best.saving:.1%}"])
    print()
    print_rows(rows)
    print(policies.verdict)
    if policies.gain_is_upper_bound:
        print(UPPER_BOUND)
    print(policies.sensor_verdict)


def study_results(study: Sequence[ReadingOption]) -> dict[str, Any]:
    """A list for each result, in the order of `reading_intervals`."""
    names = (*MARK_NAMES, "cost_rate", "saving", "sampling_error")
    return {
        "reading_intervals": [option.reading_interval for option in study],
        **{f"study_{name}": [getattr(option.best, name) for option in study] for name in names},
        "study_most_monitoring_cost": [option.most_monitoring_cost for option in study],
        "study_most_reading_cost": [option.most_reading_cost for option in study],
        "best_reading_interval": _cheapest(study),
    }


def _cheapest(study: Sequence[ReadingOption]) -> float | None:
    """Among the intervals above 0; None where no monitoring beats them all."""
    option = min(study[1:], key=lambda option: option.best.cost_rate)
    return option.reading_interval if option.best.saving > 0 else None


def print_study(study: Sequence[ReadingOption]) -> None:
    rows = [
        ["Readings", "Opportunistic", "Intervention", "Cost per hour", "Saving", "Most per hour", "Most per reading"]
    ]
    for option in study:
        best, interval, each = option.best, option.reading_interval, option.most_reading_cost
        rows.append(
            [
                f"Every {interval:,.12g} hours" if interval else "Continuous, exact",
                *(mark_words(vars(best), kind) for kind in ROLES),
                amount(best.cost_rate),
                f"{best.saving:.1%}",
                amount(option.most_monitoring_cost),
                "" if each is None else amount(each),
            ]
        )
    print()
    print_rows([*rows, ["No monitoring", "", "", amount(study[0].best.pm_cost_rate), "", "", ""]])
    cheapest = _cheapest(study)
    print(f"Of these intervals, {cheapest:,.12g} hours costs least." if cheapest else "None of these intervals pays.")
    print("The costs include monitoring and readings. The last two columns are the most that monitoring may cost")
    print("before it stops paying: in all, or for each reading once monitoring_cost is paid.")
    print(sampling_words(max(option.best.sampling_error for option in study)))
