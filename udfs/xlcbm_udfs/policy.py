"""Thresholds and horizons, on their way into a worksheet function and out of it.

A spill has one shape under every policy: its marks take the places of the thresholds.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.inputs.vocabulary import PAIR_INPUTS, THRESHOLDS
from xlcbm.model.marks import MARKS, THRESHOLD, Mark, kind_named
from xlcbm_udfs.declaration import in_range, scalar

PAIR_ARGUMENTS = (
    *(
        replace(
            scalar(item),
            help=f"{item.help} Under another policy, the horizon or the age in hours.",
            check=lambda value: value,
        )
        for item in THRESHOLDS
    ),
    *(in_range(item) for item in PAIR_INPUTS if item not in THRESHOLDS),
)
"""The policy decides what the first two may be, so `given_pair` hands them on unchecked."""


def given_pair(behaviour: Behaviour, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for `evaluate` and `simulate`."""
    pair = {}
    for place, name in zip(THRESHOLD.names, mark_of(behaviour).names, strict=True):
        placed, named = given.get(place), given.get(name)
        if place != name and placed is not None and named is not None:
            raise InputError(f"{name} is given twice: by name, and in the place of {place}.")
        pair[name] = named if placed is None else placed
    return pair


def in_force(behaviour: Behaviour, names: Sequence[str]) -> list[str]:
    return [_as(mark_of(behaviour), name) for name in names]


def with_every_mark(names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(_as(kind, name) for kind in MARKS for name in names))


def _as(kind: Mark, name: str) -> str:
    return name.replace(f"_{THRESHOLD.name}", f"_{kind.name}")


def shown(name: str, value: Any) -> Any:
    """An endless mark in words, alone or in an array."""
    if (kind := kind_named(name)) is None:
        return value
    values = np.array(value, object)
    values[values == math.inf] = kind.cell(math.inf)
    return values.tolist()
