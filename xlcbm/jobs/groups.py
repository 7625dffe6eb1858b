"""The fit job for each group of a file."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar

from xlcbm.data.groups import Groups
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.jobs.recommendation import Recommendation
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame
from xlcbm.words import some

Data = TypeVar("Data")
Result = TypeVar("Result")


class GroupFits(tuple[dict[str, Result], dict[str, str]]):
    """Two mappings by group: the fits, and for each group without one the reason."""

    _groups: Mapping[str, Any]

    @classmethod
    def of(cls, groups: Mapping[str, Any], fits: dict[str, Result], refused: dict[str, str]) -> Self:
        found = cls((fits, refused))
        found._groups = groups
        return found

    def __repr__(self) -> str:
        return brief(self, fitted=some(list(self[0])), refused=some(list(self[1])) or None)

    def to_frame(self, **inputs: Any) -> Any:
        """A pandas DataFrame with a row for each group. `inputs` are those of a fit's `recommend`."""
        rows = [{"group": name} | one.summary for name, one in self._recommended(inputs).items()]
        return frame(rows + [{"group": name, "error": reason} for name, reason in self[1].items()])

    def to_workbook(
        self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent, **inputs: Any
    ) -> list[str]:
        """Write a calculator that lists each group's fit as a behaviour, and return notes on it."""
        from xlcbm.workbook.fitted.groups import write_groups
        from xlcbm.workbook.fitted.rings import has_room

        groups, found = self._groups, self._recommended(inputs)
        if not isinstance(groups, Groups) or not found:
            raise InputError(f"{path} was not written: it needs a fit to one of the groups of a reader's group_by.")
        listed, limits = _behaviours(found)
        if not listed:
            raise InputError(f"{path} was not written, because no fit can be computed. {limits[0]}")
        shown, first = {name: one._shown(alone=False) for name, one in found.items()}, next(iter(listed))
        if any(one.values.get("new_level") != shown[first].values.get("new_level") for one in shown.values()):
            limits.append(f"The groups differ in their level when new; the Calculator has that of {first}.")
        rings = {name: found[name]._range_points for name in listed}
        if not has_room(len(listed), max(map(len, rings.values()))):
            limits.append(f"Beside {len(listed)} groups there is no room for the saving's range; choose with --where.")
        notes = [*groups.notes, *(f"{name}: {why}" for name, why in self[1].items()), *limits]
        write_groups(Path(path), groups, shown, listed, rings, notes, overwrite=overwrite, progress=progress)
        return limits

    def _recommended(self, inputs: Mapping[str, Any]) -> dict[str, Recommendation]:
        fits: dict[str, Any] = self[0]
        return {name: one if isinstance(one, Recommendation) else one.recommend(**inputs) for name, one in fits.items()}


def _behaviours(found: Mapping[str, Recommendation]) -> tuple[dict[str, Behaviour], list[str]]:
    """Those that can be computed, and a note on each other."""
    listed, notes = {}, []
    for name, one in found.items():
        try:
            listed[name] = one.required_behaviour()
        except InputError as error:
            notes.append(f"{name} is not among the Behaviours: {error}")
    return listed, notes


def fit_groups(
    groups: Mapping[str, Data], fit: Callable[[Data], Result], *, progress: Progress = silent
) -> GroupFits[Result]:
    """Fit each group of records or readings by itself.

    Parameters
    ----------
    groups
        What a reader returns with `group_by`.
    fit
        Such as `fit_life`.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    A pair: the fits by group, and why each other group has none. It has `to_frame()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Part", "Hours"], ["Belt", 900], ["Belt", 1400], ["Seal", 300], ["Seal", 500]]
    >>> fits, refused = xlcbm.fit_groups(xlcbm.read_lives(rows, group_by="Part"), xlcbm.fit_life)
    >>> list(fits), refused
    (['Belt', 'Seal'], {})
    """
    fits, refused = {}, {}
    for done, (name, data) in enumerate(groups.items()):
        progress("Fitting the groups", done, len(groups))
        try:
            fits[name] = fit(data)
        except InputError as error:
            refused[name] = str(error)
    return GroupFits.of(groups, fits, refused | (groups.refused if isinstance(groups, Groups) else {}))
