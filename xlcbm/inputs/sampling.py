"""The inputs of the Monte Carlo experiments. They are no part of a failure behaviour."""

from xlcbm.inputs.declaration import Input

DEFAULT_CYCLES, DEFAULT_SEED, DEFAULT_SAMPLES = 1_000_000, 0, 1000

CYCLES = Input("cycles", "Cycles", "How many replacements to simulate.", example=DEFAULT_CYCLES, whole=True).between(
    1000, 10**12
)
SEED = Input(
    "seed", "Seed", "Starts the random numbers: the same seed gives the same result.", example=DEFAULT_SEED, whole=True
).between(0, 10**15)
SAMPLES = Input(
    "samples",
    "Samples",
    "How often the test for exponential failures is repeated.",
    example=DEFAULT_SAMPLES,
    whole=True,
).between(20, 10**6)
MACHINE_SHAPE = Input(
    "machine_shape", "Machine shape", "The Weibull shape of the machine's other components.", "β"
).between(0.5, 20)


def whole_or_default(item: Input, typed: str | None) -> int:
    """The count that was typed on the command line, where 1e6 will do."""
    return item.integer(item.example if typed is None else item.parse(typed))
