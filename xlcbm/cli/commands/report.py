"""xlcbm report."""

from argparse import Namespace
from pathlib import Path

from xlcbm.cli.output import progress_bar
from xlcbm.cli.parser import Commands, add_command, add_force, add_json

POSITION = 50


def register(commands: Commands) -> None:
    examples = ["xlcbm report calculator.xlsm -o report.xlsx", "xlcbm report forecast.xlsx -o plan.xlsx"]
    parser = add_command(commands, "report", run, "write a copy of a workbook to share", examples)
    parser.add_argument("file", type=Path, metavar="FILE", help="a calculator, a forecast or a ranking, as last saved")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xlsx", help="the copy to write")
    add_force(parser)
    add_json(parser)


def run(arguments: Namespace) -> int:
    """Write a refreshed copy that opens on a one-page summary and needs no macro, add-in or other file.
    A calculator's results still follow its cost cells."""
    from xlcbm.cli.refreshed import print_refreshed
    from xlcbm.jobs.refresh import report_file

    with progress_bar() as progress:
        done = report_file(arguments.file, arguments.output, overwrite=arguments.force, progress=progress)
    return print_refreshed("Wrote", arguments.output, done, as_json=arguments.json)
