"""Writes docs/inputs.md from the declaration: python -m tools.input_page"""

from collections.abc import Sequence
from pathlib import Path

from xlcbm.inputs.declaration import LARGEST, SMALLEST, Input
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import (
    BUSINESS_CASE,
    COMPONENT,
    COSTS,
    DOWNTIMES,
    MACHINE,
    MONITORING,
    MONITORING_COSTS,
    PAIR_INPUTS,
    POLICY,
    WEAR,
    model_inputs,
    shape_input,
)
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.lives import LIVES
from xlcbm.words import listed

PAGE = Path(__file__).parents[1] / "docs" / "inputs.md"

RESULTS = """## Results

| name | meaning |
|---|---|
| `opportunistic_threshold`, `intervention_threshold` | ξ and ε |
| `opportunistic_horizon`, `intervention_horizon` | under the [remaining-life policy](models.md#monitoring-and-policy), these stand in for the thresholds, which are then null or empty; so does each `…_horizon` for its `…_threshold` below |
| `opportunistic_age`, `intervention_age` | the same under the [age policy](models.md#the-age-policy); never is null in JSON, and `inf` in Python and CSV |
| `forecast_weight` | the remaining-life policy's weight, given or chosen |
| `sampled`, `sampling_error` | whether the table is [sampled](method.md#sampled-tables), and the 95% bound on the error of each probability |
| `p_pm`, `p_cm`, `p_extra`, `p_failure` | the chance that a cycle ends at a PM visit, a CM visit, an extra visit, or by failure |
| `cycle_length` | the mean time between replacements |
| `cost_rate` | the long-run cost per running hour, monitoring included |
| `pm_best_interval` | the best multiple of `pm_interval` without monitoring; for run to failure, null in JSON and words in a cell |
| `pm_cost_rate`, `run_to_failure_cost_rate` | the cost per hour of that policy, and of running to failure |
| `saving` | 1 − `cost_rate` / `pm_cost_rate` |
| `yearly_saving` | (`pm_cost_rate` − `cost_rate`) × `hours_per_year` × `fleet_size`; from `optimise`, null unless one of these two, `current_interval` or `sensor_price` is given |
| `current_cost_rate`, `saving_over_current`, `yearly_saving_over_current` | with `current_interval`: the cost per hour of [today's practice](models.md#the-business-case), and the savings over it |
| `payback_years` | with `sensor_price`; null if the sensor is never paid for, or the policy needs none |
| each of the savings, and `payback_years`, with `_lower` and `_upper` | for a fitted behaviour: its [range](fitting.md#how-sure-is-the-saving) |
| `intervention_only_threshold`, `…_cost_rate`, `…_extra_cost` | the best policy with ξ = ε, and its cost over the optimum |
| `opportunistic_only_threshold`, `…_cost_rate`, `…_extra_cost` | the same with ε = 1 |
| `calendar_cost_rate` | what the recommended pair costs on a fixed PM calendar |
| `calendar_opportunistic_threshold`, `calendar_intervention_threshold`, `calendar_best_cost_rate` | the best pair there |
| `calendar_gap` | `calendar_cost_rate` / `calendar_best_cost_rate` − 1 |
| `level_cost_rate`, `remaining_life_cost_rate`, `remaining_life_gain` | with `--compare-policies`: the best of each policy, and the fraction that the second saves; their pairs have the same prefixes |
| `age_cost_rate`, `age_saving`, `sensor_gain` | the same for the age policy, and the fraction of its cost that a sensor saves |
| `cost_rate_error` | from `optimise`: the 95% bound on the sampling error of `cost_rate`, as a fraction of it |
| `gain_is_upper_bound` | true where the forecast is perfect |
| `reading_intervals`, `study_cost_rate`, `study_saving` | with `--reading-intervals`: lists that start with continuous monitoring; the pairs have the same prefix |
| `study_most_monitoring_cost`, `study_most_reading_cost` | the most that monitoring may cost, per running hour and per reading |
| `best_reading_interval` | the cheapest of those above 0; null if none pays |
| `downtime_rate`, `downtime_saving` | hours of downtime per running hour, and the saving over the PM interval with least downtime |
"""  # noqa: E501


def section(title: str, items: Sequence[Input]) -> str:
    def row(item: Input) -> str:
        allowed = "depends on the life; see below" if item.name == "life_shape" else item.allowed
        value = item.example if item.default is None else item.default
        shown = "" if value is None else value if isinstance(value, str) else f"{value:g}".replace("inf", "never")
        example = f"{shown} (default)" if item.default not in (None, "") else shown
        return f"| `{item.name}` | {item.symbol} | {item.unit} | {allowed} | {example} | {item.help} |\n"

    head = "| name | symbol | unit | allowed | example | meaning |\n|---|---|---|---|---|---|\n"
    return f"## {title}\n\n{head}{''.join(map(row, items))}\n"


def text() -> str:
    shapes = "; ".join(f"{name}, {shape_input(name).allowed.removeprefix('a number ')}" for name in LIVES)
    takes = "".join(f"- `{name}`: {listed([f'`{item}`' for item in model_inputs(name)])}\n" for name in DEGRADATIONS)
    return (
        "# Inputs and results\n\n"
        "One name serves as Python argument, JSON key, CSV column, defined name, worksheet argument and, with dashes,\n"
        "flag. Times are running hours, though any one unit works; money is any one currency. Thresholds and savings\n"
        f"are fractions. A number other than 0 must lie between {SMALLEST:g} and {LARGEST:g} in size. A choice\n"
        "that is left out takes the first word; a number must be given unless it has a default, but `xlcbm new`\n"
        "fills in examples.\n\n"
        "`python -m tools.input_page` writes this page.\n\n"
        + section("The component", COMPONENT + WEAR)
        + f"Shapes: {shapes}.\n\nEach degradation takes its own inputs:\n\n{takes}\n"
        + section("The machine", MACHINE)
        + section("Monitoring and policy", MONITORING + POLICY)
        + section("Costs", COSTS + MONITORING_COSTS)
        + section("The business case", BUSINESS_CASE)
        + section("Downtimes", DOWNTIMES)
        + section("Thresholds, horizons and ages", PAIR_INPUTS)
        + section("The calculator's units", USER_UNITS)
        + RESULTS
    )


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
