"""Condition-based maintenance with two thresholds (Poppe, Boute and Lambrecht, 2018).

The names in `__all__` are the public API. Everything else may change between releases.
"""

from xlcbm.analysis.optimum import Evaluation, Optimum, evaluate, optimise
from xlcbm.analysis.periodic import PmBenchmark, pm_benchmark
from xlcbm.analysis.tables import probability_table
from xlcbm.errors import FileError, InputError, XlcbmError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm.model.table import ProbabilityTable
from xlcbm.version import __version__
from xlcbm.workbook.api import new_workbook, refresh_workbook

__all__ = [
    "Behaviour",
    "Costs",
    "Downtimes",
    "Evaluation",
    "FileError",
    "InputError",
    "Optimum",
    "PmBenchmark",
    "ProbabilityTable",
    "XlcbmError",
    "__version__",
    "evaluate",
    "new_workbook",
    "optimise",
    "pm_benchmark",
    "probability_table",
    "refresh_workbook",
]
