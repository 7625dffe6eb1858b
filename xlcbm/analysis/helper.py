"""A second process that computes one table while a command gets on with other work.

A thread would not do: a table is thousands of short numpy calls, which gain nothing beside Python code.
Whatever goes wrong with the helper, the table is simply computed where it is needed.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import IO

from xlcbm.inputs.behaviour import Behaviour
from xlcbm.model.sampled.tally import Effort
from xlcbm.model.table import ProbabilityTable

Order = tuple[Behaviour, Effort]

_PROGRAM = """
import gc, pickle, sys
gc.disable()
from xlcbm.analysis.tables import table_with
pickle.dump(table_with(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
sys.stdout.buffer.flush()
"""
_ordered: ContextVar[dict[Order, IO[bytes]]] = ContextVar("ordered")


@contextmanager
def helper() -> Iterator[Callable[[Order], None]]:
    """Starts it at once, so that it loads numpy meanwhile. Gives the function that takes its one order."""
    process = _start()
    if process is None:
        yield lambda order: None
        return
    ordered: dict[Order, IO[bytes]] = {}

    def place(order: Order) -> None:
        assert process.stdin and process.stdout
        with suppress(OSError), process.stdin:
            pickle.dump(order, process.stdin)
        ordered[order] = process.stdout

    token = _ordered.set(ordered)
    with process:
        try:
            yield place
        finally:
            _ordered.reset(token)
            process.kill()


def delivered(order: Order) -> ProbabilityTable | None:
    """Waits for the table, if it was ordered."""
    if stream := _ordered.get({}).pop(order, None):
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            table: ProbabilityTable = pickle.load(stream)
            # Made anew, its arrays are read-only again.
            return replace(table)
    return None


def _start() -> "subprocess.Popen[bytes] | None":
    if (os.cpu_count() or 1) < 2 or not sys.executable:
        return None
    # It imports what this process imports, and leaves the other cores alone.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _PROGRAM]
    with suppress(OSError):
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment)
    return None
