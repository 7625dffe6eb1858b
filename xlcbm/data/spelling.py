"""A rare name that is nearly a common one. It takes its rows away from the part or machine that was meant."""

import re
from collections import defaultdict
from difflib import SequenceMatcher

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.titles import words
from xlcbm.words import some

_TIMES_AS_COMMON = 3
_MOST_COMPARED = 50_000
_MOST_NAMED = 5


def note_misspellings(meaning: Meaning, column: Column) -> None:
    names, codes = column.named
    counts = np.bincount(codes, minlength=len(names)).tolist()
    few = max(2, max(counts) / 10)
    rare = [code for code, count in enumerate(counts) if names[code] and count <= few]
    # Pump 1 and Pump 11 are two pumps, so only names with the same numbers are compared.
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for code in sorted(range(len(names)), key=lambda code: -counts[code]) if rare else ():
        if names[code] and counts[code] >= _TIMES_AS_COMMON:
            alike[_numbers(names[code])].append(code)
    found: list[str] = []
    compared = 0
    for code in rare:
        others = alike[_numbers(names[code])]
        if (compared := compared + len(others)) > _MOST_COMPARED or len(found) == _MOST_NAMED:
            break
        common = [other for other in others if counts[other] >= _TIMES_AS_COMMON * counts[code]]
        if (meant := next((other for other in common if _is_a_slip(names[code], names[other])), None)) is not None:
            rows = some(meaning.table.rows[codes == code].tolist(), 3)
            found.append(f"{names[code]!r} in row {rows} may be {names[meant]!r}")
    if found:
        meaning.notes.append(f"Check the spelling under {column}: {'; '.join(found)}. Each spelling counts by itself.")


def _numbers(name: str) -> tuple[int, ...]:
    return tuple(int(digits[:18]) for digits in re.findall(r"[0-9]+", name))


def _is_a_slip(name: str, meant: str) -> bool:
    typed, right = ("".join(words(each).split()) for each in (name, meant))
    if typed == right:
        return True
    # Seal A and Seal B, or Bearing DE and Bearing NDE, differ on purpose.
    differing = set(words(name).split()) ^ set(words(meant).split())
    if abs(len(typed) - len(right)) > 2 or all(len(word) <= 3 for word in differing):
        return False
    return sorted(typed) == sorted(right) or SequenceMatcher(None, typed, right).ratio() >= _likeness(right)


def _likeness(name: str) -> float:
    """What is left after one wrong letter, or two in a long name."""
    return 1 - (1 if len(name) < 10 else 2) / len(name) - 1e-9
