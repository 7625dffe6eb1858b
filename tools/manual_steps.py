"""The commands that a page of the manual prints."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]


def steps(page: str) -> list[tuple[list[str], list[str]]]:
    """The arguments of each xlcbm command, with the lines that the page quotes from its output."""
    found = []
    for kind, text in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL):
        for line in text.replace("\\\n", "").splitlines():
            if kind == "output":
                found[-1][1].append(line)
            elif kind == "sh" and line.startswith("xlcbm "):
                found.append((shlex.split(line, comments=True)[1:], []))
    return found
