"""A refusal of a data file, in full: all that is open, how the columns begin, and a command to copy."""

import shlex
import subprocess
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence

from xlcbm.data.attempts import OpenQuestionError, everything_open
from xlcbm.data.column import Column, as_name
from xlcbm.data.options import SWITCHES
from xlcbm.data.table import Table
from xlcbm.errors import UnclearError
from xlcbm.xlsx.areas import column_letters

_ABOUT_COLUMNS = ("-column", "-flag", "--layout", "--group-by", "--where")
_MOST_COLUMNS = 60
_VALUES, _WIDTH = 4, 28
_BLANKS = {"--hours-per-unit": "HOURS", "--encoding": "NAME"}


def whole_refusal(refusal: UnclearError, typed: Sequence[str], arguments: Namespace) -> str:
    """`typed` are the command's own words."""
    steps = everything_open(refusal)
    reader = refusal.reader if isinstance(refusal, OpenQuestionError) else None
    of_history = reader is None or reader.data == getattr(arguments, "history", None)
    flags = _flags(arguments, of_history)
    answers = [answer for step in steps for answer in step.answer]
    lines = [str(refusal)]
    if reader and steps[1:]:
        others = (_without_name(str(step.refusal), str(reader.data)) for step in steps[1:])
        lines += ["Also open:", *(f"  - {other}" for other in others)]
    if not all(flag in flags for flag, _ in answers):
        return "\n".join(lines)
    if reader and reader.table is not None and any(flag.endswith(_ABOUT_COLUMNS) for flag, _ in answers):
        lines += ["The columns begin:", *_beginnings(reader.table)]
    if blanks := [_BLANKS.get(flag, "COLUMN") for flag, value in answers if not value]:
        lines.append(f"Put your own value for {blanks[0]}, check the other options, and run:")
    elif all(_is_a_switch(flag) for flag, _ in answers):
        lines.append("If that is right, run:")
    else:
        lines.append("The options added here are guesses, and a wrong one gives a wrong fit. Check them, and run:")
    words = ["xlcbm", *typed, *(word for flag, value in answers for word in _spelt(flags[flag], value))]
    return "\n".join([*lines, subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)])


def _without_name(sentence: str, name: str) -> str:
    rest = sentence.removeprefix(name)
    return f"it{rest}" if rest.startswith(" ") else rest.lstrip(":, ")


def _flags(arguments: Namespace, of_history: bool) -> Mapping[str, str]:
    """What this command calls each reading option: a history's sheet is --history-sheet."""
    history = of_history and getattr(arguments, "history", None)
    names = getattr(arguments, "history_flags" if history else "reading_flags", {})
    if hasattr(arguments, "hours_per_unit"):
        names = names | {"hours_per_unit": "hours-per-unit"}
    return {f"--{option}": f"--{key.replace('_', '-')}" for key, option in names.items()}


def _is_a_switch(flag: str) -> bool:
    return flag.removeprefix("--").replace("-", "_") in SWITCHES


def _spelt(flag: str, value: str) -> list[str]:
    if _is_a_switch(flag):
        return [flag]
    return [f"{flag}={value}"] if value.startswith("-") else [flag, value or _BLANKS.get(flag, "COLUMN")]


def _beginnings(table: Table) -> list[str]:
    columns = [column for column in table.columns[: 10 * _MOST_COLUMNS] if column.title or column.sample]
    shown = columns[:_MOST_COLUMNS]
    width = max(len(_cut(column.title)) for column in shown)
    lines = [f"  {column_letters(c.index):>2}  {_cut(c.title):<{width}}  {_first_values(c)}" for c in shown]
    return lines + [f"  and {len(table.columns) - len(shown):,} more"] * (len(columns) > len(shown))


def _first_values(column: Column) -> str:
    different = dict.fromkeys(as_name(column[row]) or "(blank)" for row in range(min(column.size, 200)))
    return " | ".join(map(_cut, list(different)[:_VALUES]))


def _cut(text: str) -> str:
    text = as_name(text)
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."
