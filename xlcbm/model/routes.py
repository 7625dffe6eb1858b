"""Which way leads to a system's table: quadrature where it reaches, and the sample everywhere else."""

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.marks import THRESHOLD
from xlcbm.model.sampled.tally import Effort, batches_for, integrated_outcomes, sampled_outcomes
from xlcbm.model.system import System
from xlcbm.model.table import COLUMNS, ProbabilityTable
from xlcbm.progress import Progress, silent


def needs_sample(system: System) -> bool:
    monitoring = system.monitoring
    if monitoring.interval or monitoring.offset or monitoring.sudden_rate:
        return True
    if system.machine.pm_tolerance and system.timing.on_clock:
        return True
    if system.policy.level_only:
        return not system.timing.integrates(system.wear)
    return system.timing.on_clock or system.policy.exact_ages(np.ones(1), np.ones(1)) is None


def table_of(
    system: System, marks: Floats, effort: Effort = "full", progress: Progress = silent, *, one_pair: bool = False
) -> ProbabilityTable:
    """The rows for every pair of `marks`; with `one_pair`, only for the first of two marks with the second."""
    second, first = (np.ones(1, np.intp), np.zeros(1, np.intp)) if one_pair else np.tril_indices(len(marks))
    if needs_sample(system):
        found = sampled_outcomes(system, marks, batches_for(system, effort), progress)
        error = max(float(f"{found.error:.2g}"), 1e-6)
    elif system.policy.level_only:
        return system.timing.table(system.wear, system.machine, marks[first], marks[second])
    else:
        found, error = integrated_outcomes(system, marks), 0.0
    rows = second * (second + 1) // 2 + first
    columns = dict.fromkeys(THRESHOLD.names, np.full(len(rows), np.nan))
    columns |= zip(system.policy.mark.names, (marks[first], marks[second]), strict=True)
    columns |= zip(COLUMNS[2:], (*found.chances[:, rows], found.cycle_length[rows]), strict=True)
    return ProbabilityTable(
        **columns,
        forecast_weight=system.forecast_weight,
        reading_interval=system.monitoring.interval,
        sampling_error=error,
        row_errors=found.row_errors[rows] if error else None,
    )
