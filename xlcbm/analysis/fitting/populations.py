"""Whether a column divides life records into populations that should be fitted apart: a likelihood-ratio test."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.fitting.life_estimate import Estimate, estimate
from xlcbm.analysis.fitting.likelihood.search import maximise
from xlcbm.analysis.fitting.records import Records
from xlcbm.errors import InputError

Split = tuple[str, Sequence[str], NDArray[np.intp]]
"""A column's title, its values, and which of them each record has."""

_SCALE_ALARMS, _SHAPE_ALARMS = 0.02, 0.002
"""The chance that each test wrongly splits one population, over all columns."""
_LEAST_GAIN = 0.005
"""For each failure; about 7% between two scales at shape 2. Enough records prove any trifle."""
_ENOUGH_FOR_A_SHAPE = 10
_PLENTY = 20_000
"""Rows of failures. A sample with this many shows any difference that is not a trifle."""


class _Test(NamedTuple):
    ratio: float
    """Twice the gain in log-likelihood."""
    freedom: int
    alarms: float
    finding: str


def population_notes(records: Records, splits: Sequence[Split]) -> list[str]:
    """A note on the column whose groups differ most surely, if any clearly do."""
    splits = [split for split in splits if not _follows_status(records, split[2])]
    if not splits:
        return []
    from scipy.special import chdtrc

    if (rows := int(records.failed.sum())) > 2 * _PLENTY:
        kept = np.random.default_rng(0).random(len(records.ages)) < _PLENTY / rows
        records, splits = records.take(kept), [(title, names, codes[kept]) for title, names, codes in splits]
    try:
        pooled = estimate(records, "weibull")
    except InputError:
        return []
    found = []
    for title, names, codes in splits:
        for test in _tests(_groups(records, names, codes), pooled):
            if test.freedom > 0 and test.ratio - test.freedom > _LEAST_GAIN * records.failures:
                chance = float(chdtrc(test.freedom, test.ratio))
                found += [(chance, -test.ratio, title, test.finding)] * (chance < test.alarms / len(splits))
    if not found:
        return []
    chance, _, title, finding = min(found)
    sure = "p < 0.0001" if chance < 1e-4 else f"p = {chance:.1g}"
    return [
        f"The column {title} divides the records into populations that clearly differ (likelihood ratio, {sure})"
        f'{finding}. This fit pools them; --group-by "{title}" fits each by itself.'
    ]


def _follows_status(records: Records, codes: NDArray[np.intp]) -> bool:
    """A column such as the cause of failure sorts units by their fate, so fits of its groups would be wrong."""
    failures = np.bincount(codes, records.counts * records.failed)
    suspensions = np.bincount(codes, records.counts * ~records.failed)
    return bool(suspensions.any() and not suspensions[failures > 0].any())


def _groups(records: Records, names: Sequence[str], codes: NDArray[np.intp]) -> dict[str, Records]:
    members = np.split(np.argsort(codes.astype(np.int16), kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return {name: records.take(chosen) for name, chosen in zip(names, members, strict=False) if len(chosen)}


def _tests(groups: Mapping[str, Records], pooled: Estimate) -> list[_Test]:
    """A scale for each group against one for all; then a shape for each against one for all."""
    # The likelihood of a group with no failure tends to 1, so it adds nothing.
    failing = {name: group for name, group in groups.items() if group.failures}

    def at(log_shape: float) -> dict[str, Estimate]:
        return {name: estimate(group, "weibull", math.exp(log_shape)) for name, group in failing.items()}

    start = math.log(pooled.shape)
    try:
        best, height = maximise(
            lambda y: sum(one.log_likelihood for one in at(y).values()), start, (start - 1, start + 2)
        )
    except InputError:
        return []
    common, failures = at(best), sum(group.failures for group in failing.values())
    # Bartlett's correction, as in the analysis of variance: many small groups would flatter the ratio.
    ratio = 2 * (height - pooled.log_likelihood) * max(1 - (len(failing) + 2) / (2 * failures), 0)
    short, long = (pick(common, key=lambda name: common[name].scale) for pick in (min, max))
    times = common[long].scale / common[short].scale
    finding = f": {long} lasts about {float(f'{times:.2g}'):g} times as long as {short}" if times > 1.05 else ""

    gains = []
    for name, group in failing.items():
        if group.failures >= _ENOUGH_FOR_A_SHAPE:
            try:
                gains.append(2 * (estimate(group, "weibull").log_likelihood - common[name].log_likelihood))
            except InputError:
                continue
    freedom = min(len(gains), len(failing) - 1)
    return [
        _Test(ratio, len(groups) - 1, _SCALE_ALARMS, finding),
        _Test(sum(gains), freedom, _SHAPE_ALARMS, ": their shapes are not alike"),
    ]
