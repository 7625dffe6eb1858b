"""The public API, which `xlcbm` hands on."""

from xlcbm.analysis.action import action
from xlcbm.analysis.calendar_check import CalendarCheck, calendar_check
from xlcbm.analysis.forecast.rul import RemainingLife, remaining_life
from xlcbm.analysis.landscape import Landscape, cost_landscape
from xlcbm.analysis.optimum import Evaluation, Optimum, evaluate, optimise
from xlcbm.analysis.pareto import TradeOff, compromise, pareto, stakeholder_optima
from xlcbm.analysis.periodic import PmBenchmark, pm_benchmark
from xlcbm.analysis.policies import PolicyComparison, compare_policies
from xlcbm.analysis.portfolio import BadRow
from xlcbm.analysis.reading_study import ReadingOption, reading_study
from xlcbm.analysis.replay.model_check import HistoryCheck, check_history
from xlcbm.analysis.replay.outcomes import Replay, replay
from xlcbm.analysis.sensitivity import Sensitivity, sensitivity
from xlcbm.analysis.simulation import Simulation, simulate
from xlcbm.analysis.tables import probability_table
from xlcbm.api.add_in import check_add_in, install_add_in, uninstall_add_in
from xlcbm.api.readers import read_lives, read_readings
from xlcbm.api.workbooks import carry_workbook, new_workbook, refresh_workbook, write_portfolio_template, write_report
from xlcbm.errors import FileError, InputError, UnclearError, XlcbmError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm.jobs.assumptions import Assumptions, check_assumptions
from xlcbm.jobs.fit import DegradationFit, LifeFit, fit_degradation, fit_life
from xlcbm.jobs.forecast import Forecast, forecast_fleet
from xlcbm.jobs.groups import fit_groups
from xlcbm.jobs.rank import Portfolio, rank_portfolio
from xlcbm.jobs.recommendation import Recommendation
from xlcbm.model.table import ProbabilityTable
from xlcbm.version import __version__

__all__ = [
    "Assumptions",
    "BadRow",
    "Behaviour",
    "CalendarCheck",
    "Costs",
    "DegradationFit",
    "Downtimes",
    "Evaluation",
    "FileError",
    "Forecast",
    "HistoryCheck",
    "InputError",
    "Landscape",
    "LifeFit",
    "Optimum",
    "PmBenchmark",
    "PolicyComparison",
    "Portfolio",
    "ProbabilityTable",
    "ReadingOption",
    "Recommendation",
    "RemainingLife",
    "Replay",
    "Sensitivity",
    "Simulation",
    "TradeOff",
    "UnclearError",
    "XlcbmError",
    "__version__",
    "action",
    "calendar_check",
    "carry_workbook",
    "check_add_in",
    "check_assumptions",
    "check_history",
    "compare_policies",
    "compromise",
    "cost_landscape",
    "evaluate",
    "fit_degradation",
    "fit_groups",
    "fit_life",
    "forecast_fleet",
    "install_add_in",
    "new_workbook",
    "optimise",
    "pareto",
    "pm_benchmark",
    "probability_table",
    "rank_portfolio",
    "read_lives",
    "read_readings",
    "reading_study",
    "refresh_workbook",
    "remaining_life",
    "replay",
    "sensitivity",
    "simulate",
    "stakeholder_optima",
    "uninstall_add_in",
    "write_portfolio_template",
    "write_report",
]
