"""The replay as text."""

import textwrap
from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.replay.table import Look, lines, titles
from xlcbm.cli.output import print_rows
from xlcbm.words import amount

_FORMATS = {"whole": ",", "tenths": ",.1f", "percent": ".1%"}


def print_replay(summary: Mapping[str, Any], time_unit: str) -> None:
    rows = [["Replayed on the recorded paths", *titles(summary)]]
    for line in lines(summary, summary["confidence"]):
        rows.append([line.titled(time_unit), *(_shown(value, line.look) for value in line.values)])
    print()
    print_rows(rows)
    print(textwrap.fill(summary["replay_verdict"], 100))


def _shown(value: float | str | None, look: Look) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return format(value, _FORMATS[look]) if look in _FORMATS else amount(value)
