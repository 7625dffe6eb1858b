"""What the two kinds of fit share: their flags, and how the job's result is printed and written."""

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from xlcbm.cli.commands.fit.printing import print_groups
from xlcbm.cli.data_files import check_output, print_account
from xlcbm.cli.output import print_json, print_notes, progress_bar
from xlcbm.cli.parser import Parser, add_inputs, checked_inputs
from xlcbm.data.groups import Groups
from xlcbm.errors import InputError
from xlcbm.inputs.field import CONFIDENCE, HOURS_PER_UNIT
from xlcbm.inputs.vocabulary import (
    BUSINESS_CASE,
    COSTS,
    DECISION,
    INPUTS,
    MACHINE,
    MONITORING,
    MONITORING_COSTS,
    POLICY,
    left_out,
)
from xlcbm.jobs.fit import FitOfData
from xlcbm.jobs.groups import GroupFits, fit_groups
from xlcbm.jobs.recommendation import FOR_WORKBOOK, Recommendation
from xlcbm.words import listed, notes_by_group

SETTINGS = (INPUTS["life"], CONFIDENCE, HOURS_PER_UNIT)
WRITES = "a calculator with the fit, its data and its plot"


def add_decision(parser: Parser) -> None:
    add_inputs(parser, "for thresholds: the machine", MACHINE)
    add_inputs(parser, "for thresholds: the costs", COSTS + MONITORING_COSTS)
    add_inputs(parser, "for thresholds: monitoring and policy", MONITORING + POLICY)
    add_inputs(parser, "for the business case", BUSINESS_CASE + FOR_WORKBOOK)


def checked(arguments: Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fit's settings, and the inputs of its recommendation; rows chosen by a value name the component."""
    given = checked_inputs(arguments, DECISION)
    missing = [item.flag for item in left_out(given)]
    if given and missing and not arguments.output:
        raise InputError(f"The thresholds also need {listed(missing)}; give all of these inputs, or none.")
    given |= checked_inputs(arguments, (*FOR_WORKBOOK, CONFIDENCE))
    chosen = [test.partition("=")[2].strip() for test in arguments.where or () if "!=" not in test]
    given |= {"component": ", ".join(chosen)} if chosen else {}
    check_output(arguments)
    return {"life": "weibull"} | checked_inputs(arguments, SETTINGS), given


def report(
    arguments: Namespace,
    file: Any,
    fit: Callable[..., FitOfData],
    given: Mapping[str, Any],
    print_one: Callable[[Recommendation, bool], None],
) -> int:
    """Fit the file or each of its groups, print the outcome, and write its workbook. Returns the exit status."""
    if isinstance(file, Groups):
        return _report_groups(arguments, file, fit, given)
    with progress_bar() as progress:
        found = fit(file, progress=progress).recommend(progress=progress, **given)
    print_account(file.account, as_json=arguments.json)
    if not arguments.json:
        print_one(found, bool(left_out(given)) and not arguments.output)
    notes, written = list(found.notes), {}
    try:
        written = _write(arguments, found, given, notes)
    finally:
        # The fit stands even where its workbook cannot be written.
        if arguments.json:
            print_json(_json(found, notes) | written)
        sys.stdout.flush()
        print_notes(notes)
    return 0


def _report_groups(
    arguments: Namespace, groups: Groups[Any], fit: Callable[..., FitOfData], given: Mapping[str, Any]
) -> int:
    with progress_bar() as progress:
        fits, refused = found = fit_groups(groups, lambda file: fit(file).recommend(**given), progress=progress)
    if not fits:
        name, reason = next(iter(refused.items()))
        raise InputError(f"No group of {groups.column} has an estimate; for {name}: {reason}")
    print_account(groups.account, as_json=arguments.json)
    if not arguments.json:
        print_groups(groups.column, {name: one.summary for name, one in fits.items()}, groups.time_unit)
    notes, written = list(groups.notes), {}
    try:
        written = _write(arguments, found, given, notes)
    finally:
        if arguments.json:
            rows = [{"group": name} | _json(one, notes + one.notes) | written for name, one in fits.items()]
            blank = dict.fromkeys(rows[0])
            print_json(rows + [blank | {"group": name, "notes": why, "error": why} for name, why in refused.items()])
        sys.stdout.flush()
        own = notes_by_group({name: one.notes for name, one in fits.items()})
        print_notes([*dict.fromkeys(notes + own)])
        for name, reason in refused.items():
            print(f"{name}: {reason}", file=sys.stderr)
    return 1 if refused else 0


def _json(found: Recommendation, notes: Sequence[str]) -> dict[str, Any]:
    return found.summary | {"notes": " ".join(notes)}


def _write(
    arguments: Namespace, found: Recommendation | GroupFits[Recommendation], given: Mapping[str, Any], notes: list[str]
) -> dict[str, str]:
    """Write the workbook if one is wanted, and add its notes. Returns what JSON says of it."""
    if not arguments.output:
        return {}
    with progress_bar() as progress:
        notes += found.to_workbook(arguments.output, overwrite=arguments.force, progress=progress)
    if missing := [item.name for item in left_out(given)]:
        notes.append(f"The workbook has the paper's example for {listed(missing)}; type your own there.")
    if not arguments.json:
        print(f"\nWrote {arguments.output}.")
    return {"file": str(arguments.output)}
