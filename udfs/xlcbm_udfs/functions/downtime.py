"""Cost against downtime."""

from xlcbm.analysis.pareto import pareto
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes
from xlcbm.model.marks import MARK_NAMES
from xlcbm_udfs.cells import labelled
from xlcbm_udfs.declaration import Example, Function, Spill
from xlcbm_udfs.meanings import meanings
from xlcbm_udfs.policy import in_force, shown, with_every_mark

# Last on the examples sheet, where a frontier of any length has room to spill.
POSITION = 1000

_RESULTS = meanings("opportunistic_threshold", "intervention_threshold", "cost_rate", "saving") | {
    "downtime_rate": "The hours of downtime per running hour.",
    "downtime_saving": "The fraction of downtime saved, against the PM interval with the least downtime.",
}


def _pareto(behaviour: Behaviour, costs: Costs, downtimes: Downtimes) -> Spill:
    frontier = pareto(behaviour, costs, downtimes)
    columns = {name: shown(name, [getattr(pair, name) for pair in frontier]) for name in with_every_mark([*_RESULTS])}
    return Spill(labelled({name: columns[name] for name in in_force(behaviour, [*_RESULTS])}), columns)


FUNCTIONS = (
    Function(
        name="CBM_PARETO",
        summary="The pairs of thresholds that no other beats on both cost and downtime, "
        "from least cost to least downtime.",
        takes=("behaviour", "costs", "downtimes"),
        results=_RESULTS | meanings(*MARK_NAMES),
        compute=_pareto,
        examples=(Example("The first row is the service provider's optimum, and the last the equipment user's."),),
        remarks="Naming a result gives that column without its header.",
    ),
)
