import pytest

from tests.support.worksheet import Worksheet


@pytest.fixture(scope="session")
def worksheet():
    """Calls functions through the real xlwings; see tests/support/worksheet.py."""
    with Worksheet() as running:
        yield running
