"""What a fitted calculator needs to know of its kind of data."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.fitting.fit import Fit
from xlcbm.data.lives import LifeFile
from xlcbm.data.readings import ReadingsFile
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.fitted.plots import Points


@dataclass
class Shown(ABC):
    """A file, its fit, and what the job made of them."""

    file: LifeFile | ReadingsFile
    fit: Fit
    confidence: float
    values: Mapping[str, Any]
    """The inputs that the calculator starts with, and perhaps the `component`'s name."""
    examples: Sequence[str]
    """Those of them that are the paper's, because nobody gave them."""
    notes: Sequence[str]

    @property
    @abstractmethod
    def size(self) -> str:
        """How much data the fit rests on, in words."""

    @property
    @abstractmethod
    def rows(self) -> int:
        """How many rows of data there are."""

    @abstractmethod
    def columns(self, first: slice) -> dict[str, Sequence[Any]]:
        """The Data sheet's columns by title, for these rows."""

    @abstractmethod
    def plot(self, page: Page, points: Points) -> list[str]:
        """Draws the Fit sheet's chart, and returns notes on what it leaves out."""

    @property
    def method(self) -> str:
        return "Fitted"

    @property
    def value_title(self) -> str:
        return "Estimate"

    def write_more(self, page: Page, top: int, behaviour: Behaviour) -> int:
        """Further blocks in columns B to H of the Fit sheet, from row `top`. Returns the first free row."""
        return top
