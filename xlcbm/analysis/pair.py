"""Checking the two marks that a user gives."""

from collections.abc import Mapping

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.model.marks import MARK_NAMES, Mark
from xlcbm.words import listed


def given_marks(marks: Mapping[str, object]) -> dict[str, object]:
    """Those that have a value. A name that is no mark's is refused, as Python refuses an unknown keyword."""
    if unknown := marks.keys() - set(MARK_NAMES):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return {name: value for name, value in marks.items() if value is not None}


def checked_pair(kind: Mark, marks: Mapping[str, object]) -> tuple[float, float]:
    first, second = (INPUTS[name].number(marks.get(name)) for name in kind.names)
    if not kind.in_order(first, second):
        rule = "not exceed" if first > second else "be at least"
        raise InputError(f"{kind.names[0]} is {first:g}; it must {rule} {kind.names[1]}, {second:g}.")
    return first, second


def policy_pair(behaviour: Behaviour, marks: Mapping[str, object]) -> tuple[float, float]:
    """The pair that the behaviour's policy takes, checked. Marks of another kind must be left out."""
    kind = mark_of(behaviour)
    if foreign := [name for name in given_marks(marks) if name not in kind.names]:
        raise InputError(
            f"{foreign[0]} does not apply to the {behaviour.policy} policy; "
            f"give {listed(kind.names)}, or change policy."
        )
    pair = checked_pair(kind, marks)
    if pair[1] == kind.from_new and behaviour.preparation_time == 0:
        raise InputError(
            f"{kind.names[1]} is {kind.cell(pair[1]) if kind.is_time else 0} with no preparation_time, which replaces "
            "the component without pause; change one of them."
        )
    return pair
