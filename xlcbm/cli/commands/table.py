"""xlcbm table."""

import csv
import sys
from argparse import SUPPRESS, Namespace
from typing import Any

from xlcbm.analysis.tables import probability_table
from xlcbm.cli.output import print_json, print_notes, sampling_words, table_progress
from xlcbm.cli.parser import EXAMPLE_BEHAVIOUR, Commands, add_behaviour, add_command, given_inputs
from xlcbm.inputs.behaviour import behaviour_from, timing_of
from xlcbm.inputs.practice import IN_HOURS
from xlcbm.inputs.vocabulary import COSTS, MONITORING_COSTS
from xlcbm.model.table import COLUMNS

POSITION = 30


def register(commands: Commands) -> None:
    example = f"xlcbm table {EXAMPLE_BEHAVIOUR} > table.csv"
    parser = add_command(commands, "table", run, "print the probability table as CSV", [example])
    parser.add_argument("--json", action="store_true", help="print one JSON object, with a list for each column")
    add_behaviour(parser)
    # The table does not depend on costs, but the flags of an optimise command may be reused as they are.
    for item in (*COSTS, *MONITORING_COSTS, *IN_HOURS):
        parser.add_argument(item.flag, help=SUPPRESS)


def run(arguments: Namespace) -> None:
    """Print how cycles end, and how long they last, for all 5,151 pairs of thresholds, horizons or ages."""
    behaviour = behaviour_from(given_inputs(arguments))
    with table_progress(on_a_clock=timing_of(behaviour).on_clock):
        table = probability_table(behaviour)
    # Under another policy the thresholds keep their places, empty, and its own marks come last.
    columns: dict[str, list[Any]] = dict.fromkeys(COLUMNS, [None] * len(table))
    columns |= {name: column.tolist() for name, column in table.columns().items()}
    about: dict[str, Any] = {"sampled": True, "sampling_error": table.sampling_error} if table.sampled else {}
    notes = [sampling_words(table.sampling_error)] if table.sampled else []
    if table.forecast_weight is not None:
        about["forecast_weight"] = table.forecast_weight
        notes.append(f"The forecast_weight is {table.forecast_weight:g}.")
    if arguments.json:
        print_json(columns | about)
    else:
        print_notes(notes)
        csv.writer(sys.stdout, lineterminator="\n").writerows([list(columns), *zip(*columns.values(), strict=True)])
