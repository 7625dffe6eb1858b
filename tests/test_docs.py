import doctest
import re
from pathlib import Path

import pytest

import xlcbm
from tools import input_page, paper_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("module", [input_page, paper_page])
def test_generated_pages_are_up_to_date(module):
    assert module.PAGE.read_text(encoding="utf-8") == module.text(), f"run python -m {module.__name__}"


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    links = {page: re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")) for page in PAGES}
    assert [(page.name, link) for page in PAGES for link in links[page] if not (page.parent / link).exists()] == []
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links[PAGES[0]])


def test_the_python_page_runs_and_names_the_whole_api():
    page = ROOT / "docs" / "python.md"
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 5
    assert outcome.failed == 0
    assert [name for name in xlcbm.__all__ if f"`{name}" not in page.read_text(encoding="utf-8")] == []


def test_links_lead_to_headings_that_exist():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text(encoding="utf-8")):
            assert anchor in anchors(page.parent / name if name else page), (page.name, name, anchor)
