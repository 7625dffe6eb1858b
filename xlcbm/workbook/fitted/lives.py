"""A fit to life records, as its workbook shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.lives import WEIBAYES, FittedLife
from xlcbm.data.lives import LifeFile
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.fitted.plots import Points
from xlcbm.workbook.fitted.probability_plot import probability_plot
from xlcbm.workbook.fitted.shown import Shown


@dataclass
class ShownLives(Shown):
    file: LifeFile
    fit: FittedLife

    @property
    def size(self) -> str:
        return self.fit.evidence

    @property
    def method(self) -> str:
        return WEIBAYES if self.fit.method == WEIBAYES else "Fitted"

    @property
    def value_title(self) -> str:
        return "At least" if self.fit.method == WEIBAYES else "Estimate"

    @property
    def rows(self) -> int:
        return len(self.file.records.ages)

    def columns(self, first: slice) -> dict[str, Sequence[Any]]:
        records = self.file.records
        lower = {}
        if records.lower_ages is not None:
            seen = zip(records.lower_ages[first].tolist(), records.ages[first].tolist(), strict=True)
            lower = {"Last seen working": [low if low < age else None for low, age in seen]}
        return {
            f"Age, {self.file.time_unit}": records.ages[first].tolist(),
            "Status": ["failed" if failed else "suspended" for failed in records.failed[first]],
            "Count": records.counts[first].tolist(),
            "Entry age": records.entry_ages[first].tolist(),
            **lower,
        }

    def plot(self, page: Page, points: Points) -> list[str]:
        return probability_plot(page, points, self.fit, self.file.records, self.file.time_unit)
