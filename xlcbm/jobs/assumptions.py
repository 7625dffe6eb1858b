"""The job that repeats the experiments of the paper's Section 5.2."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from xlcbm.analysis.machine_failures import COMPONENTS, PAPER_SHAPES, MachineFailures, machine_failures
from xlcbm.analysis.timing_comparison import COMPARED, RATIOS, TimingComparison, compare_timings
from xlcbm.inputs.behaviour import Behaviour, behaviour_values
from xlcbm.inputs.sampling import DEFAULT_SAMPLES, DEFAULT_SEED, MACHINE_SHAPE, SAMPLES, SEED
from xlcbm.progress import Progress, silent
from xlcbm.results import brief
from xlcbm.xlsx.atomic import require_xlsx, write_file


@dataclass(frozen=True, eq=False, repr=False)
class Assumptions:
    """What random PM timing costs on a calendar, and whether a machine's failures look exponential."""

    _behaviour: Behaviour
    _timings: TimingComparison
    _machine: MachineFailures
    _samples: int
    _seed: int

    def __repr__(self) -> str:
        return brief(self, most_extra_cost=self._timings.worst[0], machine=self._machine.verdict)

    @property
    def summary(self) -> dict[str, Any]:
        """The keys of `xlcbm assumptions --json`."""
        return {
            "travel_ratios": RATIOS,
            "breakdown_ratios": RATIOS,
            **{f"extra_cost_over_{timing}": self._timings.extra_cost_over(timing) for timing in COMPARED[1:]},
            "components": COMPONENTS,
            "distance": self._machine.distance,
            "rejection_rate": self._machine.rejection_rate,
            "machine_shape": self._machine.shape,
            "samples": self._samples,
            "seed": self._seed,
            "sampling_error": self._timings.sampling_error,
            **{name: value for name, value in behaviour_values(self._behaviour).items() if name != "pm_timing"},
        }

    def to_workbook(self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent) -> None:
        """Write both experiments with their charts, beside those for the paper's shapes."""
        from xlcbm.workbook.assumptions import assumptions_workbook

        require_xlsx(Path(path))
        shapes = [shape for shape in PAPER_SHAPES if shape != self._machine.shape]
        machines = [self._machine, *(machine_failures(shape, self._samples, self._seed, progress) for shape in shapes)]
        content = assumptions_workbook(self._behaviour, self._timings, machines, self._samples, self._seed)
        write_file(Path(path), content, overwrite=overwrite)


def check_assumptions(
    behaviour: Behaviour,
    *,
    machine_shape: float | None = None,
    samples: int = DEFAULT_SAMPLES,
    seed: int = DEFAULT_SEED,
    progress: Progress = silent,
) -> Assumptions:
    """Repeat the experiments of the paper's Section 5.2, on PM timing and on the machine's failures.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    machine_shape
        The Weibull shape of the machine's components. Left out, that of a Weibull life, or else 1.5.
    samples
        How often the test for exponential failures is repeated.
    seed
        The same seed gives the same result.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    A `summary`, with `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> xlcbm.check_assumptions(pump, samples=20).summary["travel_ratios"]
    (0, 1, 2, 5, 10)
    """
    own_shape = behaviour.life_shape if behaviour.life == "weibull" else None
    shape = MACHINE_SHAPE.number(own_shape or PAPER_SHAPES[0] if machine_shape is None else machine_shape)
    samples, seed = SAMPLES.integer(samples), SEED.integer(seed)
    timings = compare_timings(behaviour, progress)
    return Assumptions(behaviour, timings, machine_failures(shape, samples, seed, progress), samples, seed)
