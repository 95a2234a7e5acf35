"""A figure whose background is drawn once, and whose moving parts are drawn over a copy of it."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import AxLine, Line2D
from matplotlib.patches import Patch
from PIL import Image

WIDTH = 720  # on the page, in CSS pixels; the picture has twice as many
_LEGEND_LETTERS = 100  # that fit across it, counting 8 for each entry's sample


class Canvas:
    """One figure, ``height`` hundred CSS pixels high. Its legend is made from the labels."""

    def __init__(self, height: float) -> None:
        self.figure = Figure(figsize=(WIDTH / 100, height), dpi=200, layout="constrained")
        self._agg = FigureCanvasAgg(self.figure)
        self._background: Any = None
        self._labels: list[str] = []
        self._fixed: set[Artist] = set()

    @contextmanager
    def moving_parts(self) -> Iterator[None]:
        """Hold the axes still, and on leaving take away all that was added to them."""
        before = {
            axes: (set(axes.get_children()), len(axes.containers)) for axes in self.figure.axes
        }
        for axes in self.figure.axes:
            axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        self._fixed = set().union(*(children for children, _ in before.values()))
        try:
            yield
        finally:
            for artist in self._added():
                artist.remove()
            for axes, (_, containers) in before.items():
                del axes.containers[containers:]

    def _added(self) -> list[Artist]:
        children = (child for axes in self.figure.axes for child in axes.get_children())
        return [child for child in children if child not in self._fixed]

    def _draw_background(self, entries: dict[str, Any], moving: list[Artist]) -> None:
        self.figure.legends.clear()
        if entries:
            self.figure.legend(
                list(entries.values()),
                list(entries),
                loc="outside lower center",
                ncols=_columns(list(entries)),
            )
        for artist in moving:
            artist.set(animated=True, in_layout=False)
        self._agg.draw()
        self._background = self._agg.copy_from_bbox(self.figure.bbox)
        self._labels = list(entries)

    def png(self, *, keep_legend: bool = False) -> bytes:
        """The picture as it stands. Call it inside ``moving_parts``."""
        moving = self._added()
        entries: dict[str, Any] = {}
        for axes in self.figure.axes:
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
                entries.setdefault(label, handle)
        if self._background is None or not (keep_legend or list(entries) == self._labels):
            self._draw_background(entries, moving)
        self._agg.restore_region(self._background)
        for artist in sorted(moving, key=Artist.get_zorder):
            self.figure.draw_artist(artist)
        size = self._agg.get_width_height()
        pixels = Image.frombuffer("RGBA", size, np.asarray(self._agg.buffer_rgba()), "raw")
        return _small_png(pixels.convert("RGB"))

    def off_the_axes(self) -> list[str]:
        """The labels of what is partly out of sight, with "" for anything unlabelled."""
        labels = []
        for axes in self.figure.axes:
            box = axes.bbox.padded(3)
            for artist in (*axes.lines, *axes.patches, *axes.collections):
                points = _points(artist) if artist.get_clip_on() else np.empty((0, 2))
                points = points[np.isfinite(points).all(axis=1)]
                if ((points < box.min) | (points > box.max)).any():
                    label = str(artist.get_label())
                    labels.append("" if label.startswith("_") else label)
        return list(dict.fromkeys(labels))


def _small_png(image: Image.Image) -> bytes:
    """In 256 colours: under half the bytes, and quicker to compress.

    Choosing the colours is the slowest step of a move, so it looks at only one pixel in nine.
    """
    sample = image.resize((image.width // 3, image.height // 3), Image.Resampling.NEAREST)
    chosen = sample.quantize(256, Image.Quantize.FASTOCTREE)
    colours = np.reshape(chosen.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) > 250] = 255  # averaging greys the paper
    small, out = image.quantize(palette=chosen, dither=Image.Dither.NONE), io.BytesIO()
    small.putpalette(colours.astype(np.uint8).tobytes())
    small.save(out, "png", compress_level=1)
    return out.getvalue()


def _columns(labels: list[str]) -> int:
    """The fewest columns that give the fewest rows that fit."""
    for rows in range(1, len(labels) + 1):
        columns = np.array_split([len(label) + 8 for label in labels], -(-len(labels) // rows))
        if sum(column.max() for column in columns) <= _LEGEND_LETTERS:
            return len(columns)
    return 1


def _points(artist: Artist) -> np.ndarray:
    """An artist's points on the screen. An endless line has none to lose."""
    transform: Callable = artist.get_transform().transform
    if isinstance(artist, Line2D) and not isinstance(artist, AxLine):
        return transform(artist.get_xydata())
    if isinstance(artist, PathCollection):
        return artist.get_offset_transform().transform(np.asarray(artist.get_offsets()))
    if isinstance(artist, Collection) and artist.get_paths():
        return transform(np.vstack([np.asarray(path.vertices) for path in artist.get_paths()]))
    if isinstance(artist, Patch):
        return transform(artist.get_path().vertices)
    return np.empty((0, 2))
