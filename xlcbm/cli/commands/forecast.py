"""xlcbm forecast."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from xlcbm.cli.data_files import add_files, add_readings_reading, check_output, print_account, reading_options
from xlcbm.cli.output import print_json, print_notes, print_rows, progress_bar
from xlcbm.cli.parser import Commands, add_behaviour, add_command, add_costs, add_inputs, checked_inputs
from xlcbm.inputs.field import CURRENCY, FAILURE_LEVEL, HOURS_PER_UNIT, NEW_LEVEL
from xlcbm.inputs.forecast import CERTAINTY, NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import PAIR_INPUTS
from xlcbm.words import amount

if TYPE_CHECKING:
    from xlcbm.jobs.forecast import Forecast

POSITION = 85

_LISTED = 25


def register(commands: Commands) -> None:
    example = (
        "xlcbm forecast pads.csv --new-level 12 --failure-level 3 -o forecast.xlsx \\\n"
        "      --pm-interval 1000 --machine-mtbf 2000 --preparation-time 150 \\\n"
        "      --replacement-cost 200 --travel-cost 100 --breakdown-cost 500"
    )
    parser = add_command(commands, "forecast", run, "remaining lives, actions and spares for a fleet", [example])
    add_files(parser, "readings", "a workbook with the plan, which holds the readings and refreshes")
    parser.add_argument("--months", action="store_true", help="with --json, list the months in place of the units")
    add_inputs(parser, "the sensor", [FAILURE_LEVEL, NEW_LEVEL])
    add_inputs(parser, "the forecast", [CERTAINTY, NEXT_PM, YEAR, HOURS_PER_UNIT, CURRENCY])
    add_behaviour(parser)
    add_costs(parser)
    add_inputs(parser, "your own pair, in place of the cheapest", PAIR_INPUTS)
    add_readings_reading(parser, grouping=False)


def run(arguments: Namespace) -> None:
    """Give each component in service its remaining life and its action, and the fleet its replacements, extra
    visits, failures and cost by month. The machine and the costs must be given. The readings are fitted, and set
    the reading interval and error, unless you give a model's numbers, such as --wear-time and --wear-spread.
    A status column, or --all-failed, says which records ended in a failure; --failure-level may then be left out."""
    from xlcbm.data.readings import read_readings
    from xlcbm.jobs.forecast import TAKEN, forecast_fleet
    from xlcbm.jobs.forecast_model import require_decision

    typed = ((item, getattr(arguments, item.name)) for item in TAKEN)
    values = {item.name: item.parse(text) for item, text in typed if text is not None}
    sensor = checked_inputs(arguments, [FAILURE_LEVEL, NEW_LEVEL, HOURS_PER_UNIT])
    require_decision(values)
    check_output(arguments)
    with progress_bar() as progress:
        options = reading_options(arguments)
        file = read_readings(arguments.file, options, sensor.get("failure_level"), sensor.get("new_level"), progress)
        forecast = forecast_fleet(file, progress=progress, **values)
        if arguments.output:
            forecast.to_workbook(arguments.output, overwrite=arguments.force, progress=progress)
    print_account(file.account, as_json=arguments.json)
    outcome = f"Wrote {arguments.output}." if arguments.output else ""
    present(forecast, outcome, as_json=arguments.json, months=arguments.months)


def present(forecast: "Forecast", outcome: str, *, as_json: bool, months: bool) -> None:
    if as_json:
        shared = forecast.summary
        print_json([row | shared for row in (forecast.months if months else forecast.units)])
    else:
        _print(forecast)
        if outcome:
            print(f"\n{outcome}")
    sys.stdout.flush()
    print_notes(forecast.notes)


def _print(forecast: "Forecast") -> None:
    setting, time = forecast._setting, forecast.summary["time_unit"]
    sure = f"{100 * setting.confidence:g}%"
    print(f"The {setting.behaviour.degradation} model, {'fitted to the readings' if setting.fit else 'as given'}.")
    print(forecast.advice + (f"\n{setting.backtest.sentence}" if setting.backtest else "") + "\n")
    dated = any(unit["failure_date"] for unit in forecast.units)
    titles = ["Unit", "Age", "Level", f"Left, {time}", f"{sure} interval", *["Likely to fail"] * dated]
    remarked = any(unit["remark"] for unit in forecast.units[:_LISTED])
    rows = [[*titles, "Fails before PM", "Flagged in", "Action now", *["Remark"] * remarked]]
    for unit in forecast.units[:_LISTED]:
        flagged = unit["time_to_flag"]
        rows.append(
            [
                unit["unit"],
                amount(unit["age"]),
                f"{unit['current_level']:.6g}",
                amount(unit["remaining_life"]),
                f"{amount(unit['remaining_life_lower'])} to {amount(unit['remaining_life_upper'])}",
                *[unit["failure_date"] or ""] * dated,
                f"{unit['p_failure_before_pm']:.1%}",
                "never" if flagged is None else amount(flagged) if flagged else "now",
                unit["action"],
                *[unit["remark"]] * remarked,
            ]
        )
    print_rows(rows)
    if len(forecast.units) > _LISTED:
        print(f"... and {len(forecast.units) - _LISTED:,} less urgent; -o and --json give all.")
    if forecast.months:
        print()
        rows = [["Month", "Replacements", f"At most ({sure})", "Spares so far", "Extra visits", "Failures", "Cost"]]
        for month in forecast.months:
            expected = (f"{month[name]:,.1f}" for name in ("replacements", "extra_visits", "failures"))
            bounds = (f"{month[name]:,}" for name in ("replacements_upper", "total_replacements_upper"))
            name = month["calendar_month"] or str(month["month"])
            rows.append([name, next(expected), *bounds, *expected, amount(month["cost"])])
        print_rows(rows)
