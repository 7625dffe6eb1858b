"""xlcbm new."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcbm.analysis.helper import helper
from xlcbm.analysis.optimum import optimise
from xlcbm.cli.output import print_notes, print_outcome, progress_bar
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
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import DOWNTIMES

if TYPE_CHECKING:
    from xlcbm.workbook.calculator.contents import Contents

POSITION = 10


def register(commands: Commands) -> None:
    examples = [
        "xlcbm new calculator.xlsx",
        "xlcbm new live.xlsm",
        "xlcbm new filter.xlsx --life-scale 6000 --life-shape 3 --travel-cost 250",
        "xlcbm new pads.xlsx --currency EUR --level-unit mm --new-level 12 --failure-level 3 --fleet-size 40",
        "xlcbm new today.xlsx --from old.xlsx",
    ]
    parser = add_command(commands, "new", run, "write a calculator workbook", examples)
    parser.add_argument("file", type=Path, metavar="FILE", help="the workbook to write: .xlsx, or .xlsm for a live one")
    parser.add_argument(
        "--from", dest="old", type=Path, metavar="OLD", help="a calculator whose inputs and behaviours to carry over"
    )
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
    add_inputs(parser, "your units and fleet", USER_UNITS)


def run(arguments: Namespace) -> None:
    """Write a calculator workbook. Inputs that are left out take the old calculator's value, if --from names one,
    or else their default or the paper's example, which the workbook marks as such.
    An .xlsx needs no add-in. An .xlsm is live: with the add-in, a new failure behaviour takes effect at once."""
    with helper() as order:
        from xlcbm.addin.live import write_calculator
        from xlcbm.analysis.quick import calendar_order

        contents, notes = _contents(arguments)
        # The table in use is needed first, and is computed here, where it can show its progress.
        if contents.in_use.pm_timing != "calendar":
            order(calendar_order(contents.in_use))
        with progress_bar() as progress:
            write_calculator(arguments.file, contents, overwrite=arguments.force, progress=progress)
    print_outcome("Wrote", arguments.file, optimise(contents.in_use, contents.costs), as_json=arguments.json)
    print_notes(notes)


def _contents(arguments: Namespace) -> tuple["Contents", list[str]]:
    from xlcbm.workbook.calculator.carry import read_old
    from xlcbm.workbook.calculator.contents import contents_from
    from xlcbm.workbook.calculator.layout import COMPARISONS

    given: dict[str, Any] = given_inputs(arguments) | checked_inputs(arguments, (*USER_UNITS, COMPARISONS))
    if arguments.old is None:
        return contents_from(given), []
    if arguments.file.exists() and arguments.old.exists() and arguments.file.samefile(arguments.old):
        raise FileError(f"{arguments.file} is the old calculator itself; give the new one another name.")
    old = read_old(arguments.old)
    try:
        return contents_from(given, old), old.notes
    except InputError as error:
        raise InputError(f"With the inputs of {arguments.old}: {error}") from None
