"""xlcbm fit, on public data and on the shipped examples."""

import json

import pytest
from pytest import approx

from tests.support.field_data import public
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, flags

DECISION = flags({name: value for name, value in EXAMPLE.items() if "life" not in name} | vars(EXAMPLE_COSTS))


@pytest.fixture
def fit(xlcbm):
    def run(*arguments):
        status, output, errors = xlcbm("fit", *arguments, "--json")
        assert status == 0 and errors.startswith("Read ")
        result = json.loads(output)
        assert not any(isinstance(value, list | dict) for value in result.values())
        return result

    return run


# The fits of lifelines 0.30.3.
@pytest.mark.parametrize(
    ("name", "units", "failures", "scale", "shape", "log_likelihood"),
    [
        ("bearing_cage.csv", 1703, 6, 11792.18, 2.035319, -76.436896),
        ("fan.csv", 70, 12, 26296.8, 1.058446, -135.15272),
        ("power_transformer.csv", 1650, 318, 81.4433, 3.46597, -1698.2428),
        ("loader_lives.csv", 185, 96, 12139.86, 1.345490, None),
    ],
)
def test_public_lives(fit, name, units, failures, scale, shape, log_likelihood):
    result = fit("life", public(name))
    assert (result["failures"], result["suspensions"]) == (failures, units - failures)
    assert [result["life_scale"], result["life_shape"]] == approx([scale, shape], rel=2e-5)
    assert log_likelihood is None or result["log_likelihood"] == approx(log_likelihood, abs=1e-4)


def test_times_convert_to_hours(fit, xlcbm, tmp_path):
    path = tmp_path / "days.csv"
    path.write_text("days,entry\n10,\n20,5\n35,0\n")
    days, hours = fit("life", path), fit("life", path, "--hours-per-unit", 24)
    assert (days["time_unit"], hours["time_unit"], hours["truncated"]) == ("days", "hours", 1)
    assert [hours["life_scale"], hours["life_shape"]] == approx([24 * days["life_scale"], days["life_shape"]])
    assert "life_scale, days" in xlcbm("fit", "life", path)[1]


def test_a_fit_beyond_the_engine_is_reported_but_not_computed(fit, xlcbm, tmp_path):
    path = tmp_path / "wild.csv"
    path.write_text("hours\n0.001\n1\n50\n9000\n4000000\n")
    result = fit("life", path, *DECISION)
    assert result["life_shape"] < 0.3 and "saving" not in result
    assert "(PM) cannot help" in result["notes"] and "No thresholds can be computed" in result["notes"]
    status, output, errors = xlcbm("fit", "life", path, "-o", tmp_path / "out.xlsx")
    assert status == 2 and "life_shape" in output and "was not written" in errors
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "life or degradation"),
        (["life", "absent.csv"], "absent.csv does not exist"),
        (["life", "lives.csv", "--pm-interval", 1000], "also need --machine-mtbf"),
        (["life", "lives.csv", "--confidence", 95], "confidence is 95"),
        (["life", "lives.csv", "--life", "normal"], "life is 'normal'"),
        (["life", "lives.csv", "-o", "out.csv"], "must end in .xlsx"),
        (["life", "lives.csv", "-o", "old.xlsx"], "exists already"),
        (["life", "old.xlsx", "-o", "old.xlsx", "--force"], "is the file being read"),
        (["life", "lives.csv"], "no estimate: the only failure"),
        (["degradation", "readings.csv"], "failure_level is missing"),
    ],
)
def test_bad_input_is_one_sentence_and_changes_no_file(xlcbm, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    files = {
        "lives.csv": "age,status\n5,S\n9,F\n",
        "readings.csv": "unit,time,level\n1,1,1\n1,2,2\n",
        "old.xlsx": "mine",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    status, output, errors = xlcbm("fit", *arguments)
    assert (status, output, errors.count("\n")) == (2, "", 1) and message in errors
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
