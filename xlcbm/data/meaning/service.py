"""The columns beside the readings that tell of a unit's service: its state, its installation and its next PM visit."""

import re

from xlcbm.data.column import Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import holds_dates
from xlcbm.data.meaning.flags import Sense, are_yes_and_no, sense_of
from xlcbm.data.meaning.pairs import INSTALLED
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.status import STATUS, failure_dates, named_senses, usual_senses, words_in
from xlcbm.data.titles import Role, match, says, words
from xlcbm.errors import InputError

NEXT_PM = Role("next-pm", hints=said.NEXT_PM)
_MOST_STATES = 12
_OF_A_READING = r"quality|signal|sensor|sample|test|check|result|alarm|limit|tolerance|qc|qa|valid\w*"
"""Under such a title, Fail is said of a reading and not of the unit."""


def status_column(meaning: Meaning) -> Column | None:
    options, named = meaning.options, meaning.named(STATUS)
    flagged = options.failure_flags or options.preventive_flags
    if options.all_failed:
        if named or flagged:
            raise InputError("--all-failed leaves nothing for a status to say; give one or the other.")
        return None
    if named:
        return meaning.take(named, STATUS)
    if not flagged and (dated := meaning.only(STATUS, failure_dates(meaning))):
        return dated
    states = meaning.free(lambda column: column not in meaning.selecting and bool(column.kinds(_MOST_STATES)))
    if flagged:
        holding = [column for column in states if _holds_flags(meaning, column)]
        if found := meaning.only(STATUS, [column for column in holding if _is_titled(column)] or holding):
            return found
        raise meaning.missing(STATUS, "status", states)
    telling = [column for column in states if _tells_endings(meaning, column)]
    sure = [column for column in telling if _is_titled(column) or _names_failures(column)]
    for column in [] if sure else telling:
        meaning.notes.append(f"{column} is not used; if it tells which units failed, add {column.after(STATUS.flag)}.")
    return meaning.only(STATUS, [column for column in sure if _is_titled(column)] or sure)


def _holds_flags(meaning: Meaning, column: Column) -> bool:
    try:
        return bool(named_senses(meaning, words_in(column)))
    except InputError:
        return False


def _is_titled(column: Column) -> bool:
    hit = match(column.title, [STATUS])
    titled = hit is not None or (len(column.title) > 3 and sense_of(column.title) in (Sense.FAILED, Sense.SUSPENDED))
    # C and Wear 1 are units; and a Flag on a reading may be any remark.
    return titled and not says(rf"{_OF_A_READING}|flag|delta|{said.FAINT_FAILURE.replace('event|', '')}", column.title)


def _names_failures(column: Column) -> bool:
    """Whatever its title, beside a word for a unit in service."""
    found = words_in(column)
    running = any(says("running|working|operating|in service|suspended|censored", word) for word in found)
    return running and any(re.fullmatch("failed|failure|broken", word) for word in found)


def _tells_endings(meaning: Meaning, column: Column) -> bool:
    """A column of OK, Caution and Alarm, or of Pass and Fail, grades the readings and ends no record."""
    found = words_in(column)
    if column.is_dates or found & {"pass", "passed", "good", "valid"}:
        return False
    if column.is_numeric or are_yes_and_no(column.kinds(2)):
        return (
            _is_titled(column) and bool(column.kinds(3)) and all(re.fullmatch(r"-1|[012]|\D*", word) for word in found)
        )
    failing = {Sense.FAILED, Sense.FOUND_FAILED} & set(usual_senses(meaning, column).values())
    return bool(failing) or any(says(said.TAKEN_OUT, word) for word in found)


def dates_of_units(meaning: Meaning) -> tuple[Column | None, Column | None]:
    """The columns of the installation and of the next PM visit."""
    dates = meaning.free(holds_dates)
    due = [column for column in dates if says(said.NEXT_PM, column.title) and not says("last", column.title)]
    next_pm = meaning.only(NEXT_PM, [named] if (named := meaning.named(NEXT_PM)) else due)
    dates = [column for column in dates if column is not next_pm]
    fitted = [column for column in dates if says(f"{said.INSTALLED}|since", column.title)]
    if len(dates) > 1:
        fitted = fitted or [column for column in dates if re.fullmatch(r"start(ed| date| up)?", words(column.title))]
    return meaning.only(INSTALLED, [named] if (named := meaning.named(INSTALLED)) else fitted), next_pm
