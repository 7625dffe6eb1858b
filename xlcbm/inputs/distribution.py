"""A life given in Python as a scipy.stats distribution."""

from typing import Any

import numpy as np

from xlcbm.errors import InputError
from xlcbm.inputs.declaration import LARGEST, SMALLEST


def is_distribution(life: object) -> bool:
    return hasattr(life, "cdf")


def check_distribution(life: Any, scale: object, shape: object) -> None:
    from scipy.stats import rv_continuous

    family = getattr(life, "dist", life)
    name = getattr(family, "name", type(life).__name__)

    def refusal(fault: str) -> InputError:
        return InputError(
            f"life is {name}, {fault}; it must be a frozen continuous scipy.stats distribution on positive times "
            "with a finite mean, such as scipy.stats.fisk(3, scale=2000)."
        )

    if not isinstance(family, rv_continuous):
        raise refusal("which is not of scipy's continuous kind")
    if family is life and family.numargs:
        raise refusal("without its parameters")
    with np.errstate(all="ignore"):
        start, mean = life.support()[0], life.mean()
    if np.ndim(mean) or np.isnan(start):
        raise refusal("with parameters that do not make one distribution")
    if start < 0:
        raise refusal("which allows negative times")
    if not SMALLEST <= mean <= LARGEST:
        raise refusal(f"whose mean is {mean:g}")
    for input_name, value in (("life_scale", scale), ("life_shape", shape)):
        if value is not None:
            raise InputError(f"{input_name} does not apply where life is a distribution; leave it out.")
