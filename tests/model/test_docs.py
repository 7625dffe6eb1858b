"""The examples in the pages on models and simulation."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def command_with(flag):
    block = next(block for block in blocks("models.md", "sh") if flag in block)
    return shlex.split(block.replace("\\\n", ""))[1:]


@pytest.mark.parametrize("page", ["models.md", "method.md"])
def test_the_python_examples_run(page):
    names = {}
    exec(blocks(page, "python")[0], names)
    assert any(isinstance(value, names["xlcbm"].Behaviour) for value in names.values())


@pytest.mark.slow
def test_the_example_of_the_calendar_check_gives_the_figures_beside_it(xlcbm):
    status, out, _ = xlcbm(*command_with("--calendar-check"))
    page = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")
    assert status == 0
    assert all(figure in out and figure in page for figure in ("1.374", "50% and 100%", "1.316", "11.7% too much"))


@pytest.mark.slow
def test_the_reading_study_prints_what_the_page_shows(xlcbm):
    status, out, _ = xlcbm(*command_with("--reading-intervals"))
    assert status == 0 and blocks("models.md", "text")[0] in out


@pytest.mark.slow
def test_one_module_and_one_registration_bring_a_model_under_the_contract(tmp_path):
    for folder in ("xlcbm", "tests/support", "tests/model"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    models = tmp_path / "xlcbm" / "model" / "degradation"
    (models / "square_root.py").write_text(blocks("development.md", "python")[-1], encoding="utf-8")
    with (models / "__init__.py").open("a", encoding="utf-8") as registry:
        registry.write("from xlcbm.model.degradation.square_root import SquareRoot\n")
        registry.write('DEGRADATIONS["square-root"] = SquareRoot\n')
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "tests/model/test_contract.py",
        "-k",
        "square-root and not calendar",
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and re.search(r"\b1\d passed", run.stdout), run.stdout
