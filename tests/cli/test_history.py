"""xlcbm portfolio --history, and xlcbm fit life --group-by."""

import json

import openpyxl
import pytest
from pytest import approx

from tests.support import work_orders
from tests.support.field_data import EXAMPLES
from tests.support.workbooks import audit
from xlcbm.data.grid import Grid
from xlcbm.data.options import Options
from xlcbm.jobs.rank import rank_file

PARTS, ORDERS = EXAMPLES / "example-parts.csv", EXAMPLES / "example-orders.csv"
LIVES = "Part,Hours,Status\nBelt,900,F\nBelt,1400,F\nBelt,2000,S\nSeal,300,S\nSeal,400,S\n"


def test_the_shipped_export_is_the_generators():
    assert ORDERS.read_text(encoding="utf-8") == work_orders.example()


def test_the_example_recovers_its_true_lives_and_shows_its_evidence(xlcbm, tmp_path):
    path = tmp_path / "ranked.xlsx"
    status, output, errors = xlcbm("portfolio", PARTS, "--history", ORDERS, "--json", "--confidence", 0.99, "-o", path)
    ranked = json.loads(output)
    fitted = [row for row in ranked if "failures" in row]
    assert (status, len(ranked), len(fitted)) == (0, 8, 7) and audit(path) == []
    for row in fitted:
        for name, true in zip(("life_scale", "life_shape"), work_orders.PARTS[row["component"]], strict=False):
            assert row[f"{name}_lower"] < true < row[f"{name}_upper"]
        assert row["failures"] == sum(
            f",{row['component']}," in line and "Breakdown" in line for line in ORDERS.read_text().splitlines()
        )
    assert "not in the list (1 part): Door hinge" in errors and "rough (1 part): Motor bearing" in errors

    book = openpyxl.load_workbook(path, data_only=True)
    keys = ("failures", "suspensions", "life", "life_scale", "life_scale_lower", "life_scale_upper")
    listed = {row[1]: list(row[4:10]) for row in book["Fits"].iter_rows(min_row=6, values_only=True)}
    assert listed == {row["component"]: approx([row[key] for key in keys]) for row in fitted}
    marks = {row[1]: row[6] for row in book["Ranking"].iter_rows(min_row=6, values_only=True)}
    assert [marks[name] for name in ("Motor bearing", "Air filter", "Cooling fan")] == [
        "few failures",
        "fitted",
        "life given",
    ]
    assert book["Left over"]["B5"].value == "Door hinge" and "rests on few failures" in book["Overview"]["B4"].value


def test_the_portfolio_uses_the_fits_of_fit_life(xlcbm):
    flags = ("--hours-per-unit", 20, "--until", "2025-06-30", "--json")
    groups = json.loads(xlcbm("fit", "life", ORDERS, "--group-by", "Part", *flags)[1])
    ranked = json.loads(xlcbm("portfolio", PARTS, "--history", ORDERS, *flags)[1])
    scales = {row["component"]: row["life_scale"] for row in ranked if "failures" in row}
    assert scales == {row["group"]: row["life_scale"] for row in groups if row["group"] != "Door hinge"}


def test_cells_in_memory_rank_as_their_files_do():
    parts, orders = (Grid([line.split(",") for line in path.read_text().splitlines()]) for path in (PARTS, ORDERS))
    done = rank_file(parts, history=(orders, Options()))
    assert done == rank_file(PARTS, history=(ORDERS, Options())) and done._workbook()


def test_a_part_without_records_is_a_bad_row_and_a_shared_shape_reaches_only_fitted_rows(xlcbm, tmp_path):
    history = tmp_path / "lives.csv"
    history.write_text(LIVES.replace("Belt", "Drive belt").replace("Seal", "shaft seal"))
    status, output, errors = xlcbm("portfolio", PARTS, "--history", history, "--life-shape", 2, "--json")
    found = {row["component"]: (row["life_shape"], row.get("failures")) for row in json.loads(output)}
    assert (status, found) == (1, {"Drive belt": (2, 2), "Shaft seal": (2, 0), "Cooling fan": (1.1, None)})
    assert (
        "Row 3 (Air filter): life_scale is missing, and the history has no records" in errors and "Weibayes" in errors
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--until", "2024-01-01"], "--until applies only with --history"),
        (["--history", "cycles.csv"], "is in cycles, and a portfolio in hours"),
        (["--history", "old.xlsx", "-o", "old.xlsx", "--force"], "is the history being read"),
    ],
)
def test_a_history_that_cannot_serve_is_refused(xlcbm, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cycles.csv").write_text(LIVES.replace("Hours", "Cycles"))
    (tmp_path / "old.xlsx").write_text("kept")
    status, _, errors = xlcbm("portfolio", PARTS, *arguments)
    assert status == 2 and message in errors and (tmp_path / "old.xlsx").read_text() == "kept"


def test_a_group_with_no_estimate_spoils_no_other(xlcbm, tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text(LIVES)
    status, output, errors = xlcbm("fit", "life", path, "--group-by", "Part", "--json")
    belt, seal = json.loads(output)
    alone = json.loads(xlcbm("fit", "life", path, "--where", "Part=Belt", "--json")[1])
    assert (status, belt["group"], belt["life_scale"]) == (1, "Belt", alone["life_scale"])
    assert (seal["group"], seal["life_scale"]) == ("Seal", None) and f"Seal: {seal['error']}" in errors
    status, output, _ = xlcbm("fit", "life", path, "--group-by", "Part", "--life-shape", 2)
    assert status == 0 and "above 500 (288.9 to no limit)" in output
    assert xlcbm("fit", "life", path, "--group-by", "Part", "--where", "Part=Seal")[0] == 2
