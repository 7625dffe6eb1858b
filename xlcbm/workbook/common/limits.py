"""What the sheets' formulas can follow. Python may know more."""

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, degradation_of
from xlcbm.model.degradation.wear_curve import WearCurve
from xlcbm.model.policy import BY_AGE, LEVEL, REMAINING_LIFE

_WITH_FORMULAS = (LEVEL, REMAINING_LIFE, BY_AGE)


def require_formulas(behaviour: Behaviour) -> None:
    """A sheet would otherwise show another policy's action, or another curve."""
    elsewhere = "which no sheet has formulas for; use the commands or the worksheet functions."
    if behaviour.policy not in _WITH_FORMULAS:
        raise InputError(f"policy is {behaviour.policy!r}, {elsewhere}")
    wear = degradation_of(behaviour)
    if wear.path_curvature is None and not isinstance(wear, WearCurve):
        raise InputError(f"degradation is {behaviour.degradation!r}, {elsewhere}")
