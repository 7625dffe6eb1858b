"""Field data for the tests: public sets kept outside the project, and synthetic paths."""

from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "workbooks"


def public(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.is_file():
        pytest.skip(f"the public data set {name} is not in ../shared/data")
    return path


def synthetic_paths(model, units=30, steps=16, noise=0.0, seed=1):
    """Long-form readings to 1,600 hours: processes with T 2000 and s 0.25; paths with Weibull(2000, 4) and κ 2."""
    random = np.random.default_rng(seed)
    times = np.linspace(0, 1600, steps + 1)
    mean, variance, size = times[1] / 2000, 0.25**2, (units, steps)
    if model in ("linear", "exponential"):
        used = times / (2000 * random.weibull(4, (units, 1)))
        levels = used if model == "linear" else np.expm1(2 * used) / np.expm1(2)
    else:
        rises = {
            "gamma": lambda: random.gamma(mean / variance, variance, size),
            "inverse-gaussian": lambda: random.wald(mean, mean**2 / variance, size),
            "compound-poisson": lambda: random.gamma(random.poisson(2 * mean / variance, size), variance / 2),
        }[model]()
        levels = np.column_stack([np.zeros(units), rises.cumsum(axis=1)])
    levels = levels + noise * random.normal(size=levels.shape)
    return np.repeat(np.arange(units), steps + 1), np.tile(times, units), levels.ravel()
