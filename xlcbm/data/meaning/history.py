"""Whether a table is a history of work orders or a list of lives."""

import re
from collections.abc import Sequence

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.assets import ASSET, asset_candidates, label_columns, titled
from xlcbm.data.meaning.evidence import (
    all_rough,
    filled,
    follows,
    holds_dates,
    mostly_rise,
    rough,
    spread_out,
    steps_within,
)
from xlcbm.data.meaning.flags import Sense, sense_of
from xlcbm.data.meaning.orders import METER
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.status import status_candidates, words_in
from xlcbm.data.meaning.times import scale_in
from xlcbm.data.titles import says, words
from xlcbm.errors import UnclearError
from xlcbm.model.arrays import Floats

_LIVES_WORDS = (
    r"[fsc01]|fail\w*|susp\w*|cens\w*|surviv\w+|running|working|in service|ok|broken|dead|alive|exact|left|right|yes"
    r"|no|true|false|"
)
_AT_FAILURE = rf"({said.SPAN}) (to|at) fail\w*( .*)?"


def are_work_orders(
    meaning: Meaning, ages: Sequence[Column], measures: Sequence[Column], spans: Sequence[tuple[Column, Column]]
) -> bool:
    """Assets recur, and the rows tell when work was done and not how long a part lasted."""
    dates, kinds = meaning.free(holds_dates), status_candidates(meaning, orders=True)
    # A time that is the same in all of a machine's rows is the machine's, and no part's.
    if dates and ages and (named := titled(ASSET, asset_candidates(meaning, kinds))):
        fixed = [age for age in ages if follows(age, named[0].named[1])]
        ages, measures = ([column for column in each if column not in fixed] for each in (ages, measures))
    if any(
        says(f"{said.LIFE}|since|between", age.topic) or re.fullmatch(_AT_FAILURE, words(age.topic)) for age in ages
    ):
        return False
    meters = [column for column in measures if says(said.METER, column.topic)]
    found = words_in(kinds[0]) if kinds else set()
    # F and S are the words of a list of lives; corrective and preventive may be either.
    of_work = any(not re.fullmatch(_LIVES_WORDS, word) for word in found)
    if not (dates or meters or (of_work and measures) or (ages and kinds)):
        return False
    assets = asset_candidates(meaning, kinds)
    # A column that only may name assets is too little to set aside one that may hold ages.
    if assets and not (meaning.named(ASSET) or titled(ASSET, assets)):
        coded = all(re.search(r"\d", str(cell)) for cell in assets[0].sample)
        of_lives = not of_work and measures and (kinds or not dates)
        if of_lives or (not coded and set(measures) - (set(meters) - set(ages))):
            return False
    if not assets:
        alone = of_work and meters and set(ages) <= set(meters) and not titled(ASSET, label_columns(meaning))
        if alone and (words(meters[0].topic) != "odometer" or np.all(np.diff(filled(meters[0].rough)) > 0)):
            raise _meter_or_age(meaning, meters[0])
        return of_work and len(dates) == 1 and not measures
    codes, when = assets[0].named[1], all_rough(dates[0]) if dates else None
    gaps = steps_within(codes, when, when) if when is not None else np.zeros(0)
    gap = float(np.median(gaps[gaps > 0])) if np.any(gaps > 0) else 0.0
    if spans:
        return 10 * float(np.median(filled(rough(spans[0][1]) - rough(spans[0][0])))) < gap
    rivals = list(ages) or [column for column in measures if column not in meters]
    if meters and set(ages) <= set(meters) and (kinds or when is not None or words(meters[0].topic) != "odometer"):
        if ages and not of_work and (when is None or not mostly_rise(steps_within(codes, when, all_rough(meters[0])))):
            raise _meter_or_age(meaning, meters[0])
        return True
    if when is not None:
        return all(
            _is_no_age(meaning, c, steps_within(codes, when, all_rough(c)), gap, of_work, c in ages) for c in rivals
        )
    of_jobs = bool(kinds) and not says(said.REASON, kinds[0].topic)
    return len(rivals) == 1 and _is_a_meter(meaning, rivals[0], assets[0], found, of_jobs)


def is_work_time(column: Column, days: float, unit_if_none: str = "") -> bool:
    """Hours that are a sliver of the days that a part lasted are those of the job."""
    scale = scale_in(column.full_title)
    values = filled(column.rough)
    hours = scale.factor / (60 if scale.unit == "minutes" else 1)
    short = len(values) > 0 and hours * float(np.median(values)) < 0.2 * days
    return short and (scale.unit or unit_if_none) in ("hours", "minutes")


def _is_no_age(meaning: Meaning, column: Column, steps: Floats, gap: float, of_work: bool, timed: bool) -> bool:
    """For numbers beside assets that recur and dates. `steps` are their changes from date to date."""
    if of_work and (mostly_rise(steps) or not timed or is_work_time(column, gap)):
        return True
    # Without a status, only their size tells the hours of a job from those of a life.
    unmarked = not status_candidates(meaning, orders=True) and not mostly_rise(steps)
    if unmarked and is_work_time(column, gap, unit_if_none="hours"):
        return True
    if mostly_rise(steps) or (of_work and len(steps) > 2 and steps.min() > 0):
        raise _meter_or_age(meaning, column)
    return False


def _is_a_meter(meaning: Meaning, column: Column, asset: Column, kinds: set[str], of_jobs: bool) -> bool:
    """For hours beside assets that recur, without dates."""
    if any(sense_of(word) == Sense.NO_REPLACEMENT for word in kinds):
        return True
    codes, values = asset.named[1], all_rough(column)
    rises = mostly_rise(steps_within(codes, np.arange(len(codes), dtype=float), values))
    of_work = any(not re.fullmatch(_LIVES_WORDS, word) for word in kinds)
    # Corrective and preventive are also how people mark lives, so those alone raise no doubt.
    jobs = any(not re.fullmatch(f"{_LIVES_WORDS}|corrective|preventive|cm|pm", word) for word in kinds)
    doubt = (
        rises or says(f"{said.ASSET}|total", column.topic) or (jobs and of_jobs and not meaning.options.failure_flags)
    )
    if (of_work and doubt) or spread_out(codes, values) > (1.5 if rises or of_work else 4):
        raise _meter_or_age(meaning, column)
    if of_work:
        meaning.notes.append(f"{column} is taken as each part's age; if it is a meter, add {column.after(METER.flag)}.")
    return False


def _meter_or_age(meaning: Meaning, column: Column) -> UnclearError:
    return meaning.ask(
        f"{column} may be the machine's meter ({column.after(METER.flag)}) or the age of each part "
        f"({column.after('--age-column')}); add one of these options",
        f"Is {column} the machine's meter, which runs on through replacements?",
        METER.flag,
        [column],
        ("No, it is the part's age", "--age-column", column.key),
    )
