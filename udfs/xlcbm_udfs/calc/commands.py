"""The menu's commands, and what happens when a document is opened or saved."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .connection import NoAnswerError
from .dialogs import Dialogs
from .document import Document
from .formulas import tie
from .office import is_open, is_spreadsheet, is_watched, later, options, python, service
from .settings import settings

if TYPE_CHECKING:
    from collections.abc import Callable
    from concurrent.futures import Future

_busy: set[str] = set()
_AS_CONFIGURED, _LINKS_AS_CONFIGURED = 3, 2
"""Whether macros run and links are updated is for the user's settings to say, as when a file is opened by hand."""


def press(action: str, model: Any) -> None:
    """Returns at once. Python then works in the background, and asks the main thread for what it needs."""
    if not is_spreadsheet(model):
        return
    if action == "help" or model.RuntimeUID in _busy:
        text = "xlcbm is still at work on this workbook." if model.RuntimeUID in _busy else settings()["help"]
        later(lambda: Dialogs(model).tell(text))
        return
    key, document = model.RuntimeUID, Document(model)
    _busy.add(key)

    def answer(question: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> None:
        try:
            if not is_open(model):
                raise OSError("the workbook was closed")
            send({"answer": getattr(document, question["ask"])(*question["arguments"])})
        except Exception as error:
            send({"failure": getattr(error, "Message", str(error)).partition(" at ./")[0] or "Calc refused"})

    def finish(future: Future[Any]) -> None:
        _busy.discard(key)
        if document.vacated is None and not is_open(model):
            return
        with suppress(Exception):
            document.end()
        try:
            outcome, to_open, message = future.result()
        except NoAnswerError as error:
            outcome, to_open, message = "failed", "", str(error)
        shown = _opened(to_open, document.vacated) if to_open else None
        if message:
            shown = shown or (model if document.vacated is None else document.vacated.Controller.Model)
            Dialogs(shown).tell(message, failed=outcome == "failed")

    name = Path(model.Title.replace(" (read-only)", "")).name

    def start() -> None:
        # Never at once: a message may arrive in the middle of a calculation.
        request = python().send({"press": action, "name": name}, lambda *asked: later(lambda: answer(*asked)))
        request.add_done_callback(lambda future: later(lambda: finish(future)))

    later(start)


def _opened(path: str, frame: Any) -> Any:
    """In that window, or else in a new one. None if it cannot be opened."""
    how = options(MacroExecutionMode=_AS_CONFIGURED, UpdateDocMode=_LINKS_AS_CONFIGURED)
    loader, target = (service("frame.Desktop"), "_blank") if frame is None else (frame, "_self")
    with suppress(Exception):
        return loader.loadComponentFromURL(Path(path).as_uri(), target, 0, how)
    return None


def on_event(event: str, document: Any) -> None:
    if not is_spreadsheet(document):
        return
    refused = tie(document)
    if refused and event != "OnLoadFinished" and is_watched(document):
        Dialogs(document).tell(
            f"The CBM_ formulas on {', '.join(refused)} are protected, so they will be saved in a way that Excel "
            "does not understand. If the file is meant for Excel, remove the protection and save it again."
        )
