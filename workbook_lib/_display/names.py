"""Write each line's name beside it, in place of a legend."""

from textwrap import fill
from typing import Any

import numpy as np

from ..life_tables._models import FAMILIES
from .marks import Line

LETTER, HALF_LINE = 7.6, 7.5  # the width of a letter and half the height of a line, in pixels
NEAR = 80  # lines that end within this many pixels of the last one are named in one column


def name_lines(ax: Any, lines: list[Line]) -> list[Any]:
    """Name the lines at their right-hand ends, moving the names apart where they would collide."""
    scale = ax.figure.dpi / 100
    left, bottom, _, top = ax.bbox.extents / scale
    paths = []
    for line in lines:
        seen = line.seen(ax.get_xlim(), ax.get_ylim())
        if seen.any() and line.label:
            points = ax.transData.transform(np.column_stack([line.x, line.y])[seen]) / scale
            paths.append((line, points[points[:, 0].argsort()]))
    last = max((points[-1, 0] for _, points in paths), default=0)

    # What a name must keep clear of: left, right, middle and half height. Lone points come first.
    placed = [(p[0, 0] - 4, p[0, 0] + 4, p[0, 1], 4.0) for _, p in paths if len(p) == 1]
    artists = []
    for line, points in sorted(paths, key=lambda path: path[1][-1, 1]):
        x, y = points[-1]
        lone = len(points) == 1 and line.style == "dots"
        in_column = last - x < NEAR and not lone
        room = ax.figure.bbox.x1 / scale - (last + 9 if in_column else x - 80)
        name = line.label.replace("_", " ") if line.label in FAMILIES else line.label
        rows = fill(name, max(12, int(room / LETTER))).split("\n")
        width, half = LETTER * max(map(len, rows)), HALF_LINE * len(rows)
        if in_column:
            x = last + 9
        else:  # over or under the end, whichever is further from the other lines
            x = max(left, x - 0.46 * width)
            over, under = y + half + 5, y - half - 5
            clearer = _clearance(paths, x, width, under) > _clearance(paths, x, width, over)
            y = under if clearer else over
        free = (
            at
            for step in range(0, 200, 2)
            for at in (y + step, y - step)
            if bottom + half <= at <= top
            and not any(
                x < x1 and x + width > x0 and abs(at - y0) < half + half0
                for x0, x1, y0, half0 in placed
            )
        )
        y = next(free, y)
        placed.append((x, x + width, y, half))
        colour = "#6b6b6b" if line.style == "ghost" else line.colour
        look = {"color": colour, "size": 10, "va": "center", "parse_math": False}
        where = ax.transData.inverted().transform((x * scale, y * scale))
        artists.append(ax.text(*where, "\n".join(rows), **look))
    return artists


def _clearance(paths: list[tuple[Line, Any]], x: float, width: float, y: float) -> float:
    """How far a name at this place is from the nearest line above or below it, up to 20 pixels."""
    across = np.linspace(x, x + width, 7)
    heights = [np.interp(across, p[:, 0], p[:, 1], np.inf, np.inf) for _, p in paths]
    return float(min(20, np.abs(np.array(heights) - y).min()))
