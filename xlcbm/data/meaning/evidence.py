"""What a column's values show, whatever its title says."""

import math
import re
from collections.abc import Collection, Sequence

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes, Column, as_name, name_key
from xlcbm.data.dates import parse_date, possible_orders
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.numbers import parse_column, roughly
from xlcbm.data.source import Unreadable, spelt
from xlcbm.data.titles import BRACKETED, says, words
from xlcbm.errors import InputError
from xlcbm.model.arrays import Floats
from xlcbm.words import some

_DATE_FIELDS = r"gstrp|gltrp|getri|gstri|erdat|addat|ausvn|ausbs|qmdat|idate|act(start|finish)|(created|changed) on"
_MAY_BE_DATES = (
    r"(installed|installation|commissioned|fitted|removed|replaced|einbau|ausbau)( on)?|failed on|in service since"
    rf"|({said.NEXT_PM})( due| on)?"
)


def filled(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def are_whole(values: Floats) -> bool:
    return bool(np.all(values == np.floor(values)))


def numbers_things(column: Column) -> bool:
    """Row numbers and identifiers fill their range evenly, or lie far closer together than lives do."""
    values = filled(column.rough)
    if len(values) < 5 or not are_whole(values):
        return False
    if any(re.match(r"\s*0\d", cell) for cell in column.sample if isinstance(cell, str)):
        return True
    different, counts = np.unique(values, return_counts=True)
    width = float(np.ptp(values)) + 1
    dense = width <= 1.5 * len(different) and counts.max() <= 3 * counts.mean()
    in_step = bool(np.all(np.diff(values) > 0)) and (width <= 3 * column.size or np.ptp(np.diff(values)) == 0)
    # Numbers of one length, from 1000 to 9999 say, with none beyond either end.
    floor = 10 ** math.floor(math.log10(max(values.min(), 1)))
    one_length = len(values) >= 20 and 100 <= values.min() < 1.7 * floor and 9 * floor < values.max() < 10 * floor
    return bool(dense or in_step or one_length or width < 0.15 * values.min())


def are_calendar_years(column: Column) -> bool:
    values = filled(column.rough)
    return len(values) > 0 and are_whole(values) and 1940 <= values.min() <= values.max() <= 2060


def is_money(column: Column) -> bool:
    texts = [column.full_title, *map(spelt, column.sample[:20])]
    return says(said.MONEY, f"{column.topic} {column.full_title}") or any(re.search("[$€£¥₹]", text) for text in texts)


def holds_dates(column: Column) -> bool:
    """Numbers are dates where they are spelt 20250131, or where the title says so and they fit."""
    if not column.is_numeric:
        return column.is_dates
    values = filled(column.rough)
    values = values[values != 0]
    if not len(values) or 10 * sum(math.isnan(parse_date(value)) for value in values.tolist()) > len(values):
        return False
    title = BRACKETED.sub(" ", column.topic)
    if says(f"{said.DATE}|{_DATE_FIELDS}", title):
        return not says(f"to date|{said.LIFE}|{said.METER}", title)
    if re.fullmatch(_MAY_BE_DATES, words(column.topic)):
        return bool(values.min() > 1.9e7 or 36_526 <= values.min() <= values.max() <= 49_000)
    if says("time|epoch|unix", title) and values.min() > 1e9 and not says("cycles|revolutions", column.topic):
        return bool(np.ptp(values) < values.min() / 2)
    spelt_out = any(1.9e7 < values.min() / clock <= values.max() / clock < 2.2e7 for clock in (1, 1e4, 1e6))
    return spelt_out and not says(f"{said.IDENTIFIER}|{said.SPAN}", title)


def rough(column: Column) -> Floats:
    """The numbers or the days in the table's probed rows."""
    if not holds_dates(column):
        return column.rough
    order = possible_orders(column.probe)[0][0]
    return np.array([parse_date(cell, order) for cell in column.probe])


def all_rough(column: Column) -> Floats:
    """As `rough`, for every row."""
    if holds_dates(column):
        return column.days(possible_orders(column.probe)[0][0])
    mark = min(".,", key=lambda mark: int(np.isnan(parse_column(column.probe, mark)).sum()))
    return parse_column(column.unpacked(), mark)


def in_order(first: Column, second: Column) -> bool:
    """Nearly every row that has both values has the second later, as where something began and ended."""
    if holds_dates(first) != holds_dates(second):
        return False
    readings = [(first.rough, second.rough)]
    if holds_dates(first):
        orders = possible_orders([*first.probe, *second.probe])[0]
        days = [
            [np.array([parse_date(c, order) for c in column.probe]) for column in (first, second)] for order in orders
        ]
        readings = [(start, end) for start, end in days]
    spans = [filled(end - start) for start, end in readings]
    return any(len(span) and np.mean(span >= 0) >= 0.8 and np.any(span > 0) for span in spans)


def recurs(column: Column) -> bool:
    """Its values stand in more than one row each, as machines do in their history."""
    if len(column.coded[0]) > 0.9 * column.size:
        return False
    names, codes = column.named
    given = len(codes) - (int((codes == names.index("")).sum()) if "" in names else 0)
    return 2 * given > len(codes) and len(names) - ("" in names) <= 0.8 * given


def joint(*codes: Codes) -> Codes:
    """One code for each combination."""
    together = codes[0]
    for more in codes[1:]:
        together = np.unique(together * (int(more.max()) + 1) + more, return_inverse=True)[1]
    return together


def follows(column: Column, leader: Codes) -> bool:
    """Its value is settled by the leader's."""
    return len(np.unique(joint(leader, column.named[1]))) == len(np.unique(leader))


def distinct_columns(columns: Sequence[Column]) -> list[Column]:
    """Without those that only give an earlier one's values other names."""
    kept: list[Column] = []
    for column in columns:
        if not any(follows(column, other.named[1]) and follows(other, column.named[1]) for other in kept):
            kept.append(column)
    return kept


def steps_within(assets: Codes, order: Floats, values: Floats) -> Floats:
    """The change of `values` from each row of an asset to its next in this `order`."""
    known = np.flatnonzero(~np.isnan(order) & ~np.isnan(values))
    rows = known[np.lexsort((values[known], order[known], assets[known]))]
    return np.asarray(np.diff(values[rows])[np.diff(assets[rows]) == 0])


def mostly_rise(steps: Floats) -> bool:
    """Far more of the steps rise than chance would have it."""
    moves = steps[steps != 0]
    return len(moves) >= 6 and float(np.mean(moves > 0)) >= (0.85 if len(moves) > 12 else 1)


def spread_out(assets: Codes, values: Floats) -> float:
    """By how many standard deviations each asset's values keep apart, as a meter's do and lives do not."""
    known = np.flatnonzero(~np.isnan(values) & (assets < 300))[:5000]
    assets, values, random = assets[known], values[known], np.random.default_rng(0)
    if not len(known) or not np.ptp(values):
        return 0.0

    def apart(shuffled: Floats) -> float:
        return float(np.log(steps_within(assets, shuffled, shuffled) + np.ptp(values) / 1000).sum())

    by_chance = [apart(random.permutation(values)) for _ in range(40)]
    return (apart(values) - float(np.mean(by_chance))) / (float(np.std(by_chance)) or math.inf)


def chosen_rows(meaning: Meaning, apart_from: Collection[Column] = ()) -> Flags:
    """The rows that --where keeps: any of the values given for one column, and that in each column."""
    chosen = np.ones(len(meaning.table), dtype=bool)
    wanted: dict[Column, Flags] = {}
    for column, value, keep in meaning.conditions:
        if column in apart_from:
            continue
        cells, codes = column.coded
        same = np.array(
            [not isinstance(c, Unreadable) and name_key(as_name(c)) == name_key(as_name(value)) for c in cells]
        )
        if not same.any():
            same = np.array([roughly(cell) == roughly(value) for cell in cells])
        if not same.any():
            found = some([repr(name) for name in sorted(column.named[0]) if name])
            raise InputError(f"--where asks for {value!r} under {column}, which holds only {found or 'blanks'}.")
        if keep:
            wanted[column] = wanted.get(column, ~np.ones_like(chosen)) | same[codes]
        else:
            chosen &= ~same[codes]
    for rows in wanted.values():
        chosen &= rows
    if not chosen.any():
        raise InputError(f"No row of {meaning.table.label} meets every --where.")
    return chosen
