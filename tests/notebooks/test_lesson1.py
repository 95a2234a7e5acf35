"""Lesson 1's visible code against the package, and its prose against both."""

import numpy as np
import pytest

from cohonb import read_table
from cohonb.display.lesson1._data import REPORT, escapements, fit, pairs, printed
from cohonb.methods.bootstrap import bootstrap_ricker
from cohonb.methods.goals import contrast, yield_share
from cohonb.methods.ricker import fit_ricker
from cohonb.methods.sign_test import sign_test
from cohonb.reports._indicator1994 import _stocks
from tests.notebooks.prose import Prose
from tests.notebooks.running import run_lesson


@pytest.fixture(scope="module")
def it():
    return run_lesson(1).names


def test_the_visible_equations_are_the_packages(it):
    curve = fit_ricker(it.S, it.R_adjusted).curve
    assert (it.a, it.capacity, it.s_msy) == pytest.approx((curve.ln_alpha, curve.s_eq, curve.s_msy))
    assert it.recruits(5000, it.a, it.capacity) == pytest.approx(curve.recruits(5000))
    assert it.near_best[[0, -1]] == pytest.approx(curve.yield_range(), abs=1)
    assert it.best_rate == pytest.approx(curve.u_msy)
    assert it.p_value == pytest.approx(sign_test(it.gaps))
    replicates = bootstrap_ricker(fit_ricker(it.S, it.R_adjusted), np.random.default_rng(1994))
    assert it.optima == pytest.approx(np.sort(replicates.s_msy))


def test_the_chain_from_raw_counts_reaches_the_published_goal(it):
    assert [round(s, -2) for s in (it.s_msy, *it.near_best[[0, -1]])] == [6300, 4000, 9200]


def says_parts_1_and_2(prose, it):
    counts, final, raw = (
        escapements("Berners"),
        fit("Berners", "average"),
        fit("Berners", "unadjusted"),
    )
    prose.says("only {} got through. In 1993 there were {}", counts[1986], counts[1993])
    prose.says("So {} was too few for the best yield, and {}", counts[1986], counts[1993])
    assert round(4 * it.runs["exploitation_pct"].mean() / 100) == 3 and counts.idxmin() == 1986
    doubled = it.marine_survival + it.tagged_caught / it.smolts_tagged
    prose.says("from {}% to {}%. The catch doubles", 100 * it.marine_survival, 100 * doubled)
    row = read_table(REPORT, 1).loc[1991]
    prose.says("fall {} short", row["total_return"] - row["catch"] - row["escapement"])
    prose.says("those {} spawners produced {} adults", it.S[1986], it.R[1986])
    assert it.S[1983] > 5 * it.S[1986] and it.R[1983] < it.R[1986]
    prose.says("prints {} here, and {} for", *read_table(REPORT, 5).loc[[1989, 1979], "age_5"])
    prose.says("{} spawners leave about {}", 5000, final.curve.recruits(5000), nearest=100)
    prose.says("Fewer: about {}", final.curve.recruits(15_000), nearest=100)
    least = raw.residuals @ raw.residuals
    prose.says(
        "least is {}, at an $a$ of {} and a capacity of {}", least, it.raw_a, it.raw_capacity
    )
    assert abs(it.S[1989] - it.S[1982]) < 10 and it.R[1989] > 2 * it.R[1982]
    prose.says(
        "about {} spawners, and the peak is at about {}",
        raw.curve.s_msy,
        raw.curve.s_max,
        nearest=100,
    )
    prose.given("more than 2,000 of", "Information Report 1J94-26", "ages from 3 up", "sum below 2")


def says_part_3(prose, it):
    prose.says("ran from {}% to {}%", it.measured.min(), it.measured.max())
    spread, explained = {}, {}
    for name, stock in _stocks.STOCKS.items():
        survival = _stocks.mean_brood_survival(stock, printed())
        spread[name] = survival.std() / survival.mean()
        explained[name] = np.corrcoef(survival, fit(name, "unadjusted").residuals)[0, 1] ** 2
    assert min(spread, key=spread.get) == "Auke"
    assert [name for name in explained if explained[name] < 0.5] == ["Auke"]
    optima = read_table(REPORT, 21)["s_msy"]
    prose.says("gives {} spawners, and the report prints {}", it.s_msy, optima["Berners average"])
    both = [fit(s, m).curve.s_msy for s in ("Berners", "Ford Arm") for m in _stocks.MODELS[:2]]
    prose.says("from about {} to {}, and Ford Arm's falls from about {} to {}", *both, nearest=100)
    folds = [contrast(pairs("Ford Arm", model)[1]) for model in _stocks.MODELS[:2]]
    prose.says("vary {}-fold as they came, and {}-fold", *folds)
    levels = _stocks.survival_levels(_stocks.BERNERS, printed())
    prose.says("those are {}% and {}%", levels["low"], levels["high"])
    low, high = fit("Berners", "low").curve, fit("Berners", "high").curve
    prose.says("a fifth, from {} to {}", low.s_msy, high.s_msy)
    assert round(high.msy / low.msy) == 3 and round(high.s_msy / low.s_msy, 1) == 1.2


def says_part_4(prose, it):
    prose.says("runs {}% below and {}% above", *100 * abs(it.near_best[[0, -1]] / it.s_msy - 1))
    table, limits = (
        read_table(REPORT, 23),
        ["bootstrap_lower", "bootstrap_median", "bootstrap_upper"],
    )
    prose.says("The report has {}, {} and {}", *table.loc["Berners average", limits])
    ford = fit("Ford Arm", "unadjusted")
    replicates = bootstrap_ricker(ford, np.random.default_rng(1), 100_000)
    assert round(3 * replicates.failed.mean(), 1) == 1 and ford.curve.s_msy > ford.spawners.max()
    prose.says("an optimum of {}", ford.curve.s_msy)
    prose.says("Neither is near {}", ford.curve.s_msy)
    medians = np.median(replicates.s_msy), np.median(replicates.s_msy[~replicates.failed])
    prose.says("down to about {}. Dropped, they leave it at about {}", *medians, nearest=100)
    prose.says("optimum be? | {} to {}", *table.loc["Hugh Smith average", limits[::2]])
    prose.says("is right? | {} to {}", *fit("Hugh Smith", "average").curve.yield_range())
    for name, stock in _stocks.STOCKS.items():
        goal = read_table(REPORT, 24).loc[name, ["goal_lower", "goal_upper"]]
        point = read_table(REPORT, "text").loc[f"{name}: point goal", "value"]
        prose.says(f"| {stock.full_name} | {{}} | {{}} to {{}} |", point, *goal)
    prose.says("should keep {} to {}", *it.near_best[[0, -1]], nearest=100)
    auke = fit("Auke", "average").curve
    kept = 100 * yield_share(auke, 200)
    prose.says(
        "is {} to {} before rounding, and {} spawners give {}%", *auke.yield_range(), 200, kept
    )
    lower = fit("Berners", "average").curve.yield_range()[0]
    assert abs(lower - 3950) < 2
    prose.says("of 3,950, so it could as well have been {}", lower, nearest=100)
    prose.given("a fish or two of 3,950", "did so 4,001 times")


def says_the_caveats(prose, it):
    auke = fit("Auke", "average")
    contrasts = contrast(auke.spawners), contrast(fit("Ford Arm", "average").spawners)
    prose.says("only {} times the smallest at Auke Creek, and {} times", *contrasts)
    prose.says("of {} lies below its lowest escapement, {}", auke.curve.s_msy, auke.spawners.min())
    groups = read_table(REPORT, 27).stack().loc[lambda cell: cell != ""]
    prose.says("cover {} of the region's {} groups", (groups != "x").sum(), len(groups))
    furthest = max(abs(optimum - it.s_msy) for optimum in it.without.values())
    prose.says("the optimum by about {} fish", furthest, nearest=100)
    by_recipe = it.seen.copy()
    by_recipe["age_5"] = by_recipe["age_5"].fillna(
        it.seen.sum(axis=1) / (it.seen.notna() * it.usual).sum(axis=1) * it.usual["age_5"]
    )
    returns = (by_recipe.fillna(0) / it.survival_met * it.measured.mean()).sum(axis=1)
    prose.says("move it by about {}", it.optimum(*it.fit(it.S, returns)) - it.s_msy, nearest=5)
    ours = fit_ricker(it.S, it.R_adjusted)
    prose.says("moves it by about {}", ours.mean_curve.s_msy - ours.curve.s_msy, nearest=10)
    spawners, returns = pairs("Hugh Smith", "average")
    plain = np.corrcoef(spawners, np.log(returns))[0, 1] ** 2
    prose.says("R² is {} for", fit("Hugh Smith", "average").r_squared)
    prose.says("and only {} for", plain)


def test_the_numbers_in_the_prose(it):
    prose = Prose(1)
    for check in (says_parts_1_and_2, says_part_3, says_part_4, says_the_caveats):
        check(prose, it)
    assert prose.unchecked() == []
