"""Recalculate a workbook in LibreOffice and render its printed pages as PNG (needs pdftoppm).

python -m tools.render FILE FOLDER [NAME=VALUE ...]
"""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tests.support.libreoffice import LibreOffice


def render(path: Path, folder: Path, changes: Mapping[str, Any]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with LibreOffice() as office:
        office.open(path).set(changes)
        print("error values:", office.errors() or "none")
        office.save(folder / "pages.pdf")
    subprocess.run(["pdftoppm", "-r", "110", "-png", folder / "pages.pdf", folder / "page"], check=True)


if __name__ == "__main__":
    typed = dict(argument.split("=", 1) for argument in sys.argv[3:])
    render(Path(sys.argv[1]), Path(sys.argv[2]), {name: json.loads(value) for name, value in typed.items()})
