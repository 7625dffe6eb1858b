"""What it means to declare an input, and how a value is checked against the declaration."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Real
from typing import Any, Self

from xlcbm.errors import InputError
from xlcbm.model.marks import FROM_NEW, HORIZON, Mark
from xlcbm.words import listed

NEVER = ("never", "inf")
LONGEST_LABEL = 20
MOST_LEVELS = 99
SMALLEST, LARGEST = 1e-30, 1e30
"""Beyond these, squares and ratios of inputs would overflow."""


class Registered(Sequence[str]):
    """The names in a registry of models, which follow it as it grows."""

    def __init__(self, registry: Mapping[str, object]) -> None:
        self._registry = registry

    def __getitem__(self, place: Any) -> Any:
        return tuple(self._registry)[place]

    def __iter__(self) -> Iterator[str]:
        return iter(self._registry)

    def __len__(self) -> int:
        return len(self._registry)


@dataclass(frozen=True)
class Input:
    """One input. Flags, cell labels, validation rules, function help and the reference come from it."""

    name: str
    label: str
    help: str
    symbol: str = ""
    unit: str = ""
    example: float | str | None = None
    """The paper's value, which `xlcbm new` uses for an input left out."""
    choices: Sequence[str] = ()
    """The words allowed, the default first; empty for a number."""
    low: float = 0.0
    high: float = math.inf
    low_allowed: bool = False
    never_allowed: bool = False
    whole: bool = False
    default: float | str | None = None
    """What holds where the input is left out or blank. None if it must be given, or is chosen by xlcbm."""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def allowed(self) -> str:
        """The values allowed, to follow 'must be'."""
        if self.choices:
            return listed(self.choices, "or")
        if self.whole:
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        if self.high < math.inf:
            return f"a number from {self.low:g} to {self.high:g}"
        number = f"a number, {self.low:g} or more" if self.low_allowed else f"a number above {self.low:g}"
        return number + (", or never" if self.never_allowed else "")

    def between(self, low: float, high: float) -> Self:
        """The same input with other limits, both allowed."""
        return replace(self, low=low, high=high, low_allowed=True)

    def choice(self, value: object) -> str:
        """The word that `value` names, in any letter case."""
        word = value.strip().lower() if isinstance(value, str) else value
        if not isinstance(word, str) or word not in self.choices:
            raise self.refusal(value)
        return word

    def number(self, value: object) -> float:
        """`value` as a float in range. Text is refused, even text of digits, except 'never'."""
        if self.never_allowed and isinstance(value, str) and value.strip().lower() in NEVER:
            return math.inf
        if isinstance(value, bool) or not isinstance(value, Real):
            raise self.refusal(value)
        number = float(value) + 0.0
        in_range = self.low < number <= self.high or (self.low_allowed and number == self.low)
        if not in_range or (number == math.inf and not self.never_allowed):
            raise self.refusal(value)
        if number not in (0.0, math.inf) and not SMALLEST <= abs(number) <= LARGEST:
            raise InputError(f"{self.name} is {number:g}; its size must be from {SMALLEST:g} to {LARGEST:g}.")
        return number

    def integer(self, value: object) -> int:
        number = self.number(value)
        if not number.is_integer():
            raise self.refusal(value)
        return int(number)

    def check(self, value: object) -> float | str:
        if self.choices:
            return self.choice(value)
        return self.integer(value) if self.whole else self.number(value)

    def parse(self, text: str) -> float | str:
        """The number that typed text spells, or the text itself for `check` to judge."""
        if self.choices:
            return text
        try:
            return float(text)
        except ValueError:
            return text

    def refusal(self, value: object) -> InputError:
        if value is None or value == "":
            shown = "missing"
        elif isinstance(value, str):
            shown = repr(value[:40]) if self.choices else f"the text {value[:40]!r}"
        else:
            shown = f"{value:.15g}" if isinstance(value, float) else str(value)
        return InputError(f"{self.name} is {shown}; it must be {self.allowed}.")


class Label(Input):
    """A user's own word for a unit. It converts nothing."""

    @property
    def allowed(self) -> str:
        return f"text of at most {LONGEST_LABEL} characters"

    def check(self, value: object) -> str:
        if (
            not isinstance(value, str)
            or len(value.strip()) > LONGEST_LABEL
            or not " ".join(value.split()).isprintable()
        ):
            raise self.refusal(value)
        return " ".join(value.split())

    def parse(self, text: str) -> str:
        return text


class Curve(Input):
    """Levels that never fall. However they are given, they are kept as text, such as '0.05 0.1 0.3'."""

    @property
    def allowed(self) -> str:
        return "levels from 0 to 1 that never fall, with spaces between, such as 0.05 0.1 0.3"

    def check(self, value: object) -> str:
        levels = self._levels(value)
        if not levels:
            raise self.refusal(None)
        if len(levels) > MOST_LEVELS:
            raise InputError(f"{self.name} has {len(levels):,} levels; it may have at most {MOST_LEVELS}.")
        if outside := [level for level in levels if not 0 <= level <= 1]:
            raise InputError(f"{self.name} has the level {outside[0]:g}; each must be from 0 to 1, or a percent.")
        for level, later in pairwise(levels):
            if later < level:
                raise InputError(f"{self.name} falls from {level:g} to {later:g}; its levels must never fall.")
        if levels[0] == 0 and levels[-1] == 1:
            raise InputError(f"{self.name} starts at 0 and ends at 1, which are implied; give only the levels between.")
        return " ".join(f"{level + 0.0:.12f}".rstrip("0").rstrip(".") for level in levels)

    def parse(self, text: str) -> str:
        return text

    def _levels(self, value: object) -> list[float]:
        """From text, a number, a list, or the rows of a range, which may end in blanks."""
        if isinstance(value, str):
            # A comma parts two levels if a space follows it. Otherwise it is a decimal mark.
            words = re.split(r",?\s+|;", re.sub(r"\s+%", "%", value))
            return [self._level(word, value) for word in words if word]
        if isinstance(value, Real) and not isinstance(value, bool):
            return [float(value)]
        if not isinstance(value, Iterable) or isinstance(value, Mapping | Set | bytes):
            raise self.refusal(value)
        parts = [[] if part is None else self._levels(part) for part in value]
        while parts and not parts[-1]:
            parts.pop()
        if not all(parts):
            raise InputError(f"{self.name} has a blank among its levels; give one for each step of the life.")
        return [level for part in parts for level in part]

    def _level(self, word: str, text: str) -> float:
        try:
            number = float(word.removesuffix("%").replace(",", "."))
        except ValueError:
            raise self.refusal(text) from None
        return number / 100 if word.endswith("%") else number


@dataclass(frozen=True)
class TimeMark(Input):
    """A mark that is a time. It may be typed as the words for one that always acts, or never does."""

    mark: Mark = HORIZON

    @property
    def allowed(self) -> str:
        never, from_new = (" (or 0)" * (value == 0) for value in (self.mark.never, self.mark.from_new))
        return f"a number above 0, never{never}, or {FROM_NEW}{from_new}"

    def number(self, value: object) -> float:
        word = value.strip().lower().replace("-", " ") if isinstance(value, str) else value
        meanings = {FROM_NEW: self.mark.from_new, "never": self.mark.never, "inf": math.inf, math.inf: math.inf}
        return meanings[word] if isinstance(word, str | float) and word in meanings else super().number(value)


def checked_keywords(given: Mapping[str, Any], items: Iterable[Input], of: str) -> dict[str, Any]:
    """Python's keywords, checked against the inputs `of` a job. None stands for left out."""
    declared = {item.name: item for item in items}
    if unknown := given.keys() - declared.keys():
        raise InputError(f"{min(unknown)} is not an input of {of}; the inputs are {listed(list(declared))}.")
    return {name: declared[name].check(value) for name, value in given.items() if value is not None}
