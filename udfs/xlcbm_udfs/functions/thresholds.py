"""The best thresholds, any other pair, and the benchmark without monitoring."""

from typing import Any

from xlcbm.analysis.optimum import evaluate, optimise
from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.vocabulary import THRESHOLDS
from xlcbm_udfs.declaration import Example, Function, scalar
from xlcbm_udfs.meanings import meanings

POSITION = 10

_PAIR = ("opportunistic_threshold", "intervention_threshold", "cost_rate", "saving")
_PM = ("pm_best_interval", "pm_cost_rate", "run_to_failure_cost_rate")
_CYCLE = ("p_pm", "p_cm", "p_extra", "p_failure", "cycle_length")
_ALONE = tuple(
    f"{policy}_only_{part}"
    for policy in ("intervention", "opportunistic")
    for part in ("threshold", "cost_rate", "extra_cost")
)


def _picked(answer: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(answer, name) for name in names}


def _optimise(behaviour: Behaviour, costs: Costs) -> dict[str, Any]:
    return _picked(optimise(behaviour, costs), _PAIR + _PM + _CYCLE + _ALONE)


def _evaluate(behaviour: Behaviour, costs: Costs, **thresholds: float) -> dict[str, Any]:
    return _picked(evaluate(behaviour, costs, **thresholds), _PAIR + _PM + _CYCLE)


def _pm(behaviour: Behaviour, costs: Costs) -> dict[str, Any]:
    return _picked(pm_benchmark(behaviour, costs), _PM)


FUNCTIONS = (
    Function(
        name="CBM_OPTIMISE",
        aliases=("CBM_OPTIMIZE",),
        summary="The cheapest pair of thresholds, its cost per running hour, and its saving over periodic maintenance.",
        takes=("behaviour", "costs"),
        results=meanings(*_PAIR, *_PM, *_CYCLE, *_ALONE),
        compute=_optimise,
        examples=(
            Example("Give the inputs as a range, and every result spills beside its name."),
            Example("Or give them one by one. Name a result to get that number alone.", {"result": "saving"}, True),
        ),
    ),
    Function(
        name="CBM_EVALUATE",
        summary="What a given pair of thresholds costs per running hour, and how its cycles end.",
        takes=("behaviour", "costs"),
        arguments=tuple(scalar(item) for item in THRESHOLDS),
        results=meanings(*_PAIR, *_PM, *_CYCLE),
        compute=_evaluate,
        examples=(
            Example(
                "The thresholds need not be whole percents.",
                {"opportunistic_threshold": 0.625, "intervention_threshold": 0.8},
            ),
        ),
    ),
    Function(
        name="CBM_PM",
        summary="The best policy without monitoring: replacement at a multiple of the PM interval, or run to failure.",
        takes=("behaviour", "costs"),
        results=meanings(*_PM),
        compute=_pm,
        examples=(Example("The benchmark that every saving is measured against."),),
    ),
)
