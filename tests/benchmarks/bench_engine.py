"""The table against `quad`, and the renewal function against ReLife."""

import numpy as np

from tests.benchmarks.common import Figure, best_time
from tests.benchmarks.quad_table import quad_table
from tests.support.paper import example
from tests.support.reference import weibull_renewal_series
from xlcbm import probability_table
from xlcbm.model.lives import Weibull
from xlcbm.model.renewal import renewal_function


def table():
    ours = best_time(lambda: probability_table.__wrapped__(example()), 200)
    theirs = best_time(quad_table, 2)
    error = np.abs(np.column_stack(list(probability_table(example()).columns().values())[2:6]) - quad_table()[:, :4])
    detail = f"{ours * 1e3:.2f} ms against {theirs:.2f} s; largest difference {error.max():.0e}"
    return Figure("table, speed over `quad` pair by pair", theirs / ours, "×", at_least=1000, detail=detail)


def renewal():
    from relife.lifetime_models import Weibull as TheirWeibull
    from relife.stochastic_processes import RenewalProcess

    times = np.arange(1000.0, 20001, 1000)
    truth = np.array([weibull_renewal_series(1.5, time / 2000) for time in times])
    process = RenewalProcess(TheirWeibull(1.5, 1 / 2000))

    def our_values():
        return renewal_function(Weibull(2000, 1.5), times)

    def their_values(steps):
        return np.ravel(process.renewal_function(20000.0, 20 * steps + 1)[1])[steps::steps]

    def error(values):
        return np.abs(values / truth - 1).max()

    # ReLife gets the coarsest grid that reaches the 1e-6 promised, though our own error is smaller.
    steps = next(n for n in (round(10 * 1.2**k) for k in range(30)) if error(their_values(n)) <= 1e-6)
    ours, theirs = best_time(our_values, 100), best_time(lambda: their_values(steps), 3)
    detail = (
        f"{ours * 1e3:.2f} ms at error {error(our_values()):.0e} against "
        f"{theirs * 1e3:.0f} ms at {error(their_values(steps)):.0e}"
    )
    return Figure("renewal function, speed over ReLife", theirs / ours, "×", at_least=10, detail=detail)


def run():
    yield table()
    yield renewal()
