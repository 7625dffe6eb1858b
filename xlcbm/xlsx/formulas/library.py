"""Having IronCalc calculate formulas, within a limit of time."""

import json
import math
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from xlcbm.xlsx.cells import Value
from xlcbm.xlsx.formulas.bench import Task, bench
from xlcbm.xlsx.formulas.values import DIV0, TOO_LONG, Array, Data, UnsupportedError

SECONDS_AT_ONCE = 5.0
"""For the formulas that were filled from one."""

_ENGINE = Path(__file__).with_name("engine.py")


class Library:
    """Its process starts with the first formula, and ends with this object."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None

    def calculate(self, tasks: Sequence[Task]) -> list[Data | UnsupportedError]:
        """For each, its result or why it has none. They must be of one sheet, and a spill must come alone."""
        with tempfile.TemporaryDirectory(prefix="xlcbm-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, "bench.xlsx")
            path.write_bytes(bench(tasks))
            areas = [task.formula.area[1:] for task in tasks]
            answer = self._ask({"path": str(path), "areas": areas, "seconds": SECONDS_AT_ONCE})
        if answer is None:
            return [UnsupportedError(TOO_LONG)] * len(tasks)
        first = tasks[0].formula
        if first.kind == "dynamic" and answer["last"] != [first.area.bottom, first.area.right]:
            return [UnsupportedError("a spill that changes its size")]
        return [
            _result(values, task.formula.area.shape[1]) for task, values in zip(tasks, answer["values"], strict=True)
        ]

    def _ask(self, request: dict[str, Any]) -> Any:
        """None if the process ran out of time or memory, or gave up."""
        process = self._process = self._process or self._start()
        assert process.stdin and process.stdout
        line = ""
        try:
            with suppress(OSError):
                print(json.dumps(request), file=process.stdin, flush=True)
                line = process.stdout.readline()
        finally:
            # Also on Ctrl+C.
            if not line:
                _stop(process)
                self._process = None
        return json.loads(line) if line else None

    def _start(self) -> subprocess.Popen[str]:
        # It searches only the folders that this Python does, and shows no window beside Excel's.
        process = subprocess.Popen(
            [sys.executable, "-I", "-S", str(_ENGINE), *filter(None, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        weakref.finalize(self, _stop, process)
        return process


def _stop(process: subprocess.Popen[str]) -> None:
    with suppress(OSError), process:
        process.kill()


def _result(given: list[Any], width: int) -> Data | UnsupportedError:
    values: list[Value] = [DIV0 if one == {"error": DIV0.code} else one for one in given]
    # IronCalc also gives an error for what it has not built yet, so that is no result to store.
    if any(isinstance(one, dict | None) or (isinstance(one, float) and not math.isfinite(one)) for one in values):
        return UnsupportedError("an error value, which a spreadsheet may not give")
    return values[0] if len(values) == 1 else Array.of(values, width)
