"""Dates as people write them, as days since 1970. One order of day, month and year holds for a whole file."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache

from xlcbm.data.source import Cell
from xlcbm.data.titles import words

ORDERS = ("day-first", "month-first", "year-first")
SERIAL_ZERO = 25_569
"""A spreadsheet's number for 1 January 1970."""
FIRST_SERIAL, LAST_SERIAL = 10_000, 80_000

_EPOCH = datetime(1970, 1, 1)
_MONTHS = (
    r"jan(uar[yi]?|v|vier|eiro|ner)?|ene(ro)?|gen(naio)?",
    r"feb(ruar[yi]?|rero|braio|r)?|fev(r|rier|ereiro)?",
    r"mar(ch|z|s|zo|co)?|maerz|mrz|mrt|maart",
    r"apr(il|ile)?|avr(il)?|abr(il)?",
    r"may(o)?|mai(o)?|mei|mag(gio)?|maj",
    r"jun(e|i|io|ho)?|juin|giu(gno)?",
    r"jul(y|i|io|ho)?|juil(let)?|lug(lio)?",
    r"aug(ust|ustus|usti)?|aout|ago(sto)?",
    r"sep(t|tember|tembre|tiembre)?|set(tembre|embro)?",
    r"o[ck]t(ober|obre|ubre)?|ott(obre)?|out(ubro)?",
    r"nov(ember|embre|iembre|embro)?",
    r"de[cz](ember|embre|embro)?|dic(iembre|embre)?",
)
_FILLER = re.compile(
    r"st|nd|rd|th|of|de|del|er|at|[年月日년월일]|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|mo|di|mi|do|fr|sa|so|\w+(tag|dag|di)|mittwoch|dimanche"
)
_CLOCK = re.compile(
    r"(?:^|[\s,]+|(?<=\d)T|(?<=\d{4}):)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|GMT|Uhr)?\s*(?:([+-])(\d\d):?(\d\d)?)?\s*$",
    re.IGNORECASE,
)


_DOTTED_CLOCK = re.compile(
    r"([^\W_]+[\W_][^\W_]+[\W_]\d+)[ ._T-](\d\d?)[._h-](\d\d)(?:[._m-](\d\d)(?:[.,]\d+|s)?)?( ?[AaPp][Mm])?\s*"
)
"""As Oracle and Db2 write it, some countries, and the names of files."""
_IN_A_FILE_NAME = re.compile(
    r"(?!\s*\d+(?:\.\d+)?\s*$)(?:.*[^\d])??((?:19|20)\d\d)[._-]?([01]\d)[._-]?([0-3]\d)[ ._T-]{1,3}"
    r"([0-2]\d)[._h-]?([0-5]\d)(?:[._m-]?([0-5]\d)(?:[._-]\d{1,6}|s)?)?Z?(?:\.[A-Za-z]\w{0,3})?\s*"
)
"""Such as 20250131_0800, or vibration-20250131T080000Z.csv."""
_DIGITS = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?")


def moment(days: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(days * 86_400))


def split_clock(text: str) -> tuple[str, float]:
    """The text before a time of day, and that time as a share of a day; NaN if no clock shows it."""
    if len(text) > 11 and ":" not in text:
        if dotted := _DOTTED_CLOCK.fullmatch(text):
            text = "{} {}:{}:{}".format(*dotted.groups("00")[:4]) + (dotted[5] or "")
        elif named := _IN_A_FILE_NAME.fullmatch(text):
            text = "{}-{}-{} {}:{}:{}".format(*named.groups("00"))
    found = _CLOCK.search(text, max(0, text.find(":") - 4)) if ":" in text else None
    if not found:
        return text.strip(), 0.0
    hour, minute, second, half, sign, zone_hours, zone_minutes = found.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    minutes = 60 * hours + int(minute) + (float(second.replace(",", ".")) / 60 if second else 0)
    if minutes > 1440 or minute > "59":
        return text, math.nan
    if sign:
        minutes -= int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes or 0))
    return text[: found.start()].strip(), minutes / 1440


def split_clocks(cells: Sequence[Cell]) -> tuple[list[Cell], list[float]]:
    """As `split_clock` for a column. Few days and few times of day make a million timestamps, so each is read once."""
    times: dict[str, tuple[str, float]] = {}
    days: list[Cell] = []
    shares = []
    for cell in cells:
        day, share = cell, 0.0
        if isinstance(cell, str) and (cut := cell.find(":") - 2) > 0:
            if (clock := cell[cut:]) not in times:
                times[clock] = split_clock(clock)
            rest, share = times[clock]
            day, share = split_clock(cell) if rest or cell[cut - 1] not in " T" else (cell[: cut - 1], share)
        days.append(day)
        shares.append(share)
    return days, shares


@lru_cache(maxsize=1 << 15)
def _readings(text: str) -> tuple[float, ...]:
    """The day under each of the orders; NaN where there is no such day."""
    if len(text) > 40 or not re.search(r"\d\D+\d+\D+\d|[^\W\d_]{3}", text):
        return (math.nan,) * 3
    parts = [part for part in re.findall(r"\d+|[^\W\d]+", words(text)) if not _FILLER.fullmatch(part)]
    numbers = [part for part in parts if part.isdecimal()]
    named = [month for part in parts for month, name in enumerate(_MONTHS, 1) if re.fullmatch(name, part)]
    if len(parts) != 3 or len(numbers) + len(named) != 3 or len(named) > 1:
        return (math.nan,) * 3
    if named:
        first, last = numbers
        usual, reverse = _day(last, named[0], first), _day(first, named[0], last)
        return (reverse,) * 3 if len(first) == 4 else (usual, usual, usual if len(last) == 4 else reverse)
    first, middle, last = numbers
    if len(first) == 4:
        return (_day(first, middle, last),) * 3
    return _day(last, middle, first), _day(last, first, middle), _day(first, middle, last)


def _day(year: str, month: str | int, day: str) -> float:
    if len(year) not in (2, 4) or len(day) > 2 or len(str(month)) > 2:
        return math.nan
    full = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 60 else 1900)
    try:
        return float((date(full, int(month), int(day)) - _EPOCH.date()).days) if 1901 < full < 2200 else math.nan
    except ValueError:
        return math.nan


def _from_number(value: float) -> float:
    """A spreadsheet's serial number, 20250131 or 202501310800, or the seconds or milliseconds since 1970."""
    if FIRST_SERIAL <= value <= LAST_SERIAL:
        return value - SERIAL_ZERO
    if value.is_integer() and (spelt := _DIGITS.fullmatch(str(int(value)))):
        hour, minute, second = map(int, spelt.groups("0")[3:])
        return _day(*spelt.groups()[:3]) + (hour + minute / 60 + second / 3600) / 24
    return next((value / (86_400 * size) for size in (1, 1000) if 6e8 < value / size < 4e9), math.nan)


def parse_date(cell: Cell, order: str = ORDERS[0]) -> float:
    """NaN if the cell holds no date. A bare number counts, so ask only of a column that holds dates."""
    if not isinstance(cell, str):
        return _from_number(cell) if isinstance(cell, float) else math.nan
    text, clock = split_clock(cell)
    day = _readings(text)[ORDERS.index(order)]
    if day != day and re.fullmatch(r"[0-9]{5,14}([.,][0-9]+)?", text):
        day = _from_number(float(text.replace(",", ".")))
    return day + clock


def is_date(cell: Cell) -> bool:
    """Whether the cell spells a date."""
    return isinstance(cell, str) and not all(map(math.isnan, _readings(split_clock(cell)[0])))


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and ":" in cell and split_clock(cell)[0] == ""


def possible_orders(cells: Iterable[Cell]) -> tuple[list[str], str]:
    """The orders that read most of these dates and differ, and a date on which they do."""
    texts = {split_clock(cell)[0]: None for cell in cells if isinstance(cell, str)}
    days = {text: read for text in texts if not all(map(math.isnan, read := _readings(text)))}
    known = [[read[index] for read in days.values() if read[index] == read[index]] for index in range(3)]
    best = [index for index in range(3) if len(known[index]) == max(map(len, known))]
    # 25/03/21 may start with its year, but then the other orders scatter the dates over more years.
    if len(best) > 1 and best[-1] == 2 and _span(known[2]) >= _span(known[best[0]]):
        best.pop()
    best = [index for index in best if index == best[0] or known[index] != known[best[0]]]
    example = next((text for text, read in days.items() if len({read[index] for index in best}) > 1), "")
    return [ORDERS[index] for index in best], example


def _span(days: Sequence[float]) -> float:
    return max(days, default=0) - min(days, default=0)
