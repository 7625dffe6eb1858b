"""What a new calculator starts with, and how that follows from the inputs that its user gave."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, behaviour_values
from xlcbm.inputs.costs import Costs, Downtimes, costs_from, downtimes_from
from xlcbm.inputs.field import IN_A_YEAR, USER_UNITS
from xlcbm.inputs.practice import practice_from
from xlcbm.inputs.vocabulary import BUSINESS_CASE, HOURS, INPUTS, with_examples
from xlcbm.words import listed as in_words
from xlcbm.workbook.calculator.carry import Carried
from xlcbm.workbook.calculator.layout import COMPARISONS, KEY_INPUTS, TYPED
from xlcbm.workbook.calculator.read import tidy_name
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.input_cells import Link
from xlcbm.workbook.common.page import Book, Page


@dataclass(frozen=True)
class Contents:
    behaviour: Behaviour
    """The one that is typed on the Calculator."""
    costs: Costs
    downtimes: Downtimes | None = None
    listed: Mapping[str, Behaviour] | None = None
    """The Behaviours sheet; left out, it lists `behaviour` alone."""
    cells: Mapping[str, Any] = field(default_factory=dict)
    """Other input cells by defined name, such as `component`, `behaviour` and the units."""
    extra_sheets: Callable[[Book], None] | None = None
    """Writes further sheets, which come after the analyses and before the Summary."""
    make_live: Callable[[Book, dict[str, Page]], None] | None = None
    """Spills the first stored table from a worksheet function; gets the hidden pages and `calculator`."""
    examples: Collection[str] = ()
    """The inputs that hold the paper's value only because nobody gave them. They are marked until they change."""
    linked: Collection[str] = ()
    """The inputs whose cells on the Behaviours sheet follow the Calculator's."""
    following: Mapping[str, Mapping[str, Link]] = field(default_factory=dict)
    """Other cells of that sheet that are formulas, by the name of the row and of the input."""
    lives_only: bool = False
    """The behaviour was fitted to lives, which say nothing of the shape of the wear."""
    write_range: Callable[[Steps], None] | None = None
    """For a fitted behaviour: writes the steps that `sheets.business` needs for the range of the saving."""

    @property
    def in_use(self) -> Behaviour:
        return _picked(self.cells.get("behaviour"), self.listed or {}) or self.behaviour


def contents_from(given: Mapping[str, Any], old: Carried | None = None) -> Contents:
    """Each input is as `given`, or else as in the `old` calculator, or else its default or the paper's example."""
    carried = dict(old.cells) if old else {}
    picked = _picked(carried.get("behaviour"), old.listed) if old else None
    if old and not picked and tidy_name(carried.get("behaviour")).lower() not in ("", TYPED.lower()):
        raise InputError(f"behaviour is {carried['behaviour']!r}, which is no usable row of its Behaviours sheet.")
    if picked and (given.keys() & KEY_INPUTS or not _is_whole(carried)):
        # The cells under the pick start from it, where flags change it or they were never filled in.
        typed = {name: value for name, value in carried.items() if name not in KEY_INPUTS}
        carried = typed | behaviour_values(picked) | ({"behaviour": TYPED} if given.keys() & KEY_INPUTS else {})
    values = with_examples(carried | dict(given))
    behaviour = behaviour_from(values, skip_foreign=True)
    # A cell may hold an input that does not apply; a flag may not.
    behaviour_from(behaviour_values(behaviour) | {name: given[name] for name in given.keys() & KEY_INPUTS})
    examples = (values.keys() - carried.keys() | (old.examples if old else set())) - given.keys()
    unused = set(KEY_INPUTS) - behaviour_values(behaviour).keys()
    unused |= {item.name for item in BUSINESS_CASE}
    cells = {name: value for name, value in values.items() if name not in INPUTS or name in unused}
    cells |= check_units(values)
    practice_from(values).check_against(behaviour.pm_interval)
    costs, downtimes = costs_from(values), downtimes_from(values)
    lives_only = bool(old and old.lives_only)
    return Contents(
        behaviour, costs, downtimes, old.listed if old else None, cells, examples=examples, lives_only=lives_only
    )


def check_units(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those among `values` that put the answer into the user's words and terms, and the choice of comparisons."""
    items = [item for item in (*USER_UNITS, *BUSINESS_CASE, COMPARISONS) if values.get(item.name) not in (None, "")]
    units = {item.name: item.check(values[item.name]) for item in items}
    if units.get("new_level") and "failure_level" not in units:
        raise InputError(f"new_level is {units['new_level']:g} with no failure_level; give both.")
    if units.get("new_level", 0.0) == units.get("failure_level", 1.0):
        raise InputError(f"failure_level is {units['failure_level']:g}, as is new_level; the two must differ.")
    year = IN_A_YEAR.get(str(units.get("time_unit", HOURS)).lower().removesuffix("s") + "s", math.inf)
    if float(units.get("hours_per_year", 0.0)) > year * 366 / 365:
        raise InputError(f"hours_per_year is {units['hours_per_year']:g}; one component runs at most {year:g} a year.")
    return units


def known_units(units: Mapping[str, Any]) -> dict[str, Any]:
    names = [item.name for item in (*USER_UNITS, *BUSINESS_CASE)]
    for name in units.keys() - set(names):
        raise InputError(f"units has the key {name!r}; its keys must be among {in_words(names)}.")
    return check_units(units)


def _picked(name: object, listed: Mapping[str, Behaviour]) -> Behaviour | None:
    return next((one for title, one in listed.items() if title.lower() == tidy_name(name).lower()), None)


def _is_whole(values: Mapping[str, Any]) -> bool:
    try:
        behaviour_from(values, skip_foreign=True)
    except InputError:
        return False
    return True
