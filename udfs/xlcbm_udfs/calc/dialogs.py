"""The dialogs of the menu's commands. Each gives None if the user cancels. Sizes are in Calc's dialog units."""

from __future__ import annotations

from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import uno

from .office import service

if TYPE_CHECKING:
    from collections.abc import Iterator

_WIDTH, _MARGIN, _LINE, _LETTERS = 320, 8, 9, 92
_MOST_LINES = 22
_OK, _CANCEL, _PLACE, _OPEN, _SAVE_WITH_ENDING = 1, 2, 3, 0, 10


class _Form:
    """Controls, one below the other."""

    def __init__(self, text: str) -> None:
        self.model, self._top = service("awt.UnoControlDialogModel"), _MARGIN
        lines = sum(1 + len(line) // _LETTERS for line in text.split("\n"))
        if lines > _MOST_LINES:
            self.add("Edit", "text", _MOST_LINES * _LINE, Text=text, MultiLine=True, ReadOnly=True, VScroll=True)
        else:
            self.add("FixedText", "text", lines * _LINE, Label=text, MultiLine=True, NoLabel=True)

    def add(self, kind: str, name: str, height: int, left: int = 0, width: int = 0, **properties: Any) -> None:
        """A control with a width stays on its line."""
        control = self.model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        place = {"PositionX": _MARGIN + left, "PositionY": self._top, "Width": width or _WIDTH - left, "Height": height}
        for key, value in {**place, **properties}.items():
            setattr(control, key, value)
        self.model.insertByName(name, control)
        self._top += 0 if width else height + 5

    @contextmanager
    def shown(self, window: Any, title: str = "xlcbm", *, cancel: bool = True) -> Iterator[Any]:
        """Gives the dialog after OK, and else None."""
        if cancel:
            self.add("Button", "cancel", 15, _WIDTH - 110, 52, PushButtonType=_CANCEL)
        self.add("Button", "ok", 15, _WIDTH - 52, PushButtonType=_OK, DefaultButton=True)
        self.model.Title, self.model.Width, self.model.Height = title, _WIDTH + 2 * _MARGIN, self._top + 3
        dialog = service("awt.UnoControlDialog")
        dialog.setModel(self.model)
        dialog.setVisible(False)
        dialog.createPeer(service("awt.Toolkit"), window)
        behind, size = window.PosSize, dialog.PosSize
        dialog.setPosSize(
            max(behind.Width - size.Width, 0) // 2, max(behind.Height - size.Height, 0) // 3, 0, 0, _PLACE
        )
        first = next(name for name in ("choices", "field0", "ok") if self.model.hasByName(name))
        dialog.getControl(first).setFocus()
        try:
            yield dialog if dialog.execute() == _OK else None
        finally:
            dialog.dispose()


class Dialogs:
    def __init__(self, document: Any) -> None:
        self._document = document
        self._window = document.CurrentController.Frame.ContainerWindow

    def tell(self, text: str, *, failed: bool = False) -> None:
        with _Form(text).shown(self._window, "xlcbm could not do this" if failed else "xlcbm", cancel=False):
            pass

    def confirm(self, text: str) -> bool | None:
        with _Form(text).shown(self._window) as dialog:
            return True if dialog else None

    def choose(self, text: str, choices: list[str], many: bool) -> list[int] | None:
        while True:
            form = _Form(text + ("\nHold Ctrl to choose several." if many else ""))
            height = 4 + (_LINE + 1) * min(max(len(choices), 3), 12)
            form.add("ListBox", "choices", height, StringItemList=tuple(choices), MultiSelection=many)
            with form.shown(self._window) as dialog:
                # Nothing is chosen beforehand, so that a hasty OK is no guess.
                chosen = list(dialog.getControl("choices").SelectedItemsPos) if dialog else None
            if chosen != []:
                return chosen

    def fill(self, text: str, fields: list[list[str]]) -> list[str] | None:
        form = _Form(text)
        for place, (label, hint, suggestion) in enumerate(fields):
            form.add(
                "FixedText", f"label{place}", 13, 0, 195, Label=label, HelpText=hint, NoLabel=True, VerticalAlign=1
            )
            form.add("Edit", f"field{place}", 13, 200, Text=suggestion, HelpText=hint)
        with form.shown(self._window) as dialog:
            return [dialog.getControl(f"field{place}").Text for place in range(len(fields))] if dialog else None

    def ask_file(self, suggestion: str, kinds: dict[str, str]) -> str | None:
        picker = service("ui.dialogs.FilePicker", _SAVE_WITH_ENDING)
        for ending, what in kinds.items():
            picker.appendFilter(f"{what} ({ending})", f"*{ending}")
        picker.setDefaultName(suggestion)
        return self._picked(picker)

    def ask_existing(self, text: str) -> str | None:
        picker = service("ui.dialogs.FilePicker", _OPEN)
        picker.setTitle(text)
        return self._picked(picker)

    def _picked(self, picker: Any) -> str | None:
        if self._document.URL.startswith("file:"):
            picker.setDisplayDirectory(self._document.URL.rpartition("/")[0])
        if picker.execute() != _OK:
            return None
        return path_of(picker.getSelectedFiles()[0])


def path_of(url: str) -> str:
    return str(uno.fileUrlToSystemPath(url)) if url.startswith("file:") else url
