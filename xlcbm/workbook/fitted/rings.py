"""Which rows of the Behaviours sheet hold the rings that give each fit's saving its range."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from xlcbm.analysis.tables import is_sampled
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.workbook.calculator.contents import Contents
from xlcbm.workbook.calculator.layout import LISTED
from xlcbm.workbook.calculator.read import tidy_name
from xlcbm.workbook.common.input_cells import Link
from xlcbm.workbook.fitted.listed import Listed, own_inputs
from xlcbm.workbook.fitted.saving_range import write_steps

_PICKED = "Picked group"
_MOST_TABLES, _MOST_SAMPLED = 36, 14
"""More would make a file too large to mail, or take minutes to sample."""


class FitRing(NamedTuple):
    title: str
    """What the names of its rows start with."""
    points: Sequence[Behaviour]


def has_room(fits: int, points: int) -> bool:
    """Whether a ring of so many points can be listed beside the fits."""
    return fits + points <= LISTED


def with_rings(contents: Contents, rings: Mapping[str, FitRing], confidence: float) -> Contents:
    """`rings` are by the name of a listed estimate. Where they are too many, one set of rows follows the picked fit.

    With no room even for those, `contents` stay as they are.
    """
    listed, size = contents.listed or {}, max(1, *(len(ring.points) for ring in rings.values()))
    if not has_room(len(listed), size):
        return contents
    tables = len(listed) + sum(len(ring.points) for ring in rings.values())
    most = _MOST_SAMPLED if any(map(is_sampled, listed.values())) else _MOST_TABLES
    follows = len(rings) > 1 and tables > most

    def rows_of(name: str, ring: FitRing) -> list[Listed]:
        estimate, title = (tidy_name(name), listed[name]), _PICKED if follows else tidy_name(ring.title)
        own = [(f"{title}: range {number}", point) for number, point in enumerate(ring.points, 1)] or [estimate]
        return [estimate, *own, *own[-1:] * (size - len(own))]

    rows = [rows_of(name, ring) for name, ring in rings.items()]
    following = _following(rows) if follows else {}
    estimates = {ring[0][0] for ring in rows}
    added = {name: point for ring in rows for name, point in ring if name not in estimates}
    write_range = partial(write_steps, rings=rows, confidence=confidence)
    return replace(contents, listed={**listed, **added}, following=following, write_range=write_range)


def _following(rings: Sequence[Sequence[Listed]]) -> dict[str, dict[str, Link]]:
    inputs = own_inputs([behaviour for ring in rings for _, behaviour in ring])
    return {
        f"{_PICKED}: range {number}": {
            item.name: Link(f"INDEX(ring_inputs,ring_offset+{1 + number},{column})", blank=True, fitted=True)
            for column, item in enumerate(inputs, 1)
        }
        for number in range(1, len(rings[0]))
    }
