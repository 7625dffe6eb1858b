"""A degradation fit in words: why its model was chosen, and what its user should know."""

from collections.abc import Mapping

from xlcbm.analysis.fitting.fit import CLEAR_LEAD
from xlcbm.analysis.fitting.likelihood.search import Interval
from xlcbm.analysis.fitting.model_selection import Entry, ModelSelection
from xlcbm.analysis.fitting.processes import PROCESSES
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.words import listed

_EXTRAS = {
    "curvature": "a curve",
    "wear_curvature": "a curve",
    "unit_spread": "a pace for each unit",
    "noise": "an error of reading",
}
_SHORT = {"unit_spread": "unit spread", "wear_curvature": "curvature"}
NO_HELP = "This sensor does not help: its readings did not move as the completed units wore, so go by age alone."
SURVIVORS = (
    "By these ages some components would have failed, but the file holds hardly any that did. So it is taken to hold "
    "only those that still run, and the fit allows for the quicker ones that are missing."
)
_RUN_IN = (
    "The first readings jump, as in a run-in, so each unit's pace is fitted from its first reading after time 0. "
    "wear_time is shortened by the usual jump."
)
_FEW_UNITS = 5
_FAR, _HALF_SEEN = 0.3, 0.5


def title(entry: Entry) -> str:
    """Such as "gamma with unit spread and curvature"."""
    parts = [words for name, words in _SHORT.items() if name in entry.candidate.inputs]
    parts += ["noise"] * ("noise" in entry.candidate.extras)
    return entry.degradation + (f" with {listed(parts)}" if parts else "")


def reason(selection: ModelSelection) -> str:
    best = selection.best()
    if selection.why:
        return f"The {best.degradation} model, in which {_trait(best)}, is used: {selection.why}."
    # Under noise the processes share their fits, so they are no rivals of each other.
    rivals = [entry for entry in selection.entries if entry.candidate is not best.candidate]
    if not rivals:
        return f"The readings allow only a random process such as {best.degradation}, in which {_trait(best)}."
    first = rivals[0]
    lead = first.candidate.aic - best.candidate.aic
    added = [_EXTRAS[name] for name in first.candidate.extras if name not in best.candidate.extras]
    if lead < 0 and added:
        whose = "" if {first.degradation, best.degradation} <= {"linear", "exponential"} else f" ({title(first)})"
        why = f"{listed(added)}{whose} lowers the AIC by only {-lead:.1f}, too little to prove one"
    else:
        # A rival that only adds to this model says nothing against it.
        first = next((entry for entry in rivals if not _extends(entry, best)), first)
        lead = first.candidate.aic - best.candidate.aic
        why = f"its AIC is {lead:,.1f} below that of {title(first)}"
        why += ", too little to tell them apart" * (lead < CLEAR_LEAD)
    if best.degradation in PROCESSES and best.candidate.noise is not None:
        why += "; the noise hides which of the random processes it is"
    return f"The {best.degradation} model, in which {_trait(best)}, fits best: {why}."


def _extends(entry: Entry, simpler: Entry) -> bool:
    same = entry.degradation == simpler.degradation or simpler.candidate.noise is not None
    return same and entry.degradation in PROCESSES and set(entry.candidate.extras) > set(simpler.candidate.extras)


def _trait(entry: Entry) -> str:
    inputs, parts = entry.candidate.inputs, [DEGRADATIONS[entry.degradation].trait]
    if "unit_spread" in inputs:
        parts.append("each unit has a pace of its own")
    if "wear_curvature" in inputs:
        parts.append("wear speeds up as it grows" if inputs["wear_curvature"] > 0 else "wear slows down as it grows")
    if parts == [DEGRADATIONS["gamma"].trait]:
        return f"{parts[0]}, whatever a unit's pace so far"
    return ", ".join(parts[:-1]) + ", and " * (len(parts) > 1) + parts[-1]


def notes(selection: ModelSelection, entry: Entry, intervals: Mapping[str, Interval]) -> list[str]:
    readings, candidate, inputs = selection.readings, entry.candidate, entry.candidate.inputs
    said = [*readings.notes, *_noise_notes(selection, entry), *candidate.notes]
    said += [SURVIVORS] * readings.survivors_only + [_RUN_IN] * readings.runs_in
    if readings.failed.sum() == 1:
        said.append("One failure is too few to learn a curve from, so it counts only by its readings.")
    elif readings.failed.any() and not selection.why:
        said.append(f"The {entry.degradation} model fails at the failure level, so failures count by their readings.")
    unbounded = [name for name, limits in intervals.items() if None in limits]
    if "unit_spread" in inputs and (candidate.at_edge or intervals["wear_spread"][0] is None):
        said.append("Each unit's path is too smooth to measure wear_spread, so its estimate is only a bound.")
        unbounded = [name for name in unbounded if name != "wear_spread"]
    elif candidate.at_edge:
        said.append("The units differ too little to measure their spread, so its estimate is only a bound.")
        unbounded = []
    if unbounded:
        said.append(f"The readings leave {listed(unbounded)} without a limit, so do not rely on this estimate.")
    if "life" in inputs and inputs["life"] != "lognormal" and inputs["life_shape"] <= 1:
        said.append("The life's shape is at or below 1, so periodic replacement (PM) cannot help.")
    if len(readings.names) < _FEW_UNITS:
        counted = "One unit says" if len(readings.names) == 1 else f"{len(readings.names)} units say"
        said.append(f"{counted} little about how units differ, and the intervals are approximate.")
    if (furthest := float(readings.fractions.max())) < _FAR:
        said.append(f"No reading is past {furthest:.1%} of the way to failure, so the fit extrapolates far.")
    if "wear_curvature" in intervals and furthest < _HALF_SEEN:
        said.append("The curve is extended from early readings to failure; compare the fit with a wear_curvature of 0.")
    return said + [f"The {name} model was not fitted: it {why}." for name, why in selection.refused.items()]


def _noise_notes(selection: ModelSelection, entry: Entry) -> list[str]:
    if selection.why:
        return []
    rises = selection.readings.steps.rises
    flat, backward, opening = (
        int((rises == 0).sum()),
        int((rises < 0).sum()),
        f"Of {len(rises):,} steps between readings",
    )
    size = f"standard deviation {(entry.candidate.noise or 0) * abs(selection.readings.sensor.span):.3g}"
    if selection.noisy:
        seen = f"{backward:,} go backward" if backward else f"{flat:,} are lost in rounding"
        return [
            f"{opening}, {seen}. All readings are kept, and each model is fitted with a normal error of reading "
            f"({size} here). That hides the difference between the three random processes, so they share one fit."
        ]
    if "noise" in entry.candidate.extras:
        return [f"No reading goes backward, but a normal error of reading ({size}) explains the steps clearly better."]
    if flat:
        return [
            f"{opening}, {flat:,} show no change; the random processes take each as a rise too small for the sensor "
            "to show."
        ]
    return []


def carried_note(carried: Mapping[str, float], span: float, time_unit: str) -> list[str]:
    """Says what the readings gave the thresholds besides the model."""
    parts = []
    if "reading_interval" in carried:
        parts.append(f"reading_interval as {carried['reading_interval']:g} {time_unit}, the usual gap between readings")
    if error := carried.get("reading_error"):
        parts.append(f"reading_error as {error:g}, the fitted noise ({error * abs(span):.3g} in the sensor's unit)")
    if offset := carried.get("reading_offset"):
        parts.append(f"reading_offset as {offset:g}, how far paths stray from the curve")
    return [f"The thresholds take {'; '.join(parts) if len(parts) > 2 else ', and '.join(parts)}."] if parts else []
