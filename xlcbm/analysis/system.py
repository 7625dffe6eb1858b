"""From a failure behaviour to the model's system, with the choices that its policy leaves open."""

from dataclasses import replace
from functools import cache, lru_cache

from xlcbm.analysis.rates import cost_rates
from xlcbm.inputs.behaviour import Behaviour, degradation_of, machine_of, monitoring_of, timing_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.vocabulary import foreign_to_policy, policy_inputs
from xlcbm.model.policy import POLICIES, REMAINING_LIFE, Policy, RemainingLifePolicy
from xlcbm.model.policy.remaining_life import tells_the_life
from xlcbm.model.routes import table_of
from xlcbm.model.system import System
from xlcbm.model.timing import RANDOM

REFERENCE_COSTS = Costs(replacement_cost=1, travel_cost=0.5, breakdown_cost=2.5)
"""The paper's example. A table must not depend on the user's costs, so a policy's own inputs are chosen at these."""


def system_of(behaviour: Behaviour) -> System:
    return _system(behaviour, policy_of(behaviour))


def policy_of(behaviour: Behaviour) -> Policy:
    """With the inputs that were given; or else with those that cost least, under `random` timing."""
    given = {name: value for name in policy_inputs(behaviour.policy) if (value := getattr(behaviour, name)) is not None}
    candidates = POLICIES[behaviour.policy].candidates(degradation_of(behaviour), monitoring_of(behaviour), **given)
    if len(candidates) == 1:
        return candidates[0]
    return _cheapest(replace(behaviour, pm_timing=RANDOM), tuple(candidates))


def under_policy(behaviour: Behaviour, policy: str) -> Behaviour:
    """The same component and machine under another policy."""
    if policy == behaviour.policy:
        return behaviour
    return replace(behaviour, policy=policy, **dict.fromkeys(foreign_to_policy(policy)))  # type: ignore[arg-type]


def rival_behaviour(behaviour: Behaviour) -> Behaviour:
    return under_policy(behaviour, POLICIES[behaviour.policy].rival)


def remaining_life_policy(behaviour: Behaviour) -> RemainingLifePolicy:
    """Its one-line forecast is shown whichever policy is in force."""
    policy = policy_of(under_policy(behaviour, REMAINING_LIFE))
    assert isinstance(policy, RemainingLifePolicy)
    return policy


def perfect_forecast(behaviour: Behaviour) -> bool:
    """Whether one reading tells the life."""
    return tells_the_life(degradation_of(behaviour), monitoring_of(behaviour))


def saving_is_upper_bound(behaviour: Behaviour) -> bool:
    """Its policy acts on a forecast that no real sensor would make so well."""
    return behaviour.policy == REMAINING_LIFE and perfect_forecast(behaviour)


def _system(behaviour: Behaviour, policy: Policy) -> System:
    return System(policy.wear, monitoring_of(behaviour), policy, machine_of(behaviour), timing_of(behaviour))


@lru_cache(maxsize=128)
def _cheapest(behaviour: Behaviour, candidates: tuple[Policy, ...]) -> Policy:
    @cache
    def cost(index: int) -> float:
        system = _system(behaviour, candidates[index])
        marks = system.policy.marks(system.machine)[::2]
        return float(cost_rates(table_of(system, marks, "rough"), REFERENCE_COSTS).min())

    # The cost has one valley, so a walk downhill from the middle finds it.
    best = len(candidates) // 2
    for step in (-1, 1):
        while 0 <= best + step < len(candidates) and cost(best + step) < cost(best):
            best += step
    return candidates[best]
