"""One call of a worksheet function: from the cells given to the cells returned."""

from collections.abc import Sequence
from typing import Any, Final

from xlcbm.errors import InputError, XlcbmError
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.costs import costs_from, downtimes_from
from xlcbm.inputs.vocabulary import BEHAVIOUR, INPUTS, applying_inputs
from xlcbm_udfs.cells import as_rows, labelled, refuse_error, result_rows, single
from xlcbm_udfs.declaration import LONGEST_TEXT, STATUS, Argument, Function, Rows, Spill
from xlcbm_udfs.input_range import named_values

OMITTED: Final = object()
"""An argument that the formula leaves out. A blank cell is None, and never means a default."""

_BEHAVIOUR = frozenset(item.name for item in BEHAVIOUR)

FAILED = "#VALUE!"
"""Starts the first cell of a failure. The VBA wrapper puts Excel's own error value there, for IFERROR."""


def call(function: Function, arguments: Sequence[Any], refusal: str | None = None) -> Rows:
    """The cells that `function` returns for arguments in the order of its signature. Never raises.

    `refusal` is the spreadsheet's own reason why the arguments cannot be trusted.
    """
    given = {place: as_rows(value) for place, value in enumerate(arguments) if value is not OMITTED}
    if not given:
        return usage(function)
    result = None
    try:
        block, named = _placed(function, given)
        if "result" in named:
            result = _checked(next(one for one in function.own if one.name == "result"), named.pop("result"))
        if refusal:
            raise InputError(refusal)
        rows = _answer(function, _keywords(function, block, named), None if result == STATUS else result)
    except XlcbmError as error:
        return _failure(str(error), result)
    except Exception as error:  # A cell is no place for a traceback.
        return _failure(f"xlcbm could not compute this ({type(error).__name__}: {error}); please report it.", result)
    return [["OK"]] if result == STATUS else rows


def usage(function: Function) -> Rows:
    forms = [["Call", function.forms()[0]]]
    if function.takes:
        forms.append(["or", f"{function.name}(life_scale, life_shape, ...), with the arguments below in their order."])
    block = [["inputs", "A two-column range of names and values, such as inputs_in_use in a calculator."]]
    return [
        [function.name, function.summary],
        *forms,
        *(block if function.takes else []),
        *([argument.name, argument.help] for argument in function.signature),
    ]


def _failure(message: str, result: str | None) -> Rows:
    message = message[:LONGEST_TEXT]
    if result == STATUS:
        return [[message]]
    # A named result must stay one cell, or IFERROR around it would spill the message.
    return [[f"{FAILED} {message}"]] if result else [[FAILED, message]]


def _placed(function: Function, given: dict[int, Rows]) -> tuple[Rows | None, dict[str, Rows]]:
    """The range of inputs, if there is one, and the other arguments by name."""
    signature, own = function.signature, function.own
    first = given.get(0, [[None]])
    # A range of another width with the last input after it is a slip in the first input, not a range of inputs.
    slip = len(first[0]) != 2 and len(function.inputs) - 1 in given
    if not function.takes or len(first) == len(first[0]) == 1 or slip:
        return None, {signature[place].name: rows for place, rows in given.items()}
    rest = {place: rows for place, rows in given.items() if place}
    if all(place <= len(own) for place in rest):
        return first, {own[place - 1].name: rows for place, rows in rest.items()}
    # The Function Wizard leaves each argument in its own box.
    if all(signature[place] in own for place in rest):
        return first, {signature[place].name: rows for place, rows in rest.items()}
    raise InputError(f"inputs is a range, so no input may follow it; write {function.forms()[0]}.")


def _value(argument: Argument, rows: Rows) -> Any:
    if not argument.takes_cells or len(rows) == len(rows[0]) == 1:
        return single(rows, argument.name)
    if min(len(rows), len(rows[0])) > 1:
        raise InputError(
            f"{argument.name} is a range of {len(rows)} by {len(rows[0])} cells; it must be one row or one column."
        )
    cells = [cell for row in rows for cell in row]
    for cell in cells:
        refuse_error(cell, f"A cell of {argument.name}")
    return cells if any(cell is not None for cell in cells) else None


def _checked(argument: Argument, rows: Rows) -> Any:
    if not argument.is_range:
        value = _value(argument, rows)
        refuse_error(value, argument.name)
        return argument.check(value)
    for down, row in enumerate(rows, 1):
        for across, value in enumerate(row, 1):
            if isinstance(value, str | int):
                refuse_error(value, f"Row {down}, column {across} of {argument.name}")
    return argument.check(rows)


def _keywords(function: Function, block: Rows | None, named: dict[str, Rows]) -> dict[str, Any]:
    """What `compute` is called with."""
    scalars = [argument.name for argument in function.arguments if not argument.is_range]
    if block is None:
        inputs = function.inputs + function.rarer_inputs
        values = {item.name: _value(item, named[item.name]) for item in inputs if item.name in named}
    else:
        values = named_values(block, scalars)
        named = {name: [[values[name]]] for name in scalars if name in values} | named
    keywords = _groups(function, values, from_range=block is not None)
    for argument in function.arguments:
        if argument.name in named:
            keywords[argument.name] = _checked(argument, named[argument.name])
        elif argument.is_range and not argument.optional:
            raise InputError(f"{argument.name} is missing; it must be a range.")
        elif not argument.optional:
            keywords[argument.name] = argument.check(None)
    return keywords


def _groups(function: Function, values: dict[str, Any], *, from_range: bool) -> dict[str, Any]:
    # A range that names its degradation may be the Calculator's, with a cell for every model's inputs.
    skip_foreign = from_range and "degradation" in values
    used = [item.name for item in function.inputs + function.rarer_inputs]
    if skip_foreign and "behaviour" in function.takes:
        refuse_error(values["degradation"], "degradation")
        applying = applying_inputs(INPUTS["degradation"].choice(values["degradation"]))
        used = [name for name in used if name in applying or name not in _BEHAVIOUR]
    for name in used:
        refuse_error(values.get(name), name)
    groups: dict[str, Any] = {}
    if "behaviour" in function.takes:
        groups["behaviour"] = behaviour_from(values, skip_foreign=skip_foreign)
    if "costs" in function.takes:
        groups["costs"] = costs_from(values)
    if "downtimes" in function.takes:
        groups["downtimes"] = downtimes_from(values)
    return groups


def _answer(function: Function, keywords: dict[str, Any], result: str | None) -> Rows:
    answer = function.compute(**keywords)
    if result is None:
        return result_rows(answer.rows) if isinstance(answer, Spill) else labelled(answer)
    results = answer.results if isinstance(answer, Spill) else answer
    if result not in results:
        raise InputError(f"result is {result!r}, which these inputs do not give; leave it out to see all results.")
    return result_rows(results[result], result)
