"""How long work reports on itself without knowing who is listening."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the step in hand, the units of it that are done, and the units in all."""


def silent(step: str, done: int, total: int) -> None:
    """Report to nobody."""
