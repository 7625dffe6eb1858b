"""What it means to declare a worksheet function.

The VBA wrapper, the Function Wizard's help, the examples sheet and the reference page come from it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from xlcbm.errors import InputError
from xlcbm.inputs.declaration import Curve, Input
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, COSTS, DOWNTIMES, INPUTS

Rows = list[list[Any]]
Group = Literal["behaviour", "costs", "downtimes"]

LONGEST_TEXT = 255
"""The most that the Function Wizard shows, and that Excel takes from VBA in a cell of an array."""

STATUS = "status"
"""The result that every function has: OK, or why there is no answer."""

# Positions are released for ever. An input that the vocabulary gains later goes after all of these.
_USUAL = ("life_scale", "life_shape", "pm_interval", "machine_mtbf", "preparation_time")
_RARER = ("life", "degradation", "pm_timing", "curvature", "wear_time", "wear_spread")


@dataclass(frozen=True)
class Argument:
    """One argument. Make it with `scalar` or `cell_range`."""

    name: str
    help: str
    check: Callable[[Any], Any]
    """From a cell's value, or a range's rows, to what `compute` gets. Raises `InputError`."""
    optional: bool = False
    is_range: bool = False
    after_result: bool = False
    range_only: bool = False
    takes_cells: bool = False
    """One value that may also be given as a row or a column of cells."""

    def later(self) -> "Argument":
        """For a function that is already released, whose `result` must keep its place."""
        return replace(self, optional=True, after_result=True)


def scalar(item: Input, *, optional: bool = False) -> Argument:
    """One number or word, checked by its declaration."""
    unit = f", in {item.unit}" if item.unit == "hours" else ""
    allowed = f"{item.allowed[0].upper()}{item.allowed[1:]}{unit}."
    if item.choices:
        allowed = f"One of {item.allowed}" + (f"; {item.choices[0]} if left out." if optional else ".")
    text = f"{item.help} {allowed}"
    text = text if len(text) <= LONGEST_TEXT else f"{item.label}. {allowed}"
    return Argument(item.name, text, item.check, optional, takes_cells=isinstance(item, Curve))


def in_range(item: Input) -> Argument:
    """A value that only the range of inputs can give, so that no released argument moves. A blank is None."""
    return replace(
        scalar(item, optional=True), check=lambda value: None if value is None else item.check(value), range_only=True
    )


def cell_range(name: str, help: str, check: Callable[[Rows], Any] = list, *, optional: bool = False) -> Argument:
    """Rows of float, str, bool, datetime, or None for a blank. An error value is refused before `check`."""
    return Argument(name, help, check, optional, is_range=True)


@dataclass(frozen=True)
class Spill:
    """An answer with a layout of its own."""

    rows: Rows
    results: Mapping[str, Any]
    """What `result` can name: single values, columns or rows of values."""


@dataclass(frozen=True)
class Example:
    """A worked example. The behaviour, costs and downtimes are the paper's."""

    note: str
    """One sentence of at most 110 characters."""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    """The function's own arguments, and `result`, by name. A range is a list of rows."""
    one_by_one: bool = False
    """Show the inputs as arguments, not as a range."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Function:
    """A worksheet function.

    Its arguments are, in order: the usual inputs of `takes`, its own `arguments`, `result`, and the
    rarer inputs. A two-column range in the first place stands for all the inputs.
    """

    name: str
    summary: str
    """For the Function Wizard: at most 255 characters."""
    takes: tuple[Group, ...] = ()
    arguments: tuple[Argument, ...] = ()
    results: Mapping[str, str]
    """What each result means, by name."""
    compute: Callable[..., Mapping[str, Any] | Spill]
    """Gets `takes` and `arguments` as keywords, checked; an optional argument that is left out is not passed.

    A mapping of single values spills as names beside values, and one of columns as names above them.
    """
    examples: tuple[Example, ...]
    aliases: tuple[str, ...] = ()
    remarks: str = ""
    """More for the reference page, in Markdown."""

    @cached_property
    def inputs(self) -> tuple[Argument, ...]:
        """The inputs that come first when given one by one."""
        groups = {"behaviour": [INPUTS[name] for name in _USUAL], "costs": COSTS, "downtimes": DOWNTIMES}
        return tuple(scalar(item) for group, items in groups.items() if group in self.takes for item in items)

    @cached_property
    def own(self) -> tuple[Argument, ...]:
        """The arguments that follow the inputs, or their range."""
        text = (
            f'The name of one result, such as "{next(iter(self.results))}", for use inside a formula; '
            f'"{STATUS}" gives OK or what is wrong. Left out, all results spill with their names.'
        )
        result = Argument("result", text, self._result_name, optional=True)
        return tuple(
            sorted(
                (*(one for one in self.arguments if not one.range_only), result),
                key=lambda argument: argument.after_result,
            )
        )

    @cached_property
    def rarer_inputs(self) -> tuple[Argument, ...]:
        names = dict.fromkeys([*_RARER, *(item.name for item in BASIC_BEHAVIOUR if item.name not in _USUAL)])
        return tuple(scalar(INPUTS[name], optional=True) for name in names if "behaviour" in self.takes)

    @cached_property
    def signature(self) -> tuple[Argument, ...]:
        return self.inputs + self.own + self.rarer_inputs

    def _result_name(self, value: object) -> str:
        names = Input("result", "Result", "", choices=(*self.results, STATUS))
        try:
            return names.choice(value)
        except InputError as error:
            if len(str(error)) <= LONGEST_TEXT:
                raise
            shorter = f"{STATUS}, or a name that spills when result is left out"
            raise InputError(str(error).replace(names.allowed, shorter)) from None

    def forms(self) -> list[str]:
        """How to write a call: with a range of inputs, if it takes any, and one by one."""
        lists = [["inputs", *_written(self.own)]] if self.takes else []
        return [f"{self.name}({', '.join(names)})" for names in [*lists, _written(self.signature)]]

    def argument_help(self) -> list[str]:
        """A text for each argument of the signature, as the Function Wizard shows it."""
        texts = [argument.help for argument in self.signature]
        if self.takes:
            texts[0] += " Or all the inputs at once, as a two-column range of names and values."
        return texts


def _written(arguments: Sequence[Argument]) -> list[str]:
    return [f"[{argument.name}]" if argument.optional else argument.name for argument in arguments]
