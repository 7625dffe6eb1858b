"""`xlcbm table` as a whole process, for each model beyond the paper's linear one."""

from tests.benchmarks.common import Figure, process_cost
from tests.support.paper import flags
from tests.support.simulated import sample_behaviour
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.vocabulary import INPUTS, applying_inputs
from xlcbm.model.degradation import DEGRADATIONS


def run():
    spread = INPUTS["wear_spread"]
    for name in list(DEGRADATIONS)[1:]:
        is_process = spread.name in applying_inputs(name)
        cases = [{spread.name: value} for value in (spread.low, spread.example, spread.high)] if is_process else [{}]
        runs = [
            process_cost("-m", "xlcbm", "table", *flags(behaviour_values(sample_behaviour(name, **case))), repeat=2)
            for case in cases
        ]
        seconds, megabytes = map(max, zip(*runs, strict=True))
        detail = "the most of spreads " + ", ".join(f"{case[spread.name]:g}" for case in cases) if is_process else ""
        yield Figure(f"{name} table, whole process", seconds, "s", at_most=5, detail=detail)
        yield Figure(f"{name} table, peak memory", megabytes, "MB", at_most=1000)
