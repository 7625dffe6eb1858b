"""The Weibull fit beside SurPyval, ReLife and lifelines, and the reader at a million records."""

import tempfile
import warnings
from pathlib import Path

import numpy as np

from tests.benchmarks.common import Figure, best_time, process_cost
from xlcbm.jobs.fit import fit_life


def records(size):
    """Synthetic: distinct ages, about half of them suspended."""
    random = np.random.default_rng(size)
    lives, seen = 2000 * random.weibull(1.5, size), random.uniform(0, 3500, size)
    return np.minimum(lives, seen), lives <= seen


def log_likelihood(ages, failed, scale, shape):
    """One judge for every fit, in extended precision."""
    used = ages.astype(np.longdouble) / scale
    return (np.log(shape / np.longdouble(scale)) + (shape - 1) * np.log(used[failed])).sum() - (used**shape).sum()


def ours(ages, failed):
    fit = fit_life(ages, failed)
    return fit.life_scale, fit.life_shape


def surpyval(ages, failed):
    from surpyval import Weibull

    return tuple(Weibull.fit(x=ages, c=(~failed).astype(int)).params)


def lifelines(ages, failed):
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(ages, failed)
    return fit.lambda_, fit.rho_


def relife(ages, failed):
    from relife.lifetime_models import Weibull

    shape, rate = Weibull().fit(ages, event=failed).get_params()
    return 1 / rate, shape


def against(size, peers):
    data = records(size)
    own = best_time(lambda: ours(*data), 30)
    height = log_likelihood(*data, *ours(*data))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        lead = min(float(height - log_likelihood(*data, *peer(*data))) for peer in peers)
        times = {peer.__name__: best_time(lambda peer=peer: peer(*data), 7 if size < 10_000 else 3) for peer in peers}
    with_intervals = best_time(lambda: fit_life(*data).intervals(), 3)
    detail = f"{own * 1e3:.2f} ms against " + ", ".join(f"{name} {time * 1e3:,.1f} ms" for name, time in times.items())
    detail += f"; with profile intervals, {with_intervals * 1e3:.0f} ms"
    what = f"Weibull fit of {size:,} records"
    yield Figure(f"{what}, speed over the fastest peer", min(times.values()) / own, "×", at_least=5, detail=detail)
    # Two fits at the same peak differ by the judge's own rounding, which is below 1e-12.
    yield Figure(f"{what}, log-likelihood above the best peer's", round(lead, 12) + 0.0, "", at_least=0)


def million():
    ages, failed = records(1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.csv"
        rows = (f"{age + 0.01:.2f},{'F' if flag else 'S'}\n" for age, flag in zip(ages, failed, strict=True))
        path.write_text("hours,status\n" + "".join(rows))
        seconds, megabytes = process_cost("-m", "xlcbm", "fit", "life", path, "--json", repeat=1)
    return Figure("`xlcbm fit life` on a CSV of a million records", seconds, "s", detail=f"peak {megabytes:,.0f} MB")


def run():
    yield from against(1000, [surpyval, relife, lifelines])
    # ReLife needs some 10 GB at this size.
    yield from against(100_000, [surpyval, lifelines])
    yield million()
