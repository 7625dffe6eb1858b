"""A life fitted to ranges of records."""

import math
from collections.abc import Mapping

import numpy as np

from xlcbm.analysis.fitting.lives import KNOWN_SHAPE
from xlcbm.analysis.fitting.records import Records, checked_records
from xlcbm.errors import InputError
from xlcbm_udfs.data_ranges import Columns, one_column
from xlcbm_udfs.declaration import Example, Function, Rows, Spill, cell_range, scalar
from xlcbm_udfs.fits import (
    LIFE,
    OPTIONS,
    SETTINGS,
    TITLES,
    down,
    estimates,
    quality,
    reading_options,
    spill,
    table_grid,
)

POSITION = 70


def _fit_life(
    life: str = "weibull",
    confidence: float = 0.95,
    life_shape: float | None = None,
    options: Rows | None = None,
    **ranges: Rows,
) -> Spill:
    from xlcbm.data.lives import read_lives
    from xlcbm.jobs.fit import fit_life

    if (grid := table_grid(ranges["ages"], "ages")) is None:
        if options is not None:
            raise InputError("options applies only where ages is a whole table, with its titles.")
        return spill(fit_life(_records(ranges), life=life, life_shape=life_shape), confidence)
    if others := [name for name in ranges if name != "ages"]:
        raise InputError(f"ages is a whole table, so {others[0]} must be left out; or give one column for each.")
    file = read_lives(grid, reading_options(options))
    reading = [*file.account, f"The fit is in {file.time_unit}.", *file.notes]
    return spill(fit_life(file, life=life, life_shape=life_shape), confidence, reading)


def _records(ranges: Mapping[str, Rows]) -> Records:
    data = Columns({name: one_column(rows, name) for name, rows in ranges.items()})
    ages, failed, found = data.lives("ages", "failed" if "failed" in ranges else None)
    counts = data.numbers("counts") if "counts" in ranges else None
    entries = data.numbers("entry_ages", blank=0.0) if "entry_ages" in ranges else None
    lower = data.numbers("lower_ages", blank=math.nan) if "lower_ages" in ranges else np.full(len(ages), np.nan)
    return checked_records(ages, failed, counts, entries, data.rows, np.where(found & np.isnan(lower), 0.0, lower))


FUNCTIONS = (
    Function(
        name="CBM_FIT_LIFE",
        summary="The life that best fits ages at failure and suspension, with confidence intervals.",
        arguments=(
            cell_range(
                "ages",
                f"Each record's age in running hours, at failure or suspension. {TITLES} Or a whole table with "
                "its titles, in any layout that xlcbm fit life reads, work orders too.",
            ),
            cell_range(
                "failed",
                "F, Failed, 1 or TRUE for a failure; S, Suspended, 0 or FALSE for a suspension. Under the title "
                "Censored, 1 is a suspension. Left out, every unit failed.",
                optional=True,
            ),
            cell_range("counts", "How many units each record stands for; 1 if left out.", optional=True),
            cell_range("entry_ages", "The age at which observation of each record began; 0 if blank.", optional=True),
            *SETTINGS,
            scalar(KNOWN_SHAPE).later(),
            cell_range(
                "lower_ages",
                "For a failure found at an inspection, the age when the unit was last seen working; 0 if it never "
                "was. Blank for a failure whose age is exact.",
            ).later(),
            OPTIONS,
        ),
        results={
            **estimates(*LIFE),
            "life": "The life that was fitted.",
            "failures": "The failures read.",
            "suspensions": "The suspensions read.",
            "truncated": "How many of them have an entry age above 0.",
            **quality("life"),
            "interval_censored": "The failures known only to lie between two ages, if any failure has no exact age.",
            "left_censored": "Likewise, those known only to lie before an age.",
            "method": 'With life_shape: "maximum likelihood at a given shape", or "Weibayes lower bound".',
        },
        compute=_fit_life,
        examples=(
            Example(
                "Synthetic records: five failures, and seven units that were still running.",
                {
                    "ages": down(900, 1400, 1750, 2100, 2600, 2800),
                    "failed": down("F", "F", "F", "F", "F", "S"),
                    "counts": down(1, 1, 1, 1, 1, 7),
                },
            ),
            Example(
                "Synthetic inspections every 1,000 hours: each failure lies between two of them.",
                {
                    "ages": down(1000, 2000, 3000, 3000),
                    "failed": down("F", "F", "F", "S"),
                    "counts": down(1, 4, 6, 9),
                    "lower_ages": down(0, 1000, 2000, 3000),
                    "result": "life_scale",
                },
            ),
        ),
        remarks="The method is in [Fitting](fitting.md).",
    ),
)
