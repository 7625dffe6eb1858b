"""What the commands that read users' data files share: their flags, and their output file."""

import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from xlcbm.cli.parser import Parser, add_force, add_json
from xlcbm.data.options import CHOICES, Options
from xlcbm.errors import FileError
from xlcbm.xlsx.atomic import check_writable, require_xlsx


def add_files(parser: Parser, holds: str, writes: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"a CSV, TSV, Excel or .ods file of {holds}")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help=f"write {writes}")
    add_force(parser)
    add_json(parser)


_LIFE_COLUMNS = {
    "age": "the age at failure or suspension",
    "status": "whether the unit failed; in work orders, the kind of work",
    "count": "how many units a row stands for",
    "entry": "the age at which observation began",
    "installed": "the date or meter reading at installation",
    "removed": "the date or meter reading at removal",
    "last-good": "the age or date when last seen working",
    "found-failed": "the age or date when found failed; blank if it still works",
    "failures": "the ages at failure, where suspensions have a column of their own",
    "suspensions": "the ages at suspension",
    "time-unit": "the unit of each row's age, such as hours or days",
    "asset": "in work orders, the machine",
    "part": "in work orders, the part that was replaced",
    "date": "in work orders, the date of the work",
    "meter": "in work orders, the machine's meter reading",
}
_READING_COLUMNS = {
    "unit": "which component was read",
    "time": "its running time from new, or a timestamp",
    "date": "the date of the reading",
    "level": "the reading",
    "time-unit": "the unit of each row's time, such as hours or days",
    "status": "whether a unit failed, was removed or still runs; its last row counts",
    "installed": "the date or meter reading at installation, from which ages count",
    "next-pm": "the date of each component's next PM visit",
}


def add_reading(parser: Parser, columns: Mapping[str, str]) -> Any:
    """The flags that override the reader's guesses. `columns` has the help for each role."""
    group = _Flags(parser, "reading the file (each is guessed if left out)", "reading_flags")
    group.add_columns(columns)
    group.add_file_flags()
    return group


def add_life_reading(parser: Parser, *, grouping: bool = True) -> None:
    _add_life_flags(add_reading(parser, _LIFE_COLUMNS), grouping)


def add_history_reading(parser: Parser) -> None:
    """The flags of `add_life_reading` for a second file. Those that any file has start with --history."""
    group = _Flags(parser, "reading the history (each is guessed if left out)", "history_flags")
    group.add_columns(_LIFE_COLUMNS)
    group.add_file_flags("history-")
    _add_life_flags(group, grouping=True)


def add_readings_reading(parser: Parser, *, grouping: bool = True) -> None:
    group = add_reading(parser, _READING_COLUMNS)
    layouts = "long: a row for each reading; wide: a column for each unit; across: a row for each unit"
    group.add("layout", choices=("long", "wide", "across"), help=layouts)
    group.add(
        "split-at-replacements",
        action="store_true",
        help="where a level falls back towards new, start a new unit at age 0",
    )
    group.add("all-failed", action="store_true", help="every record ends in a failure, at its last reading")
    for name, text in {"failure": "a failure", "preventive": "a unit that was removed before it failed"}.items():
        group.add(f"{name}-flag", metavar="FLAG", action="append", help=f"a status that marks {text}; may be repeated")
    group.add_row_flags(grouping)


def _add_life_flags(group: "_Flags", grouping: bool) -> None:
    layouts = "lives: a row for each life; work-orders: a row for each replacement"
    group.add("layout", choices=("lives", "work-orders"), help=layouts)
    for name, text in {
        "failure": "a status or kind of work that marks a failure (among lives, all others are then suspensions)",
        "preventive": "a status or kind of work that marks a suspension",
        "found-failed": "a status that marks a unit found failed, at some time before its age",
        "ignore": "a kind of work that replaces nothing",
    }.items():
        group.add(f"{name}-flag", metavar="FLAG", action="append", help=f"{text}; may be repeated")
    from_new = "each machine's meter stood at 0 when its first parts were new, so that their lives count too"
    group.add("meter-from-new", action="store_true", help=from_new)
    group.add("until", metavar="DATE", help="the end of the records; the file's last date if left out")
    group.add_row_flags(grouping)


class _Flags:
    """A group of flags that make up one file's `Options`. The parser keeps their names under `key`."""

    def __init__(self, parser: Parser, title: str, key: str) -> None:
        self._group = parser.add_argument_group(title)
        self._names: dict[str, str] = {}
        parser.set_defaults(**{key: self._names})

    def add(self, name: str, prefix: str = "", **settings: Any) -> None:
        self._names[self._group.add_argument(f"--{prefix}{name}", **settings).dest] = name

    def add_columns(self, columns: Mapping[str, str]) -> None:
        for role, text in columns.items():
            self.add(f"{role}-column", metavar="COLUMN", help=text)

    def add_file_flags(self, prefix: str = "") -> None:
        skip = "a column to leave out; may be repeated. A COLUMN is a title, a letter or a number"
        self.add("skip-column", prefix, metavar="COLUMN", action="append", help=skip)
        self.add("sheet", prefix, metavar="NAME", help="the sheet of a workbook")
        self.add("header-row", prefix, metavar="N", type=_row, help="the row of column titles; 0 for none")
        self.add("last-row", prefix, metavar="N", type=_row, help="the last row of data")
        self.add("delimiter", prefix, metavar="MARK", help="comma, semicolon, tab, pipe, space, or one character")
        self.add("decimal", prefix, choices=CHOICES["decimal"], help="the decimal mark")
        self.add("encoding", prefix, metavar="NAME", help="such as utf-8, cp1251, cp932 or gbk")

    def add_row_flags(self, grouping: bool) -> None:
        self.add("date-order", choices=CHOICES["date_order"], help="how to read a date such as 03/04/25")
        if grouping:
            self.add("group-by", metavar="COLUMN", help="fit each value of this column by itself")
        where = "read only the rows with this value (with != those without it); may be repeated"
        self.add("where", metavar="COLUMN=VALUE", action="append", help=where)
        self.add("skip-bad-rows", action="store_true", help="leave out rows that cannot be read, and list them")


def _row(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} must be a row number")
    return int(text)


def reading_options(arguments: Namespace) -> Options:
    return _options(arguments, arguments.reading_flags)


def history_options(arguments: Namespace) -> Options:
    return _options(arguments, arguments.history_flags)


def _options(arguments: Namespace, flags: Mapping[str, str]) -> Options:
    options = Options()
    for key, flag in {**flags, "hours_per_unit": "hours-per-unit"}.items():
        given = getattr(arguments, key, None)
        for value in [] if given is None else given if isinstance(given, list) else [given]:
            options = options.answered(f"--{flag}", value)
    return options


def check_output(arguments: Namespace) -> None:
    """Refuse before any long work."""
    output = arguments.output
    if output is None:
        return
    require_xlsx(output)
    if output.exists() and arguments.file.exists() and output.samefile(arguments.file):
        raise FileError(f"{output} is the file being read; choose another name for the output.")
    check_writable(output, overwrite=arguments.force)


def print_account(account: Iterable[str], *, as_json: bool) -> None:
    """How the file was read; beside JSON, on standard error."""
    print("\n".join(account) + ("" if as_json else "\n"), file=sys.stderr if as_json else sys.stdout, flush=True)
