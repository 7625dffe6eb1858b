"""xlcbm new."""

from argparse import Namespace
from pathlib import Path

from xlcbm.cli.advice import print_outcome
from xlcbm.cli.output import print_notes, progress_bar
from xlcbm.cli.parser import (
    Commands,
    add_behaviour,
    add_command,
    add_costs,
    add_force,
    add_inputs,
    add_json,
    checked_inputs,
    given_inputs,
)
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import BUSINESS_CASE, DOWNTIMES

POSITION = 10


def register(commands: Commands) -> None:
    examples = [
        "xlcbm new calculator.xlsx",
        "xlcbm new live.xlsm",
        "xlcbm new filter.xlsx --life-scale 6000 --life-shape 3 --travel-cost 250",
        "xlcbm new pads.xlsx --currency EUR --level-unit mm --new-level 12 --failure-level 3 --fleet-size 40",
        "xlcbm new today.xlsx --from old.xlsx",
        'xlcbm new filter.xlsx --from ranking.xlsx --component "Air filter"',
    ]
    parser = add_command(commands, "new", run, "write a calculator workbook", examples)
    parser.add_argument("file", type=Path, metavar="FILE", help="the workbook to write: .xlsx, or .xlsm for a live one")
    old = "a calculator whose inputs and behaviours to carry over, or a ranking"
    parser.add_argument("--from", dest="old", type=Path, metavar="OLD", help=old)
    parser.add_argument("--component", metavar="NAME", help="its name; with a ranking, the part to take from it")
    parser.add_argument(
        "--comparisons",
        metavar="NAME",
        help="with all, reading intervals are compared even under continuous monitoring "
        "(quick or all; quick if left out)",
    )
    add_force(parser)
    add_json(parser)
    add_behaviour(parser)
    add_costs(parser)
    add_inputs(parser, "the downtimes", DOWNTIMES)
    add_inputs(parser, "today's practice", BUSINESS_CASE)
    add_inputs(parser, "your units and fleet", USER_UNITS)


def run(arguments: Namespace) -> None:
    """Write a calculator workbook. Inputs that are left out take the old calculator's value, if --from names one,
    or else their default or the paper's example, which the workbook marks as such.
    An .xlsx needs no add-in. An .xlsm is live: with the add-in, a new failure behaviour takes effect at once."""
    from xlcbm.addin.live import write_calculator
    from xlcbm.jobs.calculator import starting_contents
    from xlcbm.workbook.calculator.layout import COMPARISONS

    given = given_inputs(arguments) | checked_inputs(arguments, (*USER_UNITS, *BUSINESS_CASE, COMPARISONS))
    with progress_bar() as progress:
        start = starting_contents(arguments.file, given, arguments.old, arguments.component, progress)
        start.write(arguments.file, write_calculator, overwrite=arguments.force, progress=progress)
    print_outcome(
        "Wrote", arguments.file, start.contents.in_use, start.contents.costs, start.case, as_json=arguments.json
    )
    print_notes(start.notes)
