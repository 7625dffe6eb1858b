"""How often the saving's 90% range holds the true saving, on synthetic data, as the tables of docs/fitting.md.

    python -m tools.saving_coverage [lives | readings]

A case is one true behaviour at one set of costs. A ranking is drawn from the ranges of the histories.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tests.support.field_data import synthetic_paths
from tests.support.paper import EXAMPLE, ratios
from xlcbm import Behaviour, fit_degradation, fit_life, optimise
from xlcbm.analysis.fitting.records import checked_records
from xlcbm.analysis.portfolio import total_gain
from xlcbm.analysis.ring import Ring, life_ring, wear_ring
from xlcbm.analysis.saving_range import saving_range
from xlcbm.inputs.practice import practice_from
from xlcbm.model.lives import LIVES

Found = dict[str, Any]
"""One range of one case, with the estimate and the truth."""

CONFIDENCE, FIGURES = 0.9, ("saving", "yearly_saving")
MACHINE = {name: value for name, value in EXAMPLE.items() if "life" not in name}
FASTER = {name: value / 2 for name, value in MACHINE.items()}
"""For the readings, whose wear time is then near a tie of two periodic intervals: the hard case."""
COSTS = [ratios(*pair) for pair in ((0.5, 2.5), (2, 10), (0.5, 5), (1, 1), (0.3, 20), (2, 4))]
TRUE_LIVES = [
    *(
        {"life": "weibull", "life_scale": scale, "life_shape": shape}
        for scale in (2000, 5000, 12_000)
        for shape in (1.5, 3)
    ),
    {"life": "lognormal", "life_scale": 4000, "life_shape": 0.4},
]
TRUE_WEAR = {
    "linear": {"life_scale": 2000, "life_shape": 4},
    "exponential": {"life_scale": 2000, "life_shape": 4, "curvature": 2},
    "gamma": {"wear_time": 2000, "wear_spread": 0.25},
    "inverse-gaussian": {"wear_time": 2000, "wear_spread": 0.25},
}
"""What `synthetic_paths` draws from."""
_HISTORIES = ((10, 0), (13, 26), (40, 40), (120, 0))
_READINGS = (("linear", 0.0), ("exponential", 0.01), ("gamma", 0.0), ("gamma", 0.02), ("inverse-gaussian", 0.0))


def ranges(truth: Mapping[str, Any], inputs: Mapping[str, Any], ring: Ring, machine: Mapping[str, Any]) -> list[Found]:
    """For each of the costs."""
    true, fitted = Behaviour(**machine, **truth), Behaviour(**machine, **inputs)
    points, found = ring.behaviours(fitted, machine), []
    for costs in COSTS:
        estimate, known = (vars(optimise(one, costs, fleet_size=1)) for one in (fitted, true))
        ends = saving_range(fitted, points, costs, practice_from({}))
        found.append({name: estimate[name] for name in FIGURES} | ends | {"true": known, "failures": ring.lives})
    return found


def history_ranges(truth: Mapping[str, Any], failures: int, suspensions: int, seed: int) -> list[Found]:
    """All units start together, and the records end at the last failure."""
    chances = np.random.default_rng(seed).random(failures + suspensions)
    lives = np.sort(LIVES[truth["life"]](truth["life_scale"], truth["life_shape"]).ppf(chances))
    records = checked_records(np.minimum(lives, lives[failures - 1]), np.arange(len(lives)) < failures, None, None)
    fit = fit_life(records, life=truth["life"])
    return ranges(truth, fit.inputs, life_ring(fit, records, fit.intervals(CONFIDENCE), CONFIDENCE), MACHINE)


def reading_ranges(model: str, noise: float, seed: int) -> list[Found]:
    """Twelve units, each read eight times."""
    fit = fit_degradation(*synthetic_paths(model, 12, 8, noise, seed), 1, 0, degradation=model)
    return ranges({"degradation": model} | TRUE_WEAR[model], fit.computable_inputs, wear_ring(fit, CONFIDENCE), FASTER)


def holds(found: Found, name: str) -> bool:
    return (
        found[f"{name}_lower"] is not None and found[f"{name}_lower"] <= found["true"][name] <= found[f"{name}_upper"]
    )


def total_coverage(pool: Sequence[Found], parts: int, rankings: int = 1000) -> float:
    """Each part is one of `pool`, with a fleet that makes its true saving a lognormal number."""
    random, held = np.random.default_rng(0), 0
    for _ in range(rankings):
        true, ranked = random.lognormal(0, 0.7, parts), []
        for place, drawn in enumerate(random.choice(len(pool), parts, replace=False)):
            one = pool[drawn]
            fleet = true[place] / one["true"]["yearly_saving"]
            money = {name: fleet * one[name] for name in (f"yearly_saving{end}" for end in ("", "_lower", "_upper"))}
            ranked.append(money | {"component": f"Part {place}", "failures": one["failures"]})
        _, lower, upper = total_gain(ranked, "yearly_saving")
        held += lower <= true.sum() <= upper
    return held / rankings


def _row(title: str, cases: Sequence[Sequence[Found]]) -> None:
    shares = [[np.mean([holds(one, name) for one in case]) for case in cases] for name in FIGURES]
    cells = [f"{np.mean(own):.0%} ({min(own):.0%} to {max(own):.0%})" for own in shares]
    within = sum(0.85 <= share <= 0.95 for own in shares for share in own)
    print(f"| {title} | {' | '.join(cells)} | {within} of {len(FIGURES) * len(cases)} |", flush=True)


def _cases(draw: Callable[[int], list[Found]], seeds: range) -> list[Sequence[Found]]:
    return list(zip(*map(draw, seeds), strict=True))


def _lives(count: int = 400) -> None:
    pool: list[Found] = []
    for size in _HISTORIES:
        cases = []
        for place, truth in enumerate(TRUE_LIVES):
            seeds = range(place * count, (place + 1) * count)
            cases += _cases(partial(history_ranges, truth, *size), seeds)
        _row("{} failures, {} suspensions".format(*size), cases)
        pool += [one for case in cases for one in case if one["yearly_saving_lower"] is not None]
    for parts in (3, 10, 30, 100, 1000):
        print(f"| total of {parts:,} parts | {total_coverage(pool, parts):.0%} |", flush=True)


def _readings(count: int = 200) -> None:
    for model, noise in _READINGS:
        _row(f"{model}, noise {noise:g}", _cases(partial(reading_ranges, model, noise), range(count)))


if __name__ == "__main__":
    for study in sys.argv[1:] or ("lives", "readings"):
        {"lives": _lives, "readings": _readings}[study]()
