"""Figures 2 to 17: the curves before and after marine survival is taken out."""

import numpy as np
from matplotlib.figure import Figure

from cohonb.display._curves import draw_broods, draw_curve, recruit_axes
from cohonb.display._explore import Control, Move, explore
from cohonb.display._knobs import Choice, Slider
from cohonb.display._style import BLUE, GREY, INK, ORANGE, RED, SERIES, label_axes, year_axis
from cohonb.display._words import number, percent
from cohonb.display.lesson1._data import LIMITS, STOCK, fit, pairs, printed
from cohonb.methods.broods import adjust_for_survival
from cohonb.methods.ricker import fit_ricker
from cohonb.reports._indicator1994._stocks import STOCKS, mean_brood_survival, survival_levels

# What each choice shows, and the number of its figure for the first stock.
_VIEWS = {
    "As they came": (2, ("unadjusted",)),
    "Average survival": (4, ("average",)),
    "Low and high": (5, ("low", "high")),
}


def _figure_number(first: int, stock: str) -> str:
    return f"Figure {first + 4 * STOCKS[stock].place}"


def ocean_luck() -> Control:
    """Figures 3, 7, 11 and 15: each brood's marine survival beside its residual."""

    def scene(figure: Figure, stock: str) -> Move:
        years, residuals = list(pairs(stock, "unadjusted")[0].index), fit(stock, "unadjusted")
        average = survival_levels(STOCKS[stock], printed())["average"]
        luck = mean_brood_survival(STOCKS[stock], printed()) - average
        for axes, values, label, limit, colour in zip(
            figure.subplots(1, 2),
            (luck, residuals.residuals),
            ("Survival less its average (points)", "Residual in ln(R/S)"),
            (11, 1.1),
            (ORANGE, BLUE),
            strict=True,
        ):
            label_axes(axes, "Brood year", label, y=(-limit, limit))
            year_axis(axes, range(1979, 1990))
            axes.bar(years, values, color=colour)
            axes.axhline(0, color=INK, linewidth=0.8)
        share = np.corrcoef(luck, residuals.residuals)[0, 1] ** 2
        return lambda: (
            f"{_figure_number(3, stock)}. Marine survival accounts for {percent(share)} of the "
            f"scatter about the {stock} curve."
        )

    return explore(
        scene,
        "Bars by brood year: marine survival above or below its average on the left, and returns "
        "above or below the fitted curve on the right. We weight a brood's survival by its ages.",
        height=3,
        stock=STOCK,
    )


def fitted_curves() -> Control:
    """The report's twelve spawner-recruit figures."""

    def scene(figure: Figure, stock: str, view: str) -> Move:
        axes = figure.subplots()
        recruit_axes(axes, *LIMITS[stock])
        first, models = _VIEWS[view]
        lines = []
        for model, style, marker in zip(models, SERIES, "os", strict=False):
            (spawners, returns), curve = pairs(stock, model), fit(stock, model).curve
            name = "Unadjusted" if model == "unadjusted" else f"At {model} survival"
            years = spawners.index if len(models) == 1 else None
            colour = style["color"]
            draw_broods(axes, spawners, returns, years, marker=marker, color=colour, label="")
            draw_curve(axes, curve.recruits, name, **style)
            optimum = [curve.s_msy, curve.recruits(curve.s_msy)]
            axes.plot(*optimum, "*", color=INK, markersize=12, label="Optimum")
            lines.append(
                f"{name}, returns vary {number(returns.max() / returns.min(), 1)}-fold, and the "
                f"optimum is {number(curve.s_msy)} spawners."
            )
        return lambda: f"{_figure_number(first, stock)}. " + "\n".join(lines)

    return explore(
        scene,
        "Each brood's return against its spawners, with the fitted curve and its optimum. The "
        "axes stay the same for all views of one stock.",
        stock=STOCK,
        view=Choice("Returns", "Average survival", list(_VIEWS)),
    )


def survival_level() -> Control:
    """How the Berners optimum depends on the marine survival that is assumed."""
    spawners, returns = pairs("Berners", "average")
    average = float(survival_levels(STOCKS["Berners"], printed())["average"])
    report = fit("Berners", "average").curve

    def scene(figure: Figure) -> Move:
        axes = figure.subplots()
        recruit_axes(axes, 20_000, 85_000)
        draw_curve(axes, report.recruits, "At average survival", color=GREY, ls=":", lw=1.5)

        def move(level: float) -> str:
            adjusted = adjust_for_survival(returns, average, level)
            draw_broods(axes, spawners, adjusted)
            curve = fit_ricker(spawners, adjusted).curve
            draw_curve(axes, curve.recruits, "At your survival")
            axes.plot(curve.s_msy, curve.recruits(curve.s_msy), "o", color=RED, label="Optimum")
            return (
                f"The optimum is {number(curve.s_msy)} spawners, for a yield of "
                f"{number(curve.msy)} fish, with {percent(curve.u_msy)} of the run caught."
            )

        return move

    return explore(
        scene,
        "The Berners broods as they would have returned at one marine survival, and the curve "
        "refitted to them. Its height changes far more than the place of its optimum.",
        level=Slider("Marine survival (%)", average, 1, 25, 0.25, format=".2f"),
    )
