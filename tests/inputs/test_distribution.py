import pytest
from scipy import stats

from tests.support.paper import example, ratios
from xlcbm import InputError, optimise

OWN = {"life_scale": None, "life_shape": None}


@pytest.mark.parametrize(
    ("life", "fault"),
    [
        (stats.norm(2000, 100), "norm, which allows negative times"),
        (stats.poisson(2000), "poisson, which is not of scipy's continuous kind"),
        (stats.gamma, "gamma, without its parameters"),
        (stats.gamma(-1), "do not make one distribution"),
        (stats.gamma([1, 2]), "do not make one distribution"),
        (stats.pareto(0.5), "whose mean is inf"),
    ],
)
def test_a_distribution_that_is_no_life_is_refused(life, fault):
    with pytest.raises(InputError, match=f"^life is .*{fault}.*; it must be a frozen"):
        example(life=life, **OWN)


def test_a_distribution_takes_the_place_of_scale_and_shape():
    with pytest.raises(InputError, match="life_scale does not apply"):
        example(life=stats.fisk(3))


def test_a_random_process_takes_no_life():
    with pytest.raises(InputError, match="life does not apply to gamma"):
        example(life=stats.fisk(3), degradation="gamma", wear_time=2000, wear_spread=0.2, **OWN)


def test_a_behaviour_with_a_distribution_is_a_key():
    life = stats.fisk(3, scale=2000)
    assert len({example(life=life, **OWN), example(life=life, **OWN), example(life=stats.fisk(3), **OWN)}) == 2


def test_a_histogram_is_a_life():
    flat = optimise(example(life=stats.rv_histogram(([1, 1], [1000, 2000, 3000])), **OWN), ratios(1, 3))
    assert vars(flat) == pytest.approx(vars(optimise(example(life=stats.uniform(1000, 2000), **OWN), ratios(1, 3))))


@pytest.mark.parametrize(("life", "shape", "allowed"), [("lognormal", 4, "0.02 to 3"), ("gamma", 0.1, "0.3 to 2500")])
def test_each_named_life_has_its_own_shapes(life, shape, allowed):
    with pytest.raises(InputError, match=f"life_shape is {shape}; it must be a number from {allowed}"):
        example(life=life, life_shape=shape)
