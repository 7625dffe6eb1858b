"""Draws docs/images/degradation.svg from the simulator's own paths: python -m tools.paths_picture"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from xlcbm.inputs.behaviour import behaviour_from, degradation_of
from xlcbm.inputs.vocabulary import with_examples
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.workbook.common.styles import AMBER, BLUE, GREEN, GREY, NAVY, PURPLE, RED, RULE, TEAL

TARGET = Path(__file__).parents[1] / "docs" / "images" / "degradation.svg"
WIDTH, HEIGHT, COLUMNS = 300, 225, 3
LEFT, TOP, ACROSS, UP, HOURS = 48, 46, 232, 140, 4000
LINES = ((0.6, TEAL, "opportunistic threshold ξ"), (0.8, AMBER, "intervention threshold ε"), (1.0, RED, "failure"))


def text(x: float, y: float, words: str, colour: str = GREY, look: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}" {look}>{words}</text>'


def line(points: Iterable[tuple[float, float]], colour: str, look: str = "") -> str:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{corners}" fill="none" stroke="{colour}" {look}/>'


def place(hours: float, level: float) -> tuple[float, float]:
    return LEFT + ACROSS * hours / HOURS, TOP + UP * (1 - level)


def panel(name: str) -> Iterator[str]:
    model, levels = degradation_of(behaviour_from(with_examples({"degradation": name}))), np.linspace(0, 1, 141)
    yield text(LEFT, 20, name, NAVY, 'font-size="14" font-weight="bold"')
    yield text(LEFT, 36, model.summary)
    yield line([place(0, 1), place(0, 0), place(HOURS, 0)], RULE)
    for hours in range(0, HOURS + 1, 1000):
        yield text(place(hours, 0)[0], TOP + UP + 15, f"{hours:,}", look='text-anchor="middle"')
    yield text(LEFT + ACROSS / 2, TOP + UP + 30, "running hours", look='text-anchor="middle"')
    for level, colour, _ in LINES:
        yield line([place(0, level), place(HOURS, level)], colour, 'stroke-dasharray="5 3"')
        yield text(LEFT - 6, place(0, level)[1] + 4, f"{level:.0%}", colour, 'text-anchor="end"')
    paths = model.draw_passages(np.random.default_rng(4), levels, 4, 1.0).T
    for ages, colour in zip(paths, (NAVY, BLUE, GREEN, PURPLE), strict=True):
        yield line([place(*point) for point in zip(ages, levels, strict=True) if point[0] <= HOURS], colour)


def key() -> Iterator[str]:
    for column, (_, colour, meaning) in enumerate(LINES):
        left = LEFT + column * WIDTH
        yield line([(left, 12), (left + 36, 12)], colour, 'stroke-dasharray="5 3"')
        yield text(left + 44, 16, meaning, colour, 'font-size="13"')


def picture() -> Any:
    panels = list(map(panel, DEGRADATIONS))
    bottom = -(-len(panels) // COLUMNS) * HEIGHT
    size = f'width="{COLUMNS * WIDTH}" height="{bottom + 28}"'
    rows = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">']
    rows.append(f'<rect {size} fill="white"/>')
    for index, part in enumerate(panels):
        rows += [f'<g transform="translate({index % COLUMNS * WIDTH} {index // COLUMNS * HEIGHT})">', *part, "</g>"]
    return "\n".join([*rows, f'<g transform="translate(0 {bottom})">', *key(), "</g>", "</svg>\n"])


if __name__ == "__main__":
    TARGET.parent.mkdir(exist_ok=True)
    TARGET.write_text(picture(), encoding="utf-8")
