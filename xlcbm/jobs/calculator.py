"""The job that starts a calculator: from inputs, from an old calculator, or from one part of a ranking."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from xlcbm.analysis.saving_range import ENDS
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.practice import practice_from
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator.carry import read_old
from xlcbm.workbook.calculator.case import case_results
from xlcbm.workbook.calculator.contents import Contents, contents_from
from xlcbm.workbook.weekly.layout import RANKING
from xlcbm.xlsx.package import Package

if TYPE_CHECKING:
    from xlcbm.jobs.recommendation import Recommendation


class Start(NamedTuple):
    """What a calculator starts with."""

    contents: Contents
    notes: list[str]
    """On what could not be carried over."""
    fitted: "Recommendation | None" = None
    """The same with its fit and its records, for a part whose life came from a history."""

    @property
    def case(self) -> dict[str, Any]:
        """The results of its business case."""
        summary = self.fitted.summary if self.fitted else {}
        ends = {name: summary[name] for name in ENDS if name in summary}
        return case_results(self.contents.in_use, self.contents.costs, practice_from(self.contents.cells), ends)

    def write(self, path: Path, plain: Callable[..., None], *, overwrite: bool, progress: Progress = silent) -> None:
        """`plain` writes a calculator that has no fit; only such a one can be live."""
        if self.fitted and path.suffix.lower() == ".xlsx":
            self.notes.extend(self.fitted.to_workbook(path, overwrite=overwrite, progress=progress))
        else:
            plain(path, self.contents, overwrite=overwrite, progress=progress)


def starting_contents(
    path: Path,
    given: Mapping[str, Any],
    old: Path | None,
    component: str | None = None,
    progress: Progress = silent,
    home: Path | None = None,
) -> Start:
    """For the calculator at `path`. A history that stays outside a ranking is in `home`, or else beside it."""
    named = {"component": component} if component else {}
    if old is None:
        return Start(contents_from({**given, **named}), [])
    if path.exists() and old.exists() and path.samefile(old):
        raise FileError(f"{path} is the old calculator itself; give the new one another name.")
    from xlcbm.jobs.refresh import workbook_kind

    package = Package.open(old)
    if (kind := workbook_kind(package)) == RANKING:
        from xlcbm.jobs.part import part_of_ranking

        return Start(*part_of_ranking(package, component, given, home or old.parent, progress))
    if kind:
        raise FileError(f"{old} is a {kind}; --from takes a calculator, or a ranking with --component.")
    carried = read_old(old)
    try:
        return Start(contents_from({**given, **named}, carried), carried.notes)
    except InputError as error:
        raise InputError(f"With the inputs of {old}: {error}") from None
