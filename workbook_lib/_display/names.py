"""Write each line's name beside it, in place of a legend, and each point's name by the point.

Places are in pixels of the picture as it is shown.
"""

from functools import lru_cache
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

from ..life_tables._models import FAMILIES
from .marks import Line

LETTER = 7.6  # about the width of a letter
NEAR = 80  # lines that end within this many pixels of the last one are named in one column
QUIET = "#6b6b6b"
# Where a name may stand around its point, from the best place to the worst.
AROUND = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (-1, 1), (1, -1)])


def name_lines(ax: Any, lines: list[Line]) -> None:
    """Name the lines at their right-hand ends, moving the names apart where they would collide."""
    paths, tagged, scale = [], [], ax.figure.dpi / 100
    for line in lines:
        seen = line.seen(ax.get_xlim(), ax.get_ylim())
        if seen.any() and line.label:
            points = ax.transData.transform(np.column_stack([line.x, line.y])[seen]) / scale
            paths.append((line, points[points[:, 0].argsort()]))
            tagged += list(zip(np.array(line.tags)[seen], points)) if line.tags else []
    page = _Page(ax, [_along(*path) for path in paths])
    last = max((points[-1, 0] for _, points in paths), default=0)

    for line, points in sorted(paths, key=lambda path: path[1][-1, 1]):
        end = points[-1]
        in_column = last - end[0] < NEAR and not (len(points) == 1 and line.style == "dots")
        room = page.right - (last + 9 if in_column else end[0] - 80)
        name = line.label.replace("_", " ") if line.label in FAMILIES else line.label
        colour = QUIET if line.style == "ghost" else line.colour
        stamp, half = _stamp(fill(name, max(12, int(room / LETTER))), colour, 10, scale)
        if in_column:
            steps = np.outer(np.arange(0, 150, 3), [1, -1]).ravel()
            places = np.column_stack([np.full(len(steps), last + 9 + half[0]), end[1] + steps])
        else:
            places = end + np.vstack([AROUND * (half + gap) for gap in (5, 12)])
        page.put(stamp, half, places)
    for tag, point in tagged:
        stamp, half = _stamp(str(tag), QUIET, 8, scale)
        page.put(stamp, half, point + AROUND * (half + 6), must=False)


@lru_cache(maxsize=256)
def _stamp(text: str, colour: str, size: float, scale: float) -> tuple[Any, Any]:
    """A picture of some text, and half its size. Setting type is most of a redraw, so keep it."""
    figure = Figure(dpi=100 * scale)
    words = figure.text(0, 0, text, color=colour, size=size, va="bottom", parse_math=False)
    box = words.get_window_extent(RendererAgg(1, 1, figure.dpi))
    renderer = RendererAgg(int(box.width) + 2, int(box.height) + 2, figure.dpi)
    words.draw(renderer)
    return np.array(renderer.buffer_rgba())[::-1].copy(), np.array(box.size) / scale / 2


def _along(line: Line, points: Any) -> Any:
    """A line's points, and others close together on the way between them."""
    if line.style == "dots" or len(points) > 40:
        return points
    return np.vstack([points, *np.linspace(points[:-1], points[1:], 12)])


class _Page:
    """What has been drawn and written, so that the next name can keep clear of it."""

    def __init__(self, ax: Any, lines: list[Any]) -> None:
        self.renderer, self.scale = ax.figure.canvas.get_renderer(), ax.figure.dpi / 100
        self.left, self.bottom, _, self.top = ax.bbox.extents / self.scale
        self.right = ax.figure.bbox.x1 / self.scale
        # A row for each obstacle: its x and y, half its width and height, and how much it matters.
        dots = np.vstack([np.zeros((0, 2)), *lines])
        self.taken = np.column_stack([dots, np.tile([2.5, 2.5, 1], (len(dots), 1))])

    def put(self, stamp: Any, half: Any, places: Any, must: bool = True) -> None:
        """Centre a name on the first of the clearest `places`; over another only if it `must`."""
        (x, y), (across, up) = places.T, half
        at_x, at_y, width, height, weight = self.taken.T
        hit = (abs(x[:, None] - at_x) < across + width) & (abs(y[:, None] - at_y) < up + height)
        off = (x - across < self.left) | (x + across > self.right)
        cost = hit @ weight + 1000 * (off | (y - up < self.bottom) | (y > self.top))
        if must or cost.min() < 1000:
            place = places[cost.argmin()]
            self.taken = np.vstack([self.taken, [*place, *half, 1000]])
            corner = np.round((place - half) * self.scale)
            self.renderer.draw_image(self.renderer.new_gc(), *corner, stamp)
