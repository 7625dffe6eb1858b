"""The whole command line. Each module of `commands` adds its own commands."""

import atexit
import gc
import importlib
import pkgutil
import sys
from collections.abc import Sequence

from xlcbm.cli import commands
from xlcbm.cli.parser import Parser
from xlcbm.cli.streams import safe_streams
from xlcbm.errors import UnclearError, XlcbmError
from xlcbm.version import __version__

_EXAMPLES = """examples:
  xlcbm new pump.xlsx         a calculator workbook, filled with the paper's example
  xlcbm refresh pump.xlsx     after typing a new failure behaviour into it
  xlcbm optimise --help       each command has its own help and examples"""


def make_parser(first_word: str = "") -> Parser:
    """With every command; or, which starts sooner, with only the module that `first_word` names."""
    parser = Parser(
        prog="xlcbm",
        description="Condition-based maintenance: the two wear thresholds that cost least.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"xlcbm {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    names = [first_word] if first_word in names else names
    modules = [importlib.import_module(f"{commands.__name__}.{name}") for name in names]
    for module in sorted(modules, key=lambda module: module.POSITION):
        module.register(subparsers)
    return parser


def run(argv: Sequence[str] | None) -> int:
    # Building a workbook makes many small objects and few cycles; frequent collections only cost time.
    gc.set_threshold(2_000_000)
    # Nor need Python search them all for cycles as it ends.
    atexit.register(gc.freeze)
    with safe_streams():
        typed = sys.argv[1:] if argv is None else argv
        parser = make_parser(next(iter(typed), ""))
        try:
            arguments = parser.parse_args(argv)
            if not hasattr(arguments, "run"):
                parser.print_help()
                return 0
            return int(arguments.run(arguments) or 0)
        except UnclearError as error:
            from xlcbm.cli.refusal import whole_refusal

            print(f"xlcbm: {whole_refusal(error, typed, arguments)}", file=sys.stderr)
            return 2
        except XlcbmError as error:
            print(f"xlcbm: {error}", file=sys.stderr)
            return 2
