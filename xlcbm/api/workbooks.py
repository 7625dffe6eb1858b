"""The public functions on workbooks. Their libraries load on first use, to keep `import xlcbm` light."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm.inputs.declaration import checked_keywords
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import BEHAVIOUR, BUSINESS_CASE, COSTS, DOWNTIMES, MONITORING_COSTS
from xlcbm.progress import Progress, silent
from xlcbm.xlsx.atomic import require_xlsx, write_file

if TYPE_CHECKING:
    from xlcbm.data.grid import Table


def new_workbook(
    path: str | PathLike[str],
    behaviour: Behaviour,
    costs: Costs,
    downtimes: Downtimes | None = None,
    *,
    library: Mapping[str, Behaviour] | None = None,
    units: Mapping[str, str | float] | None = None,
    overwrite: bool = False,
    progress: Progress = silent,
) -> None:
    """Write a calculator workbook.

    Parameters
    ----------
    path
        The workbook to write: .xlsx, or .xlsm for a live one.
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    downtimes
        The same three in hours of downtime.
    library
        Behaviours by name, for its Behaviours sheet.
    units
        Any of time_unit, currency, level_unit, new_level, failure_level, hours_per_year and fleet_size; also
        current_interval and sensor_price.
    overwrite
        Whether a file that exists may be replaced.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Nothing.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.new_workbook(folder / "pump.xlsx", pump, costs)
    >>> (folder / "pump.xlsx").exists()
    True
    """
    from xlcbm.addin.live import write_calculator
    from xlcbm.workbook.calculator.contents import Contents, known_units

    contents = Contents(behaviour, costs, downtimes, library, known_units(units or {}))
    write_calculator(Path(path), contents, overwrite=overwrite, progress=progress)


def carry_workbook(
    path: str | PathLike[str],
    old: str | PathLike[str],
    *,
    component: str | None = None,
    overwrite: bool = False,
    progress: Progress = silent,
    **inputs: Any,
) -> list[str]:
    """Write a new calculator with an old one's inputs and behaviours, as `xlcbm new --from` does.

    Parameters
    ----------
    path
        The workbook to write.
    old
        The calculator to read, of any release; or a ranking.
    component
        The component's name. With a ranking, the part whose fit, machine, costs and fleet are taken.
    overwrite
        Whether a file that exists may be replaced.
    progress
        Called with the step in hand, the units done and the units in all.
    **inputs
        Inputs that replace the old one's.

    Returns
    -------
    Notes on what could not be carried over.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.new_workbook(folder / "pump.xlsx", pump, costs)
    >>> notes = xlcbm.carry_workbook(folder / "dearer.xlsx", folder / "pump.xlsx", travel_cost=250)
    >>> (folder / "dearer.xlsx").exists()
    True
    """
    from xlcbm.addin.live import write_calculator
    from xlcbm.jobs.calculator import starting_contents
    from xlcbm.workbook.calculator.layout import COMPARISONS

    declared = (*BEHAVIOUR, *COSTS, *MONITORING_COSTS, *DOWNTIMES, *BUSINESS_CASE, *USER_UNITS, COMPARISONS)
    given = checked_keywords(inputs, declared, "a calculator")
    start = starting_contents(Path(path), given, Path(old), component, progress)
    start.write(Path(path), write_calculator, overwrite=overwrite, progress=progress)
    return start.notes


def refresh_workbook(
    path: str | PathLike[str], *, add: "Table | None" = None, progress: Progress = silent
) -> list[str]:
    """Recompute a calculator, a forecast or a ranking in place. After an error the file is as it was.

    Parameters
    ----------
    path
        The workbook, saved and closed.
    add
        Rows to append first, to a forecast's readings or a ranking's history: a file's name, rows or a DataFrame.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Notes for its user.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.new_workbook(folder / "pump.xlsx", pump, costs)
    >>> xlcbm.refresh_workbook(folder / "pump.xlsx")
    []
    """
    from xlcbm.data.grid import as_data
    from xlcbm.jobs.refresh import refresh_file

    return refresh_file(Path(path), progress, None if add is None else as_data(add)).lines()


def write_report(
    path: str | PathLike[str], output: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent
) -> list[str]:
    """Write a refreshed copy of a calculator, a forecast or a ranking that needs no macro, add-in or other file.

    Parameters
    ----------
    path
        The workbook, as last saved.
    output
        The copy to write.
    overwrite
        Whether a file that exists may be replaced.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Notes on the copy.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.new_workbook(folder / "pump.xlsx", pump, costs)
    >>> xlcbm.write_report(folder / "pump.xlsx", folder / "report.xlsx")
    []
    """
    from xlcbm.jobs.refresh import report_file

    return report_file(Path(path), Path(output), overwrite=overwrite, progress=progress).lines()


def write_portfolio_template(path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Write a list of components to fill in, for `rank_portfolio`.

    Parameters
    ----------
    path
        The workbook to write.
    overwrite
        Whether a file that exists may be replaced.

    Returns
    -------
    Nothing.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> xlcbm.write_portfolio_template(folder / "parts.xlsx")
    >>> len(xlcbm.rank_portfolio(folder / "parts.xlsx").ranked)
    2
    """
    from xlcbm.workbook.portfolio.template import portfolio_template

    require_xlsx(Path(path))
    write_file(Path(path), portfolio_template(), overwrite=overwrite)
