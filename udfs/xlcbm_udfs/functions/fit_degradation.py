"""A degradation model fitted to ranges of readings."""

import math
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from xlcbm.analysis.fitting.degradation import REAL_WEAR, checked_real_wear
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.data.source import spelt
from xlcbm.errors import InputError
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.vocabulary import DECISION, INPUTS, left_out
from xlcbm_udfs.cells import labelled, refuse_error
from xlcbm_udfs.data_ranges import Columns, one_column
from xlcbm_udfs.declaration import LONGEST_TEXT, Argument, Example, Function, Rows, Spill, cell_range, scalar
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
from xlcbm_udfs.input_range import named_values

if TYPE_CHECKING:
    from xlcbm.jobs.fit import DegradationFit

POSITION = 71

_OPTIONAL = ("aic_curve", "failure_level_spread")
_CHECK = {
    "reading_interval": "The usual gap between readings. This and the rest spill only with replay_inputs.",
    "reading_error": "The fitted noise, as a fraction of the way to failure.",
    "check_age": "The age at which the shares that have failed are compared.",
    "failed_share": "The share of units seen to pass the failure level by that age.",
    "failed_share_lower": "The lower end of its confidence interval.",
    "failed_share_upper": "The upper end.",
    "expected_failed_share": "The share that the model expects.",
    "band_share": "The share of readings inside the model's 90% band.",
    "model_agrees": "FALSE where either share, or the units' paces, speak against the model.",
    "verdict": "The same in words.",
}
_REPLAY = {
    "replay": "With replay_inputs: the replay as a table, with a column for each policy.",
    "replay_cost_rate": "The cost per running hour of the recommended policy on the recorded paths.",
    "replay_cost_rate_lower": "The lower end of its confidence interval.",
    "replay_cost_rate_upper": "The upper end.",
    "replay_promised_cost_rate": "The cost that the model promises.",
    "replay_pm_cost_rate": "The cost of the best periodic replacement on the recorded paths.",
    "replay_saving": "The saving between the two.",
    "replay_undecided_units": "How many records end too early to tell.",
    "replay_verdict": "The replay in words, as a column.",
}


def _fit_degradation(
    units: Rows,
    failure_level: float | None = None,
    times: Rows | None = None,
    levels: Rows | None = None,
    new_level: float | None = None,
    degradation: str | None = None,
    life: str = "weibull",
    confidence: float = 0.95,
    options: Rows | None = None,
    replay_inputs: Rows | None = None,
    **real_wear: Any,
) -> Spill:
    from xlcbm.data.readings import ReadingsFile, read_readings
    from xlcbm.jobs.fit import fit_degradation

    reading: list[str] = []
    if times is not None and levels is not None:
        if options is not None:
            raise InputError("options applies only where units is a whole table, and times and levels are left out.")
        file = ReadingsFile.of(_readings(units, times, levels, failure_level, new_level))
    elif times is None and levels is None and (grid := table_grid(units, "units")):
        file = read_readings(grid, reading_options(options), failure_level, new_level)
        reading = [*file.account, f"The fit is in {file.time_unit}.", *file.notes]
    else:
        missing = "times" if times is None else "levels"
        raise InputError(f"{missing} is missing; it must be a range, unless units is a whole table with its titles.")
    fit = fit_degradation(file, degradation=degradation, life=life, **real_wear)
    fitted = spill(fit, confidence, reading)
    # Formulas rely on where each result spills, so a fit that lacks these does not show them.
    lacking = {*REAL_WEAR} - fit.inputs.keys() | {name for name in _OPTIONAL if fitted.results[name] is None}
    rows = [row for row in fitted.rows if row[0] not in lacking]
    more = _history(fit, confidence, replay_inputs)
    if replay_inputs is not None:
        rows += labelled({name: value for name, value in more.items() if not isinstance(value, list)})
        rows += [["replay_verdict", line] for line in more["replay_verdict"]]
    return Spill(rows, {**fitted.results, **more})


def _history(fit: "DegradationFit", confidence: float, inputs: Rows | None) -> dict[str, Any]:
    from xlcbm.analysis.replay.table import lines, titles

    found = fit.recommend(confidence=confidence, **({} if inputs is None else _decision(inputs)))
    results = found.summary | {"verdict": textwrap.shorten(found.summary["verdict"], LONGEST_TEXT)}
    if inputs is not None:
        found.required_behaviour()
        table = [[line.titled(results["time_unit"]), *line.values] for line in lines(results, confidence)]
        results["replay"] = [["", *titles(results)], *table]
        results["replay_verdict"] = textwrap.wrap(results["replay_verdict"], LONGEST_TEXT)
    return {name: value for name, value in results.items() if name in _CHECK | _REPLAY}


def _decision(inputs: Rows) -> dict[str, Any]:
    """The machine and the costs, which must all be there, and what else of the range the thresholds take."""
    values = named_values(inputs)
    for item in DECISION:
        refuse_error(values.get(item.name), item.name)
    given = {item.name: values[item.name] for item in DECISION if values.get(item.name) not in (None, "")}
    if missing := left_out(given):
        raise missing[0].refusal(None)
    return given


def _fitted_or_given(name: str) -> Argument:
    item = INPUTS[name]
    text = f'{item.label} of a random process: {item.allowed}, or "fit". Left out, it is 0 if degradation is given, '
    text += "and otherwise fitted where that is clearly better."
    return Argument(name, text, lambda value: checked_real_wear(None, **{name: value})[name]).later()


def _readings(units: Rows, times: Rows, levels: Rows, failure_level: float | None, new_level: float | None) -> Readings:
    columns = {"times": one_column(times, "times")}
    width = len(levels[0]) if len(levels) > 1 else 1
    if width == 1:
        paths = ["levels"]
        data = Columns(columns | {"levels": one_column(levels, "levels"), "units": one_column(units, "units")})
        names = data.cells["units"]
        if None in names:
            raise data.refusal("units", names.index(None), "a name or a number")
    else:
        if len(units) > 1 or len(set(units[0]) - {None}) != width:
            raise InputError(f"levels has {width} columns, so units must be one row of {width} different names.")
        paths = [f"column {number} of levels" for number in range(1, width + 1)]
        data = Columns(columns | dict(zip(paths, map(list, zip(*levels, strict=True)), strict=True)))
        names = [name for name in units[0] for _ in data.rows]
    # As in Excel's own comparisons, letter case does not tell units apart.
    labels = np.array([spelt(name if isinstance(name, float) else str(name)).upper() for name in names])
    values = np.concatenate([data.numbers(path, blank=math.nan) for path in paths])
    read = ~np.isnan(values)
    ages = np.tile(data.times("times", labels.tolist() if width == 1 else None), width)
    return checked_readings(
        labels[read], ages[read], values[read], failure_level, new_level, np.tile(data.rows, width)[read]
    )


FUNCTIONS = (
    Function(
        name="CBM_FIT_DEGRADATION",
        summary="The degradation model that best fits sensor readings, with confidence intervals.",
        arguments=(
            cell_range(
                "units",
                "The unit of each reading; or, if levels has a column for each unit, a row of names. Or a whole table "
                "with its titles, in any layout that xlcbm fit degradation reads; then leave times and levels out.",
            ),
            cell_range("times", f"The running hours from new at each reading, or its date. {TITLES}", optional=True),
            cell_range(
                "levels", "The readings: one column, or a column for each unit. A blank is no reading.", optional=True
            ),
            replace(
                scalar(FAILURE_LEVEL, optional=True),
                help=f"{FAILURE_LEVEL.help} Left out, it is estimated from a table's failed units.",
            ),
            replace(
                scalar(NEW_LEVEL, optional=True),
                help=f"{NEW_LEVEL.help} Left out, it is estimated from the first readings.",
            ),
            replace(
                scalar(INPUTS["degradation"], optional=True),
                help=f"One of {INPUTS['degradation'].allowed}; the one that fits best if left out.",
            ),
            *SETTINGS,
            *map(_fitted_or_given, REAL_WEAR),
            OPTIONS,
            cell_range(
                "replay_inputs",
                "Two columns with the names and values of the machine and the costs, and perhaps the monitoring and "
                "the policy. With them, the best thresholds are replayed on these readings.",
            ).later(),
        ),
        results={
            "degradation": "The model that was fitted. Only its own inputs are among the results.",
            "life": "The distribution of lives along a path of fixed shape.",
            "wear_curve": f"The curve that was learned. {INPUTS['wear_curve'].help}",
            **estimates(*LIFE, "curvature", "wear_time", "wear_spread", *REAL_WEAR),
            "new_level": NEW_LEVEL.help,
            "failure_level": FAILURE_LEVEL.help,
            "failure_level_spread": "If that was estimated: the standard deviation of the readings at failure.",
            "units": "The units read.",
            "readings": "The readings read.",
            "backward_steps": "How many readings lie nearer to new than the one before.",
            "sensor_noise": "The standard deviation of a reading's error, where the model has one.",
            "reason": "Which model fits best, and why.",
            **quality("degradation"),
            **_CHECK,
            **_REPLAY,
        },
        compute=_fit_degradation,
        examples=(
            Example(
                "Synthetic readings of five units, a column for each, which fail at level 10.",
                {
                    "units": [["A", "B", "C", "D", "E"]],
                    "times": down(0, 500, 1000, 1500),
                    "levels": [
                        [0, 0, 0, 0, 0],
                        [3.4, 1.3, 2.2, 2.9, 1.5],
                        [4.6, 4.7, 3.5, 6.6, 4.1],
                        [7.9, 6.4, 7.3, 8.5, 5.6],
                    ],
                    "failure_level": 10,
                },
            ),
        ),
        remarks="The method is in [Wear](wear.md).",
    ),
)
