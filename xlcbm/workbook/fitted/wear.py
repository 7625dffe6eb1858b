"""A fit to readings, as its workbook shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.replay.model_check import HistoryCheck
from xlcbm.analysis.replay.outcomes import Replay
from xlcbm.data.readings import ReadingsFile
from xlcbm.inputs.behaviour import Behaviour, behaviour_values
from xlcbm.inputs.costs import costs_from
from xlcbm.words import counted
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.fitted.paths_plot import paths_plot
from xlcbm.workbook.fitted.plots import Points
from xlcbm.workbook.fitted.replay import write_check, write_replay
from xlcbm.workbook.fitted.shown import Shown


@dataclass
class ShownWear(Shown):
    file: ReadingsFile
    fit: FittedWear
    check: HistoryCheck
    replay: Replay | None
    """At the inputs that the calculator starts with; None for one of several groups."""

    @property
    def size(self) -> str:
        return f"{counted(self.rows, 'reading')} of {counted(len(self.file.readings.names), 'unit')}"

    @property
    def rows(self) -> int:
        return len(self.file.readings.times)

    def columns(self, first: slice) -> dict[str, Sequence[Any]]:
        readings, unit = self.file.readings, self.file.level_unit
        return {
            "Unit": [readings.names[unit] for unit in readings.unit[first]],
            f"Time, {self.file.time_unit}": readings.times[first].tolist(),
            f"Level, {unit}" if unit else "Level": readings.levels[first].tolist(),
        }

    def plot(self, page: Page, points: Points) -> list[str]:
        return paths_plot(page, points, self.file, self.check.band)

    def write_more(self, page: Page, top: int, behaviour: Behaviour) -> int:
        top = write_check(page, top, self.check, self.confidence)
        if self.replay is None:
            return top
        inputs = behaviour_values(behaviour) | vars(costs_from(self.values)) | vars(self.file.readings.sensor)
        return write_replay(page, top, self.replay, inputs, self.confidence)
