"""Equations 1 to 4, on the Berners River."""

import numpy as np
from matplotlib.figure import Figure

from cohonb.display._curves import draw_broods, draw_curve, recruit_axes
from cohonb.display._explore import Control, Move, explore
from cohonb.display._knobs import Slider, Toggle
from cohonb.display._style import BLUE, GREEN, GREY, ORANGE, RED, label_axes
from cohonb.display._words import number, percent
from cohonb.display.lesson1._data import fit, pairs
from cohonb.methods.ricker import Ricker


def ricker_shape() -> Control:
    """Equation 1: what a and the carrying capacity each do to the curve."""
    report = fit("Berners", "average").curve

    def scene(figure: Figure) -> Move:
        axes = figure.subplots()
        recruit_axes(axes, 30_000, 65_000)
        draw_curve(axes, report.recruits, "The report's final curve", color=GREY, ls=":", lw=1.5)

        def move(a: float, capacity: int) -> str:
            curve = Ricker(a, a / capacity)
            draw_curve(axes, curve.recruits, "Your curve")
            axes.plot(capacity, capacity, "s", color=RED, label="Carrying capacity")
            return (
                f"In an empty river each spawner leaves {number(curve.alpha, 1)} recruits. "
                f"5,000 spawners leave {number(curve.recruits(5000))}, and 15,000 leave "
                f"{number(curve.recruits(15_000))}."
            )

        return move

    return explore(
        scene,
        "Recruits against spawners. The Ricker curve rises steeply, peaks, and falls through the "
        "replacement line at the carrying capacity.",
        a=Slider("Productivity, a", report.ln_alpha, 1, 3, 0.05, format=".2f"),
        capacity=Slider("Carrying capacity (fish)", round(report.s_eq), 8_000, 26_000, 250),
    )


def fit_by_hand() -> Control:
    """Equation 2: shrink the squared errors by hand, then see what least squares does."""
    spawners, returns = pairs("Berners", "unadjusted")
    log_ratios, best = np.log(returns / spawners), fit("Berners", "unadjusted")
    ends = np.array([0, 12_000])

    def scene(figure: Figure) -> Move:
        left, right = figure.subplots(1, 2)
        label_axes(left, "Spawners (fish)", "ln(recruits per spawner)", x=(0, 12_000), y=(-1, 3.4))
        left.axhline(0, color=GREY, linewidth=1, linestyle="--")
        draw_broods(left, spawners, log_ratios)
        recruit_axes(right, 12_000, 75_000)
        draw_broods(right, spawners, returns, spawners.index)

        def draw(curve: Ricker, label: str, **style: str) -> None:
            left.plot(ends, curve.ln_alpha - curve.beta * ends, **style)  # type: ignore[arg-type]
            draw_curve(right, curve.recruits, label, **style)

        def move(a: float, capacity: int, reveal: bool) -> str:
            curve = Ricker(a, a / capacity)
            line = a - curve.beta * spawners
            left.vlines(spawners, line, log_ratios, color=ORANGE, linewidth=1.5, label="Errors")
            draw(curve, "Your fit", color=BLUE)
            words = f"Your squared errors add up to {number(((log_ratios - line) ** 2).sum(), 2)}."
            if reveal:
                draw(best.curve, "Least squares", color=RED, linestyle="-.")
                words += (
                    f" Least squares reaches {number(best.residuals @ best.residuals, 2)}, with "
                    f"a = {number(best.ln_alpha, 2)} and a capacity of {number(best.curve.s_eq)}."
                )
            return words

        return move

    return explore(
        scene,
        "The nine Berners broods, labelled by year. On the left the model is a straight line, "
        "with each error drawn. On the right the same model is a curve.",
        a=Slider("Productivity, a", 1.6, 1, 3.2, 0.02, format=".2f", mark="start"),
        capacity=Slider("Carrying capacity (fish)", 22_000, 9_500, 25_000, 100, mark="start"),
        reveal=Toggle("Show least squares"),
    )


def peak_and_optimum() -> Control:
    """Equations 3 and 4: the most recruits, and the most yield."""
    report = fit("Berners", "unadjusted").curve

    def scene(figure: Figure) -> Move:
        axes = figure.subplots()
        recruit_axes(axes, 16_000, 42_000)

        def move(spawners: int, a: float) -> str:
            curve = Ricker(a, a / report.s_eq)
            draw_curve(axes, curve.recruits, "Recruits")
            gap = [spawners, float(curve.recruits(spawners))]
            axes.plot([spawners] * 2, gap, color=GREEN, lw=5, solid_capstyle="butt", label="Yield")
            for place, marker, colour, label in (
                (curve.s_max, "^", ORANGE, "Most recruits"),
                (curve.s_msy, "o", RED, "Most yield"),
            ):
                axes.plot(place, curve.recruits(place), marker, color=colour, ms=8, label=label)
            return (
                f"{number(spawners)} spawners leave {number(gap[1])} recruits, for a yield of "
                f"{number(gap[1] - gap[0])}.\nRecruits peak at {number(curve.s_max)} spawners. "
                f"Yield peaks at {number(curve.s_msy)}, with {percent(curve.u_msy)} of the run "
                "caught."
            )

        return move

    return explore(
        scene,
        "The Berners curve fitted to returns as they came. The bar between the replacement line "
        "and the curve is the yield at your escapement.",
        spawners=Slider("Spawners (fish)", 10_000, 0, 14_000, 100, mark=""),
        a=Slider("Productivity, a", report.ln_alpha, 1, 3, 0.05, format=".2f"),
    )
