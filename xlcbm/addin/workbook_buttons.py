"""Refresh, Add export, Export report and Calculator for part: the buttons that work on the open workbook."""

import re
from pathlib import Path

from xlcbm.addin.asking import WORKBOOK, ask_target
from xlcbm.addin.host import Host, Reply
from xlcbm.addin.onedrive import local_path
from xlcbm.errors import FileError
from xlcbm.workbook.weekly.layout import KIND_NAMES, RANKING, SIGNS_OF_OLD, kind_of, require_refreshable


def refresh(host: Host) -> Reply:
    if _kind(host):
        return _rewrite(host, None)
    from xlcbm.addin import refresh as of_calculator

    return of_calculator.refresh(host)


def add(host: Host) -> Reply:
    if not _kind(host):
        raise FileError(f"{host.name} is no forecast and no ranking, so it has no rows to add to.")
    return _rewrite(host, Path(host.ask_existing("The export to add")))


def report(host: Host) -> Reply:
    from xlcbm.addin.refresh import OpenWorkbook
    from xlcbm.addin.rewriting import snapshot_of
    from xlcbm.jobs.refresh import report_file
    from xlcbm.workbook.calculator.own_sheets import own_sheets

    if not _kind(host):
        own_sheets(OpenWorkbook(host))
    path = _target(host, f"{Path(host.name).stem} report.xlsx")
    host.calculate()
    with snapshot_of(host) as snapshot:
        done = report_file(snapshot, path, overwrite=path.exists(), progress=host.progress, home=_home(host))
    return Reply("done", message="\n".join([f"Wrote {path}.", *done.notes]))


def part(host: Host) -> Reply:
    from xlcbm.addin.live import write_calculator
    from xlcbm.addin.rewriting import snapshot_of
    from xlcbm.jobs.calculator import starting_contents

    if _kind(host) != RANKING:
        raise FileError(f"{host.name} is no ranking; open one, select a part's row, and press the button again.")
    component = _selected_part(host)
    path = _target(host, re.sub(r'[\\/:*?"<>|]', " ", component)[:60].strip() + ".xlsx")
    host.calculate()
    with snapshot_of(host) as snapshot:
        start = starting_contents(path, {}, snapshot, component, host.progress, _home(host))
    start.write(path, write_calculator, overwrite=path.exists(), progress=host.progress)
    return Reply("done", str(path), "\n".join(start.notes))


def _kind(host: Host) -> str | None:
    """Asking Excel for all of a workbook's names is slow."""
    names = [name for name in (*KIND_NAMES, *SIGNS_OF_OLD) if host.area(name)]
    require_refreshable(names, host.name)
    return kind_of(names)


def _rewrite(host: Host, rows: Path | None) -> Reply:
    from xlcbm.addin.rewriting import rewrite_open
    from xlcbm.jobs.refresh import refresh_file

    home = _home(host)
    return rewrite_open(host, lambda copy: refresh_file(copy, host.progress, rows, home).lines())


def _home(host: Host) -> Path | None:
    """The workbook's folder, in which data that it does not hold are looked for."""
    place = Path(local_path(host.location()))
    return place.parent if place.is_absolute() else None


def _target(host: Host, suggestion: str) -> Path:
    path = ask_target(host, suggestion, WORKBOOK)
    if path.name == host.name and path.exists():
        raise FileError(f"{path.name} is the workbook's own name; give the new one another.")
    return path


def _selected_part(host: Host) -> str:
    """The ranked part that the selected row names, on whichever sheet."""
    row, ranked = host.selection()[0], host.area("ranked_names")
    if ranked is None:
        raise FileError(f"A hidden sheet of {host.name} was deleted; press Refresh first.")
    names = {_text(cell) for (cell,) in host.read(ranked)}
    cells = host.read(row._replace(bottom=row.top, left=0, right=host.used(row.sheet).right))[0]
    # A rank is a number too, so a name that is text comes first.
    found = sorted((cell for cell in cells if _text(cell) in names), key=lambda cell: not isinstance(cell, str))
    if not found:
        raise FileError("The selected row names no ranked part; select a cell in a part's row on the sheet Ranking.")
    return _text(found[0])


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
