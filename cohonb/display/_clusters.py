"""A tree of the streams that rise and fall together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cohonb.display._explore import Control, Move, explore
from cohonb.display._knobs import Choice, Span
from cohonb.display._style import BLUE, GREY
from cohonb.display._words import number
from cohonb.methods import NoReferencePoint
from cohonb.methods.clusters import Join, correlations, single_linkage

SCALE = Choice("Scale", False, {"counts": False, "log counts": True})
HIGH = 0.5  # both reports call a correlation above this high


def tree_axes(axes: Axes, streams: int) -> None:
    """Distance runs across, with room to the left of zero for the streams' names."""
    axes.set(xlim=(-0.2, 1.2), ylim=(streams - 0.4, -0.6), xlabel="Distance (1 − r)")
    axes.set(xticks=np.arange(0, 1.21, 0.2), yticks=[])
    axes.spines["left"].set_visible(False)
    axes.spines["bottom"].set_bounds(0, 1.2)
    axes.axvline(1 - HIGH, color=GREY, linewidth=1, linestyle="--", label=f"r = {HIGH}")


def draw_tree(axes: Axes, joins: Sequence[Join], streams: Sequence[str]) -> None:
    """Each join as a bracket at its distance. A stream that joins nothing is named last."""
    clusters = [join.first + join.second for join in reversed(joins)]
    order = list(dict.fromkeys(name for cluster in (*clusters, streams) for name in cluster))
    tips: dict[tuple[str, ...], tuple[float, float]] = {}
    for row, name in enumerate(order):
        axes.text(-0.015, row, name, ha="right", va="center")
        tips[(name,)] = (0, row)
    x: list[float] = []
    y: list[float] = []
    for join in joins:
        (first_x, first_y), (second_x, second_y) = tips[join.first], tips[join.second]
        x += [first_x, join.distance, join.distance, second_x, np.nan]
        y += [first_y, first_y, second_y, second_y, np.nan]
        tips[join.first + join.second] = (join.distance, (first_y + second_y) / 2)
    axes.plot(x, y, color=BLUE, linewidth=1.6, label="Single-linkage tree")


def _summary(joins: Sequence[Join], r: pd.DataFrame) -> str:
    first, last = joins[0], joins[-1]
    pairs = r.to_numpy()[np.tril_indices(len(r), -1)]
    high, known = int((pairs.round(12) > HIGH).sum()), int(np.isfinite(pairs).sum())
    return (
        f"First to join: {' and '.join(first.link)} (r = {number(1 - first.distance, 3)}). "
        f"Last: {', '.join(last.second)} (r = {number(1 - last.distance, 3)}). "
        f"Pairs with r above {HIGH}: {high} of {known}."
    )


def cluster_control(description: str, counts: pd.DataFrame, *, height: float = 3.0) -> Control:
    """The tree on either scale, for any span of years. ``counts`` has a column for each stream."""
    counts = counts.copy()
    span = int(counts.index.min()), int(counts.index.max())

    def scene(figure: Figure) -> Move:
        axes = figure.subplots()
        tree_axes(axes, counts.shape[1])

        def move(log: bool, years: tuple[int, int]) -> str:
            r = correlations(counts.loc[years[0] : years[1]], log=log)
            joins = single_linkage(r)
            if not joins:
                raise NoReferencePoint("A correlation needs at least three years. Choose more.")
            draw_tree(axes, joins, list(counts.columns))
            return _summary(joins, r)

        return move

    years = Span("Years", span, *span, format="d")
    return explore(scene, description, height=height, log=SCALE, years=years)
