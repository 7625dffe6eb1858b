"""xlcbm refresh."""

from argparse import Namespace
from pathlib import Path

from xlcbm.cli.output import progress_bar
from xlcbm.cli.parser import Commands, add_command, add_json

POSITION = 40


def register(commands: Commands) -> None:
    summary = "bring a calculator, a forecast or a ranking up to date"
    examples = ["xlcbm refresh calculator.xlsx", "xlcbm refresh forecast.xlsx --add this-week.csv"]
    parser = add_command(commands, "refresh", run, summary, examples)
    parser.add_argument("file", type=Path, metavar="FILE", help="a workbook that xlcbm made, saved and closed")
    rows = "an export to append first, read as the first one was: to a forecast's readings, or a ranking's history"
    parser.add_argument("--add", type=Path, metavar="NEW_ROWS", help=rows)
    add_json(parser)
    parser.add_argument("--months", action="store_true", help="with --json, list a forecast's months")


def run(arguments: Namespace) -> int:
    """Recompute a workbook from its own inputs and data, in place.
    No spreadsheet program is needed, and your own sheets and notes are kept."""
    from xlcbm.cli.refreshed import print_refreshed
    from xlcbm.jobs.refresh import refresh_file

    with progress_bar() as progress:
        done = refresh_file(arguments.file, progress, arguments.add)
    return print_refreshed("Refreshed", arguments.file, done, as_json=arguments.json, months=arguments.months)
