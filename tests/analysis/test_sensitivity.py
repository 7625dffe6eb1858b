import math

import numpy as np
import pytest

from tests.support.paper import example, ratios
from xlcbm import InputError, calendar_check, cost_landscape, evaluate, optimise, sensitivity


def test_grids_have_travel_down_and_breakdown_across():
    grids = sensitivity(example(), [1, 2], [1, 2.5, 4])
    assert (grids.opportunistic_threshold[1, 2], grids.intervention_threshold[1, 2]) == (0.52, 0.78)
    assert (grids.pm_best_interval[0, 0], grids.pm_best_interval[1, 2]) == (math.inf, 1000)
    assert grids.saving[0, 0] == pytest.approx(0.3278, abs=5e-5)
    assert grids.intervention_only_extra_cost[1, 2] == pytest.approx(0.2041, abs=5e-5)


@pytest.mark.parametrize(("axis", "message"), [([], "empty"), ([1, -2], "travel_ratios is -2"), (["1"], "the text")])
def test_a_bad_axis_is_refused(axis, message):
    with pytest.raises(InputError, match=message):
        sensitivity(example(), axis)


def test_landscape_ranges_end_where_the_margin_does():
    costs = ratios(0.5, 2.5)
    best, landscape = optimise(example(), costs), cost_landscape(example(), costs)

    def extra(first, second):
        return evaluate(example(), costs, first, second).cost_rate / best.cost_rate - 1

    assert landscape.extra_cost[60, 80] == pytest.approx(extra(0.6, 0.8))
    assert np.isnan(landscape.extra_cost[80, 60])
    for end, outward in zip(landscape.opportunistic_range, (-0.01, 0.01), strict=True):
        assert extra(end, 0.77) <= 0.01 < extra(end + outward, 0.77)
    for end, outward in zip(landscape.intervention_range, (-0.01, 0.01), strict=True):
        assert extra(0.65, end) <= 0.01 < extra(0.65, end + outward)
    highest = round(100 * landscape.opportunistic_range_retuned[1])
    assert np.nanmin(landscape.extra_cost[highest]) <= 0.01 < np.nanmin(landscape.extra_cost[highest + 1 :])


def test_calendar_check_finds_the_known_gap():
    # Reference by simulation: (0.40, 0.87) costs 1.471e-3 on the calendar, and (0.50, 0.93) costs 1.317e-3.
    check = calendar_check(example(life_shape=3), ratios(4, 2))
    assert [check.calendar_cost_rate, check.calendar_best_cost_rate] == pytest.approx([1.471e-3, 1.317e-3], rel=2e-3)
    # At ξ 0.50 the intervention threshold hardly matters there, so the simulated pair is a near tie.
    simulated = evaluate(example(life_shape=3, pm_timing="calendar"), ratios(4, 2), 0.5, 0.93)
    assert check.calendar_opportunistic_threshold == 0.5
    assert simulated.cost_rate == pytest.approx(check.calendar_best_cost_rate, rel=1e-3)
    assert calendar_check(example(life_shape=3, pm_timing="calendar"), ratios(4, 2)).calendar_gap == 0
