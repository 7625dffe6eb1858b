"""Draw the manual's pictures of sheets with LibreOffice and pdftoppm: python -m tools.pictures"""

import contextlib
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PIL import Image, ImageChops, ImageOps

from tests.support.libreoffice import LibreOffice
from tests.support.workbooks import type_into
from tools.manual_steps import ROOT, steps
from xlcbm import Behaviour, Costs, Downtimes, new_workbook
from xlcbm.cli import main

FOLDER = ROOT / "docs" / "images"
# For each workbook: a picture's name, and words that its page is the first to hold.
PICTURES = {
    "pad.xlsx": {
        "calculator": "Condition-based maintenance calculator",
        "summary": "Maintenance recommendation",
        "sensitivity": "What if the costs differ?",
        "landscape": "How exact must the setting be?",
        "pm-comparison": "Is monitoring worth it?",
        "downtime": "Cost against downtime",
    },
    "ranking.xlsx": {"ranking": "Action now"},
    "filter.xlsx": {"fit": "Fit to field data"},
    "report.xlsx": {"tutorial-summary": "Maintenance recommendation"},
    "forecast.xlsx": {"forecast": "Fleet forecast"},
    "plan.xlsx": {"plan": "Fleet forecast"},
}
PAD = Behaviour(
    degradation="gamma",
    wear_time=400,
    wear_spread=0.12,
    unit_spread=0.45,
    pm_interval=180,
    machine_mtbf=500,
    preparation_time=14,
    reading_interval=7,
    reading_error=0.02,
)
COSTS = Costs(replacement_cost=850, travel_cost=600, breakdown_cost=4000, reading_cost=4)
DOWNTIMES = Downtimes(replacement_downtime=0.25, extra_downtime=0, breakdown_downtime=3)
UNITS = {
    "time_unit": "days",
    "currency": "€",
    "level_unit": "mm",
    "new_level": 12,
    "failure_level": 2,
    "fleet_size": 120,
}


def write_workbooks() -> None:
    new_workbook("pad.xlsx", PAD, COSTS, DOWNTIMES, units=UNITS)
    type_into(Path("pad.xlsx"), component="Brake pad (synthetic)")
    Path("workbooks").symlink_to(ROOT / "workbooks")
    for page in ("docs/tutorial.md", "docs/forecast.md"):
        for arguments, _ in steps(page):
            assert main(arguments) == 0


def draw(office: LibreOffice, workbook: Any, pictures: Mapping[str, str]) -> None:
    office.open(workbook).save("pages.pdf")
    pages = subprocess.run(["pdftotext", "pages.pdf", "-"], capture_output=True, text=True).stdout.split("\f")
    for name, words in pictures.items():
        number = str(next(number for number, page in enumerate(pages, 1) if words in page))
        subprocess.run(["pdftoppm", "-r", "110", "-png", "-singlefile", "-f", number, "pages.pdf", name], check=True)
        page = Image.open(f"{name}.png").convert("RGB")
        above_footer = page.crop((0, 0, page.width, page.height - 60))
        content = above_footer.crop(ImageChops.invert(above_footer).getbbox())
        ImageOps.expand(content, 12, "white").quantize(256).save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), LibreOffice() as office:
        write_workbooks()
        for workbook, pictures in PICTURES.items():
            draw(office, workbook, pictures)
