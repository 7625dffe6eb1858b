"""The fit job: a life or a degradation model from field data."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.fitting.lives import FittedLife, fit_records
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.analysis.fitting.records import Records, checked_records
from xlcbm.data.lives import LifeFile
from xlcbm.data.readings import ReadingsFile
from xlcbm.errors import InputError
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.jobs.recommendation import LifeRecommendation, Recommendation, WearRecommendation
from xlcbm.jobs.wear_model import wear_model
from xlcbm.progress import Progress, silent


class FitOfData(ABC):
    """A fit that still knows its data."""

    @abstractmethod
    def recommend(self, *, progress: Progress = silent, **inputs: Any) -> Recommendation:
        """All that `xlcbm fit` gives. `inputs` are its flags: the machine and the costs, for thresholds, and any of
        the monitoring, the policy, `confidence`, `currency`, `hours_per_year`, `fleet_size` and `component`."""

    def to_workbook(
        self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent, **inputs: Any
    ) -> list[str]:
        """Write a calculator with the fit, its data and its plot, and return notes on it.

        `inputs` are those of `recommend`. The paper's example stands in for a machine or a cost that is left out.
        """
        return self.recommend(progress=progress, **inputs).to_workbook(path, overwrite=overwrite, progress=progress)


@dataclass(frozen=True, eq=False, repr=False)
class LifeFit(FittedLife, FitOfData):
    """The most likely scale and shape of one life. Intervals and comparisons are computed when asked for."""

    _file: LifeFile = field(kw_only=True)

    def recommend(self, *, progress: Progress = silent, **inputs: Any) -> Recommendation:
        return LifeRecommendation(self, self._file, inputs, progress)


@dataclass(frozen=True, eq=False, repr=False)
class DegradationFit(FittedWear, FitOfData):
    """One degradation model fitted to readings. Its fitted numbers are in `inputs`."""

    _file: ReadingsFile = field(kw_only=True)

    def recommend(self, *, progress: Progress = silent, **inputs: Any) -> Recommendation:
        return WearRecommendation(self, self._file, inputs, progress)


def fit_life(
    ages: ArrayLike | Records | LifeFile,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    *,
    life: str = "weibull",
    life_shape: float | None = None,
    lower_ages: ArrayLike | None = None,
    progress: Progress = silent,
) -> LifeFit:
    """Fit a life by maximum likelihood. Bad data, and data that have no estimate, raise `InputError`.

    Parameters
    ----------
    ages
        At failure or suspension; or what `read_lives` returns, with no other column.
    failed
        True for a failure, false for a suspension. Left out, every unit failed.
    counts
        The number of units behind each record.
    entry_ages
        The age at which observation began (left truncation).
    life
        "weibull", "lognormal" or "gamma".
    life_shape
        Fixes the shape. With no failure, the scale is then the Weibayes lower bound.
    lower_ages
        When a failed unit was last seen working: 0 if never, and None or NaN if its age is exact.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    The estimate, with `intervals()`, `recommend()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> xlcbm.fit_life([900, 1400, 1750, 2100, 2800], failed=[1, 1, 1, 1, 0])
    LifeFit(life='weibull', life_scale=2133.6, life_shape=2.4465, failures=4, suspensions=1)
    """
    if not isinstance(ages, Records | LifeFile):
        ages = checked_records(ages, failed, counts, entry_ages, None, lower_ages)
    elif any(column is not None for column in (failed, counts, entry_ages, lower_ages)):
        raise InputError("Records that have been read hold all their columns, so no other column may be given.")
    file = ages if isinstance(ages, LifeFile) else LifeFile(ages, HOURS, [], [])
    progress("Fitting the lives", 0, 1)
    return LifeFit(**vars(fit_records(file.records, life, life_shape, file.splits)), _file=file)


def fit_degradation(
    units: ArrayLike | Readings | ReadingsFile,
    times: ArrayLike | None = None,
    levels: ArrayLike | None = None,
    failure_level: float | None = None,
    new_level: float | None = None,
    *,
    degradation: str | None = None,
    life: str = "weibull",
    unit_spread: float | str | None = None,
    wear_curvature: float | str | None = None,
    progress: Progress = silent,
) -> DegradationFit:
    """Fit every degradation model to readings, and keep the one that is named or that fits best.

    Parameters
    ----------
    units
        The unit of each reading; or what `read_readings` returns, in place of all five.
    times
        Running time from new.
    levels
        The readings, which may rise or fall, in the sensor's unit.
    failure_level
        The sensor's reading at failure. `read_readings` can estimate it from the units that failed.
    new_level
        Left out, the median reading at time 0, or else where the first readings point to.
    degradation
        The name of a model.
    life
        The distribution of lives along paths of fixed shape.
    unit_spread
        A number or "fit". Left out, 0 with `degradation`, and otherwise fitted where that is clearly better.
    wear_curvature
        Likewise.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    The estimate, with `intervals()`, `recommend()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Hours", "A", "B", "C"], [500, 3.4, 1.3, 2.2], [1000, 6.6, 2.7, 4.5], [1500, 10.2, 3.9, 6.6]]
    >>> readings = xlcbm.read_readings(rows, failure_level=10)
    >>> fit = xlcbm.fit_degradation(readings, degradation="linear")
    >>> round(fit.inputs["life_scale"], -2)
    2800.0
    """
    if not isinstance(units, Readings | ReadingsFile):
        if times is None or levels is None:
            raise InputError("A fit needs units, times, levels and a failure_level.")
        units = checked_readings(units, times, levels, failure_level, new_level)
    elif any(value is not None for value in (times, levels, failure_level, new_level)):
        raise InputError("These readings hold their own times and levels; give nothing else but by name.")
    file = units if isinstance(units, ReadingsFile) else ReadingsFile.of(units)
    asked = {"degradation": degradation, "life": life, "unit_spread": unit_spread, "wear_curvature": wear_curvature}
    fit = wear_model(file.readings, asked, progress).fit
    return DegradationFit(**{item.name: getattr(fit, item.name) for item in fields(fit)}, _file=file)
