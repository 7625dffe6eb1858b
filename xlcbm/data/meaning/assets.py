"""The columns of a table of work orders that name the machine and the part."""

import re
from collections.abc import Sequence

import numpy as np

from xlcbm.data.column import Codes, Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import (
    all_rough,
    are_calendar_years,
    are_whole,
    distinct_columns,
    filled,
    follows,
    holds_dates,
    is_money,
    recurs,
    steps_within,
)
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.titles import BRACKETED, Role, says, words

NAMED = "( ?(id|no|nr|num|number|nummer|name|code|description|tag))?"
ASSET = Role(
    "asset",
    f"({said.ASSET}|plant item){NAMED}|fleet (no|number|id)",
    f"{said.ASSET}|functional loc\\w*|tplnr|location",
    numeric=False,
)
PART = Role("part", f"({said.PART}){NAMED}", said.PART, numeric=False)
_NOT_AN_ASSET = rf"{said.PART}|{said.ORDER}|{said.SITE}|job|batch|lot|of|employee|technician|supplier"
_NO_NUMBER = "|".join(
    [said.DESCRIPTOR, said.SPAN, said.LIFE, said.METER, said.QUANTITY, said.WORK_TIME, said.PLANNED_TIME]
)
_REGULAR = 0.75


def label_columns(meaning: Meaning) -> list[Column]:
    """The free columns that may name things."""
    return meaning.free(lambda c: bool(c.sample) and not (holds_dates(c) or c.is_clock or is_money(c)))


def titled(role: Role, columns: Sequence[Column]) -> list[Column]:
    titles = {column: words(BRACKETED.sub(" ", column.topic)) for column in columns}
    others = rf"{said.SPAN}|{said.METER}|{said.ORDER}|type|class|model|group|category|status|qty|quantity|of measure"
    hinted = [column for column in columns if says(role.hints, titles[column]) and not says(others, titles[column])]
    if role is PART:
        hinted = [column for column in hinted if not says("serial|sn|plant item", titles[column])]
    return [column for column in columns if re.fullmatch(role.titles, titles[column])] or hinted


def asset_candidates(meaning: Meaning, kinds: Sequence[Column]) -> list[Column]:
    if named := meaning.named(ASSET):
        return [named]
    labels = [column for column in label_columns(meaning) if column not in kinds]
    if known := titled(ASSET, [column for column in labels if column not in titled(PART, labels)]):
        # A list may leave the equipment blank, and name the location.
        others = titled(ASSET, [column for column in labels if column not in (*known, *titled(PART, labels))])
        blank = all(2 * len(column.sample) <= len(column.probe) for column in known)
        return _finest([column for column in (others if blank else known) if recurs(column)])
    unknown = [
        c
        for c in labels
        if (c.is_text and not says(f"{said.DESCRIPTOR}|{said.REMARK}", c.topic)) or says("id", c.topic)
    ]
    numbered = [c for c in labels if says("no|nr|number|line", c.topic) and not says(_NOT_AN_ASSET, c.topic)]
    unknown, numbered = ([c for c in each if c is not meaning.group and recurs(c)] for each in (unknown, numbered))
    coded = [column for column in unknown if all(re.search(r"\d", str(cell)) for cell in column.sample)]
    found = _finest(coded) or unknown or numbered
    # Machines are as often numbered as named.
    rivals = [c for c in labels if found and c not in found and _may_number_assets(meaning, c, found)]
    return likeliest_first(meaning, _finest([*found, *rivals]) if rivals else found)


def _may_number_assets(meaning: Meaning, column: Column, others: Sequence[Column]) -> bool:
    known = says(_NO_NUMBER, re.sub(r"\b(id|no|nr|num|number)\b", "", words(column.topic)))
    if not column.is_numeric or column is meaning.group or known or are_calendar_years(column):
        return False
    values = filled(column.rough)
    if not (len(values) and are_whole(values) and 3 * len(column.coded[0]) <= column.size):
        return False
    least = min(scatter(meaning, other.named[1]) for other in others)
    return bool(values.min() >= 100) or scatter(meaning, column.named[1]) < min(least, _REGULAR)


def likeliest_first(meaning: Meaning, columns: Sequence[Column]) -> list[Column]:
    """A machine's parts wear out at fairly regular times; and a file has more machines than crews or plants."""

    def unlikeliness(column: Column) -> tuple[bool, bool, float, int]:
        spread = min(scatter(meaning, column.named[1]), _REGULAR) if recurs(column) else _REGULAR
        return not recurs(column), says(said.REMARK, column.topic), spread, -len(column.named[0])

    return sorted(columns, key=unlikeliness) if len(columns) > 1 else list(columns)


def scatter(meaning: Meaning, codes: Codes) -> float:
    """Of the gaps between the dates of each code's rows, over their mean: near 1 where the codes are arbitrary."""
    date = next((column for column in meaning.table.columns if holds_dates(column)), None)
    days = np.zeros(len(codes)) if date is None else all_rough(date)
    gaps = steps_within(codes, days, days)
    return float(gaps.std() / gaps.mean()) if len(gaps) > 5 and gaps.any() else 1.0


def _finest(columns: Sequence[Column]) -> list[Column]:
    """A description or a department that several assets share names none of them."""
    found = distinct_columns(columns)
    return [c for c in found if not any(other is not c and follows(c, other.named[1]) for other in found)]
