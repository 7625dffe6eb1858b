"""What the portfolio's lists share: money, and the mark of thin evidence."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Ranked = Sequence[Mapping[str, Any]]

FEW, NONE = "few failures", "no failure"
MARGIN = 1.5


class Money(NamedTuple):
    style: str
    unit: str
    """To follow a title."""


def money_of(ranked: Ranked, currency: str) -> Money:
    largest = max((abs(result["yearly_saving"]) for result in ranked), default=0)
    return Money("whole" if largest >= 100 else "rate", f", {currency}" if currency else "")


def evidence(result: Mapping[str, Any]) -> str:
    if "failures" not in result:
        return "life given"
    return NONE if result["failures"] == 0 else FEW if result["few_failures"] else "fitted"


def is_thin(cell: str) -> str:
    """A condition on a cell that holds `evidence`."""
    return f'OR({cell}="{FEW}",{cell}="{NONE}")'
