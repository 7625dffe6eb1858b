"""The public surface, a line for each name. python -m tests.support.released adds new ones to tests/released.txt."""

import argparse
import dataclasses
import inspect
from pathlib import Path

import xlcbm
from xlcbm.cli.program import make_parser

RECORD = Path(__file__).parents[1] / "released.txt"


def _python():
    for name in xlcbm.__all__:
        thing = getattr(xlcbm, name)
        yield f"python {name}"
        if dataclasses.is_dataclass(thing):
            # The fields of results are also the keys of --json.
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(thing) if field.name[0] != "_")
        elif callable(thing) and not inspect.isclass(thing):
            for place, argument in enumerate(inspect.signature(thing).parameters.values(), 1):
                how = {argument.KEYWORD_ONLY: "*", argument.VAR_KEYWORD: "**"}.get(argument.kind, place)
                yield f"python {name}({how} {argument.name})"


def _commands(parser, path):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from _commands(command, f"{path} {name}")
        else:
            yield from (f"{path} {flag}" for flag in action.option_strings or [action.dest.upper()])


def _worksheet():
    from xlcbm_udfs.catalogue import by_name

    for name, function in by_name().items():
        for place, argument in enumerate(function.signature, 1):
            yield f"worksheet {name}({place} {argument.name})"


def surface():
    return {*_python(), *_commands(make_parser(), "xlcbm"), *_worksheet()}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), encoding="utf-8")
