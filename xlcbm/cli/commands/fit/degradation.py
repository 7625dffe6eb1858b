"""xlcbm fit degradation."""

import textwrap
from argparse import Namespace
from functools import partial
from typing import Any

from xlcbm.analysis.fitting.degradation import REAL_WEAR, checked_real_wear
from xlcbm.cli.commands.fit.printing import print_fit, print_thresholds
from xlcbm.cli.commands.fit.replayed import print_replay
from xlcbm.cli.commands.fit.shared import SETTINGS, WRITES, add_decision, checked, report
from xlcbm.cli.data_files import add_files, add_readings_reading, reading_options
from xlcbm.cli.output import progress_bar
from xlcbm.cli.parser import Commands, add_command, add_inputs, checked_inputs
from xlcbm.data.readings import read_reading_groups, read_readings
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.jobs.fit import DegradationFit, fit_degradation
from xlcbm.jobs.recommendation import Recommendation
from xlcbm.words import counted

EXAMPLES = [
    "xlcbm fit degradation laser.csv --failure-level 10",
    "xlcbm fit degradation laser.csv --failure-level 10 --degradation gamma --unit-spread fit",
    "xlcbm fit degradation engines.csv --all-failed",
    "xlcbm fit degradation pads.csv --new-level 12 --failure-level 3 -o pad.xlsx",
]


def register(kinds: Commands) -> None:
    parser = add_command(kinds, "degradation", run, "sensor readings over time", EXAMPLES)
    add_files(parser, "readings", WRITES)
    add_inputs(parser, "the sensor", [FAILURE_LEVEL, NEW_LEVEL])
    models = INPUTS["degradation"].allowed
    parser.add_argument("--degradation", metavar="NAME", help=f"{models}; the one that fits best if left out")
    for name in REAL_WEAR:
        item, usual = INPUTS[name], "left out, 0 with --degradation, and otherwise fitted where that is clearly better"
        parser.add_argument(item.flag, metavar="X|fit", help=f"{item.help} ({item.allowed}, or fit; {usual})")
    add_inputs(parser, "the fit", SETTINGS)
    add_readings_reading(parser)
    add_decision(parser)


def run(arguments: Namespace) -> int:
    """Fit every degradation model to sensor readings, and say which fits best. Left out, the level when new is
    estimated from the first readings, and the failure level from the units that failed. With the machine and the
    costs, also print the thresholds, and replay them on the recorded paths."""
    settings, given = checked(arguments)
    settings |= checked_inputs(arguments, [FAILURE_LEVEL, NEW_LEVEL, INPUTS["degradation"]])
    levels = settings.get("failure_level"), settings.get("new_level")
    typed = {name: getattr(arguments, name) for name in REAL_WEAR}
    degradation = settings.get("degradation")
    real_wear: dict[str, Any] = checked_real_wear(
        degradation, **{name: text and INPUTS[name].parse(text) for name, text in typed.items()}
    )
    with progress_bar() as progress:
        read = read_readings if arguments.group_by is None else read_reading_groups
        file = read(arguments.file, reading_options(arguments), *levels, progress)
    fit = partial(fit_degradation, degradation=degradation, life=settings["life"], **real_wear)
    return report(arguments, file, fit, given, _print)


def _print(found: Recommendation, hint: bool) -> None:
    fit, summary = found.fit, found.summary
    assert isinstance(fit, DegradationFit)
    _, _, extras = fit.title.partition(" ")
    kind = f"with a {summary['life']} life" if "life" in summary else extras
    print(
        f"The {f'{fit.degradation} model {kind}'.strip()}, from {counted(summary['readings'], 'reading')} of "
        f"{counted(summary['units'], 'unit')} (new at {fit.new_level:g}, failed at {fit.failure_level:g}):"
    )
    print_fit(fit, summary, summary["time_unit"])
    if "wear_curve" in summary:
        print(textwrap.fill(f"wear_curve: {summary['wear_curve']}", 100, subsequent_indent="  "))
    print(textwrap.fill(fit.reason, 100))
    print("\n" + textwrap.fill(summary["verdict"], 100))
    print_thresholds(found, hint=hint)
    if "replay_verdict" in summary:
        print_replay(summary, summary["time_unit"])
