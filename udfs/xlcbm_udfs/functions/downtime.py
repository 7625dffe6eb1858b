"""Cost against downtime."""

from xlcbm.analysis.pareto import pareto
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm_udfs.declaration import Example, Function
from xlcbm_udfs.meanings import meanings

# Last on the examples sheet, where a frontier of any length has room to spill.
POSITION = 1000

_RESULTS = meanings("opportunistic_threshold", "intervention_threshold", "cost_rate", "saving") | {
    "downtime_rate": "The hours of downtime per running hour.",
    "downtime_saving": "The fraction of downtime saved, against the PM interval with the least downtime.",
}


def _pareto(behaviour: Behaviour, costs: Costs, downtimes: Downtimes) -> dict[str, list[float]]:
    frontier = pareto(behaviour, costs, downtimes)
    return {name: [getattr(pair, name) for pair in frontier] for name in _RESULTS}


FUNCTIONS = (
    Function(
        name="CBM_PARETO",
        summary="The pairs of thresholds that no other beats on both cost and downtime, "
        "from least cost to least downtime.",
        takes=("behaviour", "costs", "downtimes"),
        results=_RESULTS,
        compute=_pareto,
        examples=(Example("The first row is the service provider's optimum, and the last the equipment user's."),),
        remarks="Naming a result gives that column without its header.",
    ),
)
