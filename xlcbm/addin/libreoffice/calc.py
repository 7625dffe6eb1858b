"""A document in LibreOffice as a `Host`. Each request is answered by the extension's `Document`, on Calc's side."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlcbm.addin.host import CancelledError, Field, Rows
from xlcbm.xlsx.cells import Area

_PAUSE = 0.1
"""Seconds between two reports of progress, and between two looks at a slow function."""


class Calc:
    def __init__(self, name: str, ask: Callable[..., Any]) -> None:
        self.name, self._ask, self._reported = name, ask, ("", 0.0)

    def _dialog(self, *request: Any) -> Any:
        if (answer := self._ask(*request)) is None:
            raise CancelledError
        return answer

    def progress(self, step: str, done: int, total: int) -> None:
        if step != self._reported[0] or time.monotonic() > self._reported[1] + _PAUSE:
            self._ask("progress", step, int(done), int(total))
            self._reported = step, time.monotonic()

    def confirm(self, text: str) -> None:
        self._dialog("confirm", text)

    def choose(self, text: str, choices: Sequence[str], *, many: bool = False) -> list[int]:
        return list(self._dialog("choose", text, list(choices), many))

    def fill(self, text: str, fields: Sequence[Field]) -> list[str]:
        return list(self._dialog("fill", text, list(fields)))

    def ask_file(self, suggestion: str, kinds: Mapping[str, str]) -> str:
        return str(self._dialog("ask_file", suggestion, dict(kinds)))

    def ask_existing(self, text: str) -> str:
        return str(self._dialog("ask_existing", text))

    def location(self) -> str:
        return str(self._ask("location"))

    def close(self) -> None:
        self._ask("close")

    def snapshot(self) -> Path:
        return Path(self._ask("snapshot"))

    def sheets(self) -> dict[str, bool]:
        return dict(self._ask("sheets"))

    def selection(self) -> list[Area]:
        return [Area(*area) for area in self._ask("selection")]

    def names(self) -> list[str]:
        return list(self._ask("names"))

    def area(self, name: str) -> Area | None:
        found = self._ask("area", name)
        return Area(*found) if found else None

    def define(self, name: str, area: Area | None) -> None:
        self._ask("define", name, area)

    def used(self, sheet: str) -> Area:
        return Area(*self._ask("used", sheet))

    def has_formula(self, sheet: str, row: int, column: int) -> bool:
        return bool(self._ask("has_formula", sheet, row, column))

    def look(self, sheet: str, row: int, column: int) -> str:
        return str(self._ask("look", sheet, row, column))

    def read(self, area: Area, *, dates: bool = False) -> Rows:
        return [[None if cell == "" else cell for cell in row] for row in self._ask("read", area, dates)]

    def write(self, area: Area, rows: Rows) -> None:
        self._ask("write", area, rows)

    def calculate(self) -> None:
        while self._ask("calculate"):
            time.sleep(_PAUSE)

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._ask("pause", True)
        try:
            yield
        finally:
            self._ask("pause", False)
