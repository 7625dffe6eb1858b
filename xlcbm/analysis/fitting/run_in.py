"""A run-in: new units that jump ahead before they settle to their pace, which no random process can follow."""

from dataclasses import replace

import numpy as np

from xlcbm.analysis.fitting.process_likelihood import NoisyLikelihood, hidden_level
from xlcbm.analysis.fitting.processes import Process, fit_process

_WILDER, _CLEAR = 30.0, 10.0
"""First steps are a run-in if this many times their variance raises the log-likelihood by this much."""
_FEWEST_UNITS, _SMALL, _LONGEST = 4, 3000, 0.5


def shows_run_in(fit: Process) -> bool:
    if fit.noise is None or len(fit.steps.last) < _FEWEST_UNITS:
        return False
    wilder = NoisyLikelihood(fit.steps, first_variance=_WILDER)
    height = wilder(fit.wear)
    if len(fit.steps.rises) <= _SMALL:
        # In a small file, the fit may have taken the jumps for noise.
        height = fit_process(fit.steps, wilder, fit.wear, fit.extra_names).log_likelihood
    return height > fit.log_likelihood + _CLEAR


def with_run_in(fit: Process) -> Process:
    """From a fit to the steps after each unit's first reading: its wear time, less the share that the run-in takes."""
    steps, curvature = fit.steps, fit.wear.wear_curvature
    began = (steps.ends - steps.durations)[steps.first]
    first, last = (
        hidden_level(np.maximum(levels, 0.0), curvature)
        for levels in ((steps.levels - steps.rises)[steps.first], steps.levels[steps.last])
    )
    jumps = first - began * (last - first) / (steps.ends[steps.last] - began)
    wear_time = fit.wear.wear_time * (1 - float(np.clip(jumps.mean(), 0.0, _LONGEST)))
    return replace(fit, wear=fit.wear._replace(wear_time=wear_time), inputs=fit.inputs | {"wear_time": wear_time})
