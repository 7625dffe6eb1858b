"""The sheets that a manager reads. Each shows only the Calculator and the workings, so any of them may be deleted."""

from collections.abc import Mapping
from typing import Any

from xlcbm.workbook.calculator.sheets import (
    assumed,
    business,
    cases,
    downtime,
    frontier,
    how_often,
    landscape,
    own_pair,
    periodic,
    picture,
    sensitivity,
    sensor,
    service_visit,
    trade_offs,
)
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.page import Book


def write(book: Book, steps: Steps, values: Mapping[str, Any]) -> None:
    """Their workings, the Summary's too, and then the five sheets that follow the Calculator."""
    for part in (
        sensor,
        business,
        own_pair,
        picture,
        assumed,
        landscape,
        periodic,
        how_often,
        cases,
        trade_offs,
        service_visit,
    ):
        part.write_steps(steps)
    sensitivity.write(book, values)
    landscape.write(book, values)
    periodic.write(book)
    downtime.write(book, values)
    frontier.write(book)
