"""The inputs of the Monte Carlo experiments. They are no part of a failure behaviour."""

from xlcbm.inputs.declaration import Input
from xlcbm.model.lives import Weibull

DEFAULT_CYCLES, DEFAULT_SEED, DEFAULT_SAMPLES = 1_000_000, 0, 1000

CYCLES = Input(
    "cycles", "Cycles", f"How many replacements to simulate; {DEFAULT_CYCLES:,} if left out.", whole=True
).between(1000, 10**12)
SEED = Input(
    "seed", "Seed", f"The same seed gives the same random numbers; {DEFAULT_SEED} if left out.", whole=True
).between(0, 10**15)
SAMPLES = Input(
    "samples", "Samples", f"How often the test is repeated; {DEFAULT_SAMPLES:,} if left out.", whole=True
).between(20, 10**6)
MACHINE_SHAPE = Input(
    "machine_shape",
    "Machine shape",
    "The Weibull shape of the machine's other components. Left out, it is that of a Weibull life, or else 1.5.",
    "β",
).between(*Weibull.shape_range)
