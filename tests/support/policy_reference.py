"""Slow, plain references for fixed-shape paths under each PM timing. No code is shared with the engine.

Each returns (p_pm, p_cm, p_extra, p_failure, cycle_length).
"""

import math
from decimal import Decimal, localcontext

import numpy as np
from scipy import stats

OUTCOMES = ("p_pm", "p_cm", "p_extra", "p_failure", "cycle_length")


def distribution(behaviour):
    family = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}.get(behaviour.life)
    return family(behaviour.life_shape, scale=behaviour.life_scale) if family else behaviour.life


def age_fraction(behaviour, level):
    if not behaviour.curvature or level == 1:
        return level
    with localcontext(prec=80):
        curvature = Decimal(behaviour.curvature)
        return float((1 + Decimal(level) * (curvature.exp() - 1)).ln() / curvature)


class _Cycle:
    def __init__(self, behaviour, xi, eps):
        self.life, self.tau, self.t_p = distribution(behaviour), behaviour.pm_interval, behaviour.preparation_time
        self.rate = 1 / behaviour.machine_mtbf
        self.first, self.second = age_fraction(behaviour, xi), age_fraction(behaviour, eps)

    def deadline(self, life):
        return (self.second - self.first) * life + np.minimum(self.t_p, (1 - self.second) * life)

    def fails(self, life):
        return (1 - self.second) * life <= self.t_p

    def until_cm(self, time):
        return -np.expm1(-self.rate * time) / self.rate if self.rate else time

    def kinks(self):
        lines = [
            (self.t_p, 1 - self.second),
            (self.tau, 1 - self.first),
            (self.tau - self.t_p, self.second - self.first),
        ]
        return [time / slope for time, slope in lines if time > 0 and slope > 0]

    def lives(self, breaks, order=12):
        """Gauss nodes and weights in the probability of the life, on panels that shrink towards both ends."""
        ends = np.geomspace(1e-13, 0.02, 40)
        with np.errstate(all="ignore"):
            edges = np.concatenate([[0], ends, np.linspace(0.02, 0.98, 97), 1 - ends, self.life.cdf(breaks)])
        edges = np.unique(np.minimum(edges, 1 - 1e-13))
        nodes, weights = np.polynomial.legendre.leggauss(order)
        half = np.diff(edges)[:, None] / 2
        return self.life.ppf(edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()

    def race(self, life, visit):
        """Given the life and the wait for the PM visit: the four chances and the mean wait."""
        deadline = self.deadline(life)
        end = np.minimum(visit, deadline)
        no_cm, at_visit, fails = np.exp(-self.rate * end), visit <= deadline, self.fails(life)
        late = no_cm * ~at_visit
        return np.array([no_cm * at_visit, 1 - no_cm, late * ~fails, late * fails, self.until_cm(end)])

    def row(self, means):
        return [*means[:4], self.first * self.life.mean() + means[4]]


def under_random(behaviour, xi, eps):
    cycle = _Cycle(behaviour, xi, eps)
    life, weights = cycle.lives(cycle.kinks())
    end = np.minimum(cycle.deadline(life), cycle.tau)
    nodes, shares = np.polynomial.legendre.leggauss(40)
    sooner = cycle.race(life[:, None], end[:, None] * (nodes + 1) / 2) @ shares / 2 * end / cycle.tau
    return cycle.row((sooner + cycle.race(life, np.inf) * (1 - end / cycle.tau)) @ weights)


def under_restart(behaviour, xi, eps):
    cycle = _Cycle(behaviour, xi, eps)
    visits = cycle.tau * np.arange(1, min(cycle.life.isf(1e-7) / cycle.tau, 20_000) + 2)
    lines = [(visits, cycle.first), (visits, 1), (visits - cycle.t_p, cycle.second)]
    life, weights = cycle.lives(np.concatenate([cycle.kinks(), *(ages / slope for ages, slope in lines if slope)]), 4)
    return cycle.row(cycle.race(life, cycle.tau - cycle.first * life % cycle.tau) @ weights)


def under_calendar(behaviour, xi, eps, cells=601):
    """Starts stand at the middle of each cell, or at 0, and every end is moved to the middle of its cell."""
    cycle = _Cycle(behaviour, xi, eps)
    tau, rate, width = cycle.tau, cycle.rate, cycle.tau / cells
    assert rate * tau < 25, "exp(rate × time) would swamp the sums"
    life, weights = cycle.lives(np.concatenate([cycle.kinks(), cycle.life.ppf(np.linspace(0, 1, 1500)[1:-1])]), 2)
    deadline, edges = cycle.deadline(life), width * np.arange(cells + 1)
    chain, means = np.zeros((cells + 1, cells + 1)), np.zeros((cells + 1, 5))
    for row, start in enumerate([*(edges[:-1] + width / 2), 0.0]):
        opening = (start + cycle.first * life) % tau
        means[row] = cycle.race(life, tau - opening) @ weights
        opens, ends = (opening // width).astype(int), np.minimum((opening + deadline) // width, cells).astype(int)
        # A cycle is still waiting at an edge if it opened before it, its deadline is after it, and no CM came.
        grown = weights * np.exp(rate * opening)
        waiting = np.cumsum(np.bincount(opens, grown, cells + 1) - np.bincount(ends, grown, cells + 1))[:-1]
        waiting *= np.exp(-rate * edges[1:])
        chain[row] = [*(np.bincount(opens, weights, cells) - np.diff(waiting, prepend=0)), waiting[-1]]
    starts = np.linalg.solve(np.eye(cells + 1) - chain.T + 1, np.ones(cells + 1))
    return cycle.row(starts @ means)


def cost_rate(row, travel, breakdown):
    return (1 + travel * (row[2] + row[3]) + breakdown * row[3]) / row[4] if row[4] else math.inf


def outcomes(table, xi, eps):
    """The same five from a table that holds this pair."""
    [row] = np.flatnonzero((table.opportunistic_threshold == xi) & (table.intervention_threshold == eps))
    return [getattr(table, name)[row] for name in OUTCOMES]
