"""The table of reading intervals, in LibreOffice, against Python and an independent reference."""

import pytest
from pytest import approx

from tests.support.paper import EXAMPLE_COSTS, example
from xlcbm import Costs, optimise
from xlcbm.analysis.reading_study import reading_study
from xlcbm.workbook.calculator.build import build
from xlcbm.workbook.calculator.contents import Contents

WEEKLY = example(reading_interval=168)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("how_often") / "weekly.xlsx"
    path.write_bytes(build(Contents(WEEKLY, EXAMPLE_COSTS, listed={"Exact": example()}, cells={"comparisons": "all"})))
    return path


@pytest.fixture
def sheet(office, path):
    return office.open(path)


def table(sheet):
    return {label: cells for label, _, *cells in sheet.rows("reading_comparison") if label}


@pytest.mark.slow
def test_the_references_for_weekly_and_continuous_readings(sheet):
    totals = {label: cells[4] / EXAMPLE_COSTS.replacement_cost for label, cells in table(sheet).items()}
    # By independent simulation and quadrature, as cost rate over replacement cost.
    expected = {"Continuously": 1.13403e-3, "Every 168 hours (now)": 1.255e-3, "Never": 2.183156e-3}
    assert {label: totals[label] for label in expected} == approx(expected, rel=3e-3)
    assert len(totals) == 8


@pytest.mark.slow
def test_the_table_follows_the_costs(sheet):
    costs = Costs(replacement_cost=90, travel_cost=200, breakdown_cost=1500, reading_cost=12, monitoring_cost=0.03)
    sheet.set(vars(costs))
    rows = table(sheet)
    for option, label in zip(
        reading_study(WEEKLY, costs, [168, 500]),
        ("Continuously", "Every 168 hours (now)", "Every 500 hours"),
        strict=True,
    ):
        *_, total, _, most, each = rows[label]
        # The other intervals come from a smaller sample than a table of record.
        assert total == approx(option.best.cost_rate, rel=1e-10 if "now" in label else 0.01)
        assert most == approx(option.most_monitoring_cost, abs=0.01 * total)
        assert each == ("" if option.most_reading_cost is None else approx((most - 0.03) * option.reading_interval))
    cheapest = min(list(rows)[1:-1], key=lambda label: rows[label][4])
    assert list(rows)[int(sheet["reading_best"]) - 1] == cheapest

    sheet.set(reading_cost=rows["Every 168 hours (now)"][-1])
    assert sheet["saving"] == approx(0, abs=1e-9)
    sheet.set(reading_cost=1e5)
    assert sheet["monitoring_note"].startswith("Monitoring as now is too dear")
    assert (sheet["reading_best"], sheet.errors()) == (0, [])


def test_another_behaviour_shows_only_its_own_monitoring(sheet):
    sheet.set(behaviour="Exact")
    best = optimise(example(), EXAMPLE_COSTS)
    totals = {label: cells[4] for label, cells in table(sheet).items()}
    assert totals == approx({"Continuously (now)": best.cost_rate, "Never": best.pm_cost_rate})
