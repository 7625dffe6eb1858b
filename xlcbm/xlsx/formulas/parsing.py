"""From the pattern of a formula, such as IF(_0>_1,_2), to its tree."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from xlcbm.xlsx.formulas.values import UnsupportedError

UNUSUAL = "a form that is not known here"

_TOKEN = re.compile(r"[\w.]+\(?|<[>=]|>=|\S")
_OPERAND = re.compile(r"_\d+")
_BINDING = {"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, "%": 6, ":": 8}
_BINDING |= dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1)
_SIGN = 7
"""A sign binds more tightly than a power: -2^2 is 4."""


class Node(NamedTuple):
    kind: Literal["operand", "omitted", "operator", "call", "array"]
    name: str = ""
    """An operand's number, an operator's sign, or a function's name."""
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def plain(function: str) -> str:
    """Its name without the prefixes that a file adds."""
    return re.sub(r"_XL(FN|WS)\.", "", function.upper())


@lru_cache(maxsize=4096)
def parsed(pattern: str) -> Node:
    """Unions, intersections and the variables of LET and LAMBDA are not taken."""
    tokens = ["", *reversed(_TOKEN.findall(pattern))]
    tree = _expression(tokens)
    _expect(tokens, "")
    return tree


def _expect(tokens: list[str], *allowed: str) -> str:
    if tokens[-1] not in allowed:
        raise UnsupportedError(UNUSUAL)
    return tokens.pop()


def _expression(tokens: list[str], above: int = 0) -> Node:
    """Takes from the end of `tokens`, up to an operator that binds no more tightly than `above`."""
    node = _term(tokens)
    while _BINDING.get(tokens[-1], 0) > above:
        sign = tokens.pop()
        node = Node("operator", sign, (node,) if sign == "%" else (node, _expression(tokens, _BINDING[sign])))
    return node


def _term(tokens: list[str]) -> Node:
    token = tokens.pop()
    if _OPERAND.fullmatch(token):
        return Node("operand", token[1:])
    if token in ("+", "-"):
        return Node("operator", token, (_expression(tokens, _SIGN),))
    if token == "(":
        node = _expression(tokens)
        _expect(tokens, ")")
        return node
    if token == "{":
        return Node("array", "", _listed(tokens, "}", ",", ";"))
    if token.endswith("("):
        return Node("call", plain(token[:-1]), _listed(tokens, ")", ","))
    raise UnsupportedError(UNUSUAL)


def _listed(tokens: list[str], end: str, *separators: str) -> tuple[Node, ...]:
    if tokens[-1] == end:
        tokens.pop()
        return ()
    parts = []
    while True:
        parts.append(Node("omitted") if tokens[-1] in (end, *separators) else _expression(tokens))
        if _expect(tokens, end, *separators) == end:
            return tuple(parts)
