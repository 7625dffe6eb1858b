"""Random inputs across the whole supported range."""

import math

from hypothesis import strategies as st

from tests.support.paper import example, ratios


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def behaviours():
    return st.builds(
        example,
        life_scale=log_uniform(10, 1e6),
        life_shape=log_uniform(0.5, 20),
        machine_mtbf=st.just(math.inf) | log_uniform(50, 1e6),
        preparation_time=st.just(0) | log_uniform(1, 3000),
    )


def costs():
    return st.builds(ratios, st.just(0) | log_uniform(0.01, 20), st.just(0) | log_uniform(0.01, 200))
