"""Draw charts with matplotlib. The frame is drawn once and kept, so that a redraw is quick."""

import struct
import zlib
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .chart import HEIGHT, WIDTH, Chart, Frame
from .marks import INK, Line
from .names import name_lines


class Canvas:
    def __init__(self, scale: float = 1) -> None:
        self.figure = Figure((WIDTH / 100, HEIGHT / 100), dpi=100 * scale, facecolor="white")
        self.agg = FigureCanvasAgg(self.figure)
        self.frame: Frame | None = None

    def draw(self, chart: Chart, small_file: bool = False) -> bytes:
        """The chart as a PNG. Squeezing the file takes longer than drawing, so it is optional."""
        if chart.frame != self.frame:
            self._draw_frame(chart.frame)
        self.agg.restore_region(self.background)
        artists = [artist for mark in chart.marks for artist in mark.draw(self.ax)]
        for artist in sorted(artists, key=lambda artist: artist.zorder):
            self.ax.draw_artist(artist)
            artist.remove()
        name_lines(self.ax, [mark for mark in chart.marks if isinstance(mark, Line)])
        return _png(np.asarray(self.agg.buffer_rgba()), 6 if small_file else 1)

    def _draw_frame(self, frame: Frame) -> None:
        self.figure.clear()
        title = fill(frame.title, 80)
        left, right = frame.margins
        top = 40 + 20 * title.count("\n")
        box = (left / WIDTH, 52 / HEIGHT, 1 - (left + right) / WIDTH, 1 - (52 + top) / HEIGHT)
        ax = self.ax = self.figure.add_axes(
            box, xlim=frame.xlim, ylim=frame.ylim, facecolor="white"
        )
        plain: dict[str, Any] = {"color": INK, "parse_math": False}
        self.figure.text(0.012, 0.97, title, size=11.5, weight="bold", va="top", **plain)
        ax.set_xlabel(frame.x, size=10.5, **plain)
        ax.set_ylabel(frame.y, size=10.5, **plain)
        for axis, names, (low, high) in (
            (ax.xaxis, frame.xticks, frame.xlim),
            (ax.yaxis, frame.yticks, frame.ylim),
        ):
            if names:
                axis.set_ticks(range(len(names)), names, **plain)
            else:
                axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=high - low > 3))
                axis.set_major_formatter("{x:g}")
        ax.tick_params(colors=INK, labelsize=10)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(INK)
        ax.grid(axis="x" if frame.yticks else "y", color="#e6e6e6")
        ax.set_axisbelow(True)
        self.agg.draw()
        self.background = self.agg.copy_from_bbox(self.figure.bbox)
        self.frame = frame


def _png(pixels: Any, effort: int) -> bytes:
    """A PNG with no row filters. Pillow always tries them, which doubles the time for no gain."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)
    rows[:, 1:] = pixels.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, effort), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
