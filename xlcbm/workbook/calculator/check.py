"""Python's check of a calculator's results, for a file or for an open workbook."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from typing import Any

from xlcbm.analysis.business_case import BusinessCase, business_case
from xlcbm.analysis.comparisons import age_rival
from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.pareto import stakeholder_optima
from xlcbm.errors import InputError
from xlcbm.model.marks import kind_named
from xlcbm.words import listed
from xlcbm.workbook.calculator.check_analyses import claims
from xlcbm.workbook.calculator.layout import RUN_TO_FAILURE
from xlcbm.workbook.calculator.read import Named, Wanted, named_or_none
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.xlsx.areas import Area

Place = Callable[[str], Area]
"""Gives the cells of a defined name."""

REMEDY = "undo the change, or carry the inputs into a new calculator with xlcbm new FILE --from OLD"
# A workbook stores chances to 10 decimals, and all else to 13 digits.
_RELATIVE, _ABSOLUTE = 1e-9, 1e-9
# A grid may use the least cost where Python uses that of the pair which wins a tie, and shows percents.
_IN_GRIDS = 1e-6
_ALWAYS_THERE = ("status", "cost_rate", "pm_cost_rate", "saving")
_NOT_SHOWN = ("forecast_weight", "sampled", "sampling_error", *vars(BusinessCase()))
_TOLD_IN_FULL = 2


def differences(wanted: Wanted, named: Named, place: Place) -> list[str]:
    """Sentences on the results that are not Python's; none if all are. `wanted` comes from `with_case`."""
    gone = [name for name in _ALWAYS_THERE if named_or_none(named, name) is None]
    if gone:
        return [f"The {'cell' if len(gone) == 1 else 'cells'} named {listed(gone)} can no longer be found; {REMEDY}."]
    status = named("status")[0][0]
    wrong = []
    for name, expected in _expected(wanted, named):
        rows = named_or_none(named, name)
        # Until the status is OK, results are rightly blank.
        if rows and not _agree(name, rows[0][0], expected) and (status == "OK" or rows[0][0] not in ("", None)):
            wrong.append((name, rows[0][0], expected))

    sentences = [_changed(place(name), name, found, expected) for name, found, expected in wrong[:_TOLD_IN_FULL]]
    if more := [f"{place(name)} ({name})" for name, _, _ in wrong[_TOLD_IN_FULL:]]:
        sentences.append(f"Also wrong: {', '.join(more)}.")
    if status != "OK":
        sentences.append(f"The Calculator's status is not OK, so a formula may have been changed. It says: {status}")
    return sentences or [*_wrong_behaviours(wanted, named, place), *_wrong_analyses(wanted, named, place)]


def _expected(wanted: Wanted, named: Named) -> Iterator[tuple[str, Any]]:
    """Results under their defined names. A name that the workbook lacks is passed over."""
    best = optimise(wanted.in_use, wanted.costs)
    unknown = {1: ("_horizon", "_age"), 2: ("_age",)}.get(wanted.version, ())
    for name, value in asdict(best).items():
        if name not in _NOT_SHOWN and not name.endswith(unknown):
            yield name, RUN_TO_FAILURE if name == "pm_best_interval" and value is None else value
    if wanted.version > 2:
        yield from _business_case(wanted, best).items()
    if wanted.downtimes and named_or_none(named, "downtime_status") == [["OK"]]:
        optima = stakeholder_optima(wanted.in_use, wanted.costs, wanted.downtimes)
        for side, optimum in zip(("provider", "user"), optima, strict=True):
            for name in ("cost_rate", "downtime_rate", "saving", "downtime_saving"):
                yield f"{side}_{name}", getattr(optimum, name)


def _business_case(wanted: Wanted, best: Optimum) -> dict[str, Any]:
    """With the cost of the age policy, which is its fair rival, and with a fit's range where that shows."""
    practice = wanted.practice
    expected = business_case(wanted.in_use, wanted.costs, practice, best.cost_rate, best.pm_cost_rate)
    expected |= wanted.ends
    expected["age_cost_rate"] = age_rival(wanted.in_use, wanted.costs).get("age_cost_rate", best.cost_rate)
    if practice.hours_per_year and practice.sensor_price is not None and best.mark.needs_sensor:
        expected |= {name: math.inf for name, value in expected.items() if "payback" in name and value is None}
    return {name: cell_value(value) for name, value in expected.items()}


def _wrong_behaviours(wanted: Wanted, named: Named, place: Place) -> Iterator[str]:
    """Each saving on the Behaviours sheet must be that of the behaviour in its own row."""
    inputs, results = named_or_none(named, "behaviour_list"), named_or_none(named, "behaviour_results")
    if not inputs or not results or len(inputs) != len(results):
        return
    for (first, *_), (*_, saving) in zip(inputs, results, strict=True):
        behaviour = wanted.listed.get(" ".join(str(first).split()))
        if behaviour and isinstance(saving, float):
            with suppress(InputError):
                if not _agree("saving", saving, expected := optimise(behaviour, wanted.costs).saving):
                    yield (
                        f"{place('behaviour_results')} (behaviour_results) shows a saving of {_words(saving)} "
                        f"for {first!r}, where xlcbm computes {_words(expected)}; {REMEDY}."
                    )
                    return


def _wrong_analyses(wanted: Wanted, named: Named, place: Place) -> Iterator[str]:
    """The first wrong number of each grid or list. A blank misleads nobody."""
    read, told = cache(lambda name: named_or_none(named, name) or []), set()
    for name, row, column, expected in claims(wanted, read):
        found = read(name)[row][column]
        if (
            isinstance(found, float)
            and name not in told
            and not math.isclose(found, expected, rel_tol=_IN_GRIDS, abs_tol=_IN_GRIDS)
        ):
            told.add(name)
            sheet, top, left, _, _ = place(name)
            cell = Area(sheet, top + row, left + column, top + row, left + column)
            yield _changed(cell, name, found, expected if math.isfinite(expected) else None)


def _changed(cell: Area, name: str, found: Any, expected: Any) -> str:
    return (
        f"{cell} ({name}) shows {_words(found)}, where xlcbm computes {_words(expected)}: "
        f"it or a formula behind it was changed; {REMEDY}."
    )


def _agree(name: str, found: Any, expected: Any) -> bool:
    if (kind := kind_named(name)) and expected is not None:
        expected = kind.cell(expected)
    if expected is None:
        return found in ("", None)
    if isinstance(expected, str) or isinstance(found, bool) or not isinstance(found, int | float):
        return bool(found == expected)
    if name.startswith(("yearly_", "payback_")):
        # The difference of two rates has fewer right digits than they have.
        return math.isclose(found, expected, rel_tol=_IN_GRIDS, abs_tol=_IN_GRIDS)
    return math.isclose(found, expected, rel_tol=_RELATIVE, abs_tol=0 if name.endswith("_rate") else _ABSOLUTE)


def _words(value: Any) -> str:
    if value in ("", None):
        return "nothing"
    return f"{value:.6g}" if isinstance(value, float) else repr(value) if isinstance(value, str) else str(value)
