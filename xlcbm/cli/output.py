"""How commands print: JSON for programs, aligned text and progress bars for people."""

import json
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from xlcbm.analysis.tables import reporting
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.model.marks import NEVER, ROLES, kind_named, mark_in, mark_words
from xlcbm.progress import Progress, silent


def print_json(result: Mapping[str, Any] | Sequence[Mapping[str, Any]]) -> None:
    """Strict JSON: an infinite time is the word that is typed for it, such as "never" for an MTBF."""

    def strict(values: Mapping[str, Any]) -> dict[str, Any]:
        return {key: plain(key, value) for key, value in values.items()}

    def plain(key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [plain(key, each) for each in value]
        if isinstance(value, float) and value == math.inf:
            kind = kind_named(key)
            return kind.json(value) if kind else NEVER if key in INPUTS or key.endswith("_mtbf") else value
        return value

    content = strict(result) if isinstance(result, Mapping) else [strict(values) for values in result]
    print(json.dumps(content, indent=2, allow_nan=False))


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    """A table with its first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        cells = [
            first.ljust(widths[0]),
            *(cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)),
        ]
        print("   ".join(cells).rstrip())


def print_notes(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def pair_words(results: Mapping[str, Any], prefix: str = "") -> str:
    """'thresholds 65% and 77%', or 'horizons 520 and 160': a workbook may have its own unit of time."""
    first, second = (mark_words(results, prefix + role, time_unit="") for role in ROLES)
    return f"{mark_in(results, prefix + ROLES[0])[0].name}s {first} and {second}"


def print_caveats(results: Mapping[str, Any]) -> None:
    if results.get("sampled"):
        print(sampling_words(results["sampling_error"]))


def sampling_words(error: float) -> str:
    return f"The table is sampled: each probability is within ±{max(error, 1e-4):.4f} (95% confidence)."


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal, and nothing in a log."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
    )
    with rich.Progress(*columns, rich.TimeElapsedColumn(), console=Console(stderr=True), transient=True) as bar:
        tasks: dict[str, rich.TaskID] = {}

        def report(step: str, done: int, total: int) -> None:
            if step not in tasks:
                for earlier in tasks.values():
                    bar.update(earlier, total=1, completed=1)
                # A step of one unit has no share to show, so its bar pulses.
                tasks[step] = bar.add_task(step, total=None)
            bar.update(tasks[step], completed=done, total=total if total > 1 else None)

        yield report


@contextmanager
def table_progress(*, on_a_clock: bool) -> Iterator[None]:
    """A bar while tables are sampled, or computed for a fixed PM clock. Others are done before it would show."""
    with ExitStack() as stack:
        bars: list[Progress] = []

        def report(step: str, done: int, total: int) -> None:
            if not bars:
                bars.append(stack.enter_context(progress_bar()))
            bars[0](step, done, total)

        if on_a_clock:
            report("Computing the table", 0, 1)
        with reporting(report):
            yield
