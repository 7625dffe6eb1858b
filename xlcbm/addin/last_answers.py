"""What the user last typed into each box of a dialog. It is kept on their computer, and never in a workbook."""

import json
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from xlcbm.errors import FileError
from xlcbm.xlsx.atomic import write_file


def recall() -> dict[str, str]:
    """By input's name. A file that is missing or spoilt offers nothing."""
    try:
        answers = json.loads(_file().read_text(encoding="utf-8"))
        return {name: text for name, text in answers.items() if isinstance(text, str)}
    except (OSError, ValueError, AttributeError):
        return {}


def remember(answers: Mapping[str, str]) -> None:
    """A folder that cannot be written is no reason to stop the job."""
    with suppress(OSError, FileError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        write_file(_file(), json.dumps(recall() | dict(answers), indent=1).encode(), overwrite=True)


def _file() -> Path:
    usual = {"win32": os.environ.get("APPDATA"), "darwin": Path.home() / "Library/Application Support"}
    folder = os.environ.get("XDG_CONFIG_HOME") or usual.get(sys.platform) or Path.home() / ".config"
    return Path(folder) / "xlcbm" / "answers.json"
