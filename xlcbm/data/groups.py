"""Records that a column divides into groups."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes, Column
from xlcbm.data.grid import IN_MEMORY, Data
from xlcbm.data.values import Values
from xlcbm.errors import Question
from xlcbm.results import brief
from xlcbm.words import some

File = TypeVar("File")


class Split(NamedTuple):
    """A column that may divide the records into populations. `codes` indexes `names`, record by record."""

    title: str
    names: list[str]
    codes: Codes


@dataclass(frozen=True, repr=False)
class Groups(Mapping[str, File]):
    """What was read for each value of `column`, in order of name."""

    column: str
    files: dict[str, File]
    refused: dict[str, str]
    """Why each other group has nothing to fit."""
    time_unit: str
    account: list[str]
    notes: list[str]
    questions: Sequence[Question] = ()
    """What the reader left open."""
    source: Data = IN_MEMORY
    # Named so that it does not hide the mapping's own `values`.
    read: Values | None = field(default=None, compare=False)
    """What was read, for a workbook that is to hold it."""

    def __repr__(self) -> str:
        return brief(self, "column", groups=some(list(self.files)))

    def __getitem__(self, name: str) -> File:
        return self.files[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)


def members(column: Column, at: Codes, chosen: Flags) -> tuple[dict[str, Codes], list[str]]:
    """By name, the places in `at` of each group's rows; and the groups with chosen rows of which none is in `at`."""
    names, codes = column.named
    order = np.argsort(codes[at], kind="stable")
    present, starts = np.unique(codes[at][order], return_index=True)
    found = {names[code] or "(blank)": own for code, own in zip(present, np.split(order, starts[1:]), strict=True)}
    empty = [names[code] for code in np.setdiff1d(codes[chosen], present) if names[code]]
    return {name: found[name] for name in sorted(found, key=_natural)}, sorted(empty, key=_natural)


def _natural(name: str) -> list[str]:
    """Pump 2 comes before Pump 10."""
    return [part.rjust(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())]
