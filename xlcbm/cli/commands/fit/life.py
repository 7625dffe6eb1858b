"""xlcbm fit life."""

from argparse import Namespace
from functools import partial

from xlcbm.analysis.fitting.lives import KNOWN_SHAPE, WEIBAYES
from xlcbm.analysis.shape import SHAPE, check_shape
from xlcbm.cli.commands.fit.printing import print_fit, print_thresholds
from xlcbm.cli.commands.fit.shared import SETTINGS, WRITES, add_decision, checked, report
from xlcbm.cli.data_files import add_files, add_life_reading, reading_options
from xlcbm.cli.output import progress_bar
from xlcbm.cli.parser import Commands, add_command, add_inputs, checked_inputs
from xlcbm.data.lives import read_life_groups, read_lives
from xlcbm.jobs.fit import LifeFit, fit_life
from xlcbm.jobs.recommendation import Recommendation

EXAMPLES = [
    "xlcbm fit life pumps.csv",
    "xlcbm fit life orders.csv --group-by Part",
    "xlcbm fit life pumps.xlsx --hours-per-unit 24 -o pump.xlsx",
]


def register(kinds: Commands) -> None:
    parser = add_command(kinds, "life", run, "ages at failure or suspension, inspections, or work orders", EXAMPLES)
    add_files(parser, "life records", WRITES)
    add_inputs(parser, "the fit", (*SETTINGS, KNOWN_SHAPE))
    add_life_reading(parser)
    add_decision(parser)
    add_inputs(parser, "for thresholds: the shape of the wear", SHAPE)


def run(arguments: Namespace) -> int:
    """Fit a life by maximum likelihood to ages at failure and suspension, and compare it with the other lives.
    With the machine and the costs, also print the thresholds."""
    settings, given = checked(arguments)
    given |= checked_inputs(arguments, SHAPE)
    check_shape(given)
    shape = checked_inputs(arguments, [KNOWN_SHAPE]).get("life_shape")
    with progress_bar() as progress:
        read = read_lives if arguments.group_by is None else read_life_groups
        file = read(arguments.file, reading_options(arguments), progress)
    fit = partial(fit_life, life=settings["life"], life_shape=shape)
    return report(arguments, file, fit, given, _print)


def _print(found: Recommendation, hint: bool) -> None:
    fit, summary = found.fit, found.summary
    assert isinstance(fit, LifeFit)
    late = f" ({summary['truncated']:,} of them not observed from new)" if summary["truncated"] else ""
    opening = f"The {WEIBAYES} on a" if fit.method == WEIBAYES else "A"
    print(f"{opening} {fit.life} life, from {fit.evidence}{late}:")
    print_fit(fit, summary, summary["time_unit"])
    print_thresholds(found, hint=hint)
