"""Inputs given as a two-column range of names and values."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.practice import YEAR_AND_FLEET
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.workbook.calculator.layout import TYPED
from xlcbm_udfs.cells import refuse_error
from xlcbm_udfs.declaration import Rows


@lru_cache(maxsize=256)
def _key(text: str) -> str:
    return "_".join(text.lower().replace("-", " ").split())


_NAMES = {_key(text): item.name for item in (*INPUTS.values(), *YEAR_AND_FLEET) for text in (item.name, item.label)}
_NAMES |= {"failure_behaviour": "behaviour", "behaviour": "behaviour", "name": "component", "component": "component"}
_HEADINGS = ("value", "values", "in_use")


def named_values(rows: Rows, also: Collection[str] = ()) -> dict[str, Any]:
    """The unchecked values by name. A name is the vocabulary's, a label of the Calculator, or one of `also`."""
    if len(rows[0]) != 2:
        raise InputError(
            f"inputs is a range of {len(rows)} by {len(rows[0])} cells; it must have two columns, names and values."
        )
    values: dict[str, Any] = {}
    for number, (label, value) in enumerate(rows, 1):
        refuse_error(label, f"The name in row {number} of inputs")
        key = _key(str(label))
        name = key if key in also else _NAMES.get(key)
        if name in values:
            raise InputError(f"{name} stands twice in inputs; keep one.")
        if name:
            values[name] = value
        elif value is not None and _key(str(value)) not in _HEADINGS:
            # Were it passed over, a misspelt pm_timing would quietly become the default.
            shown = "has no name" if label is None else f"is named {str(label)[:40]!r}"
            raise InputError(f"Row {number} of inputs {shown}; it must name an input, such as life_scale.")
    picked = values.get("behaviour")
    if picked is not None and str(picked).strip().lower() not in ("", TYPED.lower()):
        raise InputError(
            f"Failure behaviour is {str(picked)[:40]!r}, so the typed cells are not in use; "
            "give inputs_in_use as the range."
        )
    return values
