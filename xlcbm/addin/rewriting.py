"""Running a job that works on a file, for a workbook that is open."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from xlcbm.addin.host import Host, Reply
from xlcbm.addin.onedrive import local_path
from xlcbm.errors import FileError, InputError
from xlcbm.xlsx.atomic import check_changeable, write_file
from xlcbm.xlsx.package import Package

_CELLS = re.compile(rb"(?s)<sheetData.*</sheetData>")
_RESULT = re.compile(rb"</f><v>[^<]*")


@contextmanager
def snapshot_of(host: Host) -> Iterator[Path]:
    """A temporary copy of the workbook, with its unsaved changes. An error names the workbook in its place."""
    path = host.snapshot()
    try:
        yield path
    except (FileError, InputError) as error:
        error.args = (_renamed(str(error), path, host),)
        raise
    finally:
        with suppress(OSError):
            path.unlink()


def _renamed(text: str, snapshot: Path, host: Host) -> str:
    return text.replace(str(snapshot), host.name).replace(snapshot.name, host.name)


def rewrite_open(host: Host, job: Callable[[Path], Sequence[str]]) -> Reply:
    """`job` changes a file in place, and gives the lines to show. The workbook is then saved so, and opened again.

    Sheets and charts come and go, which writing to cells could not do. If the job fails, the workbook stays open.
    """
    path = _own_file(host)
    host.calculate()
    with snapshot_of(host) as snapshot:
        before = _typed_content(snapshot)
        lines = [_renamed(line, snapshot, host) for line in job(snapshot)]
        content = snapshot.read_bytes()
    # In LibreOffice and on a Mac, the user can go on working meanwhile.
    with snapshot_of(host) as snapshot:
        if _typed_content(snapshot) != before:
            raise FileError(f"{host.name} was changed meanwhile, so it is left as it is; press the button again.")
    return _swap(host, path, content, lines)


def _own_file(host: Host) -> Path:
    place = local_path(host.location())
    if not place.lower().endswith((".xlsx", ".xlsm")):
        raise FileError(f"Save {host.name} as an Excel workbook (.xlsx) first, since this replaces its file.")
    if not Path(place).is_file():
        raise FileError(f"{host.name} is not a file on this computer; save it in a folder here, synced or not.")
    check_changeable(Path(place))
    return Path(place)


def _typed_content(path: Path) -> list[object]:
    """What an edit changes, and a click, a scroll or the clock does not."""
    package = Package.open(path)
    sheets = {title: _CELLS.findall(_RESULT.sub(b"", package.part(part))) for title, part in package.sheets().items()}
    return [sheets, *map(package.part, package.related(package.workbook_part, "sharedStrings"))]


def _swap(host: Host, path: Path, content: bytes, lines: Sequence[str]) -> Reply:
    """Closing drops the unsaved changes, so the new workbook is safe on disk before that."""
    spares = (path.with_stem(f"{path.stem} (refreshed{f' {number}' * (number > 1)})") for number in range(1, 1000))
    spare = next(one for one in spares if not one.exists())
    write_file(spare, content, overwrite=False)
    host.close()
    try:
        write_file(path, content, overwrite=True)
    except FileError as error:
        return Reply("failed", str(spare), "\n".join([f"{error} The refreshed workbook is {spare.name}.", *lines]))
    spare.unlink()
    return Reply("done", str(path), "\n".join(lines))
