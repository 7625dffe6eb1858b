"""The most likely scale and shape of a life, or the reason why the records have none."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.life_likelihood import life_likelihood
from xlcbm.analysis.fitting.likelihood.profile import ProfileLikelihood
from xlcbm.analysis.fitting.likelihood.search import Interval, crossing, interval_drop, maximise
from xlcbm.analysis.fitting.records import Records
from xlcbm.analysis.fitting.weibull import fit_weibull, fit_weibull_scale
from xlcbm.errors import InputError
from xlcbm.model.lives import LIVES

WEIBAYES_CONFIDENCE = 1 - math.exp(-1)
"""Weibayes takes the first failure to be imminent, which bounds the scale with this confidence."""
_REACH = 60.0


class Estimate(NamedTuple):
    scale: float
    shape: float
    log_likelihood: float


def estimate(records: Records, life: str, shape: float | None = None) -> Estimate:
    """With a `shape` and no failure, the scale is the Weibayes lower bound."""
    if life == "weibull" and records.lower_ages is None and (shape is None or records.failures):
        return Estimate(*(fit_weibull(records) if shape is None else fit_weibull_scale(records, shape)))
    if shape is not None:
        scale = _scale_for(records, life, shape)
    else:
        scale, shape = _searched(records, life)
    return Estimate(scale, shape, life_likelihood(records, life, exact=True)(math.log(scale), math.log(shape)))


def scale_interval(records: Records, life: str, found: Estimate, confidence: float) -> Interval:
    """For a known shape. With no failure it is one-sided: a shorter life would very likely have shown one."""
    along, place = _along_scale(records, life, found.shape), math.log(found.scale)
    if records.failures == 0:
        return _unfailing_scale(along, place, confidence), None
    level = along(place) - interval_drop(confidence)
    low, high = (crossing(along, level, place, place + side * _REACH) for side in (-1, 1))
    return None if low is None else math.exp(low), None if high is None else math.exp(high)


def _searched(records: Records, life: str) -> tuple[float, float]:
    start = fit_weibull(records)[:2] if records.lower_ages is None else _start_for_intervals(records)
    profile = ProfileLikelihood(life_likelihood(records, life), LIVES[life].near_weibull(*start))
    if profile.at_edge:
        raise InputError(f"There is no estimate: the {life} likelihood of these records has no peak in reach.")
    return profile.estimate


def _start_for_intervals(records: Records) -> tuple[float, float]:
    records = records.take((records.counts > 0) & (records.ages > records.entry_ages))
    ages, failed, counts, lower = records.ages, records.failed, records.counts, records.seen_working
    if lower.max() <= (earliest := ages[failed].min()):
        raise InputError(
            f"There is no estimate: every failure may have come at age {earliest:g}, and no unit was seen working "
            "after it, so the records do not show the shape; give it with --life-shape."
        )
    if not lower[failed].any():
        found, working = (np.average(np.log(ages[side]), weights=counts[side]) for side in (failed, ~failed))
        if found <= working + 1e-12:
            raise InputError(
                "There is no estimate: the units found failed were no older than those found working, "
                "so the records do not show the shape; give it with --life-shape."
            )
    try:
        scale, shape, _ = fit_weibull(Records((lower + ages) / 2, failed, counts, records.entry_ages))
    except InputError:
        return float(ages.max()), 1.5
    return (scale, shape) if 0.3 < shape < 20 else (float(ages.max()), 1.5)


def _scale_for(records: Records, life: str, shape: float) -> float:
    if not ((records.counts > 0) & (records.seen_working > records.entry_ages)).any():
        raise InputError("There is no estimate: no unit was seen working for any length of time.")
    along, start = _along_scale(records, life, shape), math.log(records.ages[records.counts > 0].max())
    if records.failures == 0:
        scale = _unfailing_scale(along, start, WEIBAYES_CONFIDENCE)
    else:
        place = maximise(along, start, (start - _REACH, start + _REACH))[0]
        scale = math.exp(place) if abs(place - start) < _REACH - 0.1 else None
    if scale is None:
        raise InputError(f"There is no estimate: at a shape of {shape:g}, the scale is beyond all measure.")
    return scale


def _unfailing_scale(along: Callable[[float], float], near: float, confidence: float) -> float | None:
    """The scale at which the chance of at least one failure among these units is `confidence`."""
    level = math.log1p(-confidence)
    place = crossing(along, level, near + _REACH, near - _REACH)
    return None if place is None or place == near + _REACH else math.exp(place)


def _along_scale(records: Records, life: str, shape: float) -> Callable[[float], float]:
    likelihood, log_shape = life_likelihood(records, life), math.log(shape)
    return lambda log_scale: likelihood(log_scale, log_shape)
