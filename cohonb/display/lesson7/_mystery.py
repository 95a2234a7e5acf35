"""The learner sets a goal for a simulated stock, and only then sees its truth."""

from typing import Any

from matplotlib.figure import Figure

from cohonb.display._curves import draw_broods, draw_curve, draw_range, recruit_axes
from cohonb.display._explore import Control, Move, explore
from cohonb.display._knobs import Choice, Span, Toggle
from cohonb.display._style import GREEN, INK, label_axes
from cohonb.display._words import number, percent
from cohonb.display.lesson7._shared import draw_goals, history_of, name_rows
from cohonb.methods._contestants import METHODS
from cohonb.methods._goals import tally_years, worst_yield_share
from cohonb.methods.contest import contest_goals

_CREEKS: dict[str, dict[str, Any]] = {
    "A": {"curve": "Hockey stick", "peak_smolts": 28_000, "harvest_rate": 0.5, "seed": 1},
    "B": {"curve": "Ricker", "peak_smolts": 36_000, "harvest_rate": 0.75, "seed": 2},
    "C": {"curve": "Beverton-Holt", "peak_smolts": 24_000, "harvest_rate": 0.25, "seed": 4},
}
_TOP = 5000


def mystery_stock() -> Control:
    """Three invented creeks, with the five methods' goals and the truth hidden at first."""

    def scene(figure: Figure, creek: str) -> Move:
        history = history_of(1, counting_error=0.1, **_CREEKS[creek])
        truth, goals = history.model.truth, contest_goals(history)
        left, right = figure.subplots(1, 2)
        recruit_axes(left, _TOP, 8000)
        draw_broods(left, *(values[0] for values in history.pairs(adjusted=True)), markersize=4)
        label_axes(right, "Goal (spawners)", "", x=(0, _TOP))
        name_rows(right, METHODS)

        def move(bounds: tuple[float, float], methods: bool, reveal: bool) -> str:
            draw_range(left, *bounds, "Your goal")
            right.axvspan(*bounds, color=GREEN, alpha=0.18, linewidth=0)
            tally = tally_years(history.counts, *bounds)
            line = (
                f"Mean harvest rate {percent(history.harvest_rate.mean())}. Years against your "
                f"goal: {tally}."
            )
            if methods:
                draw_goals(right, goals)
            if reveal:
                lower, upper = truth.yield_range()
                draw_curve(left, truth.recruits, "True curve", color=INK)
                right.axvline(lower, color=INK, ls=":", lw=1.3, label="True 90%-of-yield range")
                right.axvline(upper, color=INK, ls=":", lw=1.3)
                line += (
                    f"\nThe truth: {history.model.curve}, optimum {number(truth.s_msy)} "
                    f"({number(lower)}–{number(upper)}). Your goal gives at worst "
                    f"{percent(worst_yield_share([truth], *bounds))} of maximum yield."
                )
            return line

        return move

    return explore(
        scene,
        "An invented creek's 15 broods, adjusted to average marine survival (left). On request, "
        "each method's range and point goal (right), and the truth.",
        height=3.3,
        creek=Choice("Creek", "A", tuple(_CREEKS), mark=""),
        bounds=Span("Your goal (spawners)", (2000, 3000), 0, _TOP, 50, mark=""),
        methods=Toggle("Show the five methods' goals"),
        reveal=Toggle("Show the truth"),
    )
