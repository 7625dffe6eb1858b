"""From a declared example to the arguments of its call."""

from collections.abc import Mapping
from typing import Any

from xlcbm.inputs.vocabulary import with_examples
from xlcbm_udfs.calling import OMITTED
from xlcbm_udfs.declaration import Example, Function

PAPER = with_examples({})
PAPER_RANGE = [[name, value] for name, value in PAPER.items()]


def example_arguments(function: Function, example: Example) -> dict[str, Any]:
    """In the order of the call, up to the last one given. The range of inputs is named `inputs`."""
    inputs = {item.name: PAPER[item.name] for item in function.inputs}
    if inputs and not example.one_by_one:
        inputs = {"inputs": PAPER_RANGE}
    arguments = inputs | {item.name: example.arguments.get(item.name, OMITTED) for item in function.own}
    while arguments and next(reversed(arguments.values())) is OMITTED:
        arguments.popitem()
    return arguments


def formula_text(function: Function, arguments: Mapping[str, Any], places: Mapping[str, str]) -> str:
    """The call without its '='. `places` gives the cells that hold a range, by the argument's name."""

    def shown(value: Any) -> str:
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"'
        return "" if value is OMITTED else str(value).upper() if isinstance(value, bool) else f"{value:.15g}"

    return f"{function.name}({','.join(places.get(name) or shown(value) for name, value in arguments.items())})"
