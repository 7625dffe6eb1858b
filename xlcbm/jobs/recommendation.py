"""From a fit to its thresholds: what the data add to the user's inputs, and what the user should know."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from xlcbm.analysis.business_case import suggested_interval, with_business_case
from xlcbm.analysis.comparisons import age_rival
from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.fitting.fit import Fit, fitted_behaviour
from xlcbm.analysis.fitting.lives import FittedLife
from xlcbm.analysis.fitting.region import find_region
from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.replay.model_check import check_history
from xlcbm.analysis.replay.outcomes import Replay, replay
from xlcbm.analysis.ring import Ring, life_ring, wear_ring
from xlcbm.analysis.saving_range import TOO_OPEN, saving_range
from xlcbm.analysis.shape import SHAPE, SHAPE_UNKNOWN, check_shape, shape_assumed
from xlcbm.data.lives import LifeFile
from xlcbm.data.readings import ReadingsFile
from xlcbm.errors import InputError, Question
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.declaration import Input, checked_keywords
from xlcbm.inputs.field import CONFIDENCE, USER_UNITS
from xlcbm.inputs.practice import practice_from
from xlcbm.inputs.vocabulary import DECISION, left_out
from xlcbm.model.marks import MARK_NAMES
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

if TYPE_CHECKING:
    from xlcbm.workbook.fitted.shown import Shown

FOR_WORKBOOK = tuple(item for item in USER_UNITS if item.name in ("currency", "hours_per_year", "fleet_size"))


class Recommendation(ABC):
    """A fit with all that follows from it, as `xlcbm fit` gives it.

    `summary` has the keys of `--json`; with the machine and the costs, also the thresholds and their saving. `notes`
    are sentences for the reader, and `questions` are reading options that might change the answer. `behaviour` is what
    the thresholds are computed for; None if the fit lies outside a table's range.
    """

    _also_takes: ClassVar[tuple[Input, ...]] = ()

    def __init__(self, fit: Fit, file: LifeFile | ReadingsFile, inputs: Mapping[str, Any], progress: Progress) -> None:
        numbers = {name: value for name, value in inputs.items() if name != "component"}
        self._given = checked_keywords(numbers, (*DECISION, *FOR_WORKBOOK, CONFIDENCE, *self._also_takes), "a fit")
        self._confidence: float = self._given.pop("confidence", 0.95)
        self._examples = {item.name: item.example for item in left_out(self._given)}
        self.fit, self._file = fit, file
        # The user's inputs, else those that the data give, else the paper's example.
        self._values = self._examples | {"time_unit": file.time_unit} | self._from_data() | self._given
        self._values["component"] = inputs.get("component")
        self._practice = practice_from(self._values)
        if "pm_interval" in self._given:
            self._practice.check_against(self._given["pm_interval"])

        progress("Finding the intervals", 0, 1)
        self.summary: dict[str, Any] = fit.summary(self._confidence) | {"time_unit": file.time_unit}
        self.notes = [*file.notes, *fit.notes(self._confidence)]
        self.questions = list(file.questions)
        self._examine()
        self._suggest_interval()
        self.behaviour: Behaviour | None = None
        try:
            self.behaviour = self.required_behaviour()
        except InputError as error:
            self.notes.append(f"No thresholds can be computed from this fit: {error}")
        if self.behaviour and not self._examples:
            costs = costs_from(self._values)
            best = optimise(self.behaviour, costs, progress=progress)
            self._decide(with_business_case(best, self.behaviour, costs, self._practice))
            self.summary |= saving_range(self.behaviour, self._range_points, costs, self._practice, progress)
            self.summary |= vars(self._practice)
            if not self._range_points:
                self.notes.append(TOO_OPEN)

    def __repr__(self) -> str:
        answer = {name: value for name, value in self.summary.items() if name in (*MARK_NAMES, "saving")}
        return brief(self, **self.fit.inputs, **answer)

    def required_behaviour(self) -> Behaviour:
        """As `behaviour`, but raises `InputError` with the reason why there is none."""
        return fitted_behaviour(self.fit.computable_inputs, self._values)

    def to_workbook(
        self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent
    ) -> list[str]:
        """Write a calculator with the fit, its data and its plot. Returns further notes, on the workbook.

        The paper's example stands in for a machine or a cost that was left out, and is marked there.
        """
        from xlcbm.workbook.fitted.contents import write_fitted

        progress("Tracing the confidence region", 0, 1)
        try:
            region = find_region(self.fit, self._confidence, self._values)
        except InputError as error:
            raise InputError(f"{path} was not written, because the fit cannot be computed: {error}") from None
        shown = self._shown(alone=True)
        limits = write_fitted(Path(path), shown, region, self._range_points, overwrite=overwrite, progress=progress)
        return [note for note in self._data_notes() if note not in self.notes] + limits

    def _age_rival(self) -> dict[str, float]:
        return age_rival(self.required_behaviour(), costs_from(self._values))

    @cached_property
    def _range_points(self) -> list[Behaviour]:
        return self._ring().behaviours(self.required_behaviour(), self._values)

    @abstractmethod
    def _ring(self) -> Ring: ...

    def _from_data(self) -> dict[str, Any]:
        """Inputs that the data give besides the fit's own."""
        return {}

    def _data_notes(self) -> list[str]:
        """The same in words."""
        return []

    @abstractmethod
    def _examine(self) -> None:
        """Add the results, notes and questions that need no costs."""

    def _suggest_interval(self) -> None:
        interval = suggested_interval(self._file.preventive_ages, self._given.get("pm_interval"))
        if interval:
            self.summary["suggested_current_interval"] = interval
        if interval and "current_interval" not in self._given:
            self.notes.append(
                f"The preventive replacements suggest that today's interval is {interval:,.12g} "
                f"{self._file.time_unit}; give it as current_interval to compare with today's practice."
            )

    def _decide(self, best: Optimum) -> None:
        self.summary |= vars(best)
        self.notes += self._data_notes()

    @abstractmethod
    def _shown(self, *, alone: bool) -> "Shown":
        """What its workbook shows; less where it is one of several groups."""

    def _basis(self, *first_notes: str) -> tuple[float, dict[str, Any], list[str], list[str]]:
        notes = [*first_notes, *self._data_notes(), *self._file.notes, *self.fit.notes(self._confidence)]
        return self._confidence, self._values, list(self._examples), notes


class LifeRecommendation(Recommendation):
    fit: FittedLife
    _file: LifeFile
    _also_takes = SHAPE

    def _ring(self) -> Ring:
        return life_ring(self.fit, self._file.records, self.fit.intervals(self._confidence), self._confidence)

    def _data_notes(self) -> list[str]:
        return [SHAPE_UNKNOWN] * shape_assumed(self._given)

    def _decide(self, best: Optimum) -> None:
        super()._decide(best)
        self.summary |= {item.name: self._given[item.name] for item in SHAPE if item.name in self._given}
        self.summary["shape_assumed"] = shape_assumed(self._given)

    def _examine(self) -> None:
        check_shape(self._given)
        if titles := tuple(split.title for split in self._file.splits):
            groups = Question("Which column names the groups?", "--group-by", titles, offer="Fit each group by itself")
            self.questions.insert(0, groups)

    def _shown(self, *, alone: bool) -> "Shown":
        from xlcbm.workbook.fitted.lives import ShownLives

        return ShownLives(self._file, self.fit, *self._basis())


class WearRecommendation(Recommendation):
    """Its thresholds allow for how the readings were taken, and are replayed on them."""

    fit: FittedWear
    _file: ReadingsFile

    def _ring(self) -> Ring:
        return wear_ring(self.fit, self._confidence)

    def _from_data(self) -> dict[str, Any]:
        sensor = vars(self.fit.readings.sensor) | {"level_unit": self._file.level_unit}
        return sensor | self.fit.monitoring_with(self._given)

    def _data_notes(self) -> list[str]:
        from xlcbm.analysis.fitting.remarks import carried_note

        return carried_note(self._from_data(), self.fit.readings.sensor.span, self._file.time_unit)

    def _examine(self) -> None:
        self._check = check_history(self.fit, self._confidence, self._file.time_unit)
        self.summary |= self.fit.monitoring | self._check.summary()
        if not self._check.model_agrees:
            remedy = "leave out --degradation to compare richer models" if self.fit.plain else "look at the paths (-o)"
            self.notes.append(f"The model disagrees with the recorded paths, so do not rely on its promise; {remedy}.")

    def _decide(self, best: Optimum) -> None:
        super()._decide(best)
        self.summary |= self.fit.readings.sensor.threshold_levels(
            best.opportunistic_threshold, best.intervention_threshold
        )
        self.summary |= {name: getattr(self.behaviour, name) for name in self.fit.monitoring}
        self.summary |= self._replay.summary()

    @cached_property
    def _replay(self) -> Replay:
        return replay(self.fit, self.required_behaviour(), costs_from(self._values), self._confidence)

    def _shown(self, *, alone: bool) -> "Shown":
        from xlcbm.workbook.fitted.wear import ShownWear

        replayed = self._replay if alone else None
        return ShownWear(self._file, self.fit, *self._basis(self.fit.reason), self._check, replayed)
