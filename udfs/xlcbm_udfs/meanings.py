"""What the results that several functions share mean."""

_MEANINGS = {
    "opportunistic_threshold": "Past this fraction of the failure level, replace at the next visit.",
    "intervention_threshold": "Past this fraction of the failure level, book an extra visit.",
    "opportunistic_horizon": "With this many hours forecast to be left, replace at the next visit. 0 is never.",
    "intervention_horizon": "With this many hours forecast to be left, book an extra visit. 0 is never.",
    "opportunistic_age": "From this age in hours, replace at the next visit; or never.",
    "intervention_age": "At this age in hours, book an extra visit; or never.",
    "forecast_weight": "The weight that the remaining-life policy uses, given or chosen.",
    "sampled": "Whether the table comes from a sample.",
    "sampling_error": "The 95% bound on the error of each probability; 0 where the table is not sampled.",
    "intervention_only_horizon": "As `intervention_only_threshold`, for the remaining-life policy.",
    "opportunistic_only_horizon": "As `opportunistic_only_threshold`, for the remaining-life policy.",
    "intervention_only_age": "As `intervention_only_threshold`, for the age policy.",
    "opportunistic_only_age": "As `opportunistic_only_threshold`, for the age policy.",
    "cost_rate": "The cost per running hour, monitoring included.",
    "saving": "The fraction of `pm_cost_rate` saved.",
    "yearly_saving": "What the fleet saves in a year over the best periodic replacement.",
    "current_cost_rate": "With `current_interval`: the cost per running hour of today's practice.",
    "saving_over_current": "The fraction of `current_cost_rate` saved.",
    "yearly_saving_over_current": "What the fleet saves in a year over today's practice.",
    "payback_years": "With `sensor_price`: the years in which the saving pays for the sensor; or never.",
    "pm_best_interval": "The best interval of periodic replacement in hours, or words for run to failure.",
    "pm_cost_rate": "The cost per running hour of the best policy without monitoring.",
    "run_to_failure_cost_rate": "The cost per running hour of replacing only at failure.",
    "p_pm": "The probability that a cycle ends at a periodic visit.",
    "p_cm": "The probability that a cycle ends at a corrective visit for the rest of the machine.",
    "p_extra": "The probability that a cycle ends at an extra visit.",
    "p_failure": "The probability that a cycle ends in failure.",
    "cycle_length": "The mean hours from one replacement to the next.",
    "intervention_only_threshold": "The best intervention threshold when no opportunity is taken before it.",
    "intervention_only_cost_rate": "The cost per running hour with that threshold alone.",
    "intervention_only_extra_cost": "How much more than the pair the intervention threshold alone costs.",
    "opportunistic_only_threshold": "The best opportunistic threshold when no extra visit is ever booked.",
    "opportunistic_only_cost_rate": "The cost per running hour with that threshold alone.",
    "opportunistic_only_extra_cost": "How much more than the pair the opportunistic threshold alone costs.",
}


def meanings(*names: str) -> dict[str, str]:
    return {name: _MEANINGS[name] for name in names}
