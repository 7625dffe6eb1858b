"""Every analysis sheet, at costs other than the defaults, against Python: in LibreOffice and as stored."""

import math
from dataclasses import fields

import pytest

from tests.support.paper import example
from tests.support.workbooks import close, stored_differences
from xlcbm import (
    Costs,
    Downtimes,
    TradeOff,
    calendar_check,
    compromise,
    cost_landscape,
    new_workbook,
    optimise,
    pareto,
    pm_benchmark,
    sensitivity,
    stakeholder_optima,
)
from xlcbm.analysis.sensitivity import BREAKDOWN_RATIOS, MEASURES, TRAVEL_RATIOS
from xlcbm.workbook.calculator.layout import TYPED
from xlcbm.workbook.calculator.sheets.service_visit import DERIVED
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package

TYPED_IN = example(life_shape=3)
LIBRARY = {
    "Paper": example(),
    "+1 <long> *": example(life_scale=90_000, life_shape=2),
    "Eager": example(preparation_time=0, life_scale=1500),
    "Forecast": example(policy="remaining-life"),
}
COSTS = Costs(replacement_cost=120, travel_cost=480, breakdown_cost=240)
DOWNTIMES = Downtimes(replacement_downtime=0.75, extra_downtime=0.25, breakdown_downtime=11)
START = vars(COSTS) | vars(DOWNTIMES) | {"behaviour": TYPED, "cost_margin": 0.01}
AXES = {"travel_ratios": [list(TRAVEL_RATIOS)], "breakdown_ratios": [list(BREAKDOWN_RATIOS)]}
OTHER_COSTS = Costs(replacement_cost=35, travel_cost=50, breakdown_cost=900, monitoring_cost=0.02)
HORIZON_WORDS = {math.inf: "from new", 0: "never"}
TIE = 2e-9
"""The grids use the least cost, where `optimise` uses that of the pair that wins a tie."""


class Stored:
    """The stored results, read like a LibreOffice document."""

    def __init__(self, path):
        self._cells = Cells(Package.open(path))

    def rows(self, name):
        return [["" if value is None else value for value in row] for row in self._cells.named(name)]

    def __getitem__(self, name):
        return self.rows(name)[0][0]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("analyses") / "analyses.xlsx"
    new_workbook(path, TYPED_IN, COSTS, DOWNTIMES, library=LIBRARY)
    return path


@pytest.fixture(scope="module")
def opened(office, path):
    return office.open(path)


@pytest.fixture
def sheet(opened):
    yield opened
    opened.set({name: value for name, value in START.items() if opened[name] != value})
    opened.set({name: value for name, value in AXES.items() if opened.rows(name) != value})


@pytest.fixture(scope="class", params=["stored", TYPED, *LIBRARY])
def case(request, path):
    """A calculated workbook, and the inputs that it then holds."""
    if request.param == "stored":
        yield Stored(path), TYPED_IN, COSTS
        return
    opened = request.getfixturevalue("opened")
    opened.set(vars(OTHER_COSTS), behaviour=request.param)
    assert opened.errors() == []
    yield opened, LIBRARY.get(request.param, TYPED_IN), OTHER_COSTS
    opened.set(START)


def shown(value, words):
    """A value as a cell shows it."""
    return "" if value is None or math.isnan(value) else words.get(value, value)


def as_cells(result):
    return {name: shown(value, HORIZON_WORDS if "horizon" in name else {}) for name, value in vars(result).items()}


def marks(behaviour, values):
    return [shown(value, {} if behaviour.policy == "level" else HORIZON_WORDS) for value in values]


def frontier_row(behaviour, point):
    return [*marks(behaviour, point.pair), point.cost_rate, point.downtime_rate, point.saving, point.downtime_saving]


def assert_grids(sheet, grids):
    for name in MEASURES:
        words = {math.inf: "none"} if name == "pm_best_interval" else HORIZON_WORDS if "horizon" in name else {}
        expected = [[shown(value, words) for value in row] for row in getattr(grids, name).tolist()]
        assert sheet.rows(f"grid_{name}") == close(expected, TIE), name


class TestAgainstPython:
    @pytest.mark.sweep
    @pytest.mark.slow
    def test_grids(self, case):
        sheet, behaviour, costs = case
        grids = sensitivity(behaviour, costs=costs)
        assert_grids(sheet, grids)
        kind = "threshold" if behaviour.policy == "level" else "horizon"
        assert sheet.rows("grid_intervention_mark") == sheet.rows(f"grid_intervention_{kind}")
        provider = sensitivity(behaviour, [costs.travel_cost / costs.replacement_cost], costs=costs)
        # Monitoring costs money, and no downtime.
        user = sensitivity(behaviour, [1 / 3])
        assert sheet.rows("grid_two_sides") == close([*provider.saving.tolist(), *user.saving.tolist()], TIE)

    def test_frontier(self, case):
        sheet, behaviour, costs = case
        found = [row for row in sheet.rows("frontier") if row[0] != ""]
        expected = [frontier_row(behaviour, point) for point in pareto(behaviour, costs, DOWNTIMES)]
        assert found == close(expected)
        listed = [row for row in sheet.rows("list_frontier") if row[0] != ""]
        numbers = [int(row[0]) for row in listed]
        assert (numbers[0], numbers[-1], len(set(numbers))) == (1, len(expected), min(len(expected), 45))
        assert [row[1:] for row in listed] == close([expected[number - 1] for number in numbers])

    def test_provider_and_user(self, case):
        sheet, behaviour, costs = case
        for name, point in zip(("provider", "user"), stakeholder_optima(behaviour, costs, DOWNTIMES), strict=True):
            assert {key: sheet[f"{name}_{key}"] for key in vars(point)} == close(as_cells(point))

    def test_landscape(self, case):
        sheet, behaviour, costs = case
        landscape = cost_landscape(behaviour, costs)
        for name in ("opportunistic", "intervention"):
            for kind in ("", "_retuned"):
                found = sheet[f"{name}_lowest{kind}"], sheet[f"{name}_highest{kind}"]
                assert list(found) == close(marks(behaviour, getattr(landscape, f"{name}_range{kind}")))
        labels = list(range(101)) if behaviour.policy == "level" else marks(behaviour, landscape.marks)
        for name in ("near", "whole"):
            (_, *across), *rows = sheet.rows(f"landscape_{name}_axes")
            for down, *found in rows:
                extra = [100 * landscape.extra_cost[labels.index(down), labels.index(step)] for step in across]
                assert found == close([value if math.isfinite(value) else "" for value in extra], 100 * TIE)

    def test_pm_comparison(self, case):
        sheet, behaviour, costs = case
        periodic, best = pm_benchmark(behaviour, costs), optimise(behaviour, costs)
        rates = dict(zip(periodic.intervals, periodic.cost_rates, strict=True))
        rows = sheet.rows("pm_comparison")
        for multiple, interval, _, *found in rows:
            assert interval == multiple * behaviour.pm_interval
            assert found == close([rates[interval], periodic.run_to_failure_cost_rate, best.cost_rate])
        assert periodic.pm_best_interval in [None, *(row[1] for row in rows)]

    def test_library(self, case):
        sheet, _, costs = case
        optima = [optimise(behaviour, costs) for behaviour in LIBRARY.values()]
        expected = [[*marks(one, best.pair), best.saving] for one, best in zip(LIBRARY.values(), optima, strict=True)]
        assert sheet.rows("behaviour_results")[: len(LIBRARY) + 1] == close([*expected, [""] * 3], TIE)

    def test_calendar_check(self, case):
        sheet, behaviour, costs = case
        check = as_cells(calendar_check(TYPED_IN, costs))
        stored = behaviour == TYPED_IN
        assert {name: sheet[name] for name in check} == close(check if stored else dict.fromkeys(check, ""))
        assert ("Refresh" in sheet["calendar_note"]) != stored


def test_every_stored_result_is_what_libreoffice_calculates(sheet, path):
    assert stored_differences(sheet, path) == []


def test_the_calendar_warning_shows_only_past_one_percent(sheet):
    assert sheet["calendar_warning"]
    assert f"{100 * sheet['calendar_gap']:.1f}% too much" in sheet["calendar_note"]
    sheet.set(travel_cost=0)
    assert not sheet["calendar_warning"]
    assert "holds" in sheet["calendar_note"]


@pytest.mark.slow
@pytest.mark.parametrize(("behaviour", "note"), [("Forecast", "All {} points."), ("Paper", "45 of {} points, evenly")])
def test_the_frontier_says_when_its_list_is_not_whole(sheet, behaviour, note):
    sheet.set(behaviour=behaviour)
    count = len(pareto(LIBRARY[behaviour], COSTS, DOWNTIMES))
    assert sheet["frontier_note"].startswith(note.format(count))


@pytest.mark.slow
def test_edited_axes(sheet):
    travels, breakdowns = [0.1, 0.3, 7, 2.2, 3.3, 8, 25], [0, 0.5, 1.7, 3, 6, 12, 24, 48, 200]
    sheet.set(travel_ratios=[travels], breakdown_ratios=[breakdowns])
    assert_grids(sheet, sensitivity(TYPED_IN, travels, breakdowns))
    assert (sheet["nearest_travel_ratio"], sheet["nearest_breakdown_ratio"]) == (3.3, 1.7)
    classes = sheet.rows("grid_component_class")
    assert [classes[0][2], classes[3][3], classes[4][5], classes[2][5], classes[0][0]] == ["K", "C", "S", "", ""]


@pytest.mark.slow
def test_compromise(sheet):
    provider, user = stakeholder_optima(TYPED_IN, COSTS, DOWNTIMES)
    first_goal = sheet["wanted_downtime_saving"]
    assert sheet["compromise_downtime_saving"] >= first_goal
    wanted = (provider.downtime_saving + user.downtime_saving) / 2
    sheet.set(wanted_downtime_saving=wanted)
    expected = as_cells(compromise(TYPED_IN, COSTS, DOWNTIMES, wanted))
    assert {key: sheet[f"compromise_{key}"] for key in expected} == close(expected)
    sheet.set(wanted_downtime_saving=0.99)
    assert {sheet[f"compromise_{field.name}"] for field in fields(TradeOff)} == {""}
    assert f"the most is {math.floor(1000 * user.downtime_saving) / 10:g}%" in sheet["compromise_note"]
    sheet.set(wanted_downtime_saving=first_goal)


def test_the_helper_starts_from_the_values_in_use(sheet):
    in_use = vars(COSTS) | vars(DOWNTIMES)
    assert [sheet[f"derived_{name}"] for name in DERIVED] == close([in_use[name] for name in DERIVED])


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "status", "emptied"),
    [
        ({"travel_ratios": [["x"]]}, "sensitivity_status", "grid_saving"),
        ({"breakdown_ratios": [[-1]]}, "sensitivity_status", "grid_pm_best_interval"),
        ({"replacement_downtime": 0}, "downtime_status", "frontier"),
        ({"extra_downtime": None}, "downtime_status", "user_saving"),
        ({"cost_margin": "x"}, "landscape_status", "opportunistic_lowest"),
    ],
    ids=str,
)
def test_a_bad_input_empties_only_its_own_sheet(sheet, changes, status, emptied):
    sheet.set(changes)
    assert "must" in sheet[status]
    assert {value for row in sheet.rows(emptied) for value in row} == {""}
    assert (sheet["status"], sheet.errors()) == ("OK", [])


def test_without_a_table_no_sheet_shows_a_result(sheet):
    sheet.set(life_scale=2222)
    results = [f"grid_{name}" for name in MEASURES]
    results += ["frontier", "pm_comparison", "landscape_near", "landscape_whole", "behaviour_results", "Summary!B5:G60"]
    numbers = [name for name in results if any(isinstance(value, float) for row in sheet.rows(name) for value in row)]
    errors = sheet.errors()
    sheet.set(life_scale=TYPED_IN.life_scale)
    assert (numbers, errors) == ([], [])


@pytest.mark.slow
def test_a_listed_behaviour_waits_for_its_table(sheet):
    row = ["New", None, None, 1234, 2, None, None, None, 1000, 2000, 150]
    sheet.set(behaviour_list=[[], [], [], [], row], behaviour="new")
    assert "Refresh" in sheet["status"]
    assert "needs Refresh" in sheet.rows("Behaviours!A{0}:AZ{0}".format(sheet.place("behaviour_list")[1] + 5))[0]
    # The same inputs as a stored table, with the choices left to their defaults.
    sheet.set(behaviour_list=[[], [], [], [], ["New", None, None, 2000, 1.5]])
    assert sheet["cost_rate"] == close(optimise(example(), COSTS).cost_rate)
    sheet.set(behaviour_list=[[], [], [], [], ["paper"]], behaviour="Paper")
    assert "Two rows" in sheet["status"]
    sheet.set(behaviour_list=[[], [], [], [], [None] * len(row)])
