"""The forecast for a fleet: a row for each component, and one for each month."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from xlcbm.analysis.action import ACTIONS, EXTRA_VISIT
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.forecast.histories import Histories, histories_of, oddities
from xlcbm.analysis.forecast.months import MONTHS, play_year, upper_bounds
from xlcbm.analysis.forecast.passage_times import follow
from xlcbm.analysis.forecast.remaining_lives import RemainingLives, is_past, remaining_lives
from xlcbm.analysis.forecast.setting import Setting
from xlcbm.analysis.forecast.states import even_points
from xlcbm.analysis.rates import monitoring_rate, spending
from xlcbm.analysis.system import policy_of, remaining_life_policy, system_of
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import machine_of
from xlcbm.model.arrays import Floats, Random
from xlcbm.model.race import Moments, first_visits, next_visit
from xlcbm.model.system import System
from xlcbm.progress import Progress, silent
from xlcbm.words import some

PAST = "past the failure level"
STALE = "not read lately"
ODD = "does not fit the model"
FORWARD = "bring the PM visit forward"
_FUTURES, _FEWEST_FUTURES, _MOST_FUTURES = 32_000, 32, 4096
_SUCCESSORS = 16_000
_CYCLES = 20_000_000
_MOST_IN_A_YEAR = 1000


@dataclass(frozen=True, eq=False, repr=False)
class FleetForecast:
    """A row for each component in service, the most urgent first, and one for each of the next twelve months."""

    units: list[dict[str, Any]]
    months: list[dict[str, Any]]
    notes: list[str]
    _setting: Setting = field(repr=False)


def forecast_readings(
    readings: Readings,
    setting: Setting,
    in_service: Sequence[bool],
    stale: Sequence[bool],
    progress: Progress = silent,
    next_pm: Sequence[float | None] | None = None,
) -> FleetForecast:
    """`in_service`, `stale` and `next_pm` follow `readings.names`. A stale unit is listed, but may no longer run.

    `next_pm` is the running time from a unit's last reading to its PM visit; the setting's stands in for None.
    """
    wanted = np.array(in_service, dtype=bool) & readings.running
    if not wanted.any():
        raise InputError("There is nothing to forecast: every record ends in a failure or a removal.")
    histories, past = _as_weighed(readings, setting, wanted)
    system, count = system_of(setting.behaviour), len(histories.sizes)
    futures = int(np.clip(_FUTURES // count, _FEWEST_FUTURES, _MOST_FUTURES)) // len(setting.scenarios)
    own = np.full(count, np.nan) if next_pm is None else np.array(next_pm, dtype=float)[wanted]
    usual = next_visit(system, histories.age, setting.next_pm)
    visits = own if usual is None else np.where(np.isnan(own), usual, own)
    weighed = histories, setting.scenarios, system, setting.confidence
    left = remaining_lives(*weighed, visits, futures, progress, doubt=setting.doubt, past=past)

    random, cycles = np.random.default_rng(0), (setting.hours_per_year or math.inf) / setting.evaluation.cycle_length
    left_out = np.where(past, PAST, np.where(np.array(stale, dtype=bool)[wanted], STALE, ""))
    by_month = cycles <= _MOST_IN_A_YEAR and (left_out == "").any()
    worlds = _worlds(random, system, setting, histories, left, _SUCCESSORS if by_month else 0, progress)
    flagged = np.hstack([world.present.flagged.reshape(count, futures) for world in worlds])

    names = [name for name, kept in zip(readings.names, wanted, strict=True) if kept]
    levels, to_flag = readings.levels[readings.last][wanted], np.quantile(flagged, 0.5, 1, method="lower")
    units = _units(names, levels, histories, setting, left, to_flag, left_out, visits)
    notes = _remarked(units)
    if setting.hours_per_year is not None and cycles > _MOST_IN_A_YEAR:
        notes.append(
            f"There is no forecast by month: a component would be replaced {cycles:,.0f} times a year; "
            "give hours_per_year in the readings' own unit of time."
        )
    if not by_month:
        return FleetForecast(units, [], notes, setting)

    played = int(np.clip(_CYCLES / (count * len(worlds) * (cycles + 1)), min(futures, 4), futures))
    chosen = np.flatnonzero(np.outer(left_out == "", np.arange(futures) < played))
    known, years = np.repeat(visits, futures)[chosen], []
    for done, world in enumerate(worlds):
        progress("Playing out the year", done, len(worlds))
        due = np.where(np.isnan(known), first_visits(random, world.system, len(known)), known)
        first = Moments(*(times[chosen] for times in world.present))
        years.append(play_year(random, world.system, setting.month, due, first, world.fresh))
    replacements = np.array([year.replacements for year in years]).reshape(len(worlds), -1, played, MONTHS)
    extra, failures = np.mean([(year.extra_visits, year.failures) for year in years], axis=0) / played
    return FleetForecast(units, _months(random, replacements, extra, failures, setting), notes, setting)


class _World(NamedTuple):
    """One scenario played onward. The components wear its way, while the policy goes by the model it was made for."""

    system: System
    present: Moments
    """Of each unit's futures in turn."""
    fresh: Moments
    """Of new components."""


def _worlds(
    random: Random,
    system: System,
    setting: Setting,
    histories: Histories,
    left: RemainingLives,
    successors: int,
    progress: Progress,
) -> list[_World]:
    futures, new = left.used.shape[2], np.zeros(successors // len(setting.scenarios))
    age, level = (np.append(np.repeat(values, futures), new) for values in (histories.age, histories.level))
    worlds = []
    for done, (scenario, used, pace) in enumerate(zip(setting.scenarios, left.used, left.pace, strict=True)):
        progress("Following each component onward", done, len(setting.scenarios))
        own, paces = replace(system, wear=scenario.wear), scenario.wear.pace_at(even_points(len(new))[0])
        moments = follow(random, own, setting.pair, age, level, np.append(used, new), np.append(pace, paces))
        present, fresh = np.hsplit(np.array(moments), [used.size])
        worlds.append(_World(own, Moments(*present), Moments(*fresh)))
    return worlds


def _as_weighed(readings: Readings, setting: Setting, wanted: np.ndarray) -> tuple[Histories, np.ndarray]:
    """The records of the wanted units, and which of them have failed by their readings."""
    offset = setting.behaviour.reading_offset or (setting.fit.start_offset if setting.fit else 0.0)
    histories = histories_of(readings, setting.error, offset).of(wanted)
    if setting.fit and setting.fit.tells_nothing:
        histories = replace(histories, levels=np.zeros(len(histories.levels)))
    if readings.failed.any():
        # The file says which units failed, so the others run, whatever they read.
        return histories, np.zeros(len(histories.sizes), bool)
    # A fit takes a unit to fail by its readings, offset and all.
    return histories, is_past(replace(histories, offset=0.0) if setting.fit else histories)


def _units(
    names: list[str],
    levels: Floats,
    histories: Histories,
    setting: Setting,
    left: RemainingLives,
    flagged: Floats,
    left_out: np.ndarray,
    visits: Floats,
) -> list[dict[str, Any]]:
    """`left_out` has the remark of each unit that the months do not count, and else an empty text."""
    policy, machine = policy_of(setting.behaviour), machine_of(setting.behaviour)
    reached = policy.marks_reached(setting.pair, histories.levels, histories.times)
    earlier, now = np.maximum.reduceat(reached, histories.first), reached[histories.last]
    by_rule = np.asarray(remaining_life_policy(setting.behaviour).remaining_life(histories.level, histories.age))
    # A learned curve has its own scatter, and lives with long tails.
    odd, rows = np.zeros(len(names)) if setting.fit and setting.fit.learned else oddities(histories, policy.wear), []
    for unit in np.lexsort((left.quantiles[:, 1], left.quantiles[:, 0], -now, left_out != "")):
        lower, median, upper = left.quantiles[unit].tolist()
        remark = str(left_out[unit])
        if (
            not remark
            and ACTIONS[now[unit]] == EXTRA_VISIT
            and machine.holds_visit(machine.preparation_time, visits[unit])
        ):
            remark = FORWARD
        if not remark and odd[unit]:
            remark = f"{ODD}: far {'quicker' if odd[unit] > 0 else 'slower'}"
        if not remark and earlier[unit] > now[unit]:
            remark = f"an earlier reading said: {ACTIONS[earlier[unit]]}"
        rows.append(
            {
                "unit": names[unit],
                "age": float(histories.age[unit]),
                "current_level": float(levels[unit]),
                "action": ACTIONS[now[unit]],
                "remaining_life": median,
                "remaining_life_lower": lower,
                "remaining_life_upper": upper,
                "p_failure_before_pm": float(left.p_failure_before_pm[unit]),
                "time_to_flag": 0.0 if now[unit] else float(flagged[unit]) if flagged[unit] < math.inf else None,
                "rule_forecast": float(by_rule[unit]) if by_rule[unit] < math.inf else None,
                "remark": remark,
            }
        )
    return rows


def _months(
    random: Random, replacements: np.ndarray, extra: Floats, failures: Floats, setting: Setting
) -> list[dict[str, Any]]:
    costs, units = setting.costs, replacements.shape[1]
    expected = replacements.mean(axis=(0, 2)).sum(axis=0)
    upper, upper_so_far = upper_bounds(random, replacements, setting.confidence)
    monitoring = monitoring_rate(costs, setting.behaviour.reading_interval) * setting.month * units
    columns = {
        "month": np.arange(1, MONTHS + 1),
        "replacements": expected,
        "replacements_upper": np.maximum(upper, np.ceil(expected.round(1))).astype(int),
        "total_replacements": expected.cumsum(),
        "total_replacements_upper": np.maximum(upper_so_far, np.ceil(expected.cumsum().round(1))).astype(int),
        "extra_visits": extra,
        "failures": failures,
        "cost": spending(costs, expected, extra, failures) + monitoring,
    }
    return [{name: values[month].item() for name, values in columns.items()} for month in range(MONTHS)]


def _remarked(units: list[dict[str, Any]]) -> list[str]:
    left_out = "These stand last in the list, and the months do not count them."
    notes = []
    for remark, what, then in (
        (PAST, "Read past the failure level, so taken as failed", left_out),
        (STALE, "Not read lately", left_out),
        (
            ODD,
            "Far quicker or slower than the model allows",
            "Check their readings, and do not rely on their forecasts.",
        ),
    ):
        if found := [unit["unit"] for unit in units if unit["remark"].startswith(remark)]:
            notes.append(f"{what}: {some(found, 5)}. {then}")
    return notes
