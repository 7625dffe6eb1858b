"""The public functions on the add-ins. Their libraries load on first use."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from xlcbm.errors import InputError
from xlcbm.progress import Progress, silent

if TYPE_CHECKING:
    from xlcbm.addin.doctor import Finding

Place = str | PathLike[str] | None


def install_add_in(*, libreoffice: bool = False, to: Place = None, overwrite: bool = False) -> list[Path]:
    """Build the add-in for this Python, and put it where the spreadsheet loads it.

    Parameters
    ----------
    libreoffice
        LibreOffice's extension, in place of Excel's add-in.
    to
        A folder, in place of the spreadsheet's own.
    overwrite
        Whether a file that exists may be replaced.

    Returns
    -------
    The files written.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> xlcbm.install_add_in(to=folder)[0].name
    'xlcbm.xlam'
    """
    from xlcbm.addin import install as excel
    from xlcbm.addin.libreoffice import install as calc
    from xlcbm.addin.system import System

    install = calc.install if libreoffice else excel.install
    return install(System(), _path(to), overwrite=overwrite)


def uninstall_add_in(*, libreoffice: bool = False, to: Place = None) -> tuple[Sequence[str | Path], Sequence[Path]]:
    """Remove the files that `install_add_in` wrote, and nothing else.

    Parameters
    ----------
    libreoffice
        LibreOffice's extension, in place of Excel's add-in.
    to
        A folder, in place of the spreadsheet's own.

    Returns
    -------
    What was removed, and the files of the same names that were left because xlcbm did not write them.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> xlcbm.uninstall_add_in(to=folder)
    ([], [])
    """
    from xlcbm.addin import install as excel
    from xlcbm.addin.libreoffice import install as calc
    from xlcbm.addin.system import System

    uninstall = calc.uninstall if libreoffice else excel.uninstall
    return uninstall(System(), _path(to))


def check_add_in(
    workbook: Place = None,
    *,
    libreoffice: bool = False,
    to: Place = None,
    excel: bool = False,
    progress: Progress = silent,
) -> list["Finding"]:
    """Check for the known reasons why the add-in fails, as `xlcbm doctor` does.

    Parameters
    ----------
    workbook
        A workbook to check as well.
    libreoffice
        LibreOffice's extension, in place of Excel's add-in.
    to
        A folder, in place of the spreadsheet's own.
    excel
        Also start Excel, and try the paper's example in it.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    For each `check`: its `state` ("pass", "warn" or "fail"), a `detail` and a `remedy`.

    Examples
    --------
    >>> import xlcbm
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> any(finding.state == "fail" for finding in xlcbm.check_add_in(to=folder))
    True
    """
    from xlcbm.addin import doctor
    from xlcbm.addin.libreoffice import doctor as calc
    from xlcbm.addin.system import System

    if libreoffice and (excel or workbook):
        raise InputError("--excel and FILE check Excel's add-in; leave them out with --libreoffice.")
    system, folder = System(), _path(to)
    progress("Checking", 0, 1)
    findings = list(calc.examine(system, folder) if libreoffice else doctor.examine(system, folder, _path(workbook)))
    if not excel:
        return findings
    from xlcbm.addin.trial import trial

    # The trial answers what the check of the permission had to leave open.
    return [*(one for one in findings if one.check != "automation"), *trial(system, folder, progress)]


def _path(place: Place) -> Path | None:
    return None if place is None else Path(place)
