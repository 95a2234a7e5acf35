"""Curves through a surveyed river's mean point, and the counts on which they agree."""

import numpy as np
from matplotlib.figure import Figure

from cohonb.display._curves import draw_range
from cohonb.display._explore import Control, Move, explore, picture
from cohonb.display._knobs import Slider
from cohonb.display._one_point import (
    alpha_control,
    draw_one_point,
    one_point_axes,
    optimum_and_range,
)
from cohonb.display._style import GREY, SERIES, label_axes
from cohonb.display._words import number, percent
from cohonb.display.lesson3._data import (
    LIMITS,
    SHARE_SEEN,
    SURVEYED,
    SURVEYED_RIVER,
    goal_record,
    goal_years,
    means,
    require_river,
    theoretical_curves,
)
from cohonb.methods._goals import yield_share
from cohonb.reports._kodiak2006._rivers import RIVERS

UNIT = "survey counts"


def assumed_alpha() -> Control:
    """Equations 3 to 5 for the American River, at any α."""
    count, _, rate = means(goal_record("American"))
    return alpha_control(
        "One Ricker curve through the American River's mean point. A higher α starts more steeply, "
        "so it must bend sooner to pass through the point.",
        escapement=count,
        harvest_rate=rate,
        alpha=Slider("α (recruits per spawner)", 4.0, 2.5, 10, 0.1, format=".1f"),
        limits=(3_600, 5_200),
        unit=UNIT,
    )


def two_curves(river: str) -> Control:
    """Figure 4, 6 or 8, for the "American", "Olds" or "Pasagshak"."""
    require_river(river, SURVEYED)
    years, (first, last) = goal_record(river), goal_years(river)

    def draw(figure: Figure) -> str:
        axes, curves = figure.subplots(), theoretical_curves(years)
        count, _, rate = means(years)
        one_point_axes(axes, *LIMITS[river], UNIT)
        draw_one_point(axes, count, rate, curves)
        return "\n".join(f"{name}: {optimum_and_range(curve)}." for name, curve in curves.items())

    return picture(
        draw,
        f"Figure {RIVERS[river].figure}. Two Ricker curves through the {river} River's mean point "
        f"for {first}–{last}. The one with the higher α peaks sooner.",
    )


def two_ranges() -> Control:
    """Whether the two curves' 90% ranges meet, for any share of the spawners seen."""

    def scene(figure: Figure, river: str) -> Move:
        years, widest = goal_record(river), LIMITS[river][0]
        axes = figure.subplots()
        label_axes(axes, f"Escapement ({UNIT})", "Yield (% of maximum)", x=(0, widest), y=(0, 105))
        axes.axhline(90, color=GREY, linewidth=0.8, label="90%")
        counts = np.arange(widest + 1)

        def move(seen_pct: int) -> str:
            curves = theoretical_curves(years, seen_pct / 100)
            shares = [yield_share(curve, counts) for curve in curves.values()]
            ranges = [curve.yield_range() for curve in curves.values()]
            for name, share, style in zip(curves, shares, SERIES, strict=False):
                axes.plot(counts, 100 * share, label=name, **style)
            lower, upper = max(low for low, _ in ranges), min(high for _, high in ranges)
            draw_range(axes, lower, max(lower, upper), "90% or more on both")
            each = "; ".join(
                f"{number(low)}–{number(high)} at {name}"
                for name, (low, high) in zip(curves, ranges, strict=True)
            )
            if lower <= upper:
                return f"90% ranges: {each}.\nThey share {number(lower)}–{number(upper)}."
            worst = np.min(shares, axis=0)
            return (
                f"90% ranges: {each}.\nThey do not meet. At best, a count of "
                f"{number(worst.argmax())} gives {percent(worst.max())} on both."
            )

        return move

    return explore(
        scene,
        "Yield on each of the two curves, as a share of that curve's own maximum. Counts that give "
        "90% on both are shaded, if there are any. The Pasagshak's curves are for 1996–2003.",
        height=3.3,
        river=SURVEYED_RIVER,
        seen_pct=SHARE_SEEN,
    )
