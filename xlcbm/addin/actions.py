"""What the buttons do, on Excel's ribbon and in LibreOffice's menu alike."""

from importlib import import_module

from xlcbm.addin.asking import ask_target
from xlcbm.addin.host import CancelledError, Host, Reply
from xlcbm.errors import XlcbmError

_MODULES = {
    "new": "actions",
    **dict.fromkeys(("refresh", "add", "report", "part"), "workbook_buttons"),
    **dict.fromkeys(("fit", "rank", "forecast"), "data_buttons"),
}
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
