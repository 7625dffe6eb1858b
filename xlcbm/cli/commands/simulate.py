"""xlcbm simulate."""

from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.simulation import LABELS, PROBABILITIES, Simulation, computed_beside, simulate
from xlcbm.analysis.tables import reporting, single_row
from xlcbm.cli.output import pair_words, print_json, print_rows, progress_bar, sampling_words
from xlcbm.cli.parser import (
    EXAMPLE_BEHAVIOUR,
    EXAMPLE_COSTS,
    Commands,
    add_behaviour,
    add_command,
    add_costs,
    add_inputs,
    add_json,
    checked_inputs,
    given_inputs,
)
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, behaviour_values
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.sampling import CYCLES, SEED
from xlcbm.inputs.vocabulary import COSTS, MONITORING_COSTS, PAIR_INPUTS

POSITION = 60


def register(commands: Commands) -> None:
    example = (
        f"xlcbm simulate {EXAMPLE_BEHAVIOUR} --pm-timing calendar \\\n"
        f"      --opportunistic-threshold 0.65 --intervention-threshold 0.77 \\\n      {EXAMPLE_COSTS}"
    )
    parser = add_command(commands, "simulate", run, "test a pair of thresholds by simulation", [example])
    add_json(parser)
    add_inputs(parser, "the run", (*PAIR_INPUTS, CYCLES, SEED))
    add_behaviour(parser)
    add_costs(parser, "the costs (the first three, or none)")


def run(arguments: Namespace) -> None:
    """Play out the policy cycle by cycle, and show the results with 95% confidence intervals
    beside the computed ones. Give two thresholds, or the two horizons or ages that the policy takes."""
    values = given_inputs(arguments)
    behaviour = behaviour_from(values)
    costs = costs_from(values) if any(item.name in values for item in COSTS + MONITORING_COSTS) else None
    pair: dict[str, Any] = {item.name: values.get(item.name) for item in PAIR_INPUTS}
    sampling = checked_inputs(arguments, (CYCLES, SEED))
    with progress_bar() as progress, reporting(progress):
        result = simulate(behaviour, costs=costs, progress=progress, **pair, **sampling)
        computed = computed_beside(behaviour, result, costs)
    error = single_row(behaviour, *result.pair).sampling_error
    if arguments.json:
        beside = {f"computed_{name}": value for name, value in computed.items()} | {"sampling_error": error}
        print_json(vars(result) | beside | behaviour_values(behaviour) | (vars(costs) if costs else {}))
    else:
        _print(behaviour, result, computed)
        if error:
            print(f"\n{sampling_words(error)} The simulation does not use that sample.")


def _print(behaviour: Behaviour, result: Simulation, computed: Mapping[str, float | None]) -> None:
    weight = "" if result.forecast_weight is None else f", forecast weight {result.forecast_weight:g}"
    print(
        f"{result.cycles:,} cycles at {pair_words(vars(result))}{weight}, "
        f"{behaviour.pm_timing} PM timing, seed {result.seed}.\n"
    )
    rows = [["", "Simulated", "95% from", "to", "Computed"]]
    for name, label in LABELS.items():
        if name != "cost_rate" or result.cost_rate is not None:
            values = (*result.interval(name), computed[name])
            style = ".3%" if name in PROBABILITIES else "#,.6g" if values[0] < 1e5 else ",.0f"
            rows.append([label, *("" if value is None else format(value, style) for value in values)])
    print_rows(rows)
