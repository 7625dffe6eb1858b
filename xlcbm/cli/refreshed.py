"""What refresh and report print: for each kind of workbook, what the command that made it does."""

import sys
from pathlib import Path

from xlcbm.cli.advice import print_outcome
from xlcbm.cli.output import print_notes
from xlcbm.jobs.refresh import Refreshed
from xlcbm.workbook.calculator.case import case_results
from xlcbm.workbook.weekly.layout import FORECAST


def print_refreshed(verb: str, path: Path, done: Refreshed, *, as_json: bool, months: bool = False) -> int:
    """Returns the exit status."""
    from xlcbm.cli.commands import forecast, portfolio

    print_notes(done.notes)
    if done.kind is None:
        wanted = done.result
        case = case_results(wanted.in_use, wanted.costs, wanted.practice, wanted.ends)
        print_outcome(verb, path, wanted.in_use, wanted.costs, case, as_json=as_json)
        return 0
    if done.news:
        print("\n".join(done.news) + ("" if as_json else "\n"), file=sys.stderr if as_json else sys.stdout)
    if done.kind == FORECAST:
        forecast.present(done.result, f"{verb} {path}.", as_json=as_json, months=months)
        return 0
    return portfolio.present(done.result, f"{verb} {path}.", as_json=as_json)
