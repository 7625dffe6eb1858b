"""xlcbm portfolio, and the workbooks that go in and come out."""

import json

import openpyxl
import pytest

from tests.support.field_data import EXAMPLES
from tests.support.paper import EXAMPLE
from tests.support.workbooks import audit
from xlcbm.analysis.action import action

HEADER = ",".join(["component", *EXAMPLE, "replacement_cost", "travel_cost", "breakdown_cost"])
PAPER = "2000,1.5,1000,2000,150,200,100,500"


@pytest.fixture
def portfolio(xlcbm, tmp_path):
    def run(content, *arguments):
        path = tmp_path / "parts.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status, output, errors = xlcbm("portfolio", path, "--json", *arguments)
        return status, output and json.loads(output), errors

    return run


def test_a_file_as_people_save_it_gives_the_clean_result(portfolio):
    clean = portfolio(f"{HEADER},fleet_size,current_level,life\nFiltre à air,{PAPER},1200,0.7,lognormal\n")
    messy = (
        "Pièces\n\nLife distribution;Today's level;Fleet size;Breakdown cost (€);Travel cost;REPLACEMENT COST;"
        "Preparation time;Machine MTBF;PM interval (hours);Life shape;Life scale;Part name\n"
        "Log-normal;70%;1.200;500,00 €;100;200;150;2.000;1.000;1,5;2.000;Filtre à air\n"
    )
    assert portfolio(messy.encode("cp1252"))[:2] == clean[:2]
    assert clean[0] == 0 and clean[1][0]["action"] is not None


def test_bad_rows_are_named_while_the_others_are_computed(portfolio, tmp_path):
    rows = [f"good,{PAPER}", f"negative,-{PAPER}", "", f"text,about {PAPER}", f"long, name,{PAPER}", "short,2000"]
    status, ranked, errors = portfolio("\n".join([HEADER, *rows]), "-o", tmp_path / "out.xlsx")
    assert status == 1 and [row["component"] for row in ranked] == ["good"]
    assert (ranked[0]["opportunistic_threshold"], ranked[0]["intervention_threshold"]) == (0.65, 0.77)
    causes = ["3 (negative): life_scale is -2000", "5 (text): life_scale is the text", "6 (long): it has 10 fields"]
    assert all(f"Row {cause}" in errors for cause in [*causes, "7 (short): life_shape is missing"])
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert [cell.value for cell in book["Bad rows"]["B"][4:]] == [3, 5, 6, 7]
    assert "4 rows" in book["Overview"]["B4"].value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{HEADER}\nbad,-{PAPER}", "No row of"),
        (f"{HEADER.replace('travel_cost', 'travle')}\na,{PAPER}", "no column for travel_cost, and these are not known"),
        (f"{HEADER.replace('pm_interval', 'pm_interval (days)')}\na,{PAPER}", "is in days"),
        (f"{HEADER}\nНасос,{PAPER}".encode("cp1251"), "--encoding"),
        (HEADER + f"\na,{PAPER}" * 100_001, "limit is 100,000 rows"),
    ],
    ids=["all bad", "misspelt", "days", "code page", "too many"],
)
def test_a_file_with_nothing_to_compute_writes_nothing(portfolio, tmp_path, content, message):
    status, ranked, errors = portfolio(content, "-o", tmp_path / "out.xlsx")
    assert (status, ranked) == (2, "") and message in errors and not (tmp_path / "out.xlsx").exists()


def test_flags_fill_only_what_rows_leave_blank(portfolio):
    content = f"{HEADER}\nНасос,{PAPER}\nblank,{PAPER.replace(',1000,', ',,')}".encode("cp1251")
    _, ranked, errors = portfolio(content, "--pm-interval", 500, "--fleet-size", 3, "--encoding", "cp1251")
    found = {row["component"]: (row["pm_interval"], row["fleet_size"]) for row in ranked}
    assert found == {"Насос": (1000, 3), "blank": (500, 3)} and "hours_per_year is taken as 8760" in errors


def test_a_percentage_is_not_taken_for_a_sensors_reading(portfolio):
    status, ranked, errors = portfolio(f"{HEADER},current_level,failure_level\na,{PAPER},70%,10\nb,{PAPER},7%,10%")
    assert status == 1 and "Row 2 (a): current_level is a percentage" in errors
    assert [row["action"] for row in ranked] == ["replace at the next visit"]


def test_names_stay_text(portfolio, tmp_path):
    names = ["=1+1", "+A1", "@SUM(A1)", "007", "{=A1}", "https://example.com", "<r>x</r>"]
    portfolio("\n".join([HEADER, *(f"{name},{PAPER}" for name in names)]), "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for cells in (book["Ranking"]["B"][5:], book["Details"]["B"][5:], book["Parts"]["A"][1:]):
        assert [(cell.value.strip(), cell.data_type, cell.hyperlink) for cell in cells] == [
            (n, "s", None) for n in names
        ]


def test_the_template_is_a_portfolio(xlcbm, tmp_path):
    path = tmp_path / "parts.xlsx"
    assert xlcbm("portfolio", path, "--template")[0] == 0 and audit(path, 10) == []
    assert xlcbm("portfolio", path, "--template")[0] == 2
    status, output, _ = xlcbm("portfolio", path)
    assert status == 0 and "Synthetic example 1" in output and "replace at the next visit" in output


def test_the_workbook_holds_the_ranking_and_its_actions_follow_the_levels(xlcbm, office, tmp_path):
    path = tmp_path / "ranked.xlsx"
    status, output, _ = xlcbm("portfolio", EXAMPLES / "example-portfolio.csv", "-o", path, "--json")
    ranked = json.loads(output)
    assert status == 0 and audit(path) == [] and len({row["action"] for row in ranked}) == 4
    book = openpyxl.load_workbook(path, data_only=True)
    stored = [(row[1], row[2], row[7] or None) for row in book["Ranking"].iter_rows(min_row=6, values_only=True)]
    assert stored == [(row["component"], float(f"{row['yearly_saving']:.3g}"), row["action"]) for row in ranked]
    assert [row[1] for row in stored] == sorted((row[1] for row in stored), reverse=True)
    assert len(book["Overview"]._charts) == 1

    assert office.open(path).rows("actions") == [[row["action"] or ""] for row in ranked]
    assert office["Overview!F6"] == book["Overview"]["F6"].value > 0
    assert office.rows("yearly_savings") == [[pytest.approx(row["yearly_saving"])] for row in ranked]
    places = {cell.value: f"Parts!Q{cell.row}" for cell in book["Parts"]["A"]}
    cells = [places[row["component"]] for row in ranked]
    for name, shift in (("opportunistic", -0.001), ("opportunistic", 0), ("intervention", -0.001), ("intervention", 0)):
        levels, expected = [], []
        for row in ranked:
            new, failure = row.get("new_level", 0), row.get("failure_level", 1)
            levels.append([round(new + (row[f"{name}_threshold"] + shift) * (failure - new), 9)])
            pair = row["opportunistic_threshold"], row["intervention_threshold"]
            expected.append([action(levels[-1][0], *pair, failure, new)])
        office.set({cell: level for cell, (level,) in zip(cells, levels, strict=True)})
        assert office.rows("actions") == expected and office["status"] == "OK"
    office.set({cells[0]: 70, cells[1]: "high"})
    assert office["status"].startswith("Current levels that cannot be right: 2.")
    assert office.rows("actions")[:2] == [["check the level"]] * 2 and not office.errors()


def test_a_list_may_mix_policies_and_only_a_remaining_life_reads_an_age(portfolio):
    rows = f"{HEADER},current_level,Age,Policy\na,{PAPER},0.6,600,Remaining life\nb,{PAPER},0.6,600,"
    status, (first, second), errors = portfolio(rows, "--forecast-weight", 0)
    assert (status, first["remaining_life"], second["opportunistic_threshold"]) == (0, 400, 0.65)
    assert (first["action"], second["action"]) == ("replace at the next visit", "run") and "upper bound" in errors
    assert portfolio(f"{HEADER},Age (years)\na,{PAPER},old")[0] == 0
