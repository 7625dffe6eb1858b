"""`xlcbm simulate` as a whole process."""

from tests.benchmarks.common import Figure, process_cost
from tests.support.paper import EXAMPLE, flags
from xlcbm.model.timing import TIMINGS

PAIR = {"opportunistic_threshold": 0.65, "intervention_threshold": 0.77}


def cost(repeat=2, **inputs):
    return process_cost("-m", "xlcbm", "simulate", *flags(PAIR | inputs), repeat=repeat)


def run():
    for timing in TIMINGS:
        seconds, megabytes = cost(**EXAMPLE, pm_timing=timing, cycles=10**7)
        yield Figure(
            f"simulate 10 million cycles, {timing} timing", seconds, "s", at_most=5, detail=f"{megabytes:.0f} MB"
        )
    few, many = (cost(1, **EXAMPLE, cycles=cycles)[1] for cycles in (10**6, 10**8))
    detail = f"{many:.0f} MB against {few:.0f} MB"
    yield Figure("simulate, memory of 100 million cycles over 1 million", many / few, "×", at_most=1.1, detail=detail)

    machine = {name: value for name, value in EXAMPLE.items() if not name.startswith("life")}
    for process in ("gamma", "inverse-gaussian", "compound-poisson"):
        seconds, _ = cost(1, **machine, degradation=process, wear_time=2000, wear_spread=0.25, cycles=10**6)
        yield Figure(f"simulate 1 million cycles, {process} paths", seconds, "s")
