"""Every degradation model fitted to one set of readings, and the choice among them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, product
from typing import NamedTuple

from xlcbm.analysis.fitting import fixed_shape
from xlcbm.analysis.fitting.bias import without_bias
from xlcbm.analysis.fitting.candidate import Candidate
from xlcbm.analysis.fitting.fit import CLEAR_LEAD
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.process_likelihood import ExactLikelihood, Likelihood, NoisyLikelihood, ProcessParameters
from xlcbm.analysis.fitting.processes import PROCESSES, Process, first_guess, fit_process, is_noisy, least_curvature
from xlcbm.analysis.fitting.readings import Readings, Steps
from xlcbm.analysis.fitting.run_in import shows_run_in, with_run_in
from xlcbm.errors import InputError
from xlcbm.progress import Progress

FIT, TRY = "fit", "try"
"""In place of a number: fit it; or compare the model with and without it."""
_STEPS_FOR_EACH = 4
"""An extra parameter is tried only with this many steps for each parameter of the model."""
_SAMPLE, _SAMPLE_UNITS = 7000, 50
_HOPELESS = 30.0
"""In AIC."""

Variant = tuple[str | None, tuple[str, ...]]
"""A process, or None for any of them under noise; and which of the tried numbers it has."""


class Entry(NamedTuple):
    degradation: str
    candidate: Candidate


@dataclass(frozen=True, eq=False)
class ModelSelection:
    readings: Readings
    entries: list[Entry]
    """The lowest AIC first. Under noise the processes share their candidates."""
    refused: dict[str, str]
    noisy: bool
    plain: bool
    why: str = ""
    """The reason for the choice, where it is not the lowest AIC among `entries`."""
    intervals: dict[tuple[Candidate, float], dict[str, Interval]] = field(default_factory=dict)

    def best(self, degradation: str | None = None) -> Entry:
        """The lowest AIC. But a chance effect would be extended all the way to failure, so each extra must pass BIC."""
        entries = [entry for entry in self.entries if degradation in (None, entry.degradation)]
        return min(entries, key=lambda entry: entry.candidate.aic + self._toll * len(entry.candidate.extras))

    @property
    def _toll(self) -> float:
        return max(CLEAR_LEAD, math.log(len(self.readings.steps.rises)) - 2)

    def missed_unit_spread(self, entry: Entry) -> float | None:
        """The unit spread that the readings clearly show, where a process was held to none."""
        steps, fit = self.readings.steps, entry.candidate
        tried = any("unit_spread" in one.candidate.inputs for one in self.entries)
        if tried or not isinstance(fit, Process) or _lack(steps, "unit_spread"):
            return None
        noisy = fit.noise is not None
        likelihood = NoisyLikelihood(steps) if noisy else ExactLikelihood(steps, PROCESSES[entry.degradation])
        free = ["unit_spread", *["wear_curvature"] * ("wear_curvature" in fit.axes.names)]
        start = first_guess(steps, noisy, {"wear_curvature": fit.wear.wear_curvature}, free, fit.wear)
        paced = fit_process(steps, likelihood, start, free)
        return paced.wear.unit_spread if paced.aic + self._toll < fit.aic else None


def compare_models(
    readings: Readings, life: str, wanted: Mapping[str, float | str], progress: Progress
) -> ModelSelection:
    """`wanted` has a number, FIT or TRY for unit_spread and wear_curvature. Noise is tried where either is."""
    steps, entries, refused = readings.steps, [], {}
    _require_evidence(steps, wanted)
    noisy = is_noisy(steps)
    for done, name in enumerate(fixed_shape.PATHS):
        progress("Fitting the paths", done, len(fixed_shape.PATHS))
        try:
            entries.append(Entry(name, fixed_shape.fit_path(readings, name, life)))
        except InputError as reason:
            refused[name] = str(reason)

    found = _fit_processes(steps, wanted, noisy, _promising(steps, wanted, noisy, progress), progress)
    best = min(found.values(), key=lambda fit: fit.aic)
    paced = wanted["unit_spread"] in (FIT, TRY) and all(best.aic < path.candidate.aic for path in entries)
    if readings.runs_in:
        found = {variant: with_run_in(fit) for variant, fit in found.items()}
    elif paced and shows_run_in(best):
        later = replace(readings, runs_in=True)
        if not any(_lack(later.steps, name) for name in wanted) and later.steps.rises.sum() > 0:
            return compare_models(later, life, wanted, progress)
    shared = list(PROCESSES) if noisy else ["gamma"]
    entries += [Entry(name, fit) for (process, _), fit in found.items() for name in ([process] if process else shared)]
    selection = ModelSelection(
        readings, sorted(entries, key=lambda entry: entry.candidate.aic), refused, noisy, not any(wanted.values())
    )
    chosen = selection.best("gamma").candidate
    if isinstance(chosen, Process) and chosen.noise is not None and len(chosen.inputs) > 2:
        progress("Correcting for noise", 0, 1)
        better = without_bias(steps, chosen)
        selection.entries[:] = [Entry(name, better if fit is chosen else fit) for name, fit in selection.entries]
    return selection


def _promising(
    steps: Steps, wanted: Mapping[str, float | str], noisy: bool, progress: Progress
) -> dict[Variant, ProcessParameters] | None:
    """In a large file: the variants that do not lose clearly on a sample of the units, with their estimates there."""
    every = min(len(steps.rises) // _SAMPLE, len(steps.last) // _SAMPLE_UNITS)
    if every < 3 or TRY not in wanted.values():
        return None
    sample = steps.take(steps.unit % every == 0)
    if sample.rises.sum() <= 0:
        return None
    found = _fit_processes(sample, wanted, noisy, None, progress)
    best = min(fit.aic for fit in found.values())
    return {variant: fit.wear for variant, fit in found.items() if fit.aic < best + _HOPELESS}


def _fit_processes(
    steps: Steps,
    wanted: Mapping[str, float | str],
    noisy: bool,
    promising: Mapping[Variant, ProcessParameters] | None,
    progress: Progress,
) -> dict[Variant, Process]:
    """Each process with each choice of the tried numbers. The simplest of each is always among them."""
    likelihoods: dict[str | None, Likelihood] = {}
    if not noisy:
        likelihoods |= {name: ExactLikelihood(steps, process) for name, process in PROCESSES.items()}
    # Noise too small for a backward step would otherwise pass for wear spread.
    if noisy or TRY in wanted.values():
        likelihoods[None] = NoisyLikelihood(steps)
    fixed = {name: value for name, value in wanted.items() if not isinstance(value, str)}
    tried = [name for name, value in wanted.items() if value == TRY and _lack(steps, name) is None]
    variants = list(product(likelihoods, [some for size in range(3) for some in combinations(tried, size)]))
    found: dict[Variant, Process] = {}
    known: dict[tuple[str, ...], ProcessParameters] = {}
    for done, (process, chosen) in enumerate(variants):
        progress("Fitting the processes", done, len(variants))
        extras = (*chosen, *["noise"] * (process is None and not noisy))
        hopeless = promising is not None and (process, chosen) not in promising
        if extras and (hopeless or len(steps.rises) < _STEPS_FOR_EACH * (2 + len(extras))):
            continue
        free = tuple(name for name, value in wanted.items() if value == FIT or name in chosen)
        start = (promising or {}).get((process, chosen)) or first_guess(
            steps, process is None, fixed, free, known.get(free) or known.get(free[1:])
        )
        found[process, chosen] = fit_process(steps, likelihoods[process], start, free, extras)
        known[free] = found[process, chosen].wear
    return found


def _lack(steps: Steps, name: str) -> str | None:
    """What the readings would need to show this number, if they lack it."""
    if name == "unit_spread" and len(steps.last) < 2:
        return "at least two units"
    return "several readings of a unit" if len(steps.rises) - len(steps.last) < 2 else None


def _require_evidence(steps: Steps, wanted: Mapping[str, float | str]) -> None:
    for name, value in wanted.items():
        if value == FIT and (lack := _lack(steps, name)):
            raise InputError(f"{name} cannot be fitted, since that needs {lack}; give a number, or leave it out.")
    curvature, least = wanted["wear_curvature"], least_curvature(steps)
    if not isinstance(curvature, str) and curvature < min(least, 0):
        raise InputError(
            f"wear_curvature is {curvature:g}, at which wear levels off below the highest reading; "
            f"it must be above {least:.3g}."
        )
