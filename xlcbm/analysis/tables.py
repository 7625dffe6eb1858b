"""From a failure behaviour to what it alone decides: the probability table and the PM schedule."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np

from xlcbm.analysis.helper import delivered
from xlcbm.analysis.rule import perfect_forecast, system_of
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, degradation_of, machine_of, monitoring_of
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import HORIZONS, LEVEL, THRESHOLDS
from xlcbm.model.arrays import Floats
from xlcbm.model.derived_lives import with_sudden_failures
from xlcbm.model.lives import Life
from xlcbm.model.policy import horizon_marks, level_marks
from xlcbm.model.routes import needs_sample, table_of
from xlcbm.model.sampled.tally import Effort
from xlcbm.model.schedule import PmSchedule, pm_schedule
from xlcbm.model.table import ProbabilityTable
from xlcbm.progress import Progress, silent

CACHED = 128
"""Behaviours kept in memory; a table and its schedule take under 0.4 MB."""

_listener: ContextVar[Progress] = ContextVar("listener", default=silent)


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Tables that are sampled within report to `progress`. As an argument, it would be a key of their caches."""
    token = _listener.set(progress)
    try:
        yield
    finally:
        _listener.reset(token)


@lru_cache(maxsize=CACHED)
def probability_table(behaviour: Behaviour) -> ProbabilityTable:
    """How cycles end and how long they last (Eqs. 5-9), for all 5,151 pairs of whole percents or of horizons."""
    return table_with(behaviour, "full")


def table_with(behaviour: Behaviour, effort: Effort) -> ProbabilityTable:
    return delivered((behaviour, effort)) or table_of(system_of(behaviour), marks(behaviour), effort, _listener.get())


@lru_cache(maxsize=CACHED)
def single_row(behaviour: Behaviour, opportunistic: float, intervention: float) -> ProbabilityTable:
    """A table of one row, for a pair that `policy_pair` has passed, on the grid or off it."""
    pair = np.array([opportunistic, intervention])
    return table_of(system_of(behaviour), pair, progress=_listener.get(), one_pair=True)


def marks(behaviour: Behaviour) -> Floats:
    """The table's 101 levels or horizons, from the one that holds from new to the one that is never acted on."""
    if behaviour.policy == LEVEL:
        return level_marks()
    return horizon_marks(degradation_of(behaviour).implied_life, machine_of(behaviour))


def is_sampled(behaviour: Behaviour) -> bool:
    if behaviour.policy != LEVEL and not perfect_forecast(behaviour):
        return True
    return needs_sample(system_of(behaviour))


def life_of(behaviour: Behaviour) -> Life:
    """The time to a failure, from wear or sudden, when nobody intervenes."""
    return with_sudden_failures(degradation_of(behaviour).implied_life, monitoring_of(behaviour).sudden_rate)


@lru_cache(maxsize=CACHED)
def schedule(behaviour: Behaviour) -> PmSchedule:
    return pm_schedule(life_of(behaviour), behaviour.pm_interval)


def checked_pair(opportunistic: object, intervention: object) -> tuple[float, float]:
    first, second = THRESHOLDS[0].number(opportunistic), THRESHOLDS[1].number(intervention)
    if first > second:
        raise InputError(
            f"opportunistic_threshold is {first:g}; it must not exceed intervention_threshold, {second:g}."
        )
    return first, second


def checked_horizons(opportunistic: object, intervention: object) -> tuple[float, float]:
    first, second = HORIZONS[0].number(opportunistic), HORIZONS[1].number(intervention)
    if first < second:
        raise InputError(f"opportunistic_horizon is {first:g}; it must be at least intervention_horizon, {second:g}.")
    return first, second


def pair_inputs(behaviour: Behaviour) -> tuple[Input, ...]:
    return THRESHOLDS if behaviour.policy == LEVEL else HORIZONS


def policy_pair(
    behaviour: Behaviour, thresholds: tuple[object, object], horizons: tuple[object, object]
) -> tuple[float, float]:
    """The pair that the behaviour's policy takes, checked. The other must be left out."""
    by_level, own = behaviour.policy == LEVEL, pair_inputs(behaviour)
    for item, value in zip(HORIZONS if by_level else THRESHOLDS, horizons if by_level else thresholds, strict=True):
        if value is not None:
            raise InputError(
                f"{item.name} does not apply to the {behaviour.policy} policy; "
                f"give {own[0].name} and {own[1].name}, or change policy."
            )
    pair = checked_pair(*thresholds) if by_level else checked_horizons(*horizons)
    if pair[1] == (0 if by_level else math.inf) and behaviour.preparation_time == 0:
        raise InputError(
            f"{own[1].name} is {'0' if by_level else 'from new'} with no preparation_time, which replaces the "
            "component without pause; change one of them."
        )
    return pair
