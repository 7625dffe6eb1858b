"""xlcbm assumptions."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from xlcbm.analysis.machine_failures import COMPONENTS, MachineFailures
from xlcbm.analysis.timing_comparison import RATIOS, TimingComparison
from xlcbm.cli.output import print_json, print_rows, progress_bar, sampling_words
from xlcbm.cli.parser import Commands, add_command, add_force, add_inputs, add_json, checked_inputs, given_inputs
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.sampling import MACHINE_SHAPE, SAMPLES, SEED
from xlcbm.inputs.vocabulary import COMPONENT, MACHINE, MONITORING, POLICY, WEAR, with_examples
from xlcbm.jobs.assumptions import check_assumptions
from xlcbm.xlsx.atomic import check_writable, require_xlsx

POSITION = 65

_EXPERIMENT = (MACHINE_SHAPE, SAMPLES, SEED)


def register(commands: Commands) -> None:
    examples = ["xlcbm assumptions checks.xlsx", "xlcbm assumptions checks.xlsx --life-scale 2000 --life-shape 3"]
    parser = add_command(commands, "assumptions", run, "test the model's assumptions about the machine", examples)
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="a workbook to write, with charts")
    add_force(parser)
    add_json(parser)
    add_inputs(parser, "the component", COMPONENT + WEAR + MONITORING + POLICY)
    add_inputs(parser, "the machine", [item for item in MACHINE if item.name != "pm_timing"])
    add_inputs(parser, "the test for exponential failures", _EXPERIMENT)


def run(arguments: Namespace) -> None:
    """Repeat the experiments of the paper's Section 5.2: what random PM timing costs when visits stand on a
    calendar (Tables 2 and 3), and how many components make machine failures look exponential.
    Inputs that are left out take the paper's example."""
    behaviour, given = behaviour_from(with_examples(given_inputs(arguments))), checked_inputs(arguments, _EXPERIMENT)
    path = arguments.file
    if path:
        require_xlsx(path)
        check_writable(path, overwrite=arguments.force)

    with progress_bar() as progress:
        found = check_assumptions(behaviour, progress=progress, **given)
        if path:
            found.to_workbook(path, overwrite=arguments.force, progress=progress)

    comparison = found._timings
    if arguments.json:
        print_json({"file": path and str(path)} | found.summary)
    else:
        _print(comparison, found._machine)
        if comparison.sampling_error:
            print(f"\n{sampling_words(comparison.sampling_error)}")
        if path:
            print(f"\nWrote {path}.")


def _print(comparison: TimingComparison, machine: MachineFailures) -> None:
    def row(label: str, values: Sequence[float], style: str) -> list[str]:
        return [label, *(format(value, style) for value in values)]

    print("On a fixed calendar, the thresholds of random PM timing cost this much more than:")
    for timing, title in (("calendar", "the best ones (Table 2)"), ("restart", "those of restart timing (Table 3)")):
        print(f"\n{title}")
        grid = zip(RATIOS, comparison.extra_cost_over(timing), strict=True)
        rows = [row(f"Travel ratio {ratio}", values, "z.2%") for ratio, values in grid]
        print_rows([row("Breakdown ratio", RATIOS, "d"), *rows])
    print(f"\n{machine.verdict}")
    distances, rates = row("Distance", machine.distance, ".1%"), row("Rejected", machine.rejection_rate, ".1%")
    print_rows([row("Components", COMPONENTS, "d"), distances, rates])
