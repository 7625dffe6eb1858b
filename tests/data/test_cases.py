"""One file of each kind that people keep, through the command line."""

import json
from pathlib import Path

import pytest
from pytest import approx

from tests.support.refusals import advised

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
MACHINE = ["--pm-interval", 1000, "--machine-mtbf", 2000, "--preparation-time", 150]
COSTS = ["--replacement-cost", 200, "--travel-cost", 100, "--breakdown-cost", 500]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_gives_its_answer(xlcbm, case):
    status, output, errors = xlcbm("fit", case["fit"], FOLDER / case["file"], "--json", *case["flags"])
    right = dict(case["right"])
    if status and "or_refusal_naming" in case:
        assert (status, output) == (2, "") and case["or_refusal_naming"] in errors.splitlines()[0]
        if not right:
            assert advised(errors)[-1] == "COLUMN"
            return
        status, output, errors = xlcbm(*advised(errors))
    assert status == 0 and right, errors
    result, within = json.loads(output), right.pop("within", 2e-3)
    if "notes" in right:
        assert right["notes"] in result["notes"]
    elif "groups" in right:
        assert {fit["group"] for fit in result} == right["groups"].keys()
        for fit in result:
            expected = right["groups"][fit["group"]]
            assert {name: fit[name] for name in expected} == approx(expected, rel=within)
    else:
        assert {name: result[name] for name in right} == approx(right, rel=within)


def test_a_burst_of_dropouts_is_no_replacement(xlcbm):
    command = ["fit", "degradation", FOLDER / "burst-of-dropouts.csv", "--failure-level", 500, "--new-level", 20]
    errors = xlcbm(*command, "--degradation", "linear", "--json")[2]
    status, output, errors = xlcbm(*advised(errors))
    assert status == 0 and "Skipped as bad: row 110, 111, 112, 113, 114." in errors and "--split" not in errors
    assert json.loads(output)["life_scale"] == approx(50, rel=0.1)


def test_a_typo_in_a_first_reading_is_named(xlcbm):
    errors = xlcbm("fit", "degradation", FOLDER / "typo-in-first-reading.csv", "--failure-level", 6, "--new-level", 0)[
        2
    ]
    assert "row 2: the level under 'Bar 3' is 3.51, which looks like a typo" in errors


def test_a_history_is_grouped_by_the_column_that_holds_the_lists_names(xlcbm):
    history = FOLDER / "history-names-in-another-column.csv"
    _, output, errors = xlcbm(
        "portfolio", FOLDER / "history-parts.csv", "--history", history, *MACHINE, *COSTS, "--json"
    )
    assert {row["component"] for row in json.loads(output)} == {"Hydraulics", "Engine"}
    assert "groups from 'System'" in errors


def test_a_list_of_one_column_keeps_its_names(xlcbm, saved):
    history = saved([["Part", "Hours"], *([f"Pump {n}", 300 * age + n] for n in (1, 2, 3) for age in range(2, 8))])
    output = xlcbm("portfolio", FOLDER / "one-column-list.csv", "--history", history, *MACHINE, *COSTS, "--json")[1]
    assert {row["component"] for row in json.loads(output)} == {"Pump 1", "Pump 2", "Pump 3"}


def test_every_file_is_a_case():
    named = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    own = {path.name for path in FOLDER.iterdir() if path.name in named}
    assert {path.name for path in FOLDER.iterdir()} - {"README.md"} <= own | {case["file"] for case in CASES}
