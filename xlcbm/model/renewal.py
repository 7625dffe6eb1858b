"""The renewal function M(t): the expected failures by time t when each failure is replaced (Eq. 16).

The life is moved onto a lattice in a way that keeps its mean, where the renewal equation is a
division of power series, done by FFT. The lattice adds an error in step², which two step sizes
cancel (Richardson). The first failure, F(t), is added exactly.
"""

import math

import numpy as np

from xlcbm.model.arrays import Floats, gauss_panels
from xlcbm.model.lives import Life

_FEWEST_CELLS, _MOST_CELLS = 1024, 2**19
_CELLS_PER_SPREAD = 64
# Closer to 0 than this, the lattice does not follow F's singularity.
_NEAREST_CELL = 200
_HALVINGS = 0.5 ** np.arange(31.0)


def renewal_function(life: Life, times: Floats) -> Floats:
    """M at each time, to 1e-6 (relative)."""
    failed, alive = life.cdf(times), life.sf(times)
    lives, variation = times / life.mean, life.variance / life.mean**2
    # The ripple of a regular life dies as exp(-2π² variation × lives); a heavy tail, as `alive`.
    settled = (lives >= max(40.0, 1 / variation)) & (alive * lives < 1e-10) & math.isfinite(variation)
    failures = np.where(settled, lives + (variation - 1) / 2, failed)

    quartiles = life.ppf(np.array([0.25, 0.75]))
    waiting = ~settled & (failed > 1e-8)
    while waiting.any():
        horizon = times[waiting].max()
        wanted = _CELLS_PER_SPREAD * horizon / (quartiles[1] - quartiles[0])
        cells = int(np.clip(2 ** np.ceil(np.log2(wanted)), _FEWEST_CELLS, _MOST_CELLS))
        step = horizon / (cells - 8)
        # A lattice too coarse for a regular life blurs its ripple, which only the latest times can bear.
        blurred = wanted > 4 * cells and variation < 0.01
        now = waiting & (times >= (horizon / 8 if blurred else _NEAREST_CELL * step))
        failures[now] += _interpolate(_later_failures(life, step, cells), times[now] / (2 * step))
        waiting &= ~now
    # F ≤ M ≤ F / R keeps the FFT's rounding out of very small values.
    return np.clip(failures, failed, failed / np.maximum(alive, 1e-300))


def _later_failures(life: Life, step: float, cells: int) -> Floats:
    """M - F at every second lattice point."""
    edges = step * np.arange(cells + 1.0)
    nodes, weights = gauss_panels(edges[:-1], edges[1:], 2)
    average = (life.cdf(nodes) * weights).sum(axis=1) / step
    # F may have an infinite slope at 0, so the first cells get a finer rule.
    lower = np.concatenate([step * _HALVINGS / 2, edges[1:16]])
    nodes, weights = gauss_panels(lower, lower + np.minimum(lower, step), 6)
    fine = (life.cdf(nodes) * weights).sum(axis=1) / step
    average[0], average[1:16] = fine[: len(_HALVINGS)].sum(), fine[len(_HALVINGS) :]
    coarse = _on_lattice((average[::2] + average[1::2]) / 2)
    return (4 * _on_lattice(average)[::2] - coarse) / 3


def _on_lattice(average_cdf: Floats) -> Floats:
    """M - F of the lattice life whose distribution function is F's average over each cell."""
    size = len(average_cdf)
    # Damping stops the FFT from wrapping late renewals round to early times.
    damping = np.exp(np.arange(size) * (-7.0 / size))
    transform = np.fft.rfft(np.diff(average_cdf, prepend=0.0) * damping, 4 * size)
    later = np.fft.irfft(transform**2 / (1 - transform))[:size] / damping
    result: Floats = np.cumsum(later) - later / 2
    return result


def _interpolate(values: Floats, position: Floats) -> Floats:
    """Six-point Lagrange interpolation at fractional indices."""
    points = np.arange(-2, 4)
    base = position.astype(np.intp)
    gaps = (position - base)[:, None] - points
    result = np.zeros(len(position))
    for index, point in enumerate(points):
        others = points != point
        result += values[base + point] * gaps[:, others].prod(axis=1) / _LAGRANGE[index]
    return result


_LAGRANGE = (-120.0, 24.0, -12.0, 12.0, -24.0, 120.0)
