"""Degradation models. A model joins every command, sheet and function by a line in `DEGRADATIONS`."""

from xlcbm.model.degradation.base import Degradation
from xlcbm.model.degradation.compound_poisson import CompoundPoisson
from xlcbm.model.degradation.exponential import Exponential
from xlcbm.model.degradation.gamma import GammaProcess
from xlcbm.model.degradation.inverse_gaussian import InverseGaussianProcess
from xlcbm.model.degradation.linear import Linear
from xlcbm.model.degradation.wear_curve import WearCurve

DEGRADATIONS: dict[str, type[Degradation]] = {
    "linear": Linear,
    "exponential": Exponential,
    "gamma": GammaProcess,
    "inverse-gaussian": InverseGaussianProcess,
    "compound-poisson": CompoundPoisson,
    "curve": WearCurve,
}
