"""The calendar and restart tables, beside the simulation that would reach the same error."""

import math

from tests.benchmarks.common import Figure, best_time, process_cost
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example, flags
from tests.support.policy_reference import cost_rate, outcomes, under_calendar
from xlcbm import probability_table, simulate
from xlcbm.model.table import PAIRS

PROMISED = 1e-3
CHECKED = [(0.0, 0.5), (0.3, 0.3), (0.4, 0.87), (0.5, 1.0), (0.65, 0.77), (0.9, 0.95)]
HARD = {"life_scale": 500, "life_shape": 20}


def table_time(behaviour, repeat=5):
    return best_time(lambda: probability_table.__wrapped__(behaviour), repeat)


def run():
    behaviour = example(pm_timing="calendar")
    seconds, table = table_time(behaviour), probability_table(behaviour)
    error = max(
        abs(cost_rate(outcomes(table, *pair), 0.5, 2.5) / cost_rate(under_calendar(behaviour, *pair), 0.5, 2.5) - 1)
        for pair in CHECKED
    )
    detail = f"cost rates of {len(CHECKED)} pairs within {error:.0e} of a plain chain"
    yield Figure("calendar table, the paper's example", seconds, "s", at_most=2, detail=detail)
    hard = table_time(example(pm_timing="calendar", **HARD), 2)
    yield Figure("calendar table, a short and regular life", hard, "s", at_most=5, detail="scale τ/2, shape 20")
    yield Figure("restart table, the paper's example", table_time(example(pm_timing="restart")), "s", at_most=2)
    _, megabytes = process_cost("-m", "xlcbm", "table", *flags(EXAMPLE), "--pm-timing", "calendar", repeat=1)
    yield Figure("calendar table, peak memory of the process", megabytes, "MB", at_most=1000)

    trial = simulate(behaviour, 0.65, 0.77, costs=EXAMPLE_COSTS)
    cycles = math.ceil(trial.cycles * ((trial.cost_rate_high / trial.cost_rate - 1) / PROMISED) ** 2)
    one_pair = best_time(lambda: simulate(behaviour, 0.65, 0.77, costs=EXAMPLE_COSTS, cycles=cycles), 3)
    detail = f"±0.1% at 95% takes {cycles:,} cycles and {one_pair:.2f} s for one pair; scaled to {PAIRS:,} pairs"
    yield Figure("calendar table, speed over simulation", one_pair * PAIRS / seconds, "×", detail=detail)
