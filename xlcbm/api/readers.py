"""The readers for Python. Options are the commands' flags, with underscores for dashes."""

from typing import Any

from xlcbm.data import lives, readings
from xlcbm.data.grid import Table, as_data
from xlcbm.data.groups import Groups
from xlcbm.data.lives import LifeFile
from xlcbm.data.options import options_from
from xlcbm.data.readings import ReadingsFile
from xlcbm.progress import Progress, silent


def read_lives(source: Table, *, progress: Progress = silent, **options: Any) -> LifeFile | Groups[LifeFile]:
    """Read life records or work orders, as people keep them.

    Parameters
    ----------
    source
        A file's name, rows that start with their titles, mappings, or a pandas DataFrame.
    progress
        Called with the step in hand, the units done and the units in all.
    **options
        The reading flags of the commands, with underscores for dashes. One that may be repeated takes a list.

    Returns
    -------
    What `fit_life` takes, with an `account` of how it was read; with `group_by`, a mapping of those by group.

    Examples
    --------
    >>> import xlcbm
    >>> xlcbm.read_lives([["Hours", "Status"], [900, "failed"], [1400, "failed"], [1500, "running"]])
    LifeFile(time_unit='hours', failures=2, suspensions=1)
    """
    chosen = options_from(options)
    return (lives.read_lives if chosen.group_by is None else lives.read_life_groups)(as_data(source), chosen, progress)


def read_readings(
    source: Table,
    failure_level: float | None = None,
    new_level: float | None = None,
    *,
    progress: Progress = silent,
    **options: Any,
) -> ReadingsFile | Groups[ReadingsFile]:
    """Read a sensor's readings, in long or wide form.

    Parameters
    ----------
    source
        A file's name, rows that start with their titles, mappings, or a pandas DataFrame.
    failure_level
        The sensor's reading at failure. Where some units failed, it may be left out, and is then estimated.
    new_level
        Its reading when new.
    progress
        Called with the step in hand, the units done and the units in all.
    **options
        The reading flags of the commands, with underscores for dashes. One that may be repeated takes a list.

    Returns
    -------
    What `fit_degradation` and `forecast_fleet` take; with `group_by`, a mapping of those by group.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Hours", "A", "B", "C"], [500, 3.4, 1.3, 2.2], [1000, 6.6, 2.7, 4.5], [1500, 10.2, 3.9, 6.6]]
    >>> xlcbm.read_readings(rows, failure_level=10)
    ReadingsFile(time_unit='hours', units=3, readings=9)
    """
    chosen = options_from(options)
    read = readings.read_readings if chosen.group_by is None else readings.read_reading_groups
    return read(as_data(source), chosen, failure_level, new_level, progress)
