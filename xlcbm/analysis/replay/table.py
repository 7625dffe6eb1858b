"""The replay as a table, with a column for each policy. The command and the Fit sheet show the same lines."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from xlcbm.model.marks import HORIZON, mark_in, mark_words

PREFIXES = ("replay", "replay_other", "replay_pm")
Look = Literal["mark", "whole", "tenths", "percent", "rate"]


class Line(NamedTuple):
    label: str
    """It may hold {time} and {time_one} for the unit of time, and {money}."""
    values: list[float | str | None]
    look: Look
    key: str = ""
    """Of the result, if it is a headline."""

    def titled(self, time_unit: str) -> str:
        return self.label.replace(", {money}", "").format(time=time_unit, time_one=time_unit.removesuffix("s"))


def titles(results: Mapping[str, Any]) -> list[str]:
    return [results[f"{own}_policy"].replace("-", " ").capitalize() for own in PREFIXES[:2]] + ["Periodic"]


def lines(results: Mapping[str, Any], confidence: float) -> list[Line]:
    """`results` hold a replay's summary."""
    level = f"{100 * confidence:g}%"

    def each(name: str) -> list[Any]:
        return [results.get(f"{prefix}_{name}") for prefix in PREFIXES]

    def replayed(name: str, policies: int = 3) -> list[Any]:
        return ["cannot tell" if value is None and at < policies else value for at, value in enumerate(each(name))]

    def share(label: str, name: str) -> list[Line]:
        ends = zip(each(f"{name}_lower"), each(f"{name}_upper"), strict=True)
        intervals: list[Any] = [None if not upper else f"{lower:.1%} to {upper:.1%}" for lower, upper in ends]
        return [
            Line(f"{label}: promised", each(f"promised_{name}"), "percent"),
            Line(f"{label}: replayed", replayed(name), "percent", name),
            Line(f"    {level} interval", intervals, "percent"),
        ]

    def mark(which: str) -> list[Any]:
        return [mark_words(results, f"{prefix}_{which}", time_unit="") for prefix in PREFIXES[:2]]

    kinds = {mark_in(results, f"{prefix}_opportunistic")[0] for prefix in PREFIXES[:2]}
    marks = "threshold, or {time} left" if HORIZON in kinds else "age in {time}, or threshold"
    period = results["replay_pm_best_interval"]
    periodic = "run to failure" if period is None else f"every {period:,.6g}"
    return [
        Line(f"Opportunistic: {marks}", [*mark("opportunistic"), periodic], "mark"),
        Line(f"Intervention: {marks}", [*mark("intervention"), None], "mark"),
        Line("Records that end too early to tell", each("undecided_units"), "whole", "undecided_units"),
        Line("Records that are long enough", each("decided_units"), "whole"),
        Line("    failures among them, on average", each("failures"), "tenths"),
        Line("    extra visits among them, on average", each("extra_visits"), "tenths"),
        *share("Replaced after a failure", "p_failure"),
        *share("Replaced at an extra visit", "p_extra"),
        Line("Cost per {time_one}, {money}: promised", each("promised_cost_rate"), "rate"),
        Line("Cost per {time_one}, {money}: replayed", replayed("cost_rate"), "rate", "cost_rate"),
        Line(f"    lower {level}", each("cost_rate_lower"), "rate"),
        Line(f"    upper {level}", each("cost_rate_upper"), "rate"),
        Line("    had each short record ended in a failure", each("worst_cost_rate"), "rate"),
        Line("Saving over periodic: promised", each("promised_saving"), "percent"),
        Line("Saving over periodic: replayed", replayed("saving", 2), "percent", "saving"),
    ]
