import re

from tests.support.worksheet import SKIPPED
from tools import function_reference


def test_the_reference_page_is_up_to_date():
    page = function_reference.PAGE.read_text(encoding="utf-8")
    assert page == function_reference.text(), "run python -m tools.function_reference"


def test_the_calls_in_its_introduction_work(worksheet):
    calls = re.findall(r"^=(CBM_\w+)\(([\d,][^)]*)\)", function_reference.INTRODUCTION, re.MULTILINE)
    assert len(calls) == 2
    for name, text in calls:
        arguments = [SKIPPED if not one else one.strip('"') if '"' in one else float(one) for one in text.split(",")]
        assert 0 < worksheet.value(name, *arguments) < 1
