"""xlcbm portfolio."""

import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlcbm.analysis.business_case import pays
from xlcbm.analysis.fitting.lives import FEW_FAILURES
from xlcbm.analysis.portfolio import gains
from xlcbm.cli.advice import with_range
from xlcbm.cli.data_files import (
    add_files,
    add_history_reading,
    add_reading,
    check_output,
    history_options,
    print_account,
    reading_options,
)
from xlcbm.cli.output import print_json, print_notes, print_rows, progress_bar
from xlcbm.cli.parser import Commands, add_command, add_inputs, checked_inputs
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.field import CURRENCY, HOURS_PER_UNIT
from xlcbm.jobs.rank import FIT, SHARED, Portfolio, rank_file
from xlcbm.jobs.rank_notes import findings, headline
from xlcbm.model.marks import mark_words
from xlcbm.words import amount, counted

POSITION = 75

_SHOWN_BESIDE_WORKBOOK = 20


def register(commands: Commands) -> None:
    examples = [
        "xlcbm portfolio parts.xlsx --template",
        "xlcbm portfolio parts.xlsx -o ranked.xlsx",
        "xlcbm portfolio parts.csv --history orders.csv -o ranked.xlsx",
        "xlcbm portfolio parts.csv --pm-interval 1000 --hours-per-year 4000 --json",
    ]
    parser = add_command(commands, "portfolio", run, "rank many components by their yearly saving", examples)
    add_files(parser, "components", "the ranking as a workbook, which holds its inputs and refreshes")
    parser.add_argument("--template", action="store_true", help="write FILE as a portfolio to fill in, and stop")
    history = "work orders or life records, from which each component with no life_scale is fitted by its name"
    parser.add_argument("--history", type=Path, metavar="RECORDS", help=history)
    add_inputs(parser, "for the workbook", [CURRENCY])
    add_inputs(parser, "for rows that leave them blank", SHARED)
    add_reading(parser, {"component": "the components' names"})
    add_inputs(parser, "fitting the history", (*FIT, HOURS_PER_UNIT))
    add_history_reading(parser)


def run(arguments: Namespace) -> int:
    """Optimise every component of a file, and rank them by yearly saving. Each row holds a component's name and
    the inputs of xlcbm optimise, titled as its flags are (life_scale, pm_interval, travel_cost), and may add
    fleet_size, hours_per_year, current_level, current_age, failure_level and new_level. The exit status is 1
    if some rows were bad and the others were computed."""
    if arguments.template:
        _write_template(arguments)
        return 0
    shared = checked_inputs(arguments, (*SHARED, *FIT, CURRENCY))
    check_output(arguments)
    _check_history(arguments)
    history = arguments.history and (arguments.history, history_options(arguments))
    with progress_bar() as progress:
        options = replace(reading_options(arguments), hours_per_unit=None)
        done = rank_file(arguments.file, options, shared, progress, history)
        if arguments.output and done.ranked:
            done.to_workbook(arguments.output, overwrite=arguments.force, progress=progress)
    print_account(done.account, as_json=arguments.json)
    status = present(done, f"Wrote {arguments.output}." if arguments.output else "", as_json=arguments.json)
    if not done.ranked:
        raise InputError(f"No row of {arguments.file} could be computed.")
    return status


def present(done: Portfolio, outcome: str, *, as_json: bool) -> int:
    """`outcome` says what became of a workbook, if there is one. Returns the exit status."""
    ranked, bad_rows = done.ranked, done.bad_rows
    if as_json and ranked:
        print_json(ranked)
    elif ranked:
        _print(ranked, _SHOWN_BESIDE_WORKBOOK if outcome else len(ranked))
        if outcome:
            print(outcome)
    sys.stdout.flush()
    print_notes(done.notes)
    for bad in bad_rows:
        print(bad, file=sys.stderr)
    if bad_rows and ranked:
        print(f"xlcbm: {counted(len(bad_rows), 'bad row')} left out; {len(ranked):,} computed.", file=sys.stderr)
    return 1 if bad_rows else 0


def _check_history(arguments: Namespace) -> None:
    history, output = arguments.history, arguments.output
    if history is None:
        keys = (*(item.name for item in (*FIT, HOURS_PER_UNIT)), *arguments.history_flags)
        if idle := [key for key in keys if getattr(arguments, key) not in (None, False)]:
            raise InputError(f"--{idle[0].replace('_', '-')} applies only with --history.")
    elif output and output.exists() and history.exists() and output.samefile(history):
        raise FileError(f"{output} is the history being read; choose another name for the output.")


def _write_template(arguments: Namespace) -> None:
    from xlcbm.api import write_portfolio_template

    if arguments.output or arguments.json:
        raise InputError("--template writes FILE itself, so it takes neither -o nor --json.")
    write_portfolio_template(arguments.file, overwrite=arguments.force)
    print(f"Wrote {arguments.file}: fill in a row for each component, then run xlcbm portfolio on it.")


def _print(ranked: Sequence[dict[str, Any]], shown: int) -> None:
    titles = ["Component", "Yearly saving", "Saving", "Over today", "Payback, years", "Opportunistic", "Intervention"]
    rows = [[*titles, "Failures", "Action now"]]
    for result in ranked[:shown]:
        saving, today, payback = (
            "" if result.get(key) is None else with_range(result, key, amount)
            for key in ("yearly_saving", "yearly_saving_over_current", "payback_years")
        )
        failures = "* " * result["few_failures"] + f"{result['failures']:,}" if "failures" in result else ""
        pair = (_mark(result, name) for name in ("opportunistic", "intervention"))
        money = saving, f"{result['saving']:.1%}", today, payback if pays(result) else ""
        rows.append([result["component"][:40], *money, *pair, failures, result["action"] or ""])
    used = [place for place in range(len(rows[0])) if any(row[place] for row in rows[1:])]
    print_rows([[row[place] for place in used] for row in rows])
    if any(result.get("few_failures") for result in ranked[:shown]):
        print(f"* Fewer than {FEW_FAILURES} failures, so the saving is rough.")
    if shown < len(ranked):
        print(f"... and {len(ranked) - shown:,} more")
    paying = gains(ranked)
    print(
        f"\nMonitoring pays for {len(paying):,} of {counted(len(ranked), 'component')}, "
        f"and saves {amount(headline(ranked)[0])} a year."
    )
    for line in findings(ranked):
        print(line)


def _mark(result: Mapping[str, Any], name: str) -> str:
    """One of the two thresholds, or its horizon."""
    level = result.get(f"{name}_level")
    return mark_words(result, name) + ("" if level is None else f" ({level:g})")
