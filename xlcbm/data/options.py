"""What a user may say about a file, in place of the reader's guesses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlcbm.errors import InputError, Question
from xlcbm.inputs.field import HOURS_PER_UNIT

CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("day-first", "month-first", "year-first"),
    "layout": ("long", "wide", "across", "lives", "work-orders"),
}
REPEATED = {
    "skip_column": "skipped",
    "failure_flag": "failure_flags",
    "preventive_flag": "preventive_flags",
    "found_failed_flag": "found_failed_flags",
    "ignore_flag": "ignored_flags",
    "where": "where",
}
"""The flags that may be given more than once, and the option that collects each."""
SWITCHES = ("skip_bad_rows", "split_at_replacements", "all_failed", "meter_from_new")
"""The flags that take no value."""

ASK_HOURS = Question(
    "How many running hours is one unit of time?", HOURS_PER_UNIT.flag, offer="Turn the times into running hours"
)
ASK_UNTIL = Question("Until which date, such as 2025-12-31?", "--until", offer="The records run until another date")


@dataclass(frozen=True)
class Options:
    """A column is given by its title, its letter or its number."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    """0 for a table without a header."""
    last_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """By role, such as "age"."""
    skipped: Sequence[str] = ()
    failure_flags: Sequence[str] = ()
    preventive_flags: Sequence[str] = ()
    found_failed_flags: Sequence[str] = ()
    """The statuses of units that failed at some time before their age."""
    ignored_flags: Sequence[str] = ()
    """The kinds of work that replace nothing."""
    hours_per_unit: float | None = None
    layout: str | None = None
    date_order: str | None = None
    until: str | None = None
    group_by: str | None = None
    where: Sequence[str] = ()
    """Each is COLUMN=VALUE."""
    skip_bad_rows: bool = False
    split_at_replacements: bool = False
    all_failed: bool = False
    """Every record of readings ends in a failure."""
    meter_from_new: bool = False
    """Each asset's meter stood at 0 when its first parts were new."""

    def answered(self, flag: str, value: object) -> "Options":
        """With one more flag, spelt as on the command line or as in Python."""
        name = flag.removeprefix("--").replace("-", "_")
        if name in REPEATED:
            return self._with(REPEATED[name], (*getattr(self, REPEATED[name]), str(value)))
        if name.endswith("_column"):
            return self._with("columns", {**self.columns, name.removesuffix("_column").replace("_", "-"): str(value)})
        if name in SWITCHES:
            return self._with(name, value not in (False, "no"))
        if name == "hours_per_unit":
            return self._with(
                name, HOURS_PER_UNIT.number(HOURS_PER_UNIT.parse(value) if isinstance(value, str) else value)
            )
        if name in ("header_row", "last_row"):
            if not str(value).isdecimal():
                raise InputError(f"{flag} is {value!r}; it must be a row number.")
            return self._with(name, int(str(value)))
        if name in CHOICES and value not in CHOICES[name]:
            raise InputError(f"{flag} is {value!r}; it must be one of {', '.join(CHOICES[name])}.")
        if name not in (*CHOICES, "sheet", "encoding", "delimiter", "until", "group_by"):
            raise InputError(f"{flag} is not an option for reading a file.")
        return self._with(name, str(value))

    def _with(self, name: str, value: Any) -> "Options":
        return replace(self, **{name: value})


def options_from(given: Mapping[str, Any]) -> Options:
    """From Python's keywords. A flag that may be repeated takes a list, and `where` also a mapping."""
    options = Options()
    for name, value in given.items():
        if isinstance(value, Mapping):
            value = [f"{column}={wanted}" for column, wanted in value.items()]
        for each in value if isinstance(value, list | tuple | set) else [] if value is None else [value]:
            options = options.answered(name, each)
    return options
