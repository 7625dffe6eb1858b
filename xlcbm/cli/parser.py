"""Commands and their flags. Flags for inputs come from the declaration."""

import argparse
import math
import re
import textwrap
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from xlcbm.errors import InputError
from xlcbm.inputs.declaration import Curve, Input, Label
from xlcbm.inputs.vocabulary import COMPONENT, COSTS, INPUTS, MACHINE, MONITORING, MONITORING_COSTS, POLICY, WEAR

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction["Parser"]
else:
    Commands = argparse._SubParsersAction

EXAMPLE_BEHAVIOUR = (
    "--life-scale 2000 --life-shape 1.5 \\\n      --pm-interval 1000 --machine-mtbf 2000 --preparation-time 150"
)
EXAMPLE_COSTS = "--replacement-cost 200 --travel-cost 100 --breakdown-cost 500"


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one sentence, as every other bad input is reported."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working when a later release adds a flag.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options)
        # So that -1e3 reaches the input's own check, which names what is allowed.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help.")


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], int | None],
    summary: str,
    examples: Iterable[str],
    aliases: Iterable[str] = (),
) -> Parser:
    """`run` returns the exit status, or None for 0. Its docstring is the command's description."""
    parser = commands.add_parser(
        name,
        aliases=list(aliases),
        help=summary,
        description=textwrap.fill(" ".join((run.__doc__ or summary).split()), 90),
        epilog="examples:\n" + "\n".join(f"  {example}" for example in examples),
    )
    parser.set_defaults(run=run)
    return parser


def add_inputs(parser: Parser, title: str, items: Iterable[Input]) -> None:
    group = parser.add_argument_group(title)
    for item in items:
        usual = item.choices[0] if item.choices else "never" if item.default == math.inf else item.default
        default = "" if usual in (None, "") else f"; {usual if isinstance(usual, str) else f'{usual:g}'} if left out"
        text = f"{item.help} ({item.allowed}{default})".replace("%", "%%")
        metavar = "NAME" if item.choices else "TEXT" if isinstance(item, Label | Curve) else item.unit.upper() or "X"
        group.add_argument(item.flag, metavar=metavar, help=text)


def add_behaviour(parser: Parser) -> None:
    add_inputs(parser, "the component", COMPONENT + WEAR)
    add_inputs(parser, "the machine", MACHINE)
    add_inputs(parser, "the monitoring and the policy", MONITORING + POLICY)


def add_costs(parser: Parser, title: str = "the costs") -> None:
    add_inputs(parser, title, COSTS + MONITORING_COSTS)


def add_json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for programs")


def add_force(parser: Parser) -> None:
    parser.add_argument("--force", action="store_true", help="replace the output file if it exists")


def given_inputs(arguments: argparse.Namespace) -> dict[str, Any]:
    """The inputs that were typed, by name, parsed but not yet checked."""
    typed = {name: getattr(arguments, name, None) for name in INPUTS}
    return {name: INPUTS[name].parse(text) for name, text in typed.items() if text is not None}


def checked_inputs(arguments: argparse.Namespace, items: Iterable[Input]) -> dict[str, Any]:
    """Those of `items` that were typed, by name."""
    typed = ((item, getattr(arguments, item.name)) for item in items)
    return {item.name: item.check(item.parse(text)) for item, text in typed if text is not None}
