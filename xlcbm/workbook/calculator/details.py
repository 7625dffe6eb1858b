"""What is stored with each table: its marks, and a few facts. Later releases may only add facts at the end."""

from xlcbm.analysis.system import perfect_forecast
from xlcbm.analysis.tables import probability_table
from xlcbm.inputs.behaviour import Behaviour, degradation_of
from xlcbm.inputs.declaration import MOST_LEVELS
from xlcbm.model.degradation.wear_curve import WearCurve
from xlcbm.model.table import STEPS, ProbabilityTable
from xlcbm.workbook.calculator.layout import DETAIL_ROWS

FACTS = {
    "table_error": "The most that a sampled chance is off, at 95% confidence; 0 if the table is not sampled",
    "reading_rate": "Readings in a unit of time; 0 for continuous monitoring",
    "weight_in_use": "The forecast weight w, given or chosen",
    "wear_life": "The mean life from wear alone, M",
    "bend": "The curvature κ by which the forecast straightens a level",
    "exact_forecast": "1 if the readings are exact and the path has a fixed shape",
    "needs_sensor": "1 if the policy pays for monitoring",
    "curve_steps": "The steps of the wear curve; 0 if there is none",
}
CURVE_ROWS = MOST_LEVELS + 2
"""The last rows hold a wear curve from new to failed, and then 1s."""
_SPARE = DETAIL_ROWS - (STEPS + 1) - len(FACTS) - CURVE_ROWS
NAMES = (
    "detail",
    *(f"mark {mark}" for mark in range(STEPS + 1)),
    *FACTS,
    *["spare"] * _SPARE,
    *(f"level {step}" for step in range(CURVE_ROWS)),
)


def row_of(fact: str) -> int:
    return NAMES.index(fact)


def details(behaviour: Behaviour, table: ProbabilityTable) -> list[float | str]:
    """The column beside `NAMES`."""
    wear = degradation_of(behaviour)
    levels = wear.levels.tolist() if isinstance(wear, WearCurve) else []
    facts = {
        "table_error": table.sampling_error,
        "reading_rate": 1 / behaviour.reading_interval if behaviour.reading_interval else 0,
        "weight_in_use": table.forecast_weight or 0,
        "wear_life": wear.implied_life.mean,
        "bend": wear.path_curvature or 0,
        "exact_forecast": perfect_forecast(behaviour),
        "needs_sensor": table.mark.needs_sensor,
        "curve_steps": max(len(levels) - 1, 0),
    }
    return [
        "value",
        *map(table.mark.cell, table.marks.tolist()),
        *(float(facts[name]) for name in FACTS),
        *[0.0] * _SPARE,
        *levels,
        *[1.0] * (CURVE_ROWS - len(levels)),
    ]


def spilled(behaviour: Behaviour) -> list[list[float | str]]:
    """The rows that a live workbook's function gives."""
    return [list(row) for row in zip(NAMES, details(behaviour, probability_table(behaviour)), strict=True)]
