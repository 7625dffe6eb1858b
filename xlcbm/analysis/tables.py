"""From a failure behaviour to what it alone decides: the probability table and the PM schedule."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np

from xlcbm.analysis.system import system_of
from xlcbm.inputs.behaviour import Behaviour, degradation_of, monitoring_of
from xlcbm.model.arrays import Indices
from xlcbm.model.derived_lives import with_sudden_failures
from xlcbm.model.lives import Life
from xlcbm.model.routes import needs_sample, table_of
from xlcbm.model.sampled.tally import Effort
from xlcbm.model.schedule import PmSchedule, pm_schedule
from xlcbm.model.table import ProbabilityTable
from xlcbm.progress import Progress, silent

CACHED = 128
"""Behaviours kept in memory; a table and its schedule take under 0.4 MB."""

_EVERY_MARK = slice(None)
_listener: ContextVar[Progress] = ContextVar("listener", default=silent)


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Tables that are sampled within report to `progress`. As an argument, it would be a key of their caches."""
    token = _listener.set(_listener.get() if progress is silent else progress)
    try:
        yield
    finally:
        _listener.reset(token)


def probability_table(behaviour: Behaviour, *, progress: Progress = silent) -> ProbabilityTable:
    """Compute how cycles end and how long they last (Eqs. 5-9). No cost plays a part.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    A row for each of the 5,151 pairs of thresholds or horizons.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> xlcbm.probability_table(pump)
    ProbabilityTable(rows=5151, marks='threshold')
    """
    with reporting(progress):
        return cached_table(behaviour)


@lru_cache(maxsize=CACHED)
def cached_table(behaviour: Behaviour) -> ProbabilityTable:
    return table_with(behaviour, "full")


def table_with(behaviour: Behaviour, effort: Effort, places: Indices | slice = _EVERY_MARK) -> ProbabilityTable:
    """For the pairs of the marks at these places."""
    system = system_of(behaviour)
    return table_of(system, system.policy.marks(system.machine)[places], effort, _listener.get())


@lru_cache(maxsize=CACHED)
def single_row(behaviour: Behaviour, opportunistic: float, intervention: float) -> ProbabilityTable:
    """A table of one row, for a pair that `policy_pair` has passed, on the grid or off it."""
    pair = np.array([opportunistic, intervention])
    return table_of(system_of(behaviour), pair, progress=_listener.get(), one_pair=True)


def is_sampled(behaviour: Behaviour) -> bool:
    return needs_sample(system_of(behaviour))


def life_of(behaviour: Behaviour) -> Life:
    """The time to a failure, from wear or sudden, when nobody intervenes."""
    return with_sudden_failures(degradation_of(behaviour).implied_life, monitoring_of(behaviour).sudden_rate)


@lru_cache(maxsize=CACHED)
def schedule(behaviour: Behaviour) -> PmSchedule:
    return pm_schedule(life_of(behaviour), behaviour.pm_interval)
