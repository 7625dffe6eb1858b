"""Age replacement with opportunities: two ages, and no sensor."""

from functools import lru_cache

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.marks import AGE
from xlcbm.model.policy.base import Policy
from xlcbm.model.table import STEPS

_RARE = 1e-5
"""A smaller chance of failure is not worth a mark."""


class AgePolicy(Policy):
    mark = AGE

    def urgency(self, used: Floats, age: Floats) -> Floats:
        return age + np.zeros_like(used)

    def bar(self, marks: Floats) -> Floats:
        return marks

    def marks(self, machine: Machine) -> Floats:
        return age_marks(self.wear.implied_life, machine)

    def exact_ages(self, lives: Floats, marks: Floats) -> Floats:
        return np.minimum(marks[:, None], lives)

    def kinks(self, marks: Floats, machine: Machine) -> Floats:
        return np.concatenate([marks, marks + machine.preparation_time])


@lru_cache(maxsize=128)
def age_marks(life: Life, machine: Machine) -> Floats:
    """From new, 99 rising round ages, and never."""
    ages = _spread_over(life, machine.preparation_time)
    gaps = np.diff(ages, prepend=0.0)
    unit = 10.0 ** np.floor(np.log10(np.minimum(gaps, np.append(gaps[1:], np.inf)) * 0.99))
    ages = np.round(ages / unit) * unit
    # On a clock, the cost jumps where a flag or an extra visit meets a PM visit, and is often least right there.
    for lead in (machine.preparation_time + machine.pm_tolerance, 0.0):
        meetings = np.unique(np.ceil((ages + lead) / machine.pm_interval)) * machine.pm_interval - lead
        meetings = meetings[(meetings > 0) & (meetings < ages[-1])]
        ages[np.abs(ages - meetings[:, None]).argmin(axis=1)] = meetings
    marks = np.array([0.0, *(float(f"{age:.12g}") for age in ages), np.inf])
    marks.flags.writeable = False
    return marks


def _spread_over(life: Life, preparation: float) -> Floats:
    """Half in equal steps of the log-odds of failing before the extra visit, and half in steps that grow with age."""
    soonest, median, latest = life.ppf(np.array([_RARE, 0.5, 0.995]))
    young = max(soonest + preparation, median / 50)
    ages = np.geomspace(young, young + latest, 8192) - young
    failed = np.clip(life.cdf(ages + preparation), _RARE, 1 - _RARE)
    odds = np.log(failed / (1 - failed)) / np.log(1 / _RARE) / 1.5
    progress = np.linspace(0.0, 1.0, len(ages)) + odds - odds[0]
    return np.asarray(np.interp(np.linspace(0.0, progress[-1], STEPS)[1:], progress, ages))
