"""Writes docs/inputs.md from the declaration: python -m tests.support.input_page"""

from pathlib import Path

from xlcbm.inputs.declaration import LARGEST, SMALLEST, listed
from xlcbm.inputs.vocabulary import COMPONENT, COSTS, DOWNTIMES, MACHINE, THRESHOLDS, model_inputs, shape_input
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.lives import LIVES

PAGE = Path(__file__).parents[2] / "docs" / "inputs.md"

RESULTS = """## Results

| name | meaning |
|---|---|
| `opportunistic_threshold`, `intervention_threshold` | ξ and ε |
| `p_pm`, `p_cm`, `p_extra`, `p_failure` | the chance that a cycle ends at a PM visit, a CM visit, an extra visit, or by failure |
| `cycle_length` | the mean time between replacements |
| `cost_rate` | the long-run cost per running hour |
| `pm_best_interval` | the best multiple of `pm_interval` without monitoring; for run to failure, null in JSON and words in a cell |
| `pm_cost_rate`, `run_to_failure_cost_rate` | the cost per hour of that policy, and of running to failure |
| `saving` | 1 − `cost_rate` / `pm_cost_rate` |
| `intervention_only_threshold`, `…_cost_rate`, `…_extra_cost` | the best policy with ξ = ε, and its cost over the optimum |
| `opportunistic_only_threshold`, `…_cost_rate`, `…_extra_cost` | the same with ε = 1 |
| `calendar_cost_rate` | what the recommended pair costs on a fixed PM calendar |
| `calendar_opportunistic_threshold`, `calendar_intervention_threshold`, `calendar_best_cost_rate` | the best pair there |
| `calendar_gap` | `calendar_cost_rate` / `calendar_best_cost_rate` − 1 |
| `downtime_rate`, `downtime_saving` | hours of downtime per running hour, and the saving over the PM interval with least downtime |
"""  # noqa: E501


def section(title, items):
    def row(item):
        allowed = "depends on the life; see below" if item.name == "life_shape" else item.allowed
        example = item.example if item.choices else f"{item.example:g}"
        return f"| `{item.name}` | {item.symbol} | {item.unit} | {allowed} | {example} | {item.help} |\n"

    head = "| name | symbol | unit | allowed | example | meaning |\n|---|---|---|---|---|---|\n"
    return f"## {title}\n\n{head}{''.join(map(row, items))}\n"


def text():
    shapes = "; ".join(f"{name}, {shape_input(name).allowed.removeprefix('a number ')}" for name in LIVES)
    takes = "".join(f"- `{name}`: {listed([f'`{item}`' for item in model_inputs(name)])}\n" for name in DEGRADATIONS)
    return (
        "# Inputs and results\n\n"
        "One name serves as Python argument, JSON key, CSV column, defined name, worksheet argument and, with dashes,\n"
        "flag. Times are running hours, though any one unit works; money is any one currency. Thresholds and savings\n"
        f"are fractions. A number other than 0 must lie between {SMALLEST:g} and {LARGEST:g} in size. A choice\n"
        "that is left out takes the first word; a number has no default, but `xlcbm new` fills in examples.\n\n"
        "`python -m tests.support.input_page` writes this page.\n\n"
        + section("The component", COMPONENT)
        + f"Shapes: {shapes}.\n\nEach degradation takes its own inputs:\n\n{takes}\n"
        + section("The machine", MACHINE)
        + section("Costs", COSTS)
        + section("Downtimes", DOWNTIMES)
        + section("Thresholds", THRESHOLDS)
        + RESULTS
    )


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
