"""How often a forecast's interval held the life that was really left, on the public data sets."""

import numpy as np

from tests.support.fleets import forecast_of
from xlcbm import read_readings

# New and failed. Every laser reaches the level 6, and only three reach the usual limit of 10.
LEVELS = {"gaas_laser.csv": (0, 6), "alloy_a_crack.csv": (0.9, 1.27)}


def public_coverage(path, cuts=None, levels=None):
    """All records are cut at each of their times in turn, and only what came before is fitted.

    Returns the intervals that held, those that can be judged, and those that a record's early end leaves open.
    """
    new, failed = levels or LEVELS[path.name]
    readings = read_readings(path, failed, new_level=new).readings
    times = np.unique(readings.times)[3:-1]
    held = cases = unknown = 0
    for cut in times[:cuts]:
        early = readings.times <= cut
        columns = (column[early] for column in (readings.unit, readings.times, readings.levels))
        machine = {"pm_interval": times[-1] / 4, "machine_mtbf": times[-1], "preparation_time": times[-1] / 40}
        fixed = {"opportunistic_threshold": 1, "intervention_threshold": 1, "reading_interval": 0}
        for unit in forecast_of(*columns, failed, new, confidence=0.9, **machine, **fixed).units:
            own = readings.unit == int(unit["unit"])
            ages, fractions = readings.times[own], np.maximum.accumulate(readings.fractions[own])
            if unit["age"] < cut or fractions[ages <= cut][-1] >= 1:
                continue
            left = np.interp(1, fractions, ages) - cut
            if fractions[-1] < 1 and left < unit["remaining_life_upper"]:
                unknown += 1
            else:
                cases += 1
                held += bool(unit["remaining_life_lower"] <= left <= unit["remaining_life_upper"])
    return held, cases, unknown
