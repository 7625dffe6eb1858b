"""The workbook of Section 5.2's experiments. It holds results, and no formulas."""

from collections.abc import Sequence

from xlcbm.analysis.machine_failures import MachineFailures
from xlcbm.analysis.timing_comparison import TimingComparison
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.workbook.assumptions import failures, pairs, timing
from xlcbm.workbook.common.page import Book


def assumptions_workbook(
    behaviour: Behaviour, comparison: TimingComparison, machines: Sequence[MachineFailures], samples: int, seed: int
) -> bytes:
    book = Book("The model's assumptions, tested")
    timing.write(book, behaviour, comparison)
    pairs.write(book, comparison, mark_of(behaviour))
    failures.write(book, machines, samples, seed)
    return book.close()
