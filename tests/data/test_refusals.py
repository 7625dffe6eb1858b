"""A refusal lists all that is open, and its command ends in the right fit in one step."""

import json
import pickle

import pytest
from pytest import approx

import xlcbm as library
from tests.data.test_cases import COSTS, MACHINE
from tests.data.test_life_layouts import AGES, ASKED, FAILED, OTHER, flags, table
from tests.data.test_reading_layouts import LONG
from tests.data.test_work_orders import BELTS, LIVES, UNTIL, later
from tests.support.refusals import advised


def fitted(lives):
    ages, failed = zip(*lives, strict=True)
    return approx(library.fit_life(ages, failed).inputs["life_scale"], rel=1e-6)


def wide_export():
    """In Finnish, which the reader does not know: crew, machine, shift, kind, date and amortisation."""
    rows = [
        [f"T{n % 3}", 52_000 + 17 * int(asset[-1]), ("Aamu", "Ilta")[n % 2], "K7" if failed else "K4", later(day), 60]
        for n, (asset, _, day, failed) in enumerate(BELTS)
    ]
    titles = ["Ryhmä", "Laite", "Vuoro", "Order type", "Päivä", "Amortisation period (months)"]
    return [titles, *rows]


def test_all_that_is_open_is_listed_with_the_columns_first_values(xlcbm, saved):
    rows = wide_export()
    rows += [[*rows[1][:4], "soon", 60]]
    status, output, errors = xlcbm("fit", "life", saved(rows), "--until", UNTIL, "--json")
    assert (status, output) == (2, "")
    for question in ("be the asset column", "what kind of work", "'soon'"):
        assert question in errors
    assert "Aamu | Ilta" in errors and "--age-column" not in errors
    command = advised(errors)
    assert command[command.index("--asset-column") + 1] == "Laite" and "--skip-bad-rows" in command
    assert xlcbm(*command)[0] == 0


def test_the_rest_of_a_row_tells_which_kind_is_likely_a_failure(xlcbm, saved):
    rows = [[asset, later(day), "K7" if failed else "K2", 5 * failed] for asset, _, day, failed in BELTS]
    errors = xlcbm("fit", "life", saved([["Asset", "Date", "Type", "Downtime"], *rows]), "--until", UNTIL, "--json")[2]
    assert json.loads(xlcbm(*advised(errors))[1])["life_scale"] == fitted(LIVES["Belt"])


@pytest.mark.parametrize("form", [form for form in ASKED if form != "a unit of its own"])
def test_the_advice_ends_in_a_fit(xlcbm, saved, form):
    status, output, errors = xlcbm(*advised(xlcbm("fit", "life", saved(ASKED[form][0]), "--json")[2]))
    assert status == 0 and json.loads(output)["failures"] > 0, errors


def test_a_value_that_only_the_user_knows_is_left_for_them(xlcbm, saved):
    errors = xlcbm("fit", "life", saved(ASKED["a unit of its own"][0]), "--json")[2]
    *command, blank = advised(errors)
    assert blank == "HOURS" and "your own value for HOURS" in errors
    assert json.loads(xlcbm(*command, 500)[1])["life_scale"] == fitted(zip(AGES, FAILED, strict=True))


@pytest.mark.parametrize(
    "titles", ['Life\'s "hours" & 1!|Days in use|Status', "Hours|Hours|Status", "-hours|days|Status"]
)
def test_any_title_can_be_copied(xlcbm, saved, titles):
    errors = xlcbm("fit", "life", saved(table(titles, AGES, OTHER, flags()), "\t"), "--json")[2]
    assert json.loads(xlcbm(*advised(errors))[1])["life_scale"] == fitted(zip(AGES, FAILED, strict=True))


def test_readings_are_advised_on_too(xlcbm, saved):
    rows = [["Näyte", "Kuluma", "Aika"], *([unit, level, time] for unit, time, level in LONG), ["P1", -9999, 500]]
    errors = xlcbm("fit", "degradation", saved(rows), "--failure-level", 10, "--degradation", "gamma", "--json")[2]
    assert advised(errors)[-3:] == ["--time-column", "Aika", "--skip-bad-rows"]
    assert json.loads(xlcbm(*advised(errors))[1])["units"] == 4


def test_the_advice_on_a_history_uses_the_historys_flags(xlcbm, saved, tmp_path):
    (tmp_path / "parts.csv").write_text("component\nBelt\n")
    history = saved([["Part", "Hours"], *(["Belt", f"{age + 1000:,}".replace(",", ".")] for age in AGES)], ";")
    errors = xlcbm("portfolio", tmp_path / "parts.csv", "--history", history, *MACHINE, *COSTS)[2]
    assert advised(errors)[-2] == "--history-decimal" and xlcbm(*advised(errors))[0] == 0


def test_a_refusal_can_be_sent_between_processes(lives):
    with pytest.raises(library.UnclearError) as refusal:
        lives(ASKED["two codes"][0])
    assert pickle.loads(pickle.dumps(refusal.value)).question == refusal.value.question
