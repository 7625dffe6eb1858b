"""Many components, ranked by what monitoring them would save in a year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlcbm.analysis.action import ACTIONS, LOWEST_FRACTION, level_fraction, optional_sensor
from xlcbm.analysis.business_case import suggested_interval, with_business_case
from xlcbm.analysis.history import Group, History, match_key, needs_life
from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.ring import Ring
from xlcbm.analysis.saving_range import Margin, saving_range, total_margin
from xlcbm.analysis.shape import shape_assumed
from xlcbm.analysis.system import policy_of
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, behaviour_values
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.field import (
    CONFIDENCE,
    CURRENT_AGE,
    CURRENT_LEVEL,
    FAILURE_LEVEL,
    FLEET_SIZE,
    HOURS_PER_YEAR,
    NEW_LEVEL,
)
from xlcbm.inputs.practice import practice_from
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, BUSINESS_CASE, COSTS, FURTHER_BEHAVIOUR, MONITORING_COSTS
from xlcbm.progress import Progress, silent

BASIC_COLUMNS = (*BASIC_BEHAVIOUR, *COSTS, FLEET_SIZE, HOURS_PER_YEAR, CURRENT_LEVEL, FAILURE_LEVEL, NEW_LEVEL)
FURTHER_COLUMNS = (*FURTHER_BEHAVIOUR, *MONITORING_COSTS, CURRENT_AGE, *BUSINESS_CASE)
COLUMNS = BASIC_COLUMNS + FURTHER_COLUMNS
"""What a row may hold beside `component`."""
DEFAULTS = {"fleet_size": 1.0, "hours_per_year": 8760.0}


@dataclass(frozen=True)
class BadRow:
    """A component that could not be computed."""

    row: int
    component: str
    cause: str

    def __str__(self) -> str:
        return f"Row {self.row}" + (f" ({self.component})" if self.component else "") + f": {self.cause}"


@dataclass(frozen=True, repr=False)
class Ranking:
    """`ranked` has one dictionary in the vocabulary for each component, the largest yearly saving first."""

    ranked: list[dict[str, Any]]
    bad_rows: list[BadRow]
    without_records: list[str] = field(default_factory=list)
    """The components that needed a life and are not in the history. They are bad rows too."""
    without_component: list[str] = field(default_factory=list)
    """The groups of the history that no component is named after."""
    rows: list[int] = field(default_factory=list, compare=False)
    """Where each of `ranked` stands in the list, since names may repeat."""


def rank_components(
    rows: Sequence[Mapping[str, Any]],
    history: Mapping[str, Group] | None,
    confidence: float,
    progress: Progress = silent,
) -> Ranking:
    """Optimise each component. A bad one goes into `bad_rows`, and the others are still computed."""
    names = [str(values.get("component", "")) for values in rows]
    lives = History(history or {}, names, CONFIDENCE.number(confidence))
    computed: list[tuple[int, dict[str, Any]]] = []
    bad_rows = []
    for done, (name, values) in enumerate(zip(names, rows, strict=True)):
        progress("Optimising the components" if history is None else "Fitting and optimising", done, len(rows))
        row = values.get("row", done + 1)
        try:
            results = _results(values) if history is None or not needs_life(values) else _fitted(name, values, lives)
            computed.append((row, {"component": name or f"Row {row}", "rank": 0} | results))
        except InputError as error:
            bad_rows.append(BadRow(row, name, str(error)))
    computed.sort(key=lambda entry: -entry[1]["yearly_saving"])
    ranked = [result | {"rank": rank} for rank, (_, result) in enumerate(computed, 1)]
    return Ranking(ranked, bad_rows, lives.without_records, lives.left_over, [row for row, _ in computed])


def gains(ranked: Sequence[Mapping[str, Any]]) -> list[float]:
    """The yearly savings above 0. Where PM is cheaper nobody would monitor, so those do not lower a total."""
    return [result["yearly_saving"] for result in ranked if result["yearly_saving"] > 0]


def gains_over(result: Mapping[str, Any], key: str) -> bool:
    """Whether this yearly saving is above 0. What periodic replacement would save better does not count."""
    return bool(result["yearly_saving"] > 0 and (result.get(key) or 0) > 0)


def is_implausible(result: Mapping[str, Any]) -> bool:
    """Its current level lies so far on the other side of new that it must be a slip, as 40.1 for 4.01."""
    if result["current_level"] is None or "failure_level" not in result:
        return False
    new = result["new_level"]
    return bool((result["current_level"] - new) / (result["failure_level"] - new) < LOWEST_FRACTION)


def total_gain(ranked: Sequence[Mapping[str, Any]], key: str) -> tuple[float, float | None, float | None]:
    """The sum of a yearly saving over the parts that gain, and its range if every fitted one has its own."""
    paying = [result for result in ranked if gains_over(result, key)]
    total, fitted = sum(result[key] for result in paying), [result for result in paying if "failures" in result]
    if not fitted or any(result[f"{key}_lower"] is None for result in fitted):
        return total, None, None
    # Rows of one name are fitted to the same records, and so err together.
    by_records: dict[str, list[Mapping[str, Any]]] = {}
    for result in fitted:
        by_records.setdefault(match_key(result["component"]), []).append(result)

    def margin(rows: Sequence[Mapping[str, Any]], end: str) -> Margin:
        return Margin(sum(abs(row[f"{key}_{end}"] - row[key]) for row in rows), rows[0]["failures"])

    below, above = (total_margin([margin(rows, end) for rows in by_records.values()]) for end in ("lower", "upper"))
    return total, total - below, total + above


def _fitted(name: str, values: Mapping[str, Any], lives: History) -> dict[str, Any]:
    life = lives.life_of(name, values, _fleet(values)["hours_per_year"])
    try:
        results = _results({**values, **life.results}, life.ring) | life.results
    except InputError as error:
        if not str(error).startswith("life_"):
            raise
        raise InputError(f"the fit to its records cannot be computed: {error}") from None
    return results | {"suggested_current_interval": suggested_interval(life.preventive_ages, results["pm_interval"])}


def _fleet(values: Mapping[str, Any]) -> dict[str, float]:
    return {item.name: item.number(values.get(item.name, DEFAULTS[item.name])) for item in (FLEET_SIZE, HOURS_PER_YEAR)}


def _results(values: Mapping[str, Any], ring: Ring | None = None) -> dict[str, Any]:
    behaviour, costs = behaviour_from(values), costs_from(values)
    fleet = _fleet(values)
    sensor = optional_sensor(values.get("failure_level"), values.get("new_level"))
    practice = practice_from({item.name: values.get(item.name) for item in BUSINESS_CASE} | fleet)
    best = with_business_case(optimise(behaviour, costs), behaviour, costs, practice)
    pair = best.opportunistic_threshold, best.intervention_threshold
    hours = fleet["fleet_size"] * fleet["hours_per_year"]
    return {
        "yearly_saving": best.yearly_saving,
        "yearly_cost": best.cost_rate * hours,
        "pm_yearly_cost": best.pm_cost_rate * hours,
        **_today(values, behaviour, best),
        **(vars(sensor) | sensor.threshold_levels(*pair) if sensor else {}),
        **vars(best),
        **(
            saving_range(behaviour, ring.behaviours(behaviour, values), costs, practice, small=ring.small)
            if ring
            else {}
        ),
        "shape_assumed": shape_assumed(values),
        **behaviour_values(behaviour),
        **vars(costs),
        **vars(practice),
    }


def _today(values: Mapping[str, Any], behaviour: Behaviour, best: Optimum) -> dict[str, Any]:
    """The action now. A policy that looks at more than the level gives none without an age."""
    typed, scale = values.get("current_level"), (values.get("failure_level"), values.get("new_level"))
    level = None if typed is None else level_fraction(typed, *scale)
    today: dict[str, Any] = {"action": None, "current_level": None if typed is None else float(typed)}
    policy = policy_of(behaviour)
    age: float | None = 0.0
    if not policy.level_only:
        age = today["current_age"] = CURRENT_AGE.number(values["current_age"]) if "current_age" in values else None
    if age is not None and (level is not None or not policy.mark.needs_sensor):
        today["action"] = ACTIONS[policy.marks_reached(best.pair, np.array([level or 0.0]), np.array([age]))[0]]
    return today | policy.workings(level, age)
