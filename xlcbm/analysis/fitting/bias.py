"""Taking the bias out of a fit to noisy readings.

The normal likelihood takes the lopsided steps of a real process partly for a spread of pace. The size of that error
is found by fitting readings that were drawn from the estimate itself (a parametric bootstrap).
"""

import math
from dataclasses import replace

import numpy as np

from xlcbm.analysis.fitting.process_likelihood import NoisyLikelihood, ProcessParameters
from xlcbm.analysis.fitting.processes import Process, fit_process, moved
from xlcbm.analysis.fitting.readings import Steps
from xlcbm.model.curve import level_of
from xlcbm.model.degradation.gamma import GammaProcess

_COPIES, _MOST_STEPS, _FEWEST_UNITS = 40, 40_000, 200
_SMOOTH = 0.08
"""Below this wear spread the steps are nearly normal, and the bias is too small to matter."""


def without_bias(steps: Steps, fit: Process) -> Process:
    wear = fit.wear
    if (steps.ends > steps.durations)[steps.first].any():
        # Paths are drawn from new, so they are not like records that start in mid-life.
        return fit
    units = int(min(_COPIES, _MOST_STEPS / len(steps.rises)) * len(steps.last))
    if not _SMOOTH < wear.wear_spread < 1 or units < _FEWEST_UNITS or wear.unit_spread > 2:
        return fit
    drawn = _drawn_like(steps, wear, units)
    if drawn.rises.sum() <= 0:
        return fit
    again = fit_process(drawn, NoisyLikelihood(drawn), wear, fit.extra_names)
    if again.at_edge or not 0.5 < again.wear.wear_spread / wear.wear_spread < 2:
        return fit
    better = moved(wear, again.wear, wear)
    # The noise is kept where the moments lost sight of it, since backward steps prove it.
    better = better._replace(noise=max(better.noise, 0.7 * wear.noise))
    inputs = {name: getattr(better, name) for name in fit.inputs}
    widening = math.sqrt(1 + len(steps.last) / units)
    return replace(fit, inputs=inputs, noise=better.noise, wear=better, widening=widening)


def _drawn_like(steps: Steps, wear: ProcessParameters, units: int) -> Steps:
    """Gamma paths, read at the ages of the real ones, and like them not beyond the highest level that was read."""
    from scipy.special import ndtri

    random, starts = np.random.default_rng(0), np.flatnonzero(steps.first)
    model = np.arange(units) * len(starts) // units
    sizes = (steps.last - starts + 1)[model]
    like = steps.take(np.arange(sizes.sum()) + np.repeat(starts[model] - (np.cumsum(sizes) - sizes), sizes))
    scores = random.permutation(ndtri((np.arange(units) + 0.5) / units))
    means = like.durations / (wear.wear_time * np.exp(wear.unit_spread * scores))[like.unit]

    def running(values: np.ndarray) -> np.ndarray:
        totals = np.cumsum(values)
        return np.asarray(totals - (totals - values)[like.first][like.unit])

    used = running(GammaProcess(1.0, wear.wear_spread).draw_used(random, means))
    start = random.standard_normal(units) * ~like.from_exact[like.first]
    levels = level_of(used, wear.wear_curvature) + wear.noise * (random.standard_normal(len(used)) - start[like.unit])
    rises = levels - np.where(like.first, 0.0, np.roll(levels, 1))
    past = levels > (steps.levels - steps.rises).max()
    return replace(like, levels=levels, rises=rises, survivors_only=False).take(running(past) - past == 0)
