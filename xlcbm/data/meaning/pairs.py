"""Two columns that give ages between them: on and off, last seen working and found failed, or one for each ending."""

from itertools import permutations

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import are_whole, filled, holds_dates, in_order, rough
from xlcbm.data.meaning.flags import Sense, sense_of
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.titles import TIME_WORDS, Role, says, words
from xlcbm.errors import UnclearError

INSTALLED, REMOVED = Role("installed", hints=said.INSTALLED), Role("removed", hints=said.REMOVED)
LAST_GOOD, FOUND_FAILED = Role("last-good", hints=said.LAST_GOOD), Role("found-failed", hints=said.FOUND_FAILED)
FAILURES, SUSPENSIONS = Role("failures"), Role("suspensions")

Pair = tuple[Column, Column]
_MOST = 12
_OF_AN_ORDER = (
    r"report\w*|creat\w+|open\w*|clos\w+|complet\w+|act\w*|bas\w*|sched\w*|target|malfunct\w*|order\w*|deliver\w+"
)


def _own_words(pair: Pair) -> tuple[str, str]:
    """Each title without the words that both have: 'Installed on' and 'Removed on' differ in one."""
    first, second = (words(column.topic).split() for column in pair)
    return " ".join(w for w in first if w not in second), " ".join(w for w in second if w not in first)


def _ordered(columns: list[Column]) -> list[Pair]:
    return [(first, second) for first, second in permutations(columns[:_MOST], 2) if in_order(first, second)]


def _has_gaps(column: Column) -> bool:
    return not np.isfinite(rough(column)).all()


def _chained(pair: Pair) -> bool:
    """Most ends are the start of another row."""
    lower, upper = map(rough, pair)
    return len(filled(upper)) > 2 and bool(np.isin(filled(upper), lower).mean() > 0.6)


def _on_a_grid(pair: Pair) -> bool:
    """As inspections are: a few widths, or each end the start of another."""
    lower, upper = map(rough, pair)
    widths = filled(upper - lower)
    return len(widths) >= 4 and (3 * len(set(widths)) <= len(widths) or _chained(pair))


def one_pair(meaning: Meaning, found: list[Pair], roles: tuple[Role, Role]) -> Pair | None:
    """Take the pair, unless others compete."""
    if not found:
        return None
    first, second = (
        meaning.only(role, list(dict.fromkeys(side)))
        for role, side in zip(roles, zip(*found, strict=True), strict=True)
    )
    assert first and second
    return first, second


def completed(meaning: Meaning, roles: tuple[Role, Role], columns: list[Column]) -> list[Pair]:
    """The pairs that hold the columns which the user named for these roles."""
    first, second = map(meaning.named, roles)
    if not (first or second):
        return []
    pairs = [(a, b) for a in ([first] if first else columns) for b in ([second] if second else columns)]
    if roles[0] is FAILURES or (first and second):
        return pairs
    pairs = [pair for pair in pairs if in_order(*pair)]
    titled = [
        pair
        for pair in pairs
        if all(says(r.hints, c.topic) or meaning.named(r) for r, c in zip(roles, pair, strict=True))
    ]
    return titled or pairs


def inspection_pairs(columns: list[Column]) -> list[Pair]:
    """A failure lies between the two; where the second is blank, the unit still worked."""
    found: dict[Pair, int] = {}
    for pair in permutations(columns[:_MOST], 2):
        lower, upper = (column.topic for column in pair)
        titled = says(said.LAST_GOOD, lower) + says(said.FOUND_FAILED, upper)
        if says(f"{said.INSTALLED}|entry|since", lower) or holds_dates(pair[0]) != holds_dates(pair[1]):
            continue
        never_both = titled == 2 and not len(filled(rough(pair[0]) + rough(pair[1])))
        if not (in_order(*pair) or never_both):
            continue
        bounds = says(said.START, lower) and says(said.END, upper)
        open_ended = _has_gaps(pair[1]) and not holds_dates(pair[1]) and not says(said.METER, upper)
        if titled == 2 or says(said.LAST_GOOD, lower) or (open_ended and (titled or bounds or _on_a_grid(pair))):
            found[pair] = titled
    return [pair for pair, titled in found.items() if titled == max(found.values())]


def ending_pairs(columns: list[Column]) -> list[Pair]:
    """The failures' ages and the suspensions': each row has one, or they are two lists of unequal length."""
    found = []
    for pair in permutations(columns[:_MOST], 2):
        first, second = (sense_of(own) for own in _own_words(pair))
        if not (first or second):
            first, second = (sense_of(column.topic) for column in pair)
        if not first and says("t[tb]f", pair[0].topic):
            first = Sense.FAILED
        given = [~np.isnan(column.rough) for column in pair]
        apart = not (given[0] & given[1]).any()
        lists = all(np.all(np.diff(rows.astype(int)) <= 0) for rows in given) and (given[0] != given[1]).any()
        both = first == Sense.FAILED and second == Sense.SUSPENDED
        one = (first, second) in ((Sense.FAILED, Sense.UNKNOWN), (Sense.UNKNOWN, Sense.SUSPENDED))
        if (both and (apart or lists)) or (one and apart and (given[0] | given[1]).all()):
            found.append(pair)
    return found


def count_pairs(columns: list[Column]) -> list[Pair]:
    """How many units failed at each age, and how many were suspended."""
    counts = [c for c in columns if are_whole(filled(c.rough)) and not says(f"{said.SPAN}|{said.LIFE}", c.topic)]
    senses = {column: sense_of(column.topic) for column in counts}
    return [
        (a, b) for a, b in permutations(counts[:_MOST], 2) if (senses[a], senses[b]) == (Sense.FAILED, Sense.SUSPENDED)
    ]


def on_and_off(columns: list[Column]) -> list[Pair]:
    """Two dates or two meter readings, by their titles and their order."""
    found: dict[Pair, int] = {}
    for pair in permutations(columns[:_MOST], 2):
        on, off = _own_words(pair)
        # Under plain titles, readings in the wrong order are bad rows, and no sign of another layout.
        plain = says(said.INSTALLED, on) and says(said.REMOVED, off) and not any(map(holds_dates, pair))
        alike = len(words(pair[0].topic).split()) > len(on.split())
        if not ((plain and alike) or in_order(*pair)):
            continue
        both = f"{pair[0].topic} {pair[1].topic}"
        dated, ends = holds_dates(pair[0]), says(f"{said.REMOVED}|{said.END}", off)
        if says("ages?|since", pair[0].topic) and not says(said.ASSET, pair[0].topic):
            continue
        if says(said.INSTALLED, on) and (ends or dated or says(said.METER, pair[1].topic)):
            found[pair] = 1 + ends
        elif says(f"on|in|ein|{said.START}", on) and says(said.REMOVED, off) and (dated or says("off|out", off)):
            found[pair] = 2
        elif says(said.START, on) and ends and (says(said.METER, both) or (dated and untitled_dates(list(pair), 7))):
            found[pair] = 1
    return [pair for pair, score in found.items() if score == max(found.values())]


def untitled_dates(columns: list[Column], days: float = 21) -> list[Pair]:
    """The table's only two dates, one weeks after the other, with no title against it."""
    if len(columns) != 2 or any(says(f"{_OF_AN_ORDER}|{said.WORK_TIME}", column.topic) for column in columns):
        return []
    return [pair for pair in _ordered(columns) if abs(np.median(filled(rough(pair[1]) - rough(pair[0])))) >= days]


def refuse_unclear_pair(meaning: Meaning, columns: list[Column], status: Column | None, count: Column | None) -> None:
    """Two columns of numbers that belong together, in a way that their titles do not tell."""
    for pair in _ordered(columns):
        on, off = _own_words(pair)
        # Counts, or failures alone, between ages that follow on from each other are those of inspections.
        has_status = status is not None and not (_chained(pair) and (count or status.kinds(1)))
        if pair[0].title and not (on or off):
            continue
        unknown = (
            not any(says(f"{said.LIFE}|{said.SPAN}|odometer|t|stop", own) for own in (on, off)) and len(columns) == 2
        )
        # Beside a status, start and stop in no particular unit are the usual names for an entry age and an age.
        entry = says(r"entry|trunc\w+", on) or (
            has_status
            and says("start", on)
            and (says("ages?", pair[0].topic) or not (says(said.END, off) and says(TIME_WORDS, pair[1].topic)))
        )
        titled = says(said.INSTALLED, on) or says("start", on) or (says(said.START, on) and says(said.END, off))
        if not entry and (
            titled
            or (
                unknown
                and (len(pair[0].sample) >= 8 or _chained(pair))
                and (rough(pair[0]) <= rough(pair[1]))[~np.isnan(rough(pair[0]) + rough(pair[1]))].all()
            )
        ):
            raise _which_pair(meaning, pair, has_status)
    gapped = [column for column in columns if _has_gaps(column)]
    if len(gapped) == 2 and (np.isnan(gapped[0].rough) != np.isnan(gapped[1].rough)).all():
        why = f"{gapped[0]} and {gapped[1]} may hold failures and suspensions; name the failures' with {FAILURES.flag}"
        raise meaning.ask(why, "Which column holds the ages at failure?", FAILURES.flag, gapped)


def _which_pair(meaning: Meaning, pair: Pair, has_status: bool) -> UnclearError:
    first, second = pair
    why = (
        f"{first} and {second} may be meter readings at installation and removal ({first.after(INSTALLED.flag)}), "
        f"ages between which a unit failed ({first.after(LAST_GOOD.flag)}), or the ages at which observation began "
        f"and ended ({first.after('--entry-column')}); add one of these, or choose the age with --age-column"
    )
    other = ("No, the age when last seen working", LAST_GOOD.flag, first.key)
    if has_status and not _on_a_grid(pair):
        other = ("No, the age when observation began", "--entry-column", first.key)
    refusal = meaning.ask(why, f"Is {first} the meter's reading at installation?", INSTALLED.flag, [first], other)
    return refusal.guessing((LAST_GOOD.flag, first.key)) if _chained(pair) or _on_a_grid(pair) else refusal
