import pytest

from tests.support.workbooks import stored, type_into
from workbooks.rebuild import FOLDER, WORKBOOKS, differences
from xlcbm.progress import silent


@pytest.mark.slow
@pytest.mark.parametrize("name", WORKBOOKS)
def test_it_is_up_to_date_and_under_10_mb(name):
    shipped = (FOLDER / name).read_bytes()
    assert differences(shipped, WORKBOOKS[name](silent)) == [], "run python -m workbooks.rebuild"
    assert len(shipped) < 10e6


def test_the_comparison_sees_a_changed_number(tmp_path):
    shipped = (FOLDER / "calculator.xlsx").read_bytes()
    (tmp_path / "copy.xlsx").write_bytes(shipped)
    type_into(tmp_path / "copy.xlsx", travel_cost=100)
    same = (tmp_path / "copy.xlsx").read_bytes()
    type_into(tmp_path / "copy.xlsx", travel_cost=100.001)
    assert differences(same, (tmp_path / "copy.xlsx").read_bytes()) == ["xl/worksheets/sheet1.xml"]


def test_section_6_gives_the_papers_thresholds():
    names = ("provider_opportunistic_threshold", "provider_intervention_threshold", "user_intervention_threshold")
    assert stored(FOLDER / "section6.xlsx", *names) == [0.52, 0.78, 0.56]
