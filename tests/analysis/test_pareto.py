import numpy as np
import pytest
from hypothesis import given, settings

from tests.support.paper import example, ratios
from tests.support.strategies import behaviours, costs
from xlcbm import Downtimes, InputError, compromise, pareto, probability_table, stakeholder_optima
from xlcbm.analysis.rates import cost_rates

SECTION_6 = (example(), ratios(2, 4), Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8))


def test_section_6():
    provider, user = stakeholder_optima(*SECTION_6)
    assert (provider.opportunistic_threshold, provider.intervention_threshold) == (0.52, 0.78)
    assert (user.opportunistic_threshold, user.intervention_threshold) == (0.56, 0.56)
    savings = [provider.saving, provider.downtime_saving, user.saving, user.downtime_saving]
    assert savings == pytest.approx([0.470, 0.627, 0.253, 0.742], abs=5e-4)
    frontier = pareto(*SECTION_6)
    assert (frontier[0], frontier[-1]) == (provider, user)


@settings(max_examples=40)
@given(behaviours(), costs(), costs())
def test_the_frontier_is_undominated_and_complete(behaviour, prices, hours):
    downtimes = Downtimes(
        replacement_downtime=1, extra_downtime=hours.travel_cost, breakdown_downtime=hours.breakdown_cost
    )
    table = probability_table(behaviour)
    cost, downtime = cost_rates(table, prices)[:, None], cost_rates(table, hours)[:, None]
    on_cost, on_downtime = np.array([[p.cost_rate, p.downtime_rate] for p in pareto(behaviour, prices, downtimes)]).T
    assert not ((cost <= on_cost) & (downtime < on_downtime * (1 - 1e-3))).any()
    assert not ((cost < on_cost * (1 - 1e-9)) & (downtime <= on_downtime)).any()
    # A point may be passed over only where a millionth of its extra downtime outweighs what it saves.
    allowance = 1e-9 + 1e-6 * np.log(np.maximum(downtime / on_downtime, 1))
    assert ((on_cost <= cost * (1 + 2 * allowance)) & (on_downtime <= downtime * (1 + 2e-9))).any(axis=1).all()


@pytest.mark.parametrize("wanted", [0, 0.65, 0.7, 0.7419])
def test_the_compromise_is_the_first_frontier_point_that_reaches_the_goal(wanted):
    assert compromise(*SECTION_6, wanted) == next(p for p in pareto(*SECTION_6) if p.downtime_saving >= wanted)


def test_a_goal_out_of_reach_names_the_most():
    with pytest.raises(InputError, match=r"0\.7419"):
        compromise(*SECTION_6, 0.8)
