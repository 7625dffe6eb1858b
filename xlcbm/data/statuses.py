"""The sense of each row's status, or of its kind of work."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Column, as_name
from xlcbm.data.guesses import signs_of_failure
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.flags import A_DATE, Sense, allowed_instead, senses_of, word_of
from xlcbm.data.meaning.status import legend_of, named_senses, words_of
from xlcbm.data.source import Unreadable, shown, typed
from xlcbm.data.titles import says
from xlcbm.data.values import Values
from xlcbm.errors import FileError, Question, UnclearError
from xlcbm.words import some

Senses = NDArray[np.int8]
_RARE = 0.1
_CLEAR_SIGN = 0.25


class Statuses:
    """A column's words, how many live rows hold each, and what they mean."""

    def __init__(self, values: Values, column: Column) -> None:
        self.values, self.column, meaning = values, column, values.meaning
        self.cells, self.codes = column.coded
        self.words = words_of(column)
        self.rows: dict[str, int] = {}
        for word, rows in zip(self.words, np.bincount(self.codes[values.live], minlength=len(self.words)), strict=True):
            if rows:
                self.rows[word] = self.rows.get(word, 0) + int(rows)
        self.errors = {word_of(cell) for cell in self.cells if isinstance(cell, Unreadable)}
        self.legend, lines = legend_of(meaning, column)
        self.named = named_senses(meaning, set(self.words))
        self.usual = senses_of(self.words, column.topic, self.legend)
        self.senses = self.usual | self.named
        for line in () if self.named else lines:
            meaning.heed(line)

    def each(self) -> Senses:
        return np.array([self.senses[word] for word in self.words], dtype=np.int8)[self.codes]

    def unknown(self) -> list[str]:
        return [word for word in self.rows if self.senses[word] == Sense.UNKNOWN]

    def spelling(self, word: str) -> str:
        return word if word == A_DATE else (word and as_name(self.cells[self.words.index(word)])) or word or "blank"

    def listed(self, words: Iterable[str]) -> str:
        return some(sorted(map(self.spelling, words)))

    def by_signs_of_failure(self, words: list[str]) -> dict[str, float]:
        """These words, the likeliest to mark a failure first."""
        places = {word: place for place, word in enumerate(dict.fromkeys(self.words))}
        signs = signs_of_failure(self.values.meaning, np.array([places[word] for word in self.words])[self.codes])
        found = {word: round(float(signs[places[word]]), 1) for word in words}
        # Where nothing tells: SAP's malfunction reports end in 2, and few readings are failures.
        usual = "1" if "0" in places and not self.legend else None
        order = sorted(words, key=lambda word: (word != usual, -found[word], not word.endswith("2"), self.rows[word]))
        return {word: found[word] for word in order}

    def says(self, pattern: str) -> Flags:
        """For each row."""
        return np.array([says(pattern, self.legend.get(word, word)) for word in self.words], dtype=bool)[self.codes]

    def has_only_strays(self) -> bool:
        """A rare unknown flag is a bad row. A common one has a meaning, and leaving it out would bias the fit."""
        return sum(self.rows[word] for word in self.unknown()) <= max(1, _RARE * sum(self.rows.values()))

    def skip_strays(self) -> None:
        if self.values.options.skip_bad_rows and self.has_only_strays():
            self.values.require(self.each() != Sense.UNKNOWN, self.column, "one of the known flags")
            self.rows = {word: rows for word, rows in self.rows.items() if self.senses[word]}


def life_statuses(values: Values, column: Column, has_bounds: bool) -> Statuses:
    flags, options = Statuses(values, column), values.options
    if options.failure_flags or options.found_failed_flags or options.preventive_flags:
        for word, usual in flags.usual.items():
            if usual == Sense.FOUND_FAILED and flags.named.get(word, Sense.FAILED) == Sense.FAILED:
                flags.senses[word] = usual
            elif word not in flags.named and word not in flags.errors and (options.failure_flags or not usual):
                only_preventive = not (options.failure_flags or options.found_failed_flags)
                flags.senses[word] = Sense.FAILED if only_preventive else Sense.SUSPENDED
    for word in flags.senses.keys() - flags.named.keys():
        if flags.senses[word] == Sense.NO_REPLACEMENT:
            flags.senses[word] = Sense.UNKNOWN
    if not has_bounds and any(flags.senses[w] == Sense.FOUND_FAILED and says(said.INTERVAL, w) for w in flags.rows):
        raise values.meaning.ask(
            f"{column} marks intervals, which need the age when last seen working; name its column with "
            f"--last-good-column",
            "Which column holds the age when last seen working?",
            "--last-good-column",
            values.meaning.free(lambda other: other.is_numeric),
        )
    flags.skip_strays()
    if flags.unknown():
        raise which_fail(flags)
    if ignored := [word for word in flags.rows if flags.senses[word] == Sense.NO_REPLACEMENT]:
        values.meaning.remark(f"Left out: the rows marked {flags.listed(ignored)}.")
    values.live = values.live & (flags.each() != Sense.NO_REPLACEMENT)
    return flags


def which_fail(flags: Statuses) -> FileError:
    table = flags.values.table
    index = int(np.argmax((flags.each() == Sense.UNKNOWN) & flags.values.live))
    cell = flags.cells[flags.codes[index]]
    opening = f"{table.label}, row {table.rows[index]}: the status under {flags.column} is {shown(cell)}"
    if isinstance(cell, Unreadable):
        return FileError(f"{opening}; it must be {allowed_instead('')}.")
    allowed = allowed_instead(word_of(cell))
    if flags.legend or "-1" in flags.rows:
        allowed = "F or S, since it is not clear what these codes mean"
    choices = tuple(map(flags.spelling, flags.rows))
    # Naming those as failures would turn an inspection's age into an exact one.
    found = (
        ", and with --found-failed-flag any for units that were only found failed"
        if len(choices) > 2 or flags.legend or says(r"[cz]ens\w+", flags.column.title)
        else ""
    )
    return UnclearError(
        f"{opening}; it must be {allowed} (or name the failures' flag among {some(choices)} with "
        f"--failure-flag{found}).",
        Question(f"Which flags under {flags.column} mark a failure?", "--failure-flag", choices, many=True),
    ).guessing(*_likely_failures(flags))


def _likely_failures(flags: Statuses) -> list[tuple[str, str]]:
    known = [word for word in flags.rows if flags.senses[word] == Sense.FAILED]
    if known and flags.has_only_strays():
        return [("--skip-bad-rows", "yes")]
    failures = known or list(flags.by_signs_of_failure(flags.unknown()))[:1]
    return [("--failure-flag", flags.spelling(word)) for word in failures]


def work_senses(values: Values, column: Column) -> Senses:
    flags, meaning = Statuses(values, column), values.meaning
    for word, sense in flags.senses.items():
        flags.senses[word] = Sense.FAILED if sense == Sense.FOUND_FAILED else sense
    # Among kinds of work, C is not for censored.
    if "c" in flags.rows and not flags.legend:
        letters = {"c": Sense.FAILED, "p": Sense.SUSPENDED} if "p" in flags.rows else {}
        flags.senses |= letters | flags.named
    # Beside PM03, some firms use PM02 for breakdowns and others for planned work.
    if {"pm02", "pm03"} <= flags.rows.keys() and "pm02" not in flags.named:
        flags.senses["pm02"] = Sense.UNKNOWN
    if any(re.fullmatch(r"pm0\d", word) for word in flags.rows.keys() - flags.named.keys()):
        meaning.notes.append("Each firm sets its own SAP order types, so check how they were taken.")
    unknown, found = flags.unknown(), {flags.senses[word] for word in flags.rows}
    if values.options.failure_flags and len(unknown) == 1 and Sense.SUSPENDED not in found and unknown != [""]:
        flags.senses[unknown[0]] = Sense.SUSPENDED
        meaning.notes.append(f"{flags.spelling(unknown[0])!r}, the only other kind of work, is taken as preventive.")
    flags.skip_strays()
    if unknown := flags.unknown():
        raise _which_kinds(flags, unknown, found)
    taken = {Sense.FAILED: "Corrective", Sense.SUSPENDED: "Preventive", Sense.NO_REPLACEMENT: "Replacing nothing"}
    for sense, name in taken.items():
        kinds = [
            f"{flags.spelling(word)} ({rows:,})" for word, rows in flags.rows.items() if flags.senses[word] == sense
        ]
        if kinds:
            meaning.remark(f"{name}: {some(sorted(kinds), 30)}.")
    return flags.each()


def _which_kinds(flags: Statuses, unknown: list[str], found: set[Sense]) -> UnclearError:
    kinds = [flags.spelling(word) for word in unknown]
    first = typed(kinds[0])
    message = (
        f"{flags.values.table.label}: under {flags.column}, it is not known what kind of work "
        f"{some(list(map(repr, kinds)))} "
        f"{'is' if len(kinds) == 1 else 'are'}; name each with --failure-flag {first} if corrective, --preventive-flag "
        f"{first} if preventive, or --ignore-flag {first} if it replaces nothing."
    )
    # A dialog has one list and one button, so it asks for the failures first.
    options = flags.values.options
    if not (options.failure_flags or options.preventive_flags or options.ignored_flags) or Sense.FAILED not in found:
        failing = [flags.spelling(word) for word in flags.rows if flags.senses[word] in (Sense.FAILED, Sense.UNKNOWN)]
        question = Question(
            "Which kinds of work replace a part that has failed?", "--failure-flag", tuple(failing), True
        )
    else:
        otherwise = (f"None: {kinds[0]} replaces nothing", "--ignore-flag", kinds[0])
        question = Question(
            "Which kinds of work replace a part that still works?", "--preventive-flag", tuple(kinds), True, otherwise
        )
    return UnclearError(message, question).guessing(*_likely_kinds(flags, unknown, Sense.FAILED in found))


def _likely_kinds(flags: Statuses, unknown: list[str], failures_known: bool) -> list[tuple[str, str]]:
    guess = []
    for place, (word, sign) in enumerate(flags.by_signs_of_failure(unknown).items()):
        fails = sign > _CLEAR_SIGN or not (place or failures_known)
        flag = "--failure-flag" if fails else "--preventive-flag" if word else "--ignore-flag"
        guess.append((flag, flags.spelling(word)))
    return guess
