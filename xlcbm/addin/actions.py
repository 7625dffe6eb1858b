"""What the ribbon's buttons do. The requests come from xlcbm_ribbon.bas.

On Windows they arrive in xlwings' COM server. On a Mac each is a process: `python -m xlcbm.addin.actions REQUEST`.
"""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from xlcbm.errors import FileError, XlcbmError
from xlcbm.progress import Progress
from xlcbm_udfs.server import load_xlwings

_SNAPSHOT = "xlcbm-snapshot-"


class Request(NamedTuple):
    action: str
    book: str
    target: str
    existing: str
    """'replace' if the user agreed to replace the target."""
    snapshot: str
    """A copy of the workbook that Excel saved for this request."""


class Reply(NamedTuple):
    outcome: str
    to_open: str = ""
    message: str = ""


def from_windows(text: str) -> str:
    xlwings = load_xlwings()
    book = xlwings.Book.caller()
    # Held on to, the workbook would keep Excel from closing.
    xlwings._xlwindows.BOOK_CALLER = None
    return "\n".join(perform(text, book.app))


def from_mac(text: str, app: Any) -> None:
    """Nothing waits for a reply on a Mac, so this shows it."""
    reply = perform(text, app)
    if reply.message:
        app.alert(reply.message, "xlcbm", mode="info" if reply.outcome == "done" else "critical")
    if reply.to_open:
        app.books.open(reply.to_open)


def perform(text: str, app: Any) -> Reply:
    """`app` is an xlwings App, whose status bar shows the progress."""

    def progress(step: str, done: int, total: int) -> None:
        app.status_bar = f"xlcbm: {step}" + (f", {done / total:.0%}" if total > 1 else "")

    try:
        request = Request(*text.split("\n"))
        return {"refresh": _refresh, "new": _new, "report": _report}[request.action](request, app, progress)
    except XlcbmError as error:
        return Reply("failed", message=str(error))
    except Exception as error:  # A message box is no place for a traceback.
        return Reply("failed", message=f"xlcbm stopped ({type(error).__name__}: {error}). Run: xlcbm doctor")
    finally:
        app.status_bar = False


def _refresh(request: Request, app: Any, progress: Progress) -> Reply:
    from xlcbm.addin.refresh import refresh_book

    return Reply("done", message="\n".join(refresh_book(app.books[request.book], progress)))


def _new(request: Request, app: Any, progress: Progress) -> Reply:
    from xlcbm.addin.live import example_contents, write_calculator

    path, overwrite = _target(request, ".xlsx", ".xlsm")
    write_calculator(path, example_contents(), overwrite=overwrite, progress=progress)
    return Reply("done", to_open=str(path))


def _report(request: Request, app: Any, progress: Progress) -> Reply:
    from xlcbm.workbook.api import write_report

    snapshot = Path(request.snapshot)
    try:
        path, overwrite = _target(request, ".xlsx")
        notes = write_report(snapshot, path, overwrite=overwrite, progress=progress)
    except XlcbmError as error:
        raise type(error)(str(error).replace(str(snapshot), request.book)) from error
    finally:
        if snapshot.name.startswith(_SNAPSHOT):
            with suppress(OSError):
                snapshot.unlink()
    return Reply("done", message="\n".join([f"Wrote {path}.", *notes]))


def _target(request: Request, *suffixes: str) -> tuple[Path, bool]:
    """The file to write, and whether the user agreed to replace that very file."""
    if "://" in request.target:
        raise FileError(f"{request.target} is a web address; choose a folder on this computer, synced or not.")
    path = Path(request.target)
    if path.suffix.lower() in suffixes:
        overwrite = request.existing == "replace"
    else:
        path, overwrite = path.with_name(path.name + suffixes[0]), False
    if path.exists() and not overwrite:
        raise FileError(f"{path} exists already; choose another name.")
    return path, overwrite


if __name__ == "__main__":
    from_mac(sys.argv[1], load_xlwings().apps.active)
