"""What each column of a table of lives means."""

import re
from dataclasses import dataclass

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning import pairs
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.counts import COUNT, count_column, doubt_counts
from xlcbm.data.meaning.evidence import are_calendar_years, filled, holds_dates, is_money, numbers_things, rough
from xlcbm.data.meaning.flags import are_yes_and_no
from xlcbm.data.meaning.history import are_work_orders, is_work_time
from xlcbm.data.meaning.orders import ORDER_ROLES, OrderColumns, order_columns
from xlcbm.data.meaning.pairs import FAILURES, FOUND_FAILED, INSTALLED, LAST_GOOD, REMOVED, SUSPENSIONS, Pair
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.status import STATUS, failure_dates, may_overrule, status_candidates
from xlcbm.data.meaning.times import scale_in, unit_column
from xlcbm.data.titles import BRACKETED, Role, says, words
from xlcbm.errors import InputError

_LONGEST_JOB = 60
_AGES = f"{said.LIFE}|{said.SPAN}|odometer"
AGE = Role(
    "age",
    f"{_AGES}|t|stop|(running|operating) hours|(time|age) (to|at) fail(ure)?|failure times?|time between failures",
    _AGES,
    never="cost|timestamp",
)
ENTRY = Role("entry", "entry|start|left truncation", r"entry|truncat\w+|start (age|time|hours)|(age|hours) at start")
# A longer title is tried for the others first: 'entry age' is no age, and 'failure time' no status.
ROLES = (ENTRY, COUNT, AGE, STATUS, INSTALLED, REMOVED, LAST_GOOD, FOUND_FAILED, *ORDER_ROLES)
_PLAIN = (
    rf"{_AGES}|{said.ASSET}|{said.PART}|{said.REMOVED}|at|to|in|of|on|since|run\w*|operat\w+|service|use|total|end"
    rf"|surviv\w+"
)


@dataclass
class LifeColumns:
    age: Column | None = None
    status: Column | None = None
    count: Column | None = None
    entry: Column | None = None
    unit: Column | None = None
    installed: Column | None = None
    """With it, the three below are dates or meter readings, and ages count from it."""
    removed: Column | None = None
    last_good: Column | None = None
    found_failed: Column | None = None
    endings: Pair | None = None
    """The failures and the suspensions: their ages, or beside another column of ages, their counts."""

    @property
    def times(self) -> list[Column]:
        given = [self.age, self.removed, self.found_failed, self.last_good]
        return [column for column in given if column] or list(self.endings or ())


def life_columns(meaning: Meaning) -> LifeColumns | OrderColumns:
    """Tries the layouts in order of the evidence that they need, the most first."""
    layout, lives_named = meaning.options.layout, any(map(meaning.named, (AGE, *_PAIRED)))
    orders_named = meaning.options.meter_from_new or any(map(meaning.named, ORDER_ROLES[2:]))
    if meaning.options.meter_from_new and (lives_named or layout == "lives"):
        raise InputError("--meter-from-new applies to work orders with a meter, and not to a list of lives.")
    if layout == "work-orders" or (layout is None and not lives_named and orders_named):
        return order_columns(meaning)
    found = LifeColumns(unit=unit_column(meaning))
    if meaning.named(AGE):
        found.age = meaning.find(AGE)
    _take_pairs(meaning, found)
    if not found.times:
        meters, dates = pairs.on_and_off(_measures(meaning, years=True)), meaning.free(holds_dates)
        ages = [age for age in _titled_ages(meaning) if not any(age in pair for pair in meters)]
        spans = pairs.on_and_off(dates) or ([] if ages else pairs.untitled_dates(dates))
        if spans:
            days = np.median(filled(rough(spans[0][1]) - rough(spans[0][0])))
            ages = [age for age in ages if not is_work_time(age, float(days))]
        if layout is None and not meters and are_work_orders(meaning, ages, _measures(meaning), spans):
            return order_columns(meaning, found.unit)
        if not ages and (meters or spans):
            found.installed, found.removed = pairs.one_pair(meaning, meters or spans, (INSTALLED, REMOVED)) or (
                None,
                None,
            )
    if not found.endings:
        found.status = meaning.only(STATUS, status_candidates(meaning) or failure_dates(meaning))
    found.count = count_column(meaning, found.status)
    if not found.times and not meaning.named(ENTRY):
        pairs.refuse_unclear_pair(meaning, _measures(meaning), found.status, found.count)
    found.entry = meaning.find(ENTRY, lambda column: not holds_dates(column))
    if not found.times:
        found.age = _age(meaning)
    if found.entry and found.age and not meaning.named(ENTRY) and words(found.entry.topic) == "start":
        meaning.notes.append(
            f"{found.entry} and {found.age} are taken as the part's own ages while it was observed. If they are the "
            f"machine's meter, add {found.entry.after(INSTALLED.flag)} {found.age.after(REMOVED.flag)}; "
            f"if each failure lies between them, add {found.entry.after(LAST_GOOD.flag)}."
        )
    if not (found.count or found.endings):
        doubt_counts(meaning, found.times, found.status)
    _note_unused(meaning, found)
    return found


def _note_unused(meaning: Meaning, found: LifeColumns) -> None:
    """Other times, and other marks of how a life ended, could change the answer."""
    if found.age and not found.entry and not meaning.named(AGE):
        for column in _measures(meaning):
            if column not in meaning.selecting and says(rf"{_AGES}|{said.METER}|from|observ\w+", column.topic):
                meaning.notes.append(
                    f"{column} is not used; if it is the age, add {column.after(AGE.flag)}, and if it is the age at "
                    f"which observation began, {column.after(ENTRY.flag)}."
                )
    if found.status and not meaning.named(STATUS):
        for column in meaning.free(lambda column: column not in meaning.selecting):
            if may_overrule(column, found.status):
                meaning.notes.append(
                    f"{column} is not used; if it tells failures from suspensions, add {column.after(STATUS.flag)}."
                )


_PAIRED = (INSTALLED, REMOVED, LAST_GOOD, FOUND_FAILED, FAILURES, SUSPENSIONS)


def _take_pairs(meaning: Meaning, found: LifeColumns) -> None:
    """Inspections, a column for each ending, and any pair of which the user named a column."""
    guess = not any(map(meaning.named, (AGE, ENTRY, *_PAIRED)))

    def times() -> list[Column]:
        return [*_measures(meaning, years=True), *meaning.free(holds_dates)]

    bounds = pairs.completed(meaning, (LAST_GOOD, FOUND_FAILED), [found.age] if found.age else times())
    if not bounds and found.age is None and (guess or meaning.named(INSTALLED)) and not meaning.named(REMOVED):
        bounds = pairs.inspection_pairs([column for column in times() if not says(said.INSTALLED, column.topic)])
        # Dates of inspections give no ages without a date of installation.
        bounds = [pair for pair in bounds if not holds_dates(pair[0]) or not _titled_ages(meaning)]
        # An age under its usual title may be exact, whenever the unit was last inspected.
        for lower, upper in bounds:
            if meaning.hit(upper) == (AGE.name, True) and not says(said.FOUND_FAILED, upper.topic):
                raise meaning.is_it(lower, LAST_GOOD, f"mean that each failure lies between it and {upper}")
    if pair := pairs.one_pair(meaning, bounds, (LAST_GOOD, FOUND_FAILED)):
        found.age, (found.last_good, found.found_failed) = None, pair
    elif alone := meaning.named(FOUND_FAILED):
        found.found_failed = meaning.take(alone, FOUND_FAILED)
    elif meaning.named(LAST_GOOD):
        raise meaning.missing(FOUND_FAILED, "found failed")
    if found.found_failed:
        dated = holds_dates(found.found_failed)
        starts = [
            column
            for column in times()
            if holds_dates(column) == dated and (dated or says(said.INSTALLED, column.topic))
        ]
        found.installed = meaning.find(INSTALLED, starts.__contains__) or meaning.only(INSTALLED, starts)
        if dated and not found.installed:
            raise meaning.missing(INSTALLED, "installed")
    elif meaning.named(INSTALLED) or meaning.named(REMOVED):
        ends = pairs.completed(meaning, (INSTALLED, REMOVED), [found.age] if found.age else times())
        if not (pair := pairs.one_pair(meaning, ends, (INSTALLED, REMOVED))):
            role = REMOVED if meaning.named(INSTALLED) else INSTALLED
            raise meaning.missing(role, role.name)
        found.age, (found.installed, found.removed) = None, pair

    numeric = meaning.free(lambda column: column.is_numeric)
    endings = pairs.completed(meaning, (FAILURES, SUSPENSIONS), _measures(meaning))
    if not endings and (meaning.named(FAILURES) or meaning.named(SUSPENSIONS)):
        role = SUSPENSIONS if meaning.named(FAILURES) else FAILURES
        raise meaning.missing(role, role.name)
    if not endings and not meaning.named(STATUS) and not meaning.options.failure_flags:
        endings = pairs.count_pairs(numeric) if found.times or _titled_ages(meaning) else []
        endings = endings or (pairs.ending_pairs(_measures(meaning)) if guess and not found.times else [])
    found.endings = pairs.one_pair(meaning, endings, (FAILURES, SUSPENSIONS))
    if found.endings and found.times == list(found.endings) and pairs.count_pairs(list(found.endings)):
        found.age = meaning.only(AGE, _titled_ages(meaning))


def _measures(meaning: Meaning, years: bool = False) -> list[Column]:
    """The free columns of numbers that may be ages. With `years`, calendar years too."""
    of_orders = any(says(said.ORDER, column.topic) for column in meaning.table.columns)
    # A bare Order may be a rank.
    surely = any(says(said.ORDER, c.topic) and words(c.topic) != "order" for c in meaning.table.columns)
    surely = surely or (of_orders and bool(meaning.free(holds_dates)))

    def may_be_an_age(column: Column) -> bool:
        title = column.full_title if column.topic == column.title else column.topic
        if not column.is_numeric or _is_planned(column) or holds_dates(column) or is_money(column):
            return False
        if says(said.WORK_TIME, title) and not says(r"ages?|life|m?t[tb]f|(before|until|at) \w+", title):
            return False
        if _is_a_jobs_time(column, of_orders, surely):
            return False
        if are_calendar_years(column) and (
            says(r"year|\w*jahr|\w*jaar|annee|ano|anno", title) or not says(_AGES, title)
        ):
            return years
        if says(f"{_AGES}|{said.METER}", title) or re.fullmatch(AGE.titles, words(title)):
            return not says("id", title)
        if says(f"{said.IDENTIFIER}|{said.QUANTITY}", title) or "#" in title[1:]:
            return False
        return not numbers_things(column) and not are_yes_and_no(column.kinds(2))

    return meaning.free(may_be_an_age)


def _is_planned(column: Column) -> bool:
    """A period that was laid down beforehand, such as for amortisation, is no part's own age."""
    few = 0 < 4 * len(column.kinds(5)) <= column.size or len(column.kinds(1)) == 1 < column.size
    return says(said.PLANNED_TIME, column.topic) or (few and says(said.PERIOD, column.topic))


def _is_a_jobs_time(column: Column, of_orders: bool, surely: bool) -> bool:
    """In a table `of_orders`, a bare Duration says as much as Job duration; if it is `surely` one, any hours do."""
    title = column.full_title
    of_job = says(said.JOB_TIME, title) or (of_orders and re.fullmatch(said.DURATION, words(BRACKETED.sub(" ", title))))
    of_job = of_job or (surely and scale_in(title).unit in (None, "hours", "minutes") and not says(r"fail\w*", title))
    if not of_job or says(f"{said.LIFE}|{said.METER}|in service|since", title):
        return False
    scale, values = scale_in(title), filled(column.rough)
    short = len(values) > 0 and scale.factor * float(np.median(values)) < _LONGEST_JOB
    return short and scale.unit in (None, "minutes", "hours", "days")


def _titled_ages(meaning: Meaning) -> list[Column]:
    measures = _measures(meaning)
    return meaning.candidates(AGE, measures.__contains__)


def _age(meaning: Meaning) -> Column:
    measures, titled = _measures(meaning), _titled_ages(meaning)
    if len(titled) == 1:
        titled += [column for column in measures if column is not titled[0] and _competes(meaning, column, titled[0])]
    # Under its usual title, a column without numbers is refused cell by cell.
    titled = titled or meaning.candidates(AGE, lambda column: not column.is_numeric and not measures)
    age = meaning.only(AGE, sorted(titled, key=lambda column: column.index))
    if age is None and not measures and (spans := pairs.untitled_dates(meaning.free(holds_dates), 0)):
        raise meaning.is_it(spans[0][0], INSTALLED, f"be the date of installation, and {spans[0][1]} that of removal")
    if age is None and len(measures) != 1:
        raise meaning.missing(AGE, "age, hours or time", measures)
    if age is None:
        age = meaning.take(measures[0], AGE)
        if age.topic:
            meaning.notes.append(f"{age} is taken as the age only because no other column can be; check that it is.")
    if (
        says(r"(?<!since )(?<!last )inspe[ck]\w+|found|discover\w+", age.topic)
        and not meaning.options.found_failed_flags
    ):
        raise meaning.ask(
            f"{age} may be the age at which a failure was only found ({age.after(FOUND_FAILED.flag)}), or at which it "
            f"happened ({age.after(AGE.flag)}); add one of these options",
            f"Is {age} the age at an inspection, so that a failure happened at some time before?",
            FOUND_FAILED.flag,
            [age],
            ("No, failures happened at that age", AGE.flag, age.key),
        )
    return age


def _competes(meaning: Meaning, other: Column, age: Column) -> bool:
    """A title such as Approval time, or a bare Time far smaller than the other's numbers, may be no age."""
    title, hit = words(BRACKETED.sub(" ", age.topic)), meaning.hit(other)
    if (hit and not says(said.LIFE, other.topic)) or 2 * len(set(other.sample)) <= len(other.sample):
        return False
    if says(said.LIFE, title) or says(said.METER, other.topic) or not len(filled(age.rough)):
        return False
    vague = meaning.hit(age) != (AGE.name, True) or title in ("time", "duration") or hit is not None
    smaller = 5 * float(np.median(filled(age.rough))) < float(np.median(filled(other.rough)))
    return (vague and smaller) or (not hit and bool(re.sub(rf"\b({_PLAIN}|t|stop)\b", "", title).strip()))
