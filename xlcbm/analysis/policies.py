"""The level policy against the remaining-life policy, and both against age alone."""

from dataclasses import dataclass

from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.rates import saving
from xlcbm.analysis.system import perfect_forecast, under_policy
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.policy import BY_AGE, LEVEL, REMAINING_LIFE
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

UPPER_BOUND = (
    "Exact readings of a path of fixed shape make the forecast perfect, so this gain is an upper bound; "
    "set reading_interval and reading_error to your sensor's."
)
EVEN = 0.005
"""Within this fraction, sampling and the steps between marks could decide which policy is cheaper."""


@dataclass(frozen=True, repr=False)
class PolicyComparison:
    """The best of each policy, for one behaviour and one set of costs."""

    level: Optimum
    remaining_life: Optimum
    remaining_life_gain: float
    """The fraction of the level policy's cost that the remaining-life policy saves; below 0 where it loses."""
    gain_is_upper_bound: bool
    age: Optimum | None = None
    sensor_gain: float | None = None
    """The fraction of the age policy's cost that a sensor saves, under the behaviour's own policy or else by level."""

    def __repr__(self) -> str:
        return brief(self, "remaining_life_gain", "gain_is_upper_bound", "sensor_gain")

    @property
    def verdict(self) -> str:
        gain = self.remaining_life_gain
        if abs(gain) < EVEN:
            return "The two policies cost about the same here, and the level policy is simpler."
        if gain < 0:
            return f"The remaining-life policy loses here: it costs {-gain:.1%} more than the level policy."
        return f"The remaining-life policy costs {gain:.1%} less than the level policy."

    @property
    def sensor_verdict(self) -> str:
        if self.age is None or self.sensor_gain is None:
            return "Age alone was not compared."
        alone = (
            f"Age alone saves {self.age.saving:.1%}" if self.age.saving >= EVEN else "Age alone saves next to nothing"
        )
        if self.sensor_gain < EVEN:
            for name, best in ((LEVEL, self.level), (REMAINING_LIFE, self.remaining_life)):
                if (gain := saving(best.cost_rate, self.age.cost_rate)) >= EVEN:
                    return f"{alone}; a sensor does better only under the {name} policy, by {gain:.1%}."
            return f"{alone}, and a sensor does no better."
        return f"{alone}; with a sensor, the cost is {self.sensor_gain:.1%} lower than by age."


def compare_policies(behaviour: Behaviour, costs: Costs, *, progress: Progress = silent) -> PolicyComparison:
    """Optimise under the level, the remaining-life and the age policy, whichever the behaviour names.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    The three optima, what acting on remaining life gains, and what a sensor gains over age alone.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> round(xlcbm.compare_policies(pump, costs).remaining_life_gain, 2)
    0.33
    """
    level = optimise(under_policy(behaviour, LEVEL), costs, progress=progress)
    forecast = optimise(under_policy(behaviour, REMAINING_LIFE), costs, progress=progress)
    age = optimise(under_policy(behaviour, BY_AGE), costs, progress=progress)
    monitored = forecast if behaviour.policy == REMAINING_LIFE else level
    gain, bounded = saving(forecast.cost_rate, level.cost_rate), perfect_forecast(under_policy(behaviour, LEVEL))
    return PolicyComparison(level, forecast, gain, bounded, age, saving(monitored.cost_rate, age.cost_rate))
