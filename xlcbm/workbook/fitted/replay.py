"""The Fit sheet's two blocks that hold the model against the recorded paths."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.replay.model_check import BAND, HistoryCheck
from xlcbm.analysis.replay.outcomes import Replay
from xlcbm.analysis.replay.table import PREFIXES, lines, titles
from xlcbm.workbook.calculator.sheets.checks import in_use
from xlcbm.workbook.calculator.sheets.steps import steps_of
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.units import quoted

_WIDTH = 112
_CURRENT = "replay_current"
_STALE = (
    "The inputs have changed since this replay, so it is hidden. Refresh does not repeat it:",
    "fit the readings again with today's machine and costs.",
)
_STYLES = {"mark": "right", "whole": "whole", "tenths": "tenths", "percent": "percent shrink", "rate": "rate"}


def write_check(page: Page, top: int, check: HistoryCheck, confidence: float) -> int:
    """Like the replay, returns the row at which the next block may start."""
    level = f"{100 * confidence:g}%"
    page.heading(
        f"B{top}:H{top}", "The model against the recorded paths", ["Share", f"Lower {level}", f"Upper {level}"]
    )
    page.fill(block(f"B{top + 1}", 3, 7), "row")
    page.put(f"B{top + 1}", "Units seen to pass the failure level", "row")
    page.put(f"F{top + 1}", check.failed_share, "row bold percent", "failed_share")
    page.put_row(f"G{top + 1}", [check.failed_share_lower, check.failed_share_upper], "row percent")
    page.put(f"B{top + 2}", "Units that the model expects to pass it", "row")
    page.put(f"F{top + 2}", check.expected_failed_share, "row bold percent", "expected_failed_share")
    page.put(f"B{top + 3}", f"Readings inside the model's {BAND:.0%} band", "row")
    page.put(f"F{top + 3}", check.band_share, "row percent")
    text = textwrap.wrap(check.verdict, _WIDTH - 8 * (not check.model_agrees))
    for row, line in enumerate(text, top + 4):
        page.put(f"B{row}", line)
    if not check.model_agrees:
        page.mark(block(f"B{top + 4}", len(text), 7), "TRUE", "warning")
    return top + 5 + len(text)


def write_replay(page: Page, top: int, replay: Replay, inputs: Mapping[str, Any], confidence: float) -> int:
    """The figures stand on the Workings sheet, and show here only while their `inputs` are those in use."""
    summary, steps = replay.summary(), steps_of(page.book)
    table, columns = lines(summary, confidence), titles(summary)
    _write_inputs(page, inputs)
    stored = steps.block("The replay, as Python computed it at those inputs", ["", *columns], len(table))
    page.heading(f"B{top}:H{top}", "Each policy replayed on the recorded paths")
    top = _write_verdict(page, top + 1, replay) + 1
    page.put_row(f"B{top}", [None] * 4 + columns, "column single right")
    page.fill(block(f"B{top + 1}", len(table), 7), "row")
    for down, (label, values, look, key) in enumerate(table):
        row, style = top + 1 + down, "row " + _STYLES[look] + " bold" * bool(key)
        page.label(f"B{row}", label, "row" + " bold" * bool(key) + " note" * label.startswith(" "))
        steps.page.label(shift(stored, down), label, "shrink")
        for across, (prefix, value) in enumerate(zip(PREFIXES, values, strict=True)):
            if value is not None:
                source, name = shift(stored, down, 1 + across), f"{prefix}_{key}" if key else None
                steps.page.put(source, value, _STYLES[look])
                page.result(shift(f"F{row}", 0, across), steps.page.reference(source), style, name, _CURRENT)

    return top + 2 + len(table)


def _write_verdict(page: Page, top: int, replay: Replay) -> int:
    """Returns its last row."""
    text = textwrap.wrap(replay.verdict, _WIDTH - 8 * (not replay.agrees))
    size = max(len(text), len(_STALE))
    for down in range(size):
        now, stale = (quoted(each[down] if down < len(each) else "") for each in (text, _STALE))
        page.result(f"B{top + down}", f"IF({_CURRENT},{now},{stale})", when="TRUE")
    page.define("replay_verdict", block(f"B{top}", size))
    page.mark(block(f"B{top}", size, 7), f"NOT({_CURRENT})" if replay.agrees else "TRUE", "warning")
    return top + size - 1


def _write_inputs(page: Page, inputs: Mapping[str, Any]) -> None:
    # A weight that the user types replaces the one that was chosen.
    values = {"forecast_weight": "", **inputs}
    steps = steps_of(page.book)
    first = steps.block("The inputs of the replay", ["Input", "Replayed", "Still in use"], len(values))
    for down, (name, value) in enumerate(values.items()):
        cell = shift(first, down, 1)
        steps.page.put(shift(first, down), name)
        steps.page.put(cell, cell_value(value) if value == math.inf else value, "general")
        steps.page.formula(shift(cell, 0, 1), f"IFERROR(IF({in_use(name)}={cell},1,0),0)", "whole")
    same = block(shift(first, 0, 2), len(values))
    steps.add(_CURRENT, f"IF(ready,MIN({same})=1,FALSE)", "The Calculator still has every input of the replay.")
