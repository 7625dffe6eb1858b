"""IronCalc in a process of its own, which `library` starts as a script. It imports nothing of xlcbm's.

Compiled code can be neither interrupted nor limited from within. Here it can only end this process.
Each line of input is a request in JSON, and each line of output its answer.
"""

import faulthandler
import json
import signal
import sys
from contextlib import suppress
from typing import Any

_MOST_BYTES = 1 << 30


def _answer(path: str, areas: list[list[int]]) -> dict[str, Any]:
    """The values of these areas of the first sheet, and the last row and column in use there, counted from 0."""
    import ironcalc

    model = ironcalc.load_from_xlsx(path, "en", "UTC")
    model.evaluate()

    def value(row: int, column: int) -> Any:
        found = model.get_cell_value(0, row + 1, column + 1)
        return (
            {"error": found} if model.get_cell_type(0, row + 1, column + 1) == ironcalc.CellType.ErrorValue else found
        )

    values = [
        [value(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
        for top, left, bottom, right in areas
    ]
    _, last_row, _, last_column = model.get_sheet_dimensions(0)
    return {"values": values, "last": [last_row - 1, last_column - 1]}


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    for line in sys.stdin:
        request = json.loads(line)
        # This watchdog needs no Python to run, and works even if the caller is gone.
        faulthandler.dump_traceback_later(request["seconds"], exit=True)
        print(json.dumps(_answer(request["path"], request["areas"])), flush=True)
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    sys.path[:] = sys.argv[1:]
    serve()
