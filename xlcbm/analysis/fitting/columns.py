"""Checking columns of data, with a refusal that names the first bad row."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlcbm.errors import InputError
from xlcbm.inputs.declaration import LARGEST, SMALLEST
from xlcbm.model.arrays import Floats
from xlcbm.results import is_missing

Flags = NDArray[np.bool_]
Rows = NDArray[np.int64] | None
"""The row of each record in its file; None where records simply count from 1."""


def column(name: str, values: ArrayLike, length: int | None = None) -> Floats:
    try:
        numbers = _as_numbers(values)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only.") from None
    check_length(name, numbers, length)
    return numbers


def _as_numbers(values: ArrayLike) -> Floats:
    try:
        return np.array(values, dtype=np.float64)
    except TypeError:  # numpy does not know pandas' NA.
        cells = np.array(values, dtype=object)
        return np.where(np.vectorize(is_missing, [bool])(cells), np.nan, cells).astype(np.float64)


def check_length(name: str, values: NDArray[Any], length: int | None) -> None:
    if values.ndim != 1:
        raise InputError(f"{name} must be a single list of values.")
    if length is not None and len(values) != length:
        raise InputError(f"{name} has {len(values):,} values; it must have {length:,}, one for each record.")


def row_of(index: int, rows: Rows) -> int:
    return index + 1 if rows is None else int(rows[index])


def require(good: Flags, name: str, values: Floats, allowed: str, rows: Rows) -> None:
    if not good.all():
        index = int(np.argmin(good))
        shown = "missing" if np.isnan(values[index]) else f"{values[index]:.15g}"
        raise InputError(f"Row {row_of(index, rows)}: the {name} is {shown}; it must be {allowed}.")


def require_times(name: str, times: Floats, rows: Rows) -> None:
    if not SMALLEST <= times.min() <= times.max() <= LARGEST:
        require(times >= 0, name, times, "a number, 0 or more", rows)
        sized = (times == 0) | ((times >= SMALLEST) & (times <= LARGEST))
        require(sized, name, times, f"from {SMALLEST:g} to {LARGEST:g}", rows)
