"""Refresh and report, for a workbook of any kind: read its inputs, run its job again, and store the results in it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from xlcbm.data.grid import Data
from xlcbm.errors import FileError
from xlcbm.progress import Progress, silent
from xlcbm.workbook.common.saving import frozen_note, in_place, report_stamp, to_share
from xlcbm.workbook.weekly.layout import FORECAST, HISTORY, RANKING, READINGS, kind_of, require_refreshable
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package


class Refreshed(NamedTuple):
    result: Any
    """A calculator's `Wanted` inputs, a `Forecast` or a `Portfolio`."""
    notes: list[str]
    """On the refresh itself; a forecast and a ranking have their own besides."""
    kind: str | None = None
    """None for a calculator."""
    news: Sequence[str] = ()
    """The rows that were added, and what has changed since the last refresh."""

    def lines(self) -> list[str]:
        """All that its user should know, where the results themselves are not printed."""
        left_out = [f"Left out: {row}" for row in self.result.bad_rows] if self.kind == RANKING else []
        return [*self.news, *self.notes, *left_out]


def refresh_file(
    path: Path, progress: Progress = silent, add: Data | None = None, home: Path | None = None
) -> Refreshed:
    """In place. `add` is an export to append first. Data that stay outside are in `home`, or else beside the file."""
    return in_place(path, partial(_refresh, progress=progress, add=add, home=home or path.parent), progress)


def report_file(
    path: Path, output: Path, *, overwrite: bool, progress: Progress = silent, home: Path | None = None
) -> Refreshed:
    """A refreshed copy that needs no macro, add-in or other file. `path` is only read."""
    change = partial(_report, progress=progress, home=home or path.parent)
    return to_share(path, output, change, overwrite=overwrite, progress=progress)


def workbook_kind(package: Package) -> str | None:
    """Forecast or ranking; None for a calculator, or whatever else it is."""
    names = Cells(package).names
    require_refreshable(names, package.label)
    return kind_of(names)


def _refresh(package: Package, progress: Progress, add: Data | None, home: Path) -> Refreshed:
    if kind := workbook_kind(package):
        from xlcbm.jobs.rerun import rerun_forecast, rerun_ranking
        from xlcbm.workbook.weekly.saved import Saved

        saved, rerun = Saved(package, kind), {FORECAST: rerun_forecast, RANKING: rerun_ranking}[kind]
        result, book, news = rerun(saved, add, home, progress)
        return Refreshed(result, saved.renew(book), kind, news)
    if add is not None:
        raise FileError(f"{package.label} is no forecast and no ranking, so it has no rows to add to.")
    from xlcbm.workbook.calculator.refresh import refresh_package

    return Refreshed(*refresh_package(package, progress))


def _report(package: Package, progress: Progress, home: Path) -> Refreshed:
    from xlcbm.workbook.calculator.refresh import ADD_IN_CALL
    from xlcbm.workbook.calculator.report import report_package
    from xlcbm.workbook.weekly.saved import Saved
    from xlcbm.xlsx.package_edits import set_text
    from xlcbm.xlsx.standalone import make_standalone
    from xlcbm.xlsx.tabs import put_first
    from xlcbm.xlsx.visibility import hide_sheets

    if (kind := workbook_kind(package)) is None:
        return Refreshed(*report_package(package, progress))
    done = _refresh(package, progress, None, home)
    frozen = make_standalone(package, ADD_IN_CALL)
    saved = Saved(package, kind)
    stamp = saved.cells.area("report_stamp")
    set_text(package, stamp, report_stamp())
    put_first(package, stamp.sheet)
    # Hidden sheets do not print, and can still be unhidden for an audit.
    hide_sheets(package, [title for sheet in (READINGS, HISTORY) if (title := saved.title(sheet))])
    done.notes.extend(frozen_note(sheet, count) for sheet, count in frozen.items())
    return done
