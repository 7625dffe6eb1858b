"""The options for reading a file, as settings: one for each flag, under the flag's name."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from xlcbm.data.options import CHOICES, REPEATED, SWITCHES, Options
from xlcbm.workbook.weekly.settings import Text

OF_HISTORY = "history_"
"""Opens the names of the options for reading a ranking's history."""
DATA_FILE = Text(
    "data_file", "Data file", "The name of the file that Refresh reads. It must stand beside this workbook."
)
_SEVERAL = " Part several with semicolons."
_DECLARED = {
    "split_at_replacements": ("Split at replacements", "With yes, a level that falls back starts a new component."),
    "all_failed": ("Every record ends in a failure", "With yes, no status column is needed."),
    "skip_bad_rows": ("Skip bad rows", "With yes, rows that cannot be read are left out, and listed."),
    "hours_per_unit": ("Hours per unit of time", "The running hours in one unit of the export's times."),
    "failure_flag": ("Words for a failure", "The statuses or kinds of work that mark a failure." + _SEVERAL),
    "preventive_flag": ("Words for a removal", "Those that mark a removal before failure." + _SEVERAL),
    "ignore_flag": ("Words for no replacement", "The kinds of work that replace nothing." + _SEVERAL),
    "next_pm_column": ("Next PM column", "The column with the date of each component's next PM visit."),
    "until": ("End of the records", "A date such as 2025-12-31; the last date in the data if blank."),
    "where": ("Only rows where", "A column and a value, as in Part=Belt." + _SEVERAL),
    "date_order": ("Order of dates", "How a date such as 03/04/25 is read, where it is text."),
    "decimal": ("Decimal mark", "Of numbers that are text."),
}
_FLAG_OF = {option: flag for flag, option in REPEATED.items()}


def option_settings(names: Iterable[str], prefix: str = "") -> list[Text]:
    """Their declarations. `prefix` tells one file's from another's."""
    return [_declared(name, prefix) for name in dict.fromkeys(names)]


def as_settings(options: Options, prefix: str = "") -> dict[str, str]:
    flags = {f"{role.replace('-', '_')}_column": column for role, column in options.columns.items()}
    for item in fields(options):
        value = getattr(options, item.name)
        if item.name in _FLAG_OF:
            # A value may hold a semicolon itself, and never a line break.
            plain = not any(";" in one for one in value)
            flags[_FLAG_OF[item.name]] = "; ".join(value) if plain else "\n".join(value) + "\n"
        elif item.name != "columns" and value is not None and value is not False:
            flags[item.name] = "yes" if value is True else f"{value:.15g}" if isinstance(value, float) else str(value)
    return {prefix + name: text for name, text in flags.items() if text}


def as_options(settings: Mapping[str, Any], prefix: str = "") -> Options:
    """From those of `settings` that are options with this prefix."""
    options = Options()
    for name, value in settings.items():
        flag, text = name.removeprefix(prefix), Text(name, "", "").check(value)
        if not name.startswith(prefix) or flag.startswith(OF_HISTORY) or not is_option(flag):
            continue
        if flag in SWITCHES:
            text = _declared(flag, prefix).choice(text)
        for one in text.split("\n" if "\n" in text else ";") if flag in REPEATED else [text]:
            options = options.answered(flag, one.strip()) if one.strip() else options
    return options


def is_reading_setting(name: str) -> bool:
    return name == DATA_FILE.name or is_option(name.removeprefix(OF_HISTORY))


def is_option(name: str) -> bool:
    return name in REPEATED or name.endswith("_column") or name in {item.name for item in fields(Options)}


def _declared(name: str, prefix: str) -> Text:
    flag = "--" + name.replace("_", "-")
    label, text = _DECLARED.get(name, (name.replace("_", " ").capitalize(), f"As {flag} on the command line."))
    choices = ("no", "yes") if name in SWITCHES else CHOICES.get(name, ())
    return Text(
        prefix + name, f"{prefix.rstrip('_').capitalize()}: {label.lower()}" if prefix else label, text, choices=choices
    )
