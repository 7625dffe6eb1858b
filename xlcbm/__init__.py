"""Condition-based maintenance with two thresholds (Poppe, Boute and Lambrecht, 2018).

The names in `__all__` are the public API. Everything else may change between releases.
"""

from xlcbm.analysis.calendar_check import CalendarCheck, calendar_check
from xlcbm.analysis.landscape import Landscape, cost_landscape
from xlcbm.analysis.optimum import Evaluation, Optimum, evaluate, optimise
from xlcbm.analysis.pareto import TradeOff, compromise, pareto, stakeholder_optima
from xlcbm.analysis.periodic import PmBenchmark, pm_benchmark
from xlcbm.analysis.sensitivity import Sensitivity, sensitivity
from xlcbm.analysis.tables import probability_table
from xlcbm.errors import FileError, InputError, XlcbmError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm.model.table import ProbabilityTable
from xlcbm.version import __version__
from xlcbm.workbook.api import new_workbook, refresh_workbook, write_report

__all__ = [
    "Behaviour",
    "CalendarCheck",
    "Costs",
    "Downtimes",
    "Evaluation",
    "FileError",
    "InputError",
    "Landscape",
    "Optimum",
    "PmBenchmark",
    "ProbabilityTable",
    "Sensitivity",
    "TradeOff",
    "XlcbmError",
    "__version__",
    "calendar_check",
    "compromise",
    "cost_landscape",
    "evaluate",
    "new_workbook",
    "optimise",
    "pareto",
    "pm_benchmark",
    "probability_table",
    "refresh_workbook",
    "sensitivity",
    "stakeholder_optima",
    "write_report",
]
