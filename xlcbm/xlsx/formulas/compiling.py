"""From the pattern of a formula, such as IF(_0>_1,_2), to a Python function that calculates it."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import isfinite
from typing import Any

from xlcbm.xlsx.cells import Area, CellError
from xlcbm.xlsx.formulas import elementwise, functions
from xlcbm.xlsx.formulas.functions import Scope, Term
from xlcbm.xlsx.formulas.parsing import Node, parsed
from xlcbm.xlsx.formulas.values import VALUE, Array, Data, FaultError, UnsupportedError, apply, number, spread, truth

Step = Callable[[Scope], Any]
Compiled = Callable[[Scope], Data]


@lru_cache(maxsize=4096)
def compiled(pattern: str, array: bool) -> Compiled | None:
    """None where the pattern holds anything that numpy does not calculate. `array` is true of an array formula."""
    try:
        return _data(parsed(pattern), array)
    except UnsupportedError:
        return None


def _data(node: Node, array: bool) -> Step:
    """The node's values. Outside an array formula, a range gives the one in the formula's own row or column."""
    step = _term(node, array)
    if node.kind == "operator" and node.name != ":":
        return step

    place = _place(node)

    def values(scope: Scope) -> Data:
        term: Any = step(scope) if place is None else scope.operands[place]
        if type(term) is not Area:
            return term  # type: ignore[no-any-return]
        data = scope.known.get(term)
        if data is not None and type(data) is not Array:
            return data
        if array or (term.top == term.bottom and term.left == term.right):
            return scope.read(term)
        row = term.top if term.top == term.bottom else scope.here.top
        column = term.left if term.left == term.right else scope.here.left
        cell = term.overlap(Area(term.sheet, row, column, row, column))
        return scope.read(cell) if cell else VALUE

    return values


def _place(node: Node) -> int | None:
    """Which operand the node is, if it is one."""
    return int(node.name) if node.kind == "operand" else None


def _term(node: Node, array: bool) -> Step:
    """The node's result, in which a reference is still an area."""
    kind, name, parts = node
    if (place := _place(node)) is not None:
        return lambda scope: scope.operands[place]
    if kind == "omitted":
        return lambda scope: 0.0
    if kind == "call":
        return _call(name, parts, array)
    if kind != "operator":
        raise UnsupportedError(kind)
    if len(parts) == 1:
        return _each(elementwise.PREFIXES[name], parts, array)
    if name == ":":
        return _whole(functions.span, parts, array)
    return _each(elementwise.OPERATORS[name], parts, array, elementwise.ON_NUMBERS.get(name))


def _call(name: str, nodes: Sequence[Node], array: bool) -> Step:
    if name == "IF" and len(nodes) in (2, 3):
        return _if(nodes, array)
    if name == "IFERROR" and len(nodes) == 2:
        return _if_error(*(_data(node, array) for node in nodes))
    if name == "CHOOSE" and len(nodes) > 1:
        return _choose(_data(nodes[0], array), [_term(node, array) for node in nodes[1:]])
    if name in elementwise.FUNCTIONS and len(nodes) in elementwise.FUNCTIONS[name][0]:
        return _each(elementwise.FUNCTIONS[name][1], nodes, array)
    if name in functions.FUNCTIONS and len(nodes) in functions.FUNCTIONS[name][0]:
        # These two take their first arguments as arrays in any formula.
        return _whole(functions.FUNCTIONS[name][1], nodes, array or name in ("SUMPRODUCT", "INDEX"))
    raise UnsupportedError(name)


def _each(
    rule: elementwise.Rule, nodes: Sequence[Node], array: bool, plain: Callable[..., float] | None = None
) -> Step:
    function, quick = rule
    steps = [_data(node, array) for node in nodes]
    if len(steps) != 2:
        return lambda scope: spread(function, [step(scope) for step in steps], quick)
    first, second = steps

    def pair(scope: Scope) -> Data:
        left, right = first(scope), second(scope)
        if plain and type(left) is type(right) is float and isfinite(result := plain(left, right)):
            return result
        if type(left) is Array or type(right) is Array:
            return spread(function, (left, right), quick)
        return apply(function, left, right)

    return pair


def _whole(function: Callable[..., Term], nodes: Sequence[Node], array: bool) -> Step:
    steps = [_term(node, array) for node in nodes]

    def call(scope: Scope) -> Term:
        try:
            return function(scope, *[step(scope) for step in steps])
        except FaultError as fault:
            return fault.value

    return call


def _if(nodes: Sequence[Node], array: bool) -> Step:
    """Only the branch that is taken is calculated, so the other may be dear, or lead in a circle."""
    condition, then = _data(nodes[0], array), _term(nodes[1], array)
    otherwise = _term(nodes[2], array) if len(nodes) == 3 else lambda scope: False

    def call(scope: Scope) -> Any:
        value = condition(scope)
        if type(value) is Array:
            branches = [scope.read(one) if type(one) is Area else one for one in (then(scope), otherwise(scope))]
            return spread(elementwise.IF[0], [value, *branches], elementwise.IF[1])
        taken = value if type(value) is bool or type(value) is float else apply(truth, value)
        return taken if type(taken) is CellError else then(scope) if taken else otherwise(scope)

    return call


def _if_error(first: Step, otherwise: Step) -> Step:
    def call(scope: Scope) -> Any:
        value = first(scope)
        if type(value) is Array:
            return spread(elementwise.IFERROR[0], [value, otherwise(scope)], elementwise.IFERROR[1])
        return otherwise(scope) if type(value) is CellError else value

    return call


def _choose(which: Step, choices: list[Step]) -> Step:
    def call(scope: Scope) -> Any:
        value = which(scope)
        if type(value) is Array:
            raise UnsupportedError("CHOOSE of an array")
        index = apply(number, value)
        if not isinstance(index, float):
            return index
        return choices[int(index) - 1](scope) if 1 <= index < len(choices) + 1 else VALUE

    return call
