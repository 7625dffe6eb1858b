"""What each column of a table of work orders means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, repeat

import numpy as np

from xlcbm.data.column import Codes, Column, is_not_given
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.assets import (
    ASSET,
    NAMED,
    PART,
    asset_candidates,
    label_columns,
    likeliest_first,
    scatter,
    titled,
)
from xlcbm.data.meaning.evidence import (
    all_rough,
    distinct_columns,
    follows,
    holds_dates,
    is_money,
    joint,
    mostly_rise,
    recurs,
    rough,
    steps_within,
)
from xlcbm.data.meaning.flags import Sense, are_yes_and_no, sense_of
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.states import is_not_done, is_open
from xlcbm.data.meaning.status import STATUS, status_candidates, words_in
from xlcbm.data.meaning.times import unit_column
from xlcbm.data.source import spelt
from xlcbm.data.titles import Role, says, words

DATE = Role("date", said.DATE, said.DATE, numeric=False, never="due")
METER = Role("meter", said.METER, said.METER)
KIND = Role("kind", said.KIND, numeric=False)
ORDER_ROLES = (KIND, PART, ASSET, DATE, METER)

_DATES_BY_WORTH = (
    r"^(date|datum|fecha|data)$",
    r"malfunct\w* start\w*|ausvn|storungsbeginn|fail\w*|replac\w+",
    r"\bact(ual)?( \w+)? ?(fin|end)|getri|\bist ?end|complet\w+|finished|done",
    r"\bact(ual)?( \w+)? ?start|gstri|\bist ?(start|beginn)",
    r"reference date|addat|posting date",
    r"bas\w* start|gstrp|eckstart",
    r"bas\w* fin\w*|gltrp|eckend",
    r"notif\w* date|qmdat",
    r"report\w*|creat\w+|erdat|qmdat|notif\w*",
)
"""Of an order's several dates, the one nearest to the replacement itself comes first."""
_NOT_A_PART = rf"{said.REASON}|status|stat|system|problem|symptom|{said.KIND}"
_NO_NOUN = re.compile(
    rf"\b({said.FAILURE}|{said.SUSPENSION}|{said.FAINT_FAILURE}|{said.FAINT_SUSPENSION}|{said.REMOVED}|{said.INSTALLED}"
    r"|renew\w*|swap\w*|exchang\w+|\w*tausch\w*|\w*wechsel\w*|ersetz\w+|rempla\w+|job|work|plan|done|see|report"
    r"|the|and|per|due|for|after|was|[^\W\d]{1,2})\b"
)
"""What is left of a description without these words may name a part."""


@dataclass
class OrderColumns:
    asset: Column | None
    kind: Column | None
    date: Column | None
    meter: Column | None
    unit: Column | None
    part: Column | None = None
    sites: Sequence[Column] = ()
    """Assets of one name at two sites are two assets."""
    positions: Sequence[Column] = ()
    """Like parts in two positions of an asset have lives of their own."""
    state: Column | None = None
    """Says of some orders that they were not carried out."""


def order_columns(meaning: Meaning, unit: Column | None = None) -> OrderColumns:
    unit = unit or unit_column(meaning)
    kind = meaning.only(STATUS, _kinds(meaning))
    if kind is None and meaning.options.layout is None:
        coded = [column for column in label_columns(meaning) if _may_be_kinds(column)]
        refusal = meaning.ask(
            "these seem to be work orders, but no column says which were corrective; name one with --status-column, "
            "or add --layout work-orders if every row is a failure",
            "Which column holds the kind of work?",
            STATUS.flag,
            list(dict.fromkeys([*coded, *label_columns(meaning)])),
            ("None: every row is a failure", "--layout", "work-orders"),
        )
        raise refusal if coded else refusal.guessing(("--layout", "work-orders"))
    if kind:
        meaning.used[kind] = "kind of work"
    assets = asset_candidates(meaning, [])
    recurring = [] if len(assets) == 1 else likeliest_first(meaning, list(filter(recurs, label_columns(meaning))))
    asset = meaning.only(ASSET, assets, others=recurring)
    if asset is None and meaning.options.layout is None and label_columns(meaning):
        refusal = meaning.ask(
            "these seem to be work orders, but no column names assets that recur; name one with --asset-column, "
            "or add --layout work-orders if all are on one asset",
            "Which column names the machine?",
            ASSET.flag,
            likeliest_first(meaning, label_columns(meaning)),
            ("None: all are on one machine", "--layout", "work-orders"),
        )
        raise refusal if recurring else refusal.guessing(("--layout", "work-orders"))
    state = _state(meaning)
    date = _date(meaning, state)
    found = OrderColumns(asset, kind, date, _meter(meaning, asset, date), unit, state=state)
    if not (found.date or found.meter):
        raise meaning.missing(DATE, "date")
    if meaning.options.meter_from_new and not found.meter:
        raise meaning.missing(METER, "meter", meaning.free(lambda c: c.is_numeric and not holds_dates(c)))
    _find_places(meaning, found)
    return found


def _kinds(meaning: Meaning) -> list[Column]:
    """An order's type comes before that of its notification."""
    found = status_candidates(meaning, orders=True)
    return [column for column in found if column.topic == "Order type"] or found


def _may_be_kinds(column: Column) -> bool:
    known = f"{said.DESCRIPTOR}|{said.REMARK}|{said.SPAN}|{said.WORK_TIME}|{said.QUANTITY}"
    return 2 <= len(column.kinds(4)) <= column.size / 3 and not says(known, column.topic)


def _state(meaning: Meaning) -> Column | None:
    states = [c for c in label_columns(meaning) if says(r"\w*status|state|stat|statut|estado|stato|sttxt", c.topic)]
    telling = (c for test in (is_not_done, is_open) for c in states if any(map(test, words_in(c))))
    return meaning.take(state, Role("order status")) if (state := next(telling, None)) else None


def _date(meaning: Meaning, state: Column | None) -> Column | None:
    dates = [named] if (named := meaning.named(DATE)) else meaning.free(holds_dates)
    # A date that many orders lack would lose them.
    done = [not (is_not_done(cell) or is_open(cell)) for cell in state.probe] if state else repeat(True)
    given = {column: sum(not is_not_given(cell) for cell in compress(column.probe, done)) for column in dates}
    full = [column for column in dates if given[column] >= 0.9 * max(given.values())]
    for pattern in _DATES_BY_WORTH if len(full) > 1 else ():
        titled = [column for column in full if re.search(pattern, words(column.topic))]
        if len(titled) == 1:
            return meaning.take(titled[0], DATE)
    if len(full) == 2 and abs(np.nanmedian(rough(full[0]) - rough(full[1]))) <= 3:
        return meaning.take(full[0], DATE)
    return meaning.only(DATE, full)


def _meter(meaning: Meaning, asset: Column | None, date: Column | None) -> Column | None:
    if named := meaning.named(METER):
        return meaning.take(named, METER)
    others = f"{said.WORK_TIME}|{said.QUANTITY}"
    numeric = meaning.free(lambda c: c.is_numeric and not (holds_dates(c) or is_money(c) or says(others, c.topic)))
    titled = [column for column in numeric if says(said.METER, column.topic) and not says(said.NUMBER, column.topic)]
    timed = [column for column in numeric if says(said.SPAN, column.topic)]
    if date is None:
        return meaning.only(METER, titled or timed or [c for c in numeric if not says(said.IDENTIFIER, c.topic)])
    codes = asset.named[1] if asset else np.zeros(len(meaning.table), dtype=np.intp)
    found = titled or [
        column for column in timed if mostly_rise(steps_within(codes, all_rough(date), all_rough(column)))
    ]
    return meaning.only(METER, [column for column in found if 2 * len(column.sample) > len(column.probe)])


def _find_places(meaning: Meaning, found: OrderColumns) -> None:
    """The part, and whatever else tells which replacement follows which."""
    labels = label_columns(meaning)
    parts = [named] if (named := meaning.named(PART)) else titled(PART, labels)
    # Names before numbers, since the groups are called by them.
    parts = [column for column in parts if column in meaning.selecting] or sorted(parts, key=lambda c: c.is_numeric)
    found.part = meaning.only(PART, distinct_columns(parts))
    chain = [column.named[1] for column in (found.asset, found.part) if column]
    codes = joint(*chain) if chain else np.zeros(len(meaning.table), dtype=np.intp)

    def varying(pattern: str) -> list[Column]:
        return [c for c in label_columns(meaning) if re.fullmatch(pattern, words(c.topic)) and not follows(c, codes)]

    found.sites = [meaning.take(column, Role("site")) for column in varying(f"({said.SITE}){NAMED}")]
    found.positions = [meaning.take(column, Role("position")) for column in varying(rf"(\w+ )?({said.POSITION})")]
    if found.part:
        return
    unknown = [column for column in label_columns(meaning) if not says(said.DESCRIPTOR, column.topic)]
    if meaning.group in unknown and not follows(meaning.group, codes):
        found.part = meaning.take(meaning.group, PART)
        return
    for column in unknown:
        explained = column in meaning.selecting or says(_NOT_A_PART, column.topic) or are_yes_and_no(column.kinds(2))
        if column.is_text and not explained and recurs(column) and _names_several(column, found, codes):
            refusal = meaning.is_it(column, PART, "name the part that was replaced")
            # Each part by itself is replaced more regularly than all together.
            regular = scatter(meaning, joint(codes, column.named[1])) < scatter(meaning, codes)
            raise refusal if regular else refusal.guessing(("--skip-column", column.key))


def _names_several(column: Column, found: OrderColumns, assets: Codes) -> bool:
    """Replacements on one asset differ in what they name, and not just in their words for the work."""
    names, codes = column.named
    nouns = np.array([" ".join(sorted(set(_NO_NOUN.sub("", words(name)).split()))) for name in names])
    counts = (nouns != "")[codes]
    for other, no_replacement in (
        (found.kind, lambda cell: sense_of(spelt(cell)) == Sense.NO_REPLACEMENT),
        (found.state, is_not_done),
    ):
        if other:
            counts &= ~np.array([no_replacement(cell) for cell in other.coded[0]])[other.coded[1]]
    things = np.unique(nouns, return_inverse=True)[1][codes[counts]]
    return bool(counts.any()) and len(np.unique(joint(assets[counts], things))) > len(np.unique(assets[counts]))
