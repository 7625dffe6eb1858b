"""What a ranking's workbook is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.portfolio import Ranking
from xlcbm.data.held import Held
from xlcbm.data.options import Options

FRONT, LIST = "Overview", "Ranking"


@dataclass(frozen=True)
class Inputs:
    """All that a ranking was made from."""

    shared: Mapping[str, Any]
    parts: Held
    options: Options
    history_options: Options | None = None
    """None without a history."""
    history: Held | None = None
    history_file: str = ""
    """The name of a history that is too long for a sheet."""


@dataclass(frozen=True)
class Contents:
    ranking: Ranking
    inputs: Inputs
    rows: Sequence[int]
    """Of each ranked component, on the sheet Parts."""
    headline: tuple[float, float | None, float | None]
    """The yearly saving where monitoring pays, and its range, rounded to what is known."""
    findings: Sequence[str]
    account: Sequence[str]
    notes: Sequence[str]
