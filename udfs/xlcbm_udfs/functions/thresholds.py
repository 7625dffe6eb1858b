"""The best thresholds, any other pair, and the benchmark without monitoring."""

from typing import Any

from xlcbm.analysis.business_case import BusinessCase, with_business_case
from xlcbm.analysis.optimum import Evaluation, evaluate, optimise
from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.practice import YEAR_AND_FLEET, practice_from
from xlcbm.inputs.vocabulary import BUSINESS_CASE
from xlcbm_udfs.cells import labelled
from xlcbm_udfs.declaration import Example, Function, Spill, in_range
from xlcbm_udfs.meanings import meanings
from xlcbm_udfs.policy import PAIR_ARGUMENTS, given_pair, in_force, shown, with_every_mark

POSITION = 10

_PAIR = ("opportunistic_threshold", "intervention_threshold", "cost_rate", "saving")
_PM = ("pm_best_interval", "pm_cost_rate", "run_to_failure_cost_rate")
_CYCLE = ("p_pm", "p_cm", "p_extra", "p_failure", "cycle_length")
_ALONE = tuple(
    f"{policy}_only_{part}"
    for policy in ("intervention", "opportunistic")
    for part in ("threshold", "cost_rate", "extra_cost")
)
_ABOUT = ("forecast_weight", "sampled", "sampling_error")
_CASE = tuple(vars(BusinessCase()))
_PRACTICE = tuple(map(in_range, BUSINESS_CASE + YEAR_AND_FLEET))
_POLICIES = (
    "Under another policy its horizons or ages spill in the places of the thresholds. "
    "`forecast_weight`, `sampled` and `sampling_error` come only by name. "
    "The range of inputs may hold `current_interval`, `sensor_price`, `hours_per_year` and `fleet_size`; "
    "with either of the first two, the business case spills below the other results."
)


def _spill(
    behaviour: Behaviour, costs: Costs, given: dict[str, Any], answer: Evaluation, names: tuple[str, ...]
) -> Spill:
    practice = practice_from(given)
    answer = with_business_case(answer, behaviour, costs, practice)
    results = {name: shown(name, value) for name, value in vars(answer).items()}
    if practice.sensor_price is not None and answer.payback_years is None and answer.mark.needs_sensor:
        results["payback_years"] = "never"
    if practice.current_interval is not None or practice.sensor_price is not None:
        names += _CASE
    return Spill(labelled({name: results[name] for name in in_force(behaviour, names)}), results)


def _optimise(behaviour: Behaviour, costs: Costs, **given: Any) -> Spill:
    return _spill(behaviour, costs, given, optimise(behaviour, costs), _PAIR + _PM + _CYCLE + _ALONE)


def _evaluate(behaviour: Behaviour, costs: Costs, **given: Any) -> Spill:
    answer = evaluate(behaviour, costs, **given_pair(behaviour, given))
    return _spill(behaviour, costs, given, answer, _PAIR + _PM + _CYCLE)


def _pm(behaviour: Behaviour, costs: Costs) -> dict[str, Any]:
    best = pm_benchmark(behaviour, costs)
    return {name: getattr(best, name) for name in _PM}


FUNCTIONS = (
    Function(
        name="CBM_OPTIMISE",
        aliases=("CBM_OPTIMIZE",),
        summary="The cheapest pair of thresholds, its cost per running hour, and its saving over periodic maintenance.",
        takes=("behaviour", "costs"),
        arguments=_PRACTICE,
        results=meanings(*with_every_mark(_PAIR + _PM + _CYCLE + _ALONE), *_ABOUT, *_CASE),
        remarks=_POLICIES,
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
        arguments=(*PAIR_ARGUMENTS, *_PRACTICE),
        results=meanings(*with_every_mark(_PAIR + _PM + _CYCLE), *_ABOUT, *_CASE),
        remarks=_POLICIES,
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
