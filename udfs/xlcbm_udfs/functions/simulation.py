"""A check of any answer by simulation."""

from functools import lru_cache

from xlcbm.analysis.simulation import LABELS, computed_beside, simulate
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.sampling import CYCLES, DEFAULT_CYCLES, DEFAULT_SEED, SEED
from xlcbm.inputs.vocabulary import THRESHOLDS
from xlcbm_udfs.declaration import Example, Function, Rows, Spill, scalar
from xlcbm_udfs.meanings import meanings

POSITION = 60

MOST_CYCLES = 10_000_000
"""Excel stands still while a function computes."""

_NO_TABLE = "no table"


@lru_cache(maxsize=32)
def _simulate(
    behaviour: Behaviour,
    costs: Costs,
    opportunistic_threshold: float,
    intervention_threshold: float,
    cycles: int = DEFAULT_CYCLES,
    seed: int = DEFAULT_SEED,
) -> Spill:
    """Cached, because a sheet often asks for the results of one run in a cell each."""
    found = simulate(behaviour, opportunistic_threshold, intervention_threshold, costs=costs, cycles=cycles, seed=seed)
    rows: Rows = [["result", "simulated", "low", "high", "computed"]]
    for name, computed in computed_beside(behaviour, found, costs).items():
        rows.append([name, *found.interval(name), _NO_TABLE if computed is None else computed])
    return Spill(rows, vars(found))


FUNCTIONS = (
    Function(
        name="CBM_SIMULATE",
        summary="Plays out a pair of thresholds cycle by cycle, for any degradation under any PM timing, and shows "
        "the results with 95% confidence intervals beside the computed ones.",
        takes=("behaviour", "costs"),
        arguments=(
            *(scalar(item) for item in THRESHOLDS),
            scalar(CYCLES.between(CYCLES.low, MOST_CYCLES), optional=True),
            scalar(SEED, optional=True),
        ),
        results=meanings(*LABELS)
        | {
            f"{name}_{end}": f"The {side} end of the 95% confidence interval of `{name}`."
            for name in LABELS
            for end, side in (("low", "lower"), ("high", "upper"))
        },
        compute=_simulate,
        examples=(
            Example(
                "The computed values should lie between low and high about 19 times in 20.",
                {"opportunistic_threshold": 0.65, "intervention_threshold": 0.77, "cycles": 100_000},
            ),
        ),
        remarks="A named result is the simulated value. The same seed gives the same numbers at every recalculation. "
        f"Where a random process has no table under the PM timing, the last column says `{_NO_TABLE}`.",
    ),
)
