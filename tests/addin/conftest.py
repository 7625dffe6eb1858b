import pytest

from tests.udfs.conftest import worksheet  # noqa: F401
from xlcbm.addin.install import install
from xlcbm.addin.system import System
from xlcbm.cli import main


@pytest.fixture(scope="session")
def live(tmp_path_factory):
    """A live workbook of the paper's example."""
    path = tmp_path_factory.mktemp("live") / "live.xlsm"
    assert main(["new", str(path)]) == 0
    return path


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    return install(System(platform="linux"), tmp_path_factory.mktemp("add-in"))[0]
