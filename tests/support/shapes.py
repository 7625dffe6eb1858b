"""Synthetic fleets that run to failure along curves of many shapes, drawn without the product."""

import numpy as np


def _bridge(random, shares):
    walk = np.cumsum(np.sqrt(np.diff(np.append(shares, 1.0), prepend=0)) * random.standard_normal(len(shares) + 1))
    return walk[:-1] - shares * walk[-1]


def _noise(random, shares, size):
    return size * random.standard_normal(len(shares))


def _drift(random, shares, size, memory=0.9):
    values = _noise(random, shares, size)
    for index in range(1, len(values)):
        values[index] = memory * values[index - 1] + np.sqrt(1 - memory**2) * values[index]
    return values


def _p_f(random, shares):
    onset = random.uniform(0.6, 0.85)
    return np.maximum(shares - onset, 0) / (1 - onset) + _noise(random, shares, 0.03)


def _shocks(random, shares):
    """A gamma process, given the moment at which it reaches 1."""
    rises = random.gamma(12 * np.diff(shares, prepend=0) + 1e-9)
    return np.cumsum(rises) / rises.sum()


SHAPES = {
    "run-in, flat, steep": lambda r, s: 0.25 * -np.expm1(-s / 0.05) + 0.1 * s + 0.65 * s**6 + _noise(r, s, 0.03),
    "P-F with a random onset": _p_f,
    "late rise, offsets, much noise": lambda r, s: (
        np.expm1(4 * s) / np.expm1(4) + r.normal(0, 0.15) + _noise(r, s, 0.12)
    ),
    "wandering S-curve": lambda r, s: 3 * s**2 - 2 * s**3 + 0.15 * _bridge(r, s) + _noise(r, s, 0.01),
    "own exponent and end": lambda r, s: r.lognormal(0, 0.15) * s ** r.uniform(1.2, 3) + _noise(r, s, 0.01),
    "vibration": lambda r, s: (0.1 + 0.9 * s**8) * np.exp(r.normal(0, 0.2) + _noise(r, s, 0.2)),
    "straight with drift": lambda r, s: s + _drift(r, s, 0.06),
    "slowing": lambda r, s: np.sqrt(s) + _noise(r, s, 0.02),
    "some fail without warning": lambda r, s: (
        (s * (r.uniform(0.3, 1) if r.random() < 0.3 else 1)) ** 2 + _noise(r, s, 0.03)
    ),
    "jumps": _shocks,
    "only noise": lambda r, s: r.normal(0, 0.1) + _noise(r, s, 0.2),
}
"""Each gives one unit's readings, from a generator and the shares of its life."""


def run_to_failure(shape, units=60, seed=0, life_shape=3.0, interval=25.0):
    """Units, times and levels. Lives are Weibull with scale 1,000, and each unit is last read as it fails."""
    random = np.random.default_rng(seed)
    times = [np.append(np.arange(0, life, interval), life) for life in 1000 * random.weibull(life_shape, units)]
    levels = [SHAPES[shape](random, own / own[-1]) for own in times]
    return np.repeat(np.arange(units), [len(own) for own in times]), np.concatenate(times), np.concatenate(levels)
