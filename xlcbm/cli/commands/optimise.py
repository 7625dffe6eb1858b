"""xlcbm optimise."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from xlcbm.analysis.calendar_check import calendar_check
from xlcbm.analysis.comparisons import age_rival
from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.policies import UPPER_BOUND, compare_policies
from xlcbm.analysis.rates import cheapest, cost_error, cost_rates
from xlcbm.analysis.reading_study import READING_INTERVALS, reading_study
from xlcbm.analysis.system import remaining_life_policy, saving_is_upper_bound
from xlcbm.analysis.tables import probability_table
from xlcbm.cli import comparisons
from xlcbm.cli.advice import print_advice
from xlcbm.cli.output import print_json, print_rows, table_progress
from xlcbm.cli.parser import (
    EXAMPLE_BEHAVIOUR,
    EXAMPLE_COSTS,
    Commands,
    add_behaviour,
    add_command,
    add_costs,
    add_inputs,
    add_json,
    checked_inputs,
    given_inputs,
)
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, behaviour_values, timing_of
from xlcbm.inputs.costs import costs_from
from xlcbm.inputs.practice import IN_HOURS, practice_from
from xlcbm.model.marks import mark_words
from xlcbm.model.policy import REMAINING_LIFE
from xlcbm.words import amount

POSITION = 20
_DOUBTFUL = 0.01


def register(commands: Commands) -> None:
    example = f"xlcbm optimise {EXAMPLE_BEHAVIOUR} \\\n      {EXAMPLE_COSTS}"
    study = (
        f"{example} \\\n      --reading-interval 168 --reading-error 0.05 --reading-cost 2 \\\n"
        "      --compare-policies --reading-intervals 24 168 720"
    )
    summary = "print the cheapest thresholds and their saving"
    parser = add_command(commands, "optimise", run, summary, [example, study], ["optimize"])
    add_json(parser)
    parser.add_argument(
        "--calendar-check",
        action="store_true",
        help="also cost the thresholds on a fixed PM calendar, and find the best pair there",
    )
    parser.add_argument("--compare-policies", action="store_true", help="also find the best of the other policies")
    parser.add_argument(
        READING_INTERVALS.flag,
        nargs="*",
        metavar="HOURS",
        help="also find the best cost at each of these reading intervals, and the most that monitoring may cost; "
        "with no numbers, at six that suit the life",
    )
    add_behaviour(parser)
    add_costs(parser)
    add_inputs(parser, "the business case", IN_HOURS)


def run(arguments: Namespace) -> None:
    """Find the cheapest pair of thresholds, horizons or ages, and compare it with periodic maintenance.
    Every number that the model needs must be given."""
    values = given_inputs(arguments)
    behaviour, costs = behaviour_from(values), costs_from(values)
    case = checked_inputs(arguments, IN_HOURS)
    practice = practice_from(case)
    practice.check_against(behaviour.pm_interval)
    studied = arguments.reading_intervals is not None
    typed = [word for text in arguments.reading_intervals or () for word in text.split(",") if word]
    intervals = [READING_INTERVALS.number(READING_INTERVALS.parse(word)) for word in typed]
    # A study gives the cost of a reading a use, even where the behaviour's own monitoring is continuous.
    paid = replace(costs, reading_cost=0.0) if studied and not behaviour.reading_interval else costs
    with table_progress(on_a_clock=timing_of(behaviour).on_clock or arguments.calendar_check):
        best = optimise(behaviour, paid, **case)
        check = calendar_check(behaviour, paid) if arguments.calendar_check else None
        policies = compare_policies(behaviour, paid) if arguments.compare_policies else None
        study = reading_study(behaviour, costs, intervals or None) if studied else None
        rival = {} if arguments.json else age_rival(behaviour, paid)
    table = probability_table(behaviour)
    error = cost_error(table, paid, cheapest(cost_rates(table, paid)))
    bounded = saving_is_upper_bound(behaviour)
    if arguments.json:
        results = (
            vars(best) | {"gain_is_upper_bound": bounded, "cost_rate_error": error} | (vars(check) if check else {})
        )
        results |= (comparisons.policy_results(policies) if policies else {}) | (
            comparisons.study_results(study) if study else {}
        )
        print_json(results | behaviour_values(behaviour) | vars(costs) | vars(practice))
        return
    if policies:
        # The comparison has the same ages from a larger sample.
        compared = comparisons.policy_results(policies)
        rival = {name: compared[name] for name in rival}
    _print(best, vars(practice) | rival, error)
    if behaviour.policy == REMAINING_LIFE:
        _print_rule(behaviour)
    if check:
        comparisons.print_check(check)
    if policies:
        comparisons.print_policies(policies)
    elif behaviour.policy == REMAINING_LIFE:
        print(UPPER_BOUND if bounded else "This policy does not always beat the level policy; see --compare-policies.")
    if study:
        comparisons.print_study(study)


def _print_rule(behaviour: Behaviour) -> None:
    rule = remaining_life_policy(behaviour)
    chosen = " (chosen)" if behaviour.forecast_weight is None else ""
    used = "the share of the life that the level shows as used"
    if (curvature := rule.wear.path_curvature) is not None:
        used = f"ln(1 + level × (exp({curvature:g}) - 1)) / {curvature:g}" if curvature else "the level"
    print(
        f"\nThe forecast is (1 - U) × (age + w × M) / (U + w) hours, where U is {used},\n"
        f"M is the mean life from wear, {amount(rule.mean_life)}, "
        f"and w is the forecast weight, {rule.forecast_weight:g}{chosen}."
    )


def _print(best: Optimum, case: dict[str, Any], error: float) -> None:
    results = vars(best) | case
    print_advice(results)
    if error:
        doubt = " For a surer figure, run xlcbm simulate on this pair." * (error > _DOUBTFUL)
        print(f"The cost per hour is within ±{max(error, 1e-4):.2%}.{doubt}")
    print()

    def row(policy: str, rate: float, opportunistic: str = "", intervention: str = "") -> list[str]:
        marks = [stem and mark_words(results, stem) for stem in (opportunistic, intervention)]
        return [policy, *marks, amount(rate), f"{round(rate / best.cost_rate - 1, 9) + 0:+.1%}"]

    both = f"Two {best.mark.name}s"
    rows = [
        ["Policy", "Opportunistic", "Intervention", "Cost per hour", "Extra cost"],
        [*row(both, best.cost_rate, "opportunistic", "intervention")[:-1], ""],
        row("Intervention only", best.intervention_only_cost_rate, "", "intervention_only"),
        row("Opportunistic only", best.opportunistic_only_cost_rate, "opportunistic_only"),
    ]
    if "age_cost_rate" in results:
        rows.append(row("By age, no sensor", results["age_cost_rate"], "age_opportunistic", "age_intervention"))
    if best.pm_best_interval is not None:
        rows.append(row(f"Periodic, every {best.pm_best_interval:,.12g} hours", best.pm_cost_rate))
    if best.current_cost_rate is not None:
        rows.append(row("Today's practice", best.current_cost_rate))
    print_rows([*rows, row("Run to failure", best.run_to_failure_cost_rate)])
    if best.pm_best_interval is None:
        print("No periodic interval beats running to failure.")
    print(
        f"\nA cycle lasts {amount(best.cycle_length)} hours on average, and ends at a PM visit ({best.p_pm:.1%}), "
        f"at a CM visit ({best.p_cm:.1%}),\n"
        f"at an extra visit ({best.p_extra:.1%}) or by failure ({best.p_failure:.1%})."
    )
