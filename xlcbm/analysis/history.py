"""The lives of a portfolio's components, fitted from the records that bear their names."""

import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple, Protocol

import numpy as np

from xlcbm.analysis.fitting.fit import flat_intervals
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.lives import FEW_FAILURES, FittedLife, RecordsRead, fit_records
from xlcbm.analysis.fitting.records import Records
from xlcbm.analysis.ring import Ring, life_ring
from xlcbm.errors import InputError
from xlcbm.inputs.field import IN_A_YEAR
from xlcbm.inputs.vocabulary import HOURS, INPUTS, model_inputs
from xlcbm.model.arrays import Floats

PER_YEAR = {unit: count for unit, count in IN_A_YEAR.items() if count < IN_A_YEAR[HOURS]}
"""Calendar time becomes running time by each component's own hours_per_year."""
_PER_HOUR = {unit: count / IN_A_YEAR[HOURS] for unit, count in IN_A_YEAR.items() if unit not in PER_YEAR}
CONVERTIBLE = (*_PER_HOUR, *PER_YEAR)
_MOST_COMPARED = 200


class ReplacementsRead(RecordsRead, Protocol):
    @property
    def preventive_ages(self) -> Floats: ...


Group = Records | ReplacementsRead | str
"""Records in hours, a file that was read, or the reason why the group has no usable records."""


class RecordedLife(NamedTuple):
    """What the history tells of one component, in hours."""

    results: dict[str, Any]
    """The fitted inputs, with their intervals and their evidence."""
    ring: Ring
    preventive_ages: Floats


def needs_life(values: Mapping[str, Any]) -> bool:
    model = str(values.get("degradation", "linear")).strip().lower()
    takes_life = model in INPUTS["degradation"].choices and "life_scale" in model_inputs(model)
    return takes_life and not {"life_scale", "wear_time"} & values.keys()


class History:
    """Groups of records, matched to components by name. Letter case, spacing and leading zeros do not count."""

    def __init__(self, groups: Mapping[str, Group], components: Iterable[str], confidence: float) -> None:
        self._groups, self._confidence = groups, confidence
        alike: dict[str, list[str]] = {}
        for name in groups:
            alike.setdefault(match_key(name), []).append(name)
        self._alike = {name: [name] if name in groups else alike.get(match_key(name), []) for name in components}
        taken = {names[0] for names in self._alike.values() if len(names) == 1}
        self.left_over = [name for name in groups if name not in taken]
        self.without_records: list[str] = []
        self._fits: dict[tuple[str, object, object], tuple[FittedLife, dict[str, Interval]]] = {}

    def life_of(self, component: str, values: Mapping[str, Any], hours_per_year: float) -> RecordedLife:
        """A `life_shape` in `values` is kept."""
        name = self._match(component)
        group = self._groups[name]
        if isinstance(group, str):
            raise InputError(f"its records in the history cannot be used. {group}")
        unit = HOURS if isinstance(group, Records) else group.time_unit
        if unit not in CONVERTIBLE:
            raise InputError(f"its records are in {unit}; give the running hours in each with --hours-per-unit.")
        hours = hours_per_year / PER_YEAR[unit] if unit in PER_YEAR else 1 / _PER_HOUR[unit]
        key = name, values.get("life", "weibull"), values.get("life_shape")
        records = group if isinstance(group, Records) else group.records
        if key not in self._fits:
            fit = fit_records(records, *key[1:])
            self._fits[key] = fit, fit.intervals(self._confidence)
        fit, limits = self._fits[key]
        found = self._results(fit, limits)
        scales = {name: value for name, value in found.items() if name.startswith("life_scale") and value is not None}
        return RecordedLife(
            found | {name: value * hours for name, value in scales.items()},
            life_ring(fit, records, limits, self._confidence, hours),
            # Bare records do not say why a life ended.
            np.empty(0) if isinstance(group, Records) else group.preventive_ages * hours,
        )

    def _results(self, fit: FittedLife, limits: Mapping[str, Interval]) -> dict[str, Any]:
        return {
            **fit.inputs,
            **flat_intervals(limits),
            "confidence": self._confidence,
            "failures": fit.failures,
            "suspensions": fit.suspensions,
            "few_failures": fit.failures < FEW_FAILURES,
            "method": fit.method,
        }

    def _match(self, component: str) -> str:
        names = self._alike[component]
        if len(names) == 1:
            return names[0]
        self.without_records.append(component)
        if names:
            raise InputError(f"the history has both {names[0]!r} and {names[1]!r}; spell the name as one of them.")
        # Only a hint: a part that is nearly the same is still another part.
        near = get_close_matches(component, self.left_over, 1) if len(self.left_over) <= _MOST_COMPARED else []
        hint = f" (it has {near[0]!r})" if near else ""
        raise InputError(f"life_scale is missing, and the history has no records of this name{hint}.")


def match_key(name: str) -> str:
    key = "".join(unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ").split())
    return key.lstrip("0") if key.isdecimal() else key
