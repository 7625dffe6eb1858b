"""Fits as text."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from xlcbm.analysis.fitting.fit import Fit
from xlcbm.cli.advice import print_advice, share_with_range, with_range
from xlcbm.cli.output import print_rows
from xlcbm.inputs.vocabulary import HOURS, INPUTS
from xlcbm.jobs.recommendation import Recommendation
from xlcbm.model.marks import mark_words
from xlcbm.words import amount

_CASE: dict[str, Callable[[Mapping[str, Any], str], str]] = {
    "saving": share_with_range,
    "saving_over_current": share_with_range,
    "payback_years": partial(with_range, words=amount),
}


def print_fit(fit: Fit, summary: Mapping[str, Any], time_unit: str) -> None:
    level = f"{100 * summary['confidence']:g}%"
    rows = [["", "Lower bound" if summary.get("failures") == 0 else "Estimate", f"Lower {level}", f"Upper {level}"]]
    for name in (name for name in fit.inputs if f"{name}_lower" in summary):
        value, lower, upper = (summary[key] for key in (name, f"{name}_lower", f"{name}_upper"))
        limits = ["given", ""] if lower == value == upper else [_number(lower), _number(upper)]
        rows.append([_title(name, time_unit), _number(value), *limits])
    print_rows(rows)
    if len(fit.tried) == 1:
        return
    print()
    best = min(other.aic for other in fit.tried.values())
    rows = [["Model", "Log-likelihood", "AIC", "Above the best"]]
    for name, other in fit.tried.items():
        rows.append([name, *(f"{value:,.2f}" for value in (other.log_likelihood, other.aic, other.aic - best))])
    print_rows(rows)


def print_thresholds(found: Recommendation, *, hint: bool) -> None:
    summary = found.summary

    def threshold(name: str) -> str:
        if summary[f"{name}_threshold"] is None:
            return ""
        reading = f" (a reading of {summary[f'{name}_level']:g})" if f"{name}_level" in summary else ""
        whole = "its life" if summary.get("shape_assumed") else "the way to failure"
        return f"{summary[f'{name}_threshold']:.0%} of {whole}{reading}"

    if hint:
        print("\nFor thresholds, add the machine and the costs (see --help), or write a calculator with -o.")
    if "saving" in summary:
        print()
        print_advice(summary | found._age_rival(), threshold("opportunistic"), threshold("intervention"))


def print_groups(column: str, summaries: Mapping[str, Mapping[str, Any]], time_unit: str) -> None:
    """A line for each group, with the interval beside each estimate."""
    keys = dict.fromkeys(key for summary in summaries.values() for key in summary)
    model = "degradation" if "degradation" in keys else "life"
    sizes = [key for key in ("failures", "suspensions", "units", "readings") if key in keys]
    fitted = [key for key in keys if f"{key}_lower" in keys and key in INPUTS]
    marks = ("opportunistic", "intervention") * ("saving" in keys)
    case = [name for name in _CASE if any(summary.get(name) is not None for summary in summaries.values())]
    rows = [[column, model, *sizes, *(_title(key, time_unit) for key in fitted), *marks, *case]]
    for name, summary in summaries.items():
        row = [name[:40], summary[model], *(f"{summary[key]:,}" for key in sizes)]
        row += [_with_interval(summary, key) for key in fitted]
        row += [mark_words(summary, mark) if "saving" in summary else "" for mark in marks]
        rows.append(row + ["" if summary.get(key) is None else _CASE[key](summary, key) for key in case])
    print_rows(rows)
    print(f"In brackets: the {100 * next(iter(summaries.values()))['confidence']:g}% confidence interval.")


def _with_interval(summary: Mapping[str, Any], name: str) -> str:
    if f"{name}_lower" not in summary:
        return ""
    value, lower, upper = (summary[key] for key in (name, f"{name}_lower", f"{name}_upper"))
    limits = "given" if lower == value == upper else f"{_number(lower)} to {_number(upper)}"
    return "above " * (summary.get("failures") == 0 and limits != "given") + f"{_number(value)} ({limits})"


def _title(name: str, time_unit: str) -> str:
    return name + (f", {time_unit}" if INPUTS[name].unit == HOURS else "")


def _number(value: float | None) -> str:
    return "no limit" if value is None else amount(value)
