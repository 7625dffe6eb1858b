from hypothesis import HealthCheck, settings

# Seeded, so that a failure repeats; untimed, because speed belongs to the benchmarks.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
