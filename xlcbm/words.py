"""Numbers and lists as people read them, by one rule in every sentence and printed table."""

from collections.abc import Mapping, Sequence


def amount(value: float) -> str:
    """Whole from 1,000 on, and four significant digits below that."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def percent(share: float) -> str:
    """Whole, but with a decimal below 10%, where that would hide too much."""
    return f"{share:.1%}" if 0 < abs(share) < 0.095 else f"{share:.0%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Sequence[str], last: str = "and") -> str:
    """'a, b and c'."""
    *first, final = words
    return f"{', '.join(first)} {last} {final}" if first else final


def some(items: Sequence[object], most: int = 8) -> str:
    """The first few, and how many more."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def notes_by_group(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """What holds for every group alike is said once, and each other note after its group's name."""
    common = [note for note in next(iter(notes.values())) if all(note in own for own in notes.values())]
    return common + [f"{name}: {note}" for name, own in notes.items() for note in own if note not in common]
