"""What the recommended thresholds, and the best periodic replacement, would have done on the recorded paths."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.optimum import Evaluation, optimise
from xlcbm.analysis.rates import monitoring_overhead, saving, spending
from xlcbm.analysis.replay.intervals import margin, share_limits
from xlcbm.analysis.replay.recorded import Recorded
from xlcbm.analysis.system import rival_behaviour, system_of
from xlcbm.inputs.behaviour import Behaviour, machine_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.model.arrays import Floats
from xlcbm.model.machine import Machine
from xlcbm.model.race import Moments, first_visits, play_race
from xlcbm.model.system import System
from xlcbm.model.timing import CALENDAR, TIMINGS
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame

PERIODIC = "periodic"
_RACES, _FEWEST_ROUNDS, _MOST_ROUNDS = 600_000, 16, 200
_WARM_UP = 24
_SLIGHT = 0.05
"""A cost within this ratio of the promise keeps it, however many units there are."""


@dataclass(frozen=True, repr=False)
class Outcome:
    """One policy on the recorded paths. The replayed figures are None if no record is long enough."""

    policy: str
    marks: dict[str, float | None]
    """Its two thresholds or horizons, or its pm_best_interval, by name."""
    promised_p_failure: float
    promised_p_extra: float
    promised_cost_rate: float
    decided_units: int
    undecided_units: int
    """Their records end too early to tell."""
    failures: float
    """This and `extra_visits` are among the decided units, on average over the timing of the visits."""
    extra_visits: float
    p_failure: float | None = None
    """This and the rest count every unit: the model continues each undecided one from its own readings."""
    p_failure_lower: float | None = None
    p_failure_upper: float | None = None
    p_extra: float | None = None
    p_extra_lower: float | None = None
    p_extra_upper: float | None = None
    cost_rate: float | None = None
    cost_rate_lower: float | None = None
    cost_rate_upper: float | None = None
    worst_cost_rate: float | None = None
    """Had every undecided unit failed just after its last reading."""
    promised_saving: float | None = None
    """This and `saving` are over periodic replacement."""
    saving: float | None = None

    def __repr__(self) -> str:
        return brief(self, "policy", "cost_rate", "promised_cost_rate", "saving")


@dataclass(frozen=True, repr=False)
class Replay:
    """The behaviour's own policy, the other policy, and periodic replacement, each at its best by the model."""

    own: Outcome
    other: Outcome
    periodic: Outcome

    def __repr__(self) -> str:
        own = self.own
        return brief(self, "agrees", cost_rate=own.cost_rate, promised=own.promised_cost_rate, saving=own.saving)

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each policy."""
        rows = [vars(outcome) | outcome.marks for outcome in self.outcomes.values()]
        return frame(rows).drop(columns="marks")

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """By the prefix of their keys."""
        return {"replay": self.own, "replay_other": self.other, "replay_pm": self.periodic}

    @property
    def agrees(self) -> bool:
        """The promised cost of the behaviour's own policy lies within the replay's interval, or close to its figure."""
        own, promise = self.own, self.own.promised_cost_rate
        if own.cost_rate is None or own.cost_rate_lower is None or own.cost_rate_upper is None:
            return True
        return own.cost_rate_lower <= promise <= own.cost_rate_upper or abs(own.cost_rate / promise - 1) < _SLIGHT

    @property
    def verdict(self) -> str:
        own = self.own
        if own.cost_rate is None:
            return "Every record ends too early to replay the recommended policy, so its promise is untested."
        excess = own.cost_rate / own.promised_cost_rate - 1
        by = f"{abs(excess):.0%} {'more' if excess > 0 else 'less'} than" if abs(excess) >= 0.005 else "what"
        text = f"On the recorded paths the recommended policy costs {by} the model promises"
        if not self.agrees:
            text += ": the model disagrees with the records."
        else:
            text += ", which is within chance." if abs(excess) >= _SLIGHT else "."
        if own.saving is not None and own.promised_saving is not None:
            gain = f"saves {own.saving:.0%} over" if own.saving >= 0 else f"costs {-own.saving:.0%} more than"
            text += f" It {gain} periodic replacement there; the promised saving is {own.promised_saving:.0%}."
        if own.undecided_units:
            units = own.decided_units + own.undecided_units
            text += f" Of {units:,} records, {own.undecided_units:,} end too early to tell; the model continues them"
            text += ", so this rests mostly on the model." if own.undecided_units > own.decided_units else "."
        return text

    def summary(self) -> dict[str, Any]:
        """Everything, as one flat dictionary."""
        flat = {
            f"{prefix}_{name}": value
            for prefix, outcome in self.outcomes.items()
            for name, value in (vars(outcome) | outcome.marks).items()
            if name != "marks" and not (outcome.policy == PERIODIC and name.endswith(("policy", "saving")))
        }
        return flat | {"replay_agrees": self.agrees, "replay_verdict": self.verdict}


def replay(
    fit: FittedWear, behaviour: Behaviour, costs: Costs, confidence: float = 0.95, *, progress: Progress = silent
) -> Replay:
    """Replay the best pair of two policies, and the best periodic replacement, on the paths of a fit.

    Parameters
    ----------
    fit
        What `fit_degradation` returns.
    behaviour
        Gives the recommendations and their promises, and the machine and monitoring of the replay.
    costs
        What a replacement, a trip and a breakdown cost.
    confidence
        The confidence level of the intervals.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    What each was promised to cost, and what it costs on the records.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Hours", "A", "B", "C"], [500, 3.4, 1.3, 2.2], [1000, 6.6, 2.7, 4.5], [1500, 10.2, 3.9, 6.6]]
    >>> readings = xlcbm.read_readings(rows, failure_level=10)
    >>> fit = xlcbm.fit_degradation(readings, degradation="linear")
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.replay(fit, pump, costs).own.policy
    'level'
    """
    player = _Player(Recorded(fit), behaviour, costs, CONFIDENCE.number(confidence))
    best = optimise(behaviour, costs, progress=progress)
    progress("Replaying the records", 0, 1)
    periodic, other = player.periodic(best), rival_behaviour(behaviour)

    def against_periodic(policy: Behaviour, evaluation: Evaluation) -> Outcome:
        outcome = replace(player.monitored(policy, evaluation), promised_saving=evaluation.saving)
        if outcome.cost_rate is None or periodic.cost_rate is None:
            return outcome
        return replace(outcome, saving=saving(outcome.cost_rate, periodic.cost_rate))

    return Replay(
        against_periodic(behaviour, best), against_periodic(other, optimise(other, costs, progress=progress)), periodic
    )


@dataclass(frozen=True)
class _Player:
    recorded: Recorded
    behaviour: Behaviour
    costs: Costs
    confidence: float

    def _ages(self, behaviour: Behaviour, best: Evaluation) -> tuple[Moments, Moments]:
        """As far as the records show them, and continued by the model."""
        recorded, system = self.recorded, system_of(behaviour)
        flagged, alarmed = (recorded.acted(system, bar) for bar in system.policy.bars(best.pair))
        seen = Moments(flagged, alarmed, recorded.failed)
        return seen, recorded.continued(np.random.default_rng(0), system, best.pair, seen)

    def monitored(self, behaviour: Behaviour, best: Evaluation) -> Outcome:
        machine, (seen, ages) = machine_of(behaviour), self._ages(behaviour, best)
        latest_end = np.minimum(seen.flagged + machine.pm_interval, seen.alarmed + machine.preparation_time)
        overhead = monitoring_overhead(behaviour, self.costs)
        played = self._play(ages, latest_end, system_of(behaviour), overhead)
        return Outcome(behaviour.policy, best.marks_by_name(), best.p_failure, best.p_extra, best.cost_rate, **played)

    def periodic(self, best: Evaluation) -> Outcome:
        """Every component is flagged from new, and the only visits are those of the period."""
        period, costs = best.pm_best_interval, self.costs
        # The very futures of the behaviour's own policy, so that chance adds nothing to the saving.
        lives = self._ages(self.behaviour, best)[1].failed
        never = np.full(lives.shape, np.inf)
        ages = Moments(never if period is None else np.zeros(lives.shape), never, lives)
        machine = Machine(period or self.behaviour.pm_interval, 0.0, 0.0)
        system = replace(system_of(self.behaviour), machine=machine, timing=TIMINGS[CALENDAR])
        played = self._play(ages, np.full(len(lives), period or np.inf), system, 0.0)
        p_failure = 1.0
        if period is not None:
            failure_cost = costs.replacement_cost + costs.travel_cost + costs.breakdown_cost
            failures = max(best.pm_cost_rate * period - costs.replacement_cost, 0.0) / failure_cost
            p_failure = failures / (1 + failures)
        outcome = Outcome(PERIODIC, {"best_interval": period}, p_failure, 0.0, best.pm_cost_rate, **played)
        return outcome if outcome.cost_rate is None else replace(outcome, p_extra_upper=0.0)

    def _play(self, ages: Moments, latest_end: np.ndarray, system: System, overhead: float) -> Any:
        recorded, costs, confidence = self.recorded, self.costs, self.confidence
        decided: Flags = ~recorded.running | (latest_end <= recorded.end * (1 + 1e-9))
        units = int(decided.sum())

        def run(failed: np.ndarray) -> np.ndarray:
            extra, failure, length = _mean_endings(system, ages._replace(failed=failed))
            return np.array([extra, failure, length, spending(costs, 1.0, extra, failure)])

        extra, failure, length, spent = run(ages.failed)
        played: dict[str, Any] = {
            "decided_units": units,
            "undecided_units": len(decided) - units,
            "failures": float(failure[decided].sum()) / recorded.futures,
            "extra_visits": float(extra[decided].sum()) / recorded.futures,
        }
        if not units:
            return played
        # Only the decided units are evidence, so only they narrow the intervals.
        for name, share in (("p_failure", float(failure.mean())), ("p_extra", float(extra.mean()))):
            lower, upper = share_limits(share, units, confidence)
            played |= {name: share, f"{name}_lower": lower, f"{name}_upper": upper}
        rate, cycle = float(spent.sum() / length.sum()), float(length.mean())
        scatter = margin(float(np.std(spent - rate * length)), units, confidence) / cycle
        scatter = scatter if units > 1 else max(scatter, 2 * rate)
        # The scatter knows nothing of a failure that none of these units happened to show.
        unseen = (played["p_failure_upper"] - played["p_failure"]) * (costs.travel_cost + costs.breakdown_cost) / cycle
        worst = rate
        if not decided.all():
            cut = np.where(decided[:, None], ages.failed, np.minimum(ages.failed, recorded.end[:, None]))
            *_, short, dear = run(cut)
            worst = max(float(dear.sum() / short.sum()), rate)
        return played | {
            "cost_rate": rate + overhead,
            "cost_rate_lower": rate * math.exp(-scatter / rate) + overhead,
            "cost_rate_upper": rate + max(scatter, unseen) + overhead,
            "worst_cost_rate": worst + overhead,
        }


def _mean_endings(system: System, ages: Moments) -> Floats:
    """For each component: its chances of an extra visit and of a failure, and the mean length of its cycle.

    The records do not say when the visits were, so those are drawn. There is a machine for each component, and
    the components change places each round, so that on a calendar each one follows all the others.
    """
    random, size = np.random.default_rng(1), ages.failed.size
    rounds = int(np.clip(_RACES // size, _FEWEST_ROUNDS, _MOST_ROUNDS))
    moments = Moments(*(times.ravel() for times in ages))
    due, totals = first_visits(random, system, size), np.zeros((3, size))
    for done in range(-_WARM_UP * system.timing.keeps_phase, rounds):
        endings, due = play_race(random, system, moments, random.permutation(due))
        if done >= 0:
            totals += endings.at_extra, endings.at_failure, endings.length
    return totals.reshape(3, *ages.failed.shape) / rounds
