"""The column that tells failures from suspensions, and the sense of each of its flags."""

import math
import re
from collections import Counter

import numpy as np

from xlcbm.data.column import Column, is_not_given
from xlcbm.data.dates import is_date, parse_date
from xlcbm.data.headers import LEGEND
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import distinct_columns, follows, holds_dates
from xlcbm.data.meaning.flags import A_DATE, Sense, are_yes_and_no, legend_in, sense_of, senses_of, word_of
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.source import Unreadable, spelt
from xlcbm.data.titles import BRACKETED, Role, says, words
from xlcbm.errors import InputError
from xlcbm.words import some

STATUS = Role(
    "status",
    "status|state|event|events|outcome|failed|failures?|fail|censored|censoring|censor|suspended|f s|f or s|delta|flag"
    "|statut|estado|stato|etat",
    r"status|state|event|outcome|fail(ed|ure)?|(un)?[cz]ens\w*|suspen\w+|surviv\w+|in service|f s",
    numeric=False,
)
_MOST_FLAGS = 200
_NO_END = r"predict\w+|expect\w+|estimat\w+|forecast\w*|projected|previous|prior|next|due"
_ENDINGS = {Sense.FAILED, Sense.FOUND_FAILED}


def words_of(column: Column) -> list[str]:
    """For each different cell. In a column of dates, all that counts is whether a row has one."""
    cells = column.coded[0]
    if not holds_dates(column):
        return list(map(word_of, cells))
    dated = [is_date(cell) or not math.isnan(parse_date(cell)) for cell in cells]
    blank = [is_not_given(cell) and not isinstance(cell, Unreadable) for cell in cells]
    return [A_DATE if yes else "" if no else word_of(cell) for cell, yes, no in zip(cells, dated, blank, strict=True)]


def words_in(column: Column) -> set[str]:
    return set(map(word_of, column.coded[0])) if column.kinds(_MOST_FLAGS) else set(map(word_of, column.sample[:50]))


def legend_of(meaning: Meaning, column: Column) -> tuple[dict[str, str], list[str]]:
    """What the column's title, or else the lines round the table, say that its codes mean; and those lines."""
    codes = {word for word in words_in(column) if not sense_of(word) or len(word) == 1}
    if legend := legend_in(column.full_title, codes):
        return legend, []
    others = [re.escape(words(other.title)) for other in meaning.table.columns if other.title and other is not column]
    lines = []
    for line in (*meaning.table.above, *meaning.table.legends, *_beside(meaning)):
        found = legend_in(line, codes)
        own = bool(column.title) and says(re.escape(words(column.title)), line)
        about_another = not own and re.match(rf"({'|'.join(others) or '$^'})\b", words(line))
        # 'Version: 1' explains nothing.
        if found and not about_another and (own or len(found) > 1 or any(sense_of(m) or not m for m in found.values())):
            legend |= found
            lines.append(line)
    return legend, lines


def _beside(meaning: Meaning) -> list[str]:
    """Notes typed to the right of the first rows."""
    last = meaning.table.columns[-1]
    lines = [last.title, *(spelt(last[row]) for row in range(min(last.size, 5)))]
    is_margin = len(meaning.table.columns) > 2 and len(last.sample) <= min(5, last.size / 2)
    return [line for line in lines if LEGEND.search(line)] if is_margin else []


def usual_senses(meaning: Meaning, column: Column) -> dict[str, Sense]:
    """Before any flag of the user's."""
    return senses_of(words_in(column), column.topic, legend_of(meaning, column)[0])


def named_senses(meaning: Meaning, found: set[str]) -> dict[str, Sense]:
    """What the user's flags say."""
    options = meaning.options
    senses: dict[str, Sense] = {}
    for flag, given, sense in (
        ("--failure-flag", options.failure_flags, Sense.FAILED),
        ("--preventive-flag", options.preventive_flags, Sense.SUSPENDED),
        ("--found-failed-flag", options.found_failed_flags, Sense.FOUND_FAILED),
        ("--ignore-flag", options.ignored_flags, Sense.NO_REPLACEMENT),
    ):
        chosen = {"" if text == "blank" and text not in found else word_of(text) for text in given}
        if chosen and not chosen & found:
            flags = some(sorted(map(repr, found)))
            raise InputError(f"{flag} is {some(list(map(repr, given)))}; the file's flags are {flags}.")
        if twice := chosen & senses.keys():
            raise InputError(f"{flag} is {twice.pop()!r}, which another option names too; give each flag one meaning.")
        senses |= dict.fromkeys(chosen & found, sense)
    return senses


def status_candidates(meaning: Meaning, *, orders: bool = False) -> list[Column]:
    """The columns with the best evidence. Among work orders, a title such as Order type counts before Status."""
    if named := meaning.named(STATUS):
        return [named]
    ranks = {column: _rank(meaning, column, orders) for column in meaning.free(_may_hold_flags)}
    best = max(ranks.values(), default=(0, 0))
    found = [column for column, rank in ranks.items() if rank == best and rank[0]]
    return distinct_columns(found) if best[0] == 3 and not best[1] else found


def failure_dates(meaning: Meaning) -> list[Column]:
    """Dates of failure that only some rows have."""
    return meaning.free(
        lambda c: _are_some_dates(c) and sense_of(c.topic) == Sense.FAILED and not says(_NO_END, c.topic)
    )


def may_overrule(column: Column, status: Column) -> bool:
    """It tells of endings too, and does not just repeat the status."""
    titled = says(rf"[cz]ens\w*|suspen\w+|{said.PREVENTIVE}", column.topic) and are_yes_and_no(column.kinds(2))
    senses = {sense_of(word) for word in words_in(column)} if column.is_text and column.kinds(12) else set()
    worded = Sense.SUSPENDED in senses and bool(senses & _ENDINGS) and not words_in(column) <= {"left", "right"}
    return (titled or worded) and not follows(status, column.named[1])


def _are_some_dates(column: Column) -> bool:
    return holds_dates(column) and len(column.sample) < len(column.probe)


def _may_hold_flags(column: Column) -> bool:
    if column.is_numeric:
        values = np.unique(column.rough[~np.isnan(column.rough)])
        return len(values) <= 20 and bool(np.all((values == np.floor(values)) & (np.abs(values) < 1000)))
    return not column.is_dates


def _rank(meaning: Meaning, column: Column, orders: bool) -> tuple[int, int]:
    """How well its values read as flags, and how well its title says so."""
    hit, plain = meaning.hit(column), words(BRACKETED.sub(" ", column.topic))
    titled = 1 + hit.whole if hit and hit.role == STATUS.name else 0
    if orders and re.fullmatch(said.KIND, plain):
        titled = 3
    elif orders and says("(type|kind)$", plain) and any(sense_of(word) for word in words_in(column) if len(word) > 1):
        titled = 2
    if not column.kinds(_MOST_FLAGS):
        return (1, titled) if titled and (column.sample or titled > 1) else (0, 0)
    options, legend = meaning.options, legend_of(meaning, column)[0]
    if any(map(sense_of, legend.values())) or (are_yes_and_no(column.kinds(3)) and sense_of(plain) in (1, 2)):
        titled = max(titled, 2 if legend else 1)
    given = set(map(word_of, (*options.failure_flags, *options.found_failed_flags, *options.preventive_flags)))
    if given & words_in(column) and (titled or column.is_text):
        return 5, titled
    senses = usual_senses(meaning, column) if titled else {word: sense_of(word) for word in words_in(column)}
    shares = Counter(senses.get(word_of(cell), Sense.UNKNOWN) for cell in column.sample)
    # Left and right may be sides.
    sides = not titled and senses.keys() <= {"left", "right", "links", "rechts", ""}
    readable = not sides and shares[Sense.UNKNOWN] <= (0.5 if orders else 0.1) * len(column.sample)
    found = set(senses.values())
    telling = readable and bool(found & _ENDINGS) and Sense.SUSPENDED in found
    letters = readable and all(len(word) == 1 or word.startswith(("fail", "correct")) for word in senses if word)
    if titled and (telling or (letters and found & _ENDINGS)):
        return 4, titled
    if telling:
        return 3, says(f"{said.REASON}|{said.KIND}", plain)
    if titled:
        return 2, titled
    return (1, 0) if (letters or (orders and readable)) and found & _ENDINGS else (0, 0)


def refuse_possible_status(meaning: Meaning) -> None:
    """Where no column was taken for the status: taking suspensions for failures would give a far too short life."""
    options = meaning.options
    if options.failure_flags or options.preventive_flags or options.found_failed_flags:
        raise meaning.missing(STATUS, "status")
    for column in meaning.free(
        lambda column: column not in meaning.selecting and bool(column.sample or column.kinds(1))
    ):
        if (
            column.is_numeric
            and re.search("cens|susp|surviv", words(column.topic))
            and not are_yes_and_no(column.kinds(2))
        ):
            raise meaning.ask(
                f"{column} seems to hold the suspensions; say so with {column.after('--suspensions-column')}, "
                "or leave it out with --skip-column",
                f"Does {column} hold the ages of the suspensions?",
                "--suspensions-column",
                [column],
                ("No", "--skip-column", column.key),
            )
        if _are_some_dates(column) and not says(f"{said.INSTALLED}|{_NO_END}", column.topic):
            raise meaning.is_it(column, STATUS, "hold a date only where the unit failed")
        if _looks_like_a_status(meaning, column):
            may, kinds = "tell failures from suspensions", column.kinds(2)
            # Nothing says which way round a yes is meant.
            if len(kinds) == 2 and are_yes_and_no(kinds) and not sense_of(column.topic):
                why = (
                    f"{column} may {may}; say so with {column.after(STATUS.flag)} and name the failures' flag, "
                    f"{' or '.join(sorted(map(spelt, kinds)))}, with --failure-flag, or leave it out with --skip-column"
                )
                no = ("No", "--skip-column", column.key)
                raise meaning.ask(why, f"Does {column} {may}, with yes or 1 for a failure?", STATUS.flag, [column], no)
            raise meaning.is_it(column, STATUS, may)


def _marks_two_kinds(column: Column) -> bool:
    """Two short codes such as A and B, or one mark that many rows have and many lack."""
    shares = Counter(map(word_of, column.probe)) if column.kinds(2) else Counter[str]()
    if len(shares) != 2 or min(shares.values()) < max(2, len(column.probe) / 20):
        return False
    # Types A and B are two populations.
    if shares.keys() == {"a", "b"} and re.fullmatch("type|typ|kind|category|test", words(column.topic)):
        return False
    return "" in shares or all(len(word) <= (1 if column.is_numeric else 2) for word in shares)


def _looks_like_a_status(meaning: Meaning, column: Column) -> bool:
    kinds = column.kinds(12)
    gaps = len(column.sample) < len(column.probe)
    if are_yes_and_no(kinds) or (gaps and sense_of(column.topic) in (Sense.FAILED, Sense.SUSPENDED)):
        return True
    if column.is_dates or (column.is_numeric and not (kinds and _may_hold_flags(column))):
        return False
    title = re.sub(r"\b(code|class|key)\b", "", words(column.topic))
    if says(f"{said.DESCRIPTOR}|{said.QUANTITY}", title) and not says(said.REASON, title):
        return False
    if _marks_two_kinds(column):
        return True
    senses = {
        Sense.UNKNOWN if (s := sense_of(word)) == Sense.NO_REPLACEMENT else s for word in words_in(column) if word
    }
    if senses <= {Sense.FAILED}:
        return gaps and says(said.REASON, column.topic)
    if (
        senses - {Sense.UNKNOWN, *([Sense.FAILED] * (not kinds))}
        and column.is_text
        and max(map(len, words_in(column))) > 1
    ):
        return True
    if len(kinds) + gaps < 2:
        return False
    if says(said.REASON, column.topic) or len(legend_of(meaning, column)[0]) > 1:
        return True
    initials = set(map(word_of, kinds))
    if re.fullmatch(said.KIND, words(column.topic)) and initials <= set("bcfprsu") and initials & set("fpu"):
        return True
    # A few words that recur, under a title that says nothing known, may be reasons in another language.
    recur = 2 <= len(kinds) <= 4 and len(column.sample) >= 3 * len(kinds)
    return (
        recur
        and not says("description", column.topic)
        and all(re.fullmatch(r"[^\W\d]{2}\D+|[^\x00-\u024f]+", word_of(kind)) for kind in kinds)
    )
