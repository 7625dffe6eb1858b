"""The race between PM and CM visits, the extra visit and failure, played out with clocks.

The simulator, the replay and the forecast's months all play it here. It uses none of the tables' formulas.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.system import System

_SAME_MOMENT = 1e-12
"""As a share of the time since the cycle began, and of one interval. Readings can fall exactly on a visit."""


class Moments(NamedTuple):
    """Times from the start of a cycle, or from now; inf for what never comes."""

    flagged: Floats
    alarmed: Floats
    failed: Floats
    """By wear."""


class Endings(NamedTuple):
    """How each cycle ended, and how long it lasted."""

    at_pm: NDArray[np.bool_]
    at_cm: NDArray[np.bool_]
    at_extra: NDArray[np.bool_]
    at_failure: NDArray[np.bool_]
    length: Floats


def next_visit(system: System, age: Floats, next_pm: float | None = None) -> Floats | None:
    """The time to the next PM visit of components in service; None if it may come at any moment of an interval."""
    if next_pm is not None:
        return np.full(age.shape, next_pm)
    return system.timing.known_visit(system.machine.pm_interval, age)


def first_visits(random: Random, system: System, machines: int) -> Floats:
    """The time to the first PM visit of new components, on machines that stand anywhere on their calendars."""
    interval = system.machine.pm_interval
    return system.timing.first_visit(random, interval, (1 - random.random(machines)) * interval)


def play_race(random: Random, system: System, moments: Moments, due: Floats) -> tuple[Endings, Floats]:
    """End each cycle at the first of: a visit once it is flagged, its extra visit, and its failure.

    `moments` have a column for each machine, and may have a row for each of its cycles in turn. `due` is the time to
    each machine's next PM visit; the same after its last cycle is returned.
    """
    machine, shape = system.machine, moments.failed.shape
    failed = np.minimum(moments.failed, _draw_waits(random, system.monitoring.sudden_rate, shape))
    flagged = np.minimum(moments.flagged, failed)
    # The four clocks run from the moment at which the component is flagged.
    extra = moments.alarmed - flagged + machine.preparation_time
    failure = failed - flagged
    cm = _draw_waits(random, machine.failure_rate, shape)
    deadline = np.minimum(extra, failure)
    other = np.minimum(cm, deadline)
    slack = _SAME_MOMENT * (flagged + other + machine.pm_interval)
    # A PM visit can be held early for an extra visit, but a CM visit or a failure moves none.
    reach = slack + machine.pm_tolerance * ((extra < failure) & (extra <= cm))
    pm, due = _pm_waits(random, system, due, *np.atleast_2d(flagged, other, slack, reach))
    pm = pm.reshape(shape)

    at_pm = (pm <= other + reach) & (flagged < failed)
    at_cm = ~at_pm & (cm < deadline)
    at_deadline = ~(at_pm | at_cm)
    at_extra = at_deadline & (extra < failure)
    return Endings(at_pm, at_cm, at_extra, at_deadline & ~at_extra, flagged + np.minimum(pm, other)), due


def _draw_waits(random: Random, rate: float, shape: tuple[int, ...]) -> Floats | float:
    return random.exponential(1 / rate, shape) if rate else np.inf


def _pm_waits(
    random: Random, system: System, due: Floats, flagged: Floats, other: Floats, slack: Floats, reach: Floats
) -> tuple[Floats, Floats]:
    """Cycle × machine: the wait for a PM visit once flagged. `other` is the wait for anything else.

    A visit that is due within `reach` after that ends the cycle too.
    """
    interval, timing = system.machine.pm_interval, system.timing
    if not timing.keeps_phase:
        later = timing.first_visit(random, interval, flagged)
        return _wait(np.vstack([due, later[:-1]]), flagged, slack, interval), later[-1]
    waits = np.empty(flagged.shape)
    for row in range(len(flagged)):
        waits[row] = _wait(due, flagged[row], slack[row], interval)
        left = waits[row] - other[row]
        # The visit that put a component in does not come again, even if it was held early.
        following = np.where(left > slack[row], left + interval, interval)
        due = timing.first_visit(random, interval, np.where(left > reach[row], left, following))
    return waits, due


def _wait(due: Floats, flagged: Floats, slack: Floats, interval: float) -> Floats:
    """A visit at the very moment of the flag is an opportunity."""
    missed = np.maximum(np.ceil((flagged - slack - due) / interval), 0.0)
    return np.asarray(np.maximum(due + missed * interval - flagged, 0.0))
