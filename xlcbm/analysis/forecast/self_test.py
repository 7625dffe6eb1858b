"""A forecast tried on the file's own completed units: each is left out of the fit, cut short, and forecast."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.fitting.learned.learning import evenly
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.fitting.trends import places
from xlcbm.analysis.forecast.backtest import Backtest, held
from xlcbm.analysis.forecast.histories import Histories
from xlcbm.analysis.forecast.states import even_points
from xlcbm.model.arrays import Floats, Indices, special
from xlcbm.progress import Progress

FEWEST_TESTED = 5
DRAWS = 192
_MOST_TESTED, _FORECASTS, _MOST_CUTS = 100, 300, 8
_FOLDS, _LARGE, _LARGE_FOLDS = 5, 30_000, 2
_EARLIEST, _LATEST = 0.2, 0.95
"""Records are cut between these shares of the median life, without regard to their own lives."""
_CHANCES = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95])
_SPREADS = np.append(0.0, np.geomspace(0.01, 1.5, 30))
_LEAST_SEEN = 0.01

Forecaster = Callable[[Readings, Histories], Floats]
"""From the records to learn from, and others that were cut short: candidate × unit × draw of the remaining life."""


@dataclass(frozen=True, eq=False)
class SelfTest:
    """The arrays have a value for each forecast."""

    readings: Readings
    unit: Indices
    fold: Indices
    cut: Histories

    @property
    def actual(self) -> Floats:
        return self.readings.lives[self.unit] - self.cut.age

    @property
    def units(self) -> int:
        return len(np.unique(self.unit))

    def run(self, forecaster: Forecaster, progress: Progress) -> Floats:
        """Candidate × forecast × draw, in rising order."""
        parts, folds = [], int(self.fold.max()) + 1
        for fold, others in self._folds():
            progress("Testing the forecast", fold, folds)
            parts.append(forecaster(self.readings.of(others), self.cut.of(self.fold == fold)))
        return np.array([self._as_seen(np.sort(draws)) for draws in np.concatenate(parts, axis=1)])

    def losses(self, draws: Floats) -> Floats:
        """For each unit, the mean pinball loss of its forecasts, which is least for true and narrow ones."""
        misses = self.actual[:, None] - draws[:, (_CHANCES * draws.shape[1]).astype(np.intp)]
        loss = np.maximum(_CHANCES * misses, (_CHANCES - 1) * misses).mean(axis=1)
        unit = np.unique(self.unit, return_inverse=True)[1]
        return np.asarray(np.bincount(unit, loss) / np.bincount(unit))

    def result(self, draws: Floats, confidence: float) -> Backtest:
        """With the intervals widened as far as it takes. Each fold is judged at the widening that the others need."""
        lives, folds = self.readings.lives, np.unique(self.fold)
        median_life = float(np.median(lives[np.isfinite(lives)]))
        scores = special().ndtri(even_points(draws.shape[1])[4])
        chances = [(1 - confidence) / 2, 0.5, (1 + confidence) / 2]
        # Spread × (lower, median, upper) × forecast.
        ends = np.array([np.quantile(draws * np.exp(spread * scores), chances, axis=1) for spread in _SPREADS])
        inside = held(ends[:, 0], self.actual, ends[:, 2], median_life)
        # A shortfall that chance can explain needs no widening.
        short = inside[0].mean() < confidence - math.sqrt(confidence * (1 - confidence) / (3 * self.units))
        needed = _widening(inside, confidence) if short else 0
        judged = np.full(len(self.unit), needed)
        for fold in folds if needed and len(folds) > 1 else ():
            judged[self.fold == fold] = _widening(inside[:, self.fold != fold], confidence)
        lower, median, upper = ends[judged, :, np.arange(len(judged))].T
        found = self.cut.age, self.actual, lower, median, upper, self._by_age_alone()
        return Backtest(self.units, median_life, confidence, *found, float(_SPREADS[needed]))

    def _folds(self) -> Iterator[tuple[int, Indices]]:
        """Each fold, with the units that are not in it."""
        for fold in np.unique(self.fold).tolist():
            yield fold, np.setdiff1d(np.arange(len(self.readings.names)), self.unit[self.fold == fold])

    def _by_age_alone(self) -> Floats:
        """The median remaining life of the other completed units that reached the same age."""
        lives, left = self.readings.lives, []
        for unit, age in zip(self.unit, self.cut.age, strict=True):
            older = np.isfinite(lives) & (lives > age) & (np.arange(len(lives)) != unit)
            left.append(np.median(lives[older]) - age if older.any() else 0.0)
        return np.array(left)

    def _as_seen(self, draws: Floats) -> Floats:
        """The forecasts, given that these units were seen to fail.

        In a young fleet only the short lives are complete, so a true forecast would seem too hopeful of them.
        """
        done = np.isfinite(self.readings.lives)
        ends = np.where(done, self.readings.lives, self.readings.times[self.readings.last])
        order = np.lexsort((~done, ends))
        # Kaplan and Meier's chance that a unit is still followed at each age.
        followed = np.append(1.0, np.cumprod(1 - ~done[order] / np.arange(len(ends), 0, -1)))
        weights = followed[np.searchsorted(ends[order], self.cut.age[:, None] + draws)]
        totals = np.cumsum(np.maximum(weights, _LEAST_SEEN), axis=1)
        chances = (np.arange(draws.shape[1]) + 0.5) / draws.shape[1]
        picks = [np.searchsorted(row, chances * row[-1]) for row in totals]
        return np.take_along_axis(draws, np.array(picks), 1)


def self_test(readings: Readings) -> SelfTest | None:
    """None with fewer than `FEWEST_TESTED` completed units that were read before they failed."""
    lives = readings.lives
    completed = int(np.isfinite(lives).sum())
    if completed < FEWEST_TESTED:
        return None
    tested = evenly(np.isfinite(lives), _MOST_TESTED)
    cuts = min(_FORECASTS // len(tested), _MOST_CUTS)
    shares = (np.arange(cuts) + even_points(len(tested))[0][:, None]) / cuts
    ages = float(np.median(lives[np.isfinite(lives)])) * (_EARLIEST + (_LATEST - _EARLIEST) * shares)
    # A fold is at most a fifth of the completed units. A large file takes long to fit, and misses them less.
    most = _LARGE_FOLDS if len(readings.times) > _LARGE else _FOLDS
    folds = min(math.ceil(_FOLDS * len(tested) / completed), most)
    found = []
    for number, unit in enumerate(tested):
        times = readings.times[readings.first[unit] : readings.last[unit] + 1]
        sizes = np.searchsorted(times, ages[number][ages[number] < lives[unit]], "right")
        if not sizes.any() and times[0] < lives[unit]:
            # It failed before the first cut, or was first read after the last.
            sizes = np.searchsorted(times, [(times[0] + lives[unit]) / 2], "right")
        found += [(number % folds, unit, size) for size in sizes if size]
    if len({unit for _, unit, _ in found}) < FEWEST_TESTED:
        return None
    fold, units, sizes = np.array(sorted(found)).T
    forecast = np.repeat(np.arange(len(units)), sizes)
    rows = readings.first[units][forecast] + places(forecast)[0]
    cut = Histories(forecast, readings.times[rows], readings.fractions[rows], 0.0, np.ones(len(rows)))
    return SelfTest(readings, units, fold, cut.thinned())


def lead(losses: Floats, rival: Floats) -> float:
    """By how many standard errors the first losses are lower. A lead of a few percent is none, however sure."""
    gains = rival - losses
    error = math.hypot(float(gains.std(ddof=1)) / math.sqrt(len(gains)), 0.02 * float(rival.mean()))
    return float(gains.mean()) / max(error, 1e-300)


def _widening(inside: np.ndarray, confidence: float) -> int:
    """The first of `_SPREADS` at which the intervals hold."""
    shares = inside.mean(axis=1)
    return int(np.argmax(shares >= min(confidence, shares.max())))
