"""The command line. Each module of `commands` adds its own commands."""

import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence

from xlcbm.cli import commands
from xlcbm.cli.parser import Parser
from xlcbm.errors import XlcbmError
from xlcbm.version import __version__

_EXAMPLES = """examples:
  xlcbm new pump.xlsx         a calculator workbook, filled with the paper's example
  xlcbm refresh pump.xlsx     after typing a new failure behaviour into it
  xlcbm optimise --help       each command has its own help and examples"""


def make_parser() -> Parser:
    parser = Parser(
        prog="xlcbm",
        description="Condition-based maintenance: the two wear thresholds that cost least.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"xlcbm {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    modules = [importlib.import_module(f"{commands.__name__}.{name}") for name in names]
    for module in sorted(modules, key=lambda module: module.POSITION):
        module.register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return the exit status: 0 for success, 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe may not be able to show Greek letters.
            stream.reconfigure(errors="replace")
    # Building a workbook makes many small objects and few cycles; frequent collections only cost time.
    gc.set_threshold(100_000)
    parser = make_parser()
    try:
        arguments = parser.parse_args(argv)
        if not hasattr(arguments, "run"):
            parser.print_help()
            return 0
        status = int(arguments.run(arguments) or 0)
        sys.stdout.flush()
    except XlcbmError as error:
        print(f"xlcbm: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("xlcbm: interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has seen enough, as with `| head`; stop Python from flushing into the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
