"""The decision and its business case, in sentences."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from xlcbm.analysis.business_case import age_wins, has_payback, pays, unmonitored_cost_rate
from xlcbm.analysis.comparisons import age_rival
from xlcbm.analysis.headline import rounded
from xlcbm.analysis.optimum import optimise
from xlcbm.analysis.rates import saving
from xlcbm.cli.output import pair_words, print_caveats, print_json
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.model.marks import ROLES, mark_in, mark_words
from xlcbm.words import amount, counted


def print_advice(results: Mapping[str, Any], first: str = "", second: str = "") -> None:
    """What to do, and what that saves. `first` and `second` are the thresholds in words, if not as percents."""
    unit = results.get("time_unit", HOURS)

    def when(role: str, words: str) -> str | None:
        kind, mark = mark_in(results, role)
        if mark == kind.never:
            return None
        if kind.is_time and mark == kind.from_new:
            return "From new"
        own = kind.words(mark, "h" if unit == HOURS else unit)
        return kind.reached.format(own if kind.is_time else words or own)

    def print_pair(prefix: str = "") -> None:
        share = f"{mark_words(results, 'opportunistic')} of the failure level"
        print(f"{when(prefix + 'opportunistic', first or share)}, replace the component at the next visit.")
        alarmed = when(prefix + "intervention", second)
        print(f"{alarmed}, book an extra visit." if alarmed else "Never book an extra visit.")

    if pays(results):
        print_pair()
    else:
        print(_instead(results, unit))
        if age_wins(results):
            print_pair("age_")
    _print_savings(results, unit)
    print_caveats(results)


def print_outcome(
    verb: str, path: Path, behaviour: Behaviour, costs: Costs, case: Mapping[str, Any], *, as_json: bool
) -> None:
    """What a command did to a calculator, and the answer that it now holds. `case` is its business case."""
    results = vars(optimise(behaviour, costs)) | dict(case)
    if as_json:
        print_json({"file": str(path)} | results)
        return
    results |= age_rival(behaviour, costs)
    if pays(results):
        saved = f"saving {share_with_range(results, 'saving')} over periodic maintenance"
        if results["saving_over_current"] is not None:
            saved += f", and {share_with_range(results, 'saving_over_current')} over today's practice"
        print(f"{verb} {path}: {pair_words(results)}, {saved}.")
    else:
        print(f"{verb} {path}. {_instead(results, _in_visits(results, behaviour.pm_interval))}")
    print_caveats(results)


def _in_visits(results: Mapping[str, Any], pm_interval: float) -> str:
    """In place of a unit of time, since a workbook may have its own."""
    return f"({counted(round((results['pm_best_interval'] or 0) / pm_interval), 'PM interval')})"


def _instead(results: Mapping[str, Any], time_unit: str) -> str:
    """For a policy that does not pay: that it does not, and what to do in its place."""
    what = "Monitoring" if mark_in(results, ROLES[0])[0].needs_sensor else "Replacing by age"
    interval = results["pm_best_interval"]
    every = interval and f"every {interval:,.12g} {time_unit}"
    if age_wins(results):
        gain = saving(results["age_cost_rate"], results["pm_cost_rate"])
        periodic = f"replacing {every}" if every else "running to failure"
        return f"{what} does not pay here. Go by age instead, which costs {gain:.1%} less than {periodic}."
    periodic = f"Replace the component {every}" if every else "Run the component to failure"
    return f"{what} does not pay here. {periodic} instead."


def _print_savings(results: Mapping[str, Any], unit: str) -> None:
    if (interval := results.get("current_interval")) is not None:
        today = "run to failure" if interval == math.inf else f"every {interval:,.12g} {unit}"
        if pays(results):
            print(f"Saving over today's practice ({today}): {_saving(results, '_over_current')}")
        else:
            gain = 1 - unmonitored_cost_rate(results) / results["current_cost_rate"]
            print(
                f"That saves {gain:.1%} over today's practice ({today})."
                if gain > 1e-9
                else "That is today's practice."
            )
    whose = "Saving" if pays(results) or not age_wins(results) else "Monitoring's own saving"
    print(f"{whose} over periodic maintenance: {_saving(results)}")
    if has_payback(results) and pays(results):
        if results["payback_years"] is not None:
            print(f"The sensor pays for itself in {with_range(results, 'payback_years', amount, ' years')}.")
        else:
            print("For the payback, give the running time a year as --hours-per-year.")
    if pays(results) and age_wins(results):
        alone = saving(results["age_cost_rate"], results["pm_cost_rate"])
        print(f"Going by age, with no sensor, would save {alone:.1%} over periodic maintenance.")
    if results.get("saving_lower") is not None:
        print(f"In brackets: the {100 * results['confidence']:g}% range that the fit leaves.")


def _saving(results: Mapping[str, Any], over: str = "") -> str:
    share = share_with_range(results, f"saving{over}")
    if results.get(f"yearly_saving{over}") is None:
        return share
    size = results["fleet_size"]
    fleet = "for each component" if size == 1 else f"for {size:,.12g} components"
    return f"{share}, or {with_range(results, f'yearly_saving{over}', amount)} a year {fleet}"


def share_with_range(results: Mapping[str, Any], name: str) -> str:
    if results.get(f"{name}_lower") is None:
        return f"{results[name]:.1%}"
    return with_range(results, name, lambda share: f"{100 * share:.4g}%")


def with_range(results: Mapping[str, Any], name: str, words: Callable[[float], str], unit: str = "") -> str:
    """'74,000 (48,000 to 110,000)'."""
    value, lower, upper = rounded(results[name], results.get(f"{name}_lower"), results.get(f"{name}_upper"))
    if lower is None:
        return words(value) + unit
    return f"{words(value)}{unit} ({words(lower)} to {'never' if upper is None else words(upper)})"
