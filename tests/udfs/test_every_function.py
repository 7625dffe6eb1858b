"""What holds for every declared function, whoever adds it."""

import math

import pytest

from tests.support.worksheet import ERRORS, SKIPPED
from xlcbm_udfs.calling import FAILED, call
from xlcbm_udfs.catalogue import by_name, declared
from xlcbm_udfs.examples import PAPER, example_arguments

every_function = pytest.mark.parametrize("function", declared(), ids=lambda function: function.name)


def by_keyword(function):
    """The first example, with its inputs one by one."""
    own = {name: value for name, value in function.examples[0].arguments.items() if name != "result"}
    return {item.name: PAPER[item.name] for item in function.inputs} | own


@pytest.mark.slow
@every_function
def test_each_example_passes_through_xlwings_unchanged(worksheet, function):
    for example in function.examples:
        assert set(example.arguments) <= {argument.name for argument in function.own}
        assert len(example.note) <= 110
        arguments = list(example_arguments(function, example).values())
        for name in (function.name, *function.aliases):
            rows = worksheet.call(name, *arguments)
            assert not str(rows[0][0]).startswith(FAILED), rows
            assert rows == call(function, arguments)
            assert all(len(cell) <= 255 for row in rows for cell in row if isinstance(cell, str))
            assert {type(cell) for row in rows for cell in row} <= {float, str, bool}
            assert all(math.isfinite(cell) for row in rows for cell in row if isinstance(cell, float))


@pytest.mark.slow
@every_function
def test_a_named_result_is_the_one_that_spills(worksheet, function):
    arguments = by_keyword(function)
    rows = worksheet.call(function.name, **arguments)
    assert worksheet.value(function.name, **arguments, result=" Status ") == "OK"
    if len(rows[0]) == 2 and all(row[0] in function.results for row in rows):
        spilled = {name: [[value] for label, value in rows if label == name] for name, _ in rows}
    else:
        columns = {column[0]: [[cell] for cell in column[1:]] for column in zip(*rows, strict=True)}
        spilled = {name: column for name, column in columns.items() if name in function.results}
    for name in list(spilled)[:: max(1, len(spilled) // 4)]:
        assert worksheet.call(function.name, **arguments, result=name) == spilled[name]
    message = worksheet.refusal(function.name, **arguments, result="nonsense")
    assert message.startswith("result is 'nonsense'") and "status" in message and message.endswith(".")


@every_function
def test_called_with_nothing_it_shows_how_to_call_it(worksheet, function):
    rows = worksheet.call(function.name)
    assert rows[0] == [function.name, function.summary]
    assert max(len(text) for row in rows for text in row) <= 255
    assert rows[1][1].startswith(f"{function.name}(")
    assert [row[0] for row in rows[-len(function.signature) :]] == [item.name for item in function.signature]


@every_function
@pytest.mark.parametrize("bad", [None, "", "plenty", True, -1e40, ERRORS["#N/A"], ERRORS["#SPILL!"], [[1], [2], [3]]])
def test_a_bad_value_is_refused_by_name(worksheet, function, bad):
    arguments = by_keyword(function)
    for item in function.signature:
        if item.name in arguments and not item.is_range:
            message = worksheet.refusal(function.name, **arguments | {item.name: bad})
            assert item.name in message and len(message) < 255 and "\n" not in message
            assert worksheet.value(function.name, **arguments | {item.name: bad}, result="status") == message


@every_function
def test_an_argument_that_is_needed_has_no_default(worksheet, function):
    for item in function.signature:
        if not item.optional:
            arguments = by_keyword(function) | {item.name: SKIPPED}
            assert item.name in worksheet.refusal(function.name, **arguments, result=next(iter(function.results)))


@every_function
def test_an_error_value_in_a_range_is_refused(worksheet, function):
    arguments = by_keyword(function)
    for item in function.arguments:
        if item.is_range and item.name in arguments:
            *rows, last = arguments[item.name]
            spoilt = [*rows, [*last[:-1], ERRORS["#DIV/0!"]]]
            message = worksheet.refusal(function.name, **arguments | {item.name: spoilt})
            assert f"of {item.name} is the error #DIV/0!" in message


@pytest.mark.parametrize("name", by_name())
def test_the_help_fits_the_function_wizard(name):
    function = by_name()[name]
    names = [argument.name for argument in function.signature]
    assert name.startswith("CBM_") and len(set(names)) == len(names)
    assert len(names) + sum(map(len, names)) <= 254
    assert [text for text in [function.summary, *function.argument_help()] if not 10 < len(text) <= 255] == []
