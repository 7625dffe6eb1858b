"""Which of a user's formulas may be calculated here. A wrong result is worse than none.

A function is listed only if it gives all of Excel's own results in the test workbooks, and there are at least four.
tests/xlsx/test_against_excel.py holds the lists to that.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import cast

from xlcbm.xlsx.areas import LAST_ROW
from xlcbm.xlsx.cells import Area, Value
from xlcbm.xlsx.formulas.functions import Term
from xlcbm.xlsx.formulas.parsing import UNUSUAL, Node, parsed
from xlcbm.xlsx.formulas.values import Array, Data, UnsupportedError, apply, text

GRAMMAR = {"IF", "TRUE", "FALSE"}
"""These calculate nothing."""
_PLAIN = (
    "ABS AND CHOOSE IFERROR ISBLANK ISERROR ISNUMBER ISTEXT LN LOG10 MAX MIN MOD NA OR ROUND ROUNDDOWN ROUNDUP SQRT SUM"
)
PLAIN = set(_PLAIN.split())
"""For numpy, which takes a long list of them in its stride."""

# Those workbooks are IronCalc's own tests. Left out are the functions that it gets wrong beyond them, such as TEXT.
_OF_VALUES = """
    ABS ATAN2 BETA.DIST BETA.INV BINOM.DIST BINOM.INV CHOOSE COLUMN COMBIN CONCATENATE CONVERT DATE DB DDB EOMONTH EVEN
    EXPON.DIST FACT FV GAMMALN IFERROR IFS IPMT ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNUMBER ISOWEEKNUM ISTEXT LN LOG
    LOG10 LOGNORM.DIST LOGNORM.INV NEGBINOM.DIST NPER ODD PDURATION PERMUT PI POISSON.DIST POWER PPMT
    ROUND ROUNDDOWN ROUNDUP ROW SLN STANDARDIZE SYD WEEKDAY YEARFRAC
"""
PROVEN: dict[str, Callable[[int], bool]] = {
    name: takes_a_range
    for names, takes_a_range in (
        (_OF_VALUES, lambda place: False),
        ("AND COLUMNS MAX MIN OR PRODUCT ROWS SUM SUMPRODUCT SUMSQ XOR", lambda place: True),
        ("COUNTIF MIRR", lambda place: place == 0),
        ("HLOOKUP MATCH RANK.AVG RANK.EQ VLOOKUP", lambda place: place == 1),
        ("COVARIANCE.P COVARIANCE.S FILTER", lambda place: place < 2),
        ("XLOOKUP XNPV", lambda place: place in (1, 2)),
        ("NPV", lambda place: place > 0),
        ("AVERAGEIF SUMIF", lambda place: place % 2 == 0),
        ("AVERAGEIFS MAXIFS MINIFS SUMIFS", lambda place: place == 0 or place % 2 == 1),
    )
    for name in names.split()
}
"""For IronCalc, each with whether an argument may be a range, by its place from 0."""

_JOINS = ("&", "CONCATENATE")
_SPREADING = ("ISOWEEKNUM", "WEEKDAY")
"""Like the operators, these are proven on each cell of a range."""
_LOOK_UPS = {"HLOOKUP": 3, "MATCH": 2, "VLOOKUP": 3, "XLOOKUP": 4}
"""Each with the place of the argument that asks for an exact match."""
_DOUBTFUL_CONDITION = re.compile(r"<>|[<>]=?+[^\d.+-]")
"""IronCalc would not count the blank cells at the end of a range, and has its own alphabet."""
_DIGIT = re.compile(r"\d")


def is_plain(pattern: str, operands: Sequence[Term], read: Callable[[Area], Data]) -> bool:
    """Whether numpy may calculate it. Each function of Excel's has its own rule on when a text counts as a number."""
    arguments = _plain_arguments(pattern)
    if arguments is None or any(isinstance(operands[place], str) for place in arguments):
        return False
    values = (read(term) if isinstance(term, Area) and term.shape == (1, 1) else term for term in operands)
    return not any(isinstance(value, str) and _DIGIT.search(value) for value in values)


@lru_cache(maxsize=4096)
def _plain_arguments(pattern: str) -> list[int] | None:
    """The operands that a function other than a choice gets directly. None if it has a function that is not plain."""
    nodes = list(parsed(pattern).walk())
    calls = [node for node in nodes if node.kind == "call"]
    if any(map(_is_unusual, nodes)) or not {call.name for call in calls} <= PLAIN | GRAMMAR:
        return None
    parts = (part for call in calls if call.name not in ("IF", "IFERROR", "CHOOSE") for part in call.parts)
    return _places(parts)


def _is_unusual(node: Node) -> bool:
    return node.kind == "omitted" or node.name == ":"


def proven_operands(pattern: str, operands: Sequence[Term], array: bool, read: Callable[[Area], Data]) -> list[Term]:
    """The operands as IronCalc must get them, or a refusal. `array` is true of an array formula."""
    shapes = tuple(term.shape if isinstance(term, Area) else (1, 1) for term in operands)
    _require_proof(pattern, shapes, array)
    values = [read(term) if isinstance(term, Area) and term.shape == (1, 1) else term for term in operands]
    tree, given = parsed(pattern), list(operands)
    # It would spell a number with 17 digits, where Excel takes 15.
    for place in _places(_joined(tree)):
        given[place] = apply(text, cast(Value, values[place]))
    joins = (_places(node.walk()) for node in tree.walk() if node.name in _JOINS)
    texts = [*values, *("".join(str(given[place]) for place in places) for places in joins)]
    if any(isinstance(one, str) and _DOUBTFUL_CONDITION.match(one) for one in texts):
        raise UnsupportedError("a condition with <>, or on the order of texts")
    for call in (node for node in tree.walk() if node.name in _LOOK_UPS):
        _prepare_look_up(call, given, read)
    return given


def _prepare_look_up(call: Node, operands: list[Term], read: Callable[[Area], Data]) -> None:
    """IronCalc goes astray among blank cells, and would search all of a whole column's million rows."""
    areas = {place: term for place in _places(call.parts) if isinstance(term := operands[place], Area)}
    data = list(map(read, areas.values()))
    arrays = [one for one in data if isinstance(one, Array)]
    mode = call.parts[_LOOK_UPS[call.name] :]
    exact = all(part.name == "FALSE" or [operands[at] for at in _places([part])] == [0] for part in mode)
    exact &= bool(mode) or call.name == "XLOOKUP"
    if None in data or (not exact and any(None in array.others.values() for array in arrays)):
        raise UnsupportedError(f"{call.name} among blank cells")
    for place, area in areas.items():
        if area.shape[0] > LAST_ROW and call.name != "HLOOKUP":
            operands[place] = area._replace(bottom=max(array.numbers.shape[0] for array in arrays) - 1)


def _places(nodes: Iterable[Node]) -> list[int]:
    return [int(node.name) for node in nodes if node.kind == "operand"]


def _joined(tree: Node) -> list[Node]:
    """The pieces of which texts are made."""
    return [part for node in tree.walk() if node.name in _JOINS for part in node.parts if part.name not in _JOINS]


@lru_cache(maxsize=1024)
def _require_proof(pattern: str, shapes: tuple[tuple[int, int], ...], array: bool) -> None:
    tree = parsed(pattern)
    for node in tree.walk():
        if node.kind == "call" and node.name not in PROVEN.keys() | GRAMMAR:
            raise UnsupportedError(node.name)
        if _is_unusual(node):
            raise UnsupportedError(UNUSUAL)
        # Excel stretches the second range to the size of the first, and so reads cells that the formula does not name.
        if node.name in ("SUMIF", "AVERAGEIF"):
            sizes = {shapes[int(part.name)] if part.kind == "operand" else None for part in node.parts[::2]}
            if len(sizes) > 1:
                raise UnsupportedError(f"{node.name} of unequal ranges")
    if any(part.kind != "operand" or shapes[int(part.name)] != (1, 1) for part in _joined(tree)):
        raise UnsupportedError("a text made of such a function's result")

    def is_many(node: Node, spreading: bool) -> bool:
        """Given a range where it expects one value, IronCalc may go on with a wrong one and no error."""
        if node.kind != "call" and not node.parts:
            return node.kind == "operand" and shapes[int(node.name)] != (1, 1)
        many = [is_many(part, spreading or node.name == "SUMPRODUCT") for part in node.parts]
        if node.kind != "call" or node.name in _SPREADING:
            if any(many) and not spreading:
                raise UnsupportedError("a range in place of one value")
            return any(many) or node.kind == "array"
        if any(one and not (node.name in PROVEN and PROVEN[node.name](place)) for place, one in enumerate(many)):
            raise UnsupportedError(f"{node.name} of a range")
        return node.name == "FILTER"

    if is_many(tree, array) and not array:
        raise UnsupportedError("a range in place of one value")
