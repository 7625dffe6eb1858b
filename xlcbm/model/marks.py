"""A mark is a value at which a policy acts: a threshold on the level, a horizon of remaining life, or an age.

Results name each mark by its kind. A new kind is declared here, with its fields, and in `inputs/vocabulary.py`.
"""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

import numpy as np

FROM_NEW, NEVER = "from new", "never"
ROLES = ("opportunistic", "intervention")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Mark:
    """A kind of mark. Marks are in order from `from_new` to `never`, which for a horizon is falling."""

    name: str
    from_new: float
    never: float
    is_time: bool
    """Else it is a fraction of the failure level."""
    reached: str
    """Opens a sentence of advice, with {} for the mark."""
    once: str
    """The same, to end one."""
    needs_sensor: bool = True
    """If not, nothing is read, and no monitoring is paid for."""

    @property
    def names(self) -> tuple[str, str]:
        """Of the two marks of a pair."""
        return f"{ROLES[0]}_{self.name}", f"{ROLES[1]}_{self.name}"

    def in_order(self, first: float, second: float) -> bool:
        return first <= second if self.from_new < self.never else first >= second

    def named(self, stem: str, value: Any) -> dict[str, Any]:
        """The value under this kind's name, and None under that of each other kind."""
        return {f"{stem}_{kind.name}": value if kind == self else None for kind in MARKS}

    def named_pair(self, first: Any, second: Any, prefix: str = "") -> dict[str, Any]:
        both = self.named(prefix + ROLES[0], first) | self.named(prefix + ROLES[1], second)
        return {prefix + name: both[prefix + name] for name in MARK_NAMES}

    def cell(self, value: float) -> float | str:
        """As a cell shows it: a time that always or never acts is a word."""
        words = {self.from_new: FROM_NEW, self.never: NEVER} if self.is_time else {}
        return words.get(value, value)

    def json(self, value: float) -> float | str | None:
        """JSON has no infinity: an endless mark is null if it never acts, and else its words."""
        if math.isfinite(value):
            return value
        return None if value == self.never else self.cell(value)

    def words(self, value: float, time_unit: str = "h") -> str:
        """'65%', '520 h', 'from new' or 'never'."""
        shown = self.cell(value)
        if isinstance(shown, str):
            return shown
        return f"{value:,.12g} {time_unit}".strip() if self.is_time else f"{value * 100:g}%"


THRESHOLD = Mark("threshold", from_new=0.0, never=1.0, is_time=False, reached="Past {}", once="once the level is {}")
HORIZON = Mark(
    "horizon",
    from_new=math.inf,
    never=0.0,
    is_time=True,
    reached="With a forecast of {} left or less",
    once="once the rule's forecast is {} or less",
)
AGE = Mark(
    "age",
    from_new=0.0,
    never=math.inf,
    is_time=True,
    reached="From an age of {}",
    once="once the age is {}",
    needs_sensor=False,
)
MARKS = (THRESHOLD, HORIZON, AGE)
MARK_NAMES = tuple(name for kind in MARKS for name in kind.names)


def kind_named(name: str) -> Mark | None:
    """The kind of mark that a result of this name holds, if any."""
    stem, _, last = name.rpartition("_")
    return next((kind for kind in MARKS if kind.name == last and any(role in stem for role in ROLES)), None)


def mark_in(results: Mapping[str, Any], stem: str) -> tuple[Mark, Any]:
    """The kind in force among results by name, and its value. `stem` is such as 'opportunistic'."""
    values = {kind: results.get(f"{stem}_{kind.name}") for kind in MARKS}
    return next((kind, value) for kind, value in values.items() if _in_force(value))


def _in_force(value: Any) -> bool:
    """A column or a grid of another kind of mark is filled with NaN."""
    return value is not None and not math.isnan(value.flat[0] if isinstance(value, np.ndarray) else value)


def mark_words(results: Mapping[str, Any], stem: str, time_unit: str = "h") -> str:
    kind, value = mark_in(results, stem)
    return kind.words(value, time_unit)


@dataclass(frozen=True, eq=False, repr=False)
class Pair(Generic[Value]):
    """The two marks of a result. Only those of its policy's kind have a value."""

    opportunistic_threshold: Value
    intervention_threshold: Value
    _: KW_ONLY
    opportunistic_horizon: Value | None = None
    """In running hours. Infinity acts from new, and 0 never."""
    intervention_horizon: Value | None = None
    opportunistic_age: Value | None = None
    """In running hours. 0 acts from new, and infinity never."""
    intervention_age: Value | None = None

    @property
    def mark(self) -> Mark:
        """The kind in force."""
        return mark_in(vars(self), ROLES[0])[0]

    def marks_by_name(self) -> dict[str, Any]:
        """The two values in force."""
        return {name: getattr(self, name) for name in self.mark.names}


@dataclass(frozen=True, eq=False, repr=False)
class OnePair(Pair[float | None]):
    @property
    def pair(self) -> tuple[float, float]:
        """The two values in force."""
        first, second = self.marks_by_name().values()
        return first, second


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SingleTimes:
    """For a mark that is a time: the best of each when it acts alone."""

    intervention_only_horizon: float | None = None
    opportunistic_only_horizon: float | None = None
    intervention_only_age: float | None = None
    opportunistic_only_age: float | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CalendarTimes:
    """For a mark that is a time: the best pair on a fixed calendar."""

    calendar_opportunistic_horizon: float | None = None
    calendar_intervention_horizon: float | None = None
    calendar_opportunistic_age: float | None = None
    calendar_intervention_age: float | None = None
