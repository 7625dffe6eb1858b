"""What the buttons do, on Excel's ribbon and in LibreOffice's menu alike."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path

from xlcbm.addin.asking import WORKBOOK, ask_target
from xlcbm.addin.host import CancelledError, Host, Reply
from xlcbm.errors import FileError, XlcbmError

_MODULES = {"refresh": "refresh", "new": "actions", "report": "actions"} | dict.fromkeys(
    ("fit", "rank", "forecast"), "data_buttons"
)
"""Where the function of each action stands. They are loaded when pressed, since a first call waits for it."""


def perform(action: str, host: Host) -> Reply:
    """Never raises."""
    try:
        reply: Reply = getattr(import_module(f"xlcbm.addin.{_MODULES[action]}"), action)(host)
    except CancelledError:
        return Reply("done")
    except XlcbmError as error:
        return Reply("failed", message=str(error))
    except Exception as error:  # A message box is no place for a traceback.
        return Reply("failed", message=f"xlcbm stopped ({type(error).__name__}: {error}). Run: xlcbm doctor")
    return reply


def new(host: Host) -> Reply:
    from xlcbm.addin.live import example_contents, write_calculator

    kinds = {".xlsx": "Calculator that needs no add-in", ".xlsm": "Live calculator"}
    path = ask_target(host, "calculator.xlsx", kinds)
    write_calculator(path, example_contents(), overwrite=path.exists(), progress=host.progress)
    return Reply("done", to_open=str(path))


def report(host: Host) -> Reply:
    from xlcbm.addin.refresh import OpenWorkbook
    from xlcbm.workbook.calculator.own_sheets import own_sheets
    from xlcbm.workbook.calculator.report import report_file

    own_sheets(OpenWorkbook(host))
    path = ask_target(host, f"{Path(host.name).stem} report.xlsx", WORKBOOK)
    if path.name == host.name and path.exists():
        raise FileError(f"{path.name} is the workbook's own name; give the report another.")
    host.calculate()
    snapshot = host.snapshot()
    try:
        _, notes = report_file(snapshot, path, overwrite=path.exists(), progress=host.progress)
    except XlcbmError as error:
        raise FileError(str(error).replace(str(snapshot), host.name)) from error
    finally:
        with suppress(OSError):
            snapshot.unlink()
    return Reply("done", message="\n".join([f"Wrote {path}.", *notes]))
