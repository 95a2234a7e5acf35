"""All that a review found, from which the summary, the JSON and the memo are each written."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cohonb.methods._types import Floats
from cohonb.methods.goals import Tally, tally_years, worst_yield_share
from cohonb.methods.percentiles import TIERS
from cohonb.methods.ricker import Ricker
from cohonb.review._account import Account
from cohonb.review._counted import Counted, review_counts
from cohonb.review._fitted import Fitted, review_broods
from cohonb.review._options import Options
from cohonb.review._stock import Stock, read_stock

EXISTING = "Existing goal"


@dataclass(frozen=True)
class Range:
    """A range of escapements and how it fares. ``upper`` is infinite for a lower bound alone.

    ``worst_share`` is the least share of maximum yield within it. ``chances`` and ``overfishing``
    are the posterior's probabilities at its bounds, for the median and the mean curve.
    """

    name: str
    lower: float
    upper: float
    years: Tally
    worst_share: float | None
    chances: dict[str, list[float]]
    overfishing: dict[str, float]


@dataclass(frozen=True, eq=False)
class Findings:
    """One of ``fitted`` and ``counted`` is None."""

    checksum: str
    options: Options
    account: Account
    stock: Stock
    fitted: Fitted | None
    counted: Counted | None

    @property
    def no_goal(self) -> str:
        """Why the data give no goal, or ""."""
        if self.fitted:
            return self.fitted.basis.no_goal
        return self.counted.no_goal if self.counted else ""

    @property
    def escapements(self) -> tuple[NDArray[np.int64], Floats]:
        """The years and counts that a range is set against, unfinished broods' included."""
        stock = self.stock
        known = ~np.isnan(stock.escapement) if self.fitted else stock.counted
        return stock.years[known], stock.escapement[known]

    def _judge(self, name: str, lower: float, upper: float) -> Range:
        curves = list((self.fitted.basis.curves or ())[:1]) if self.fitted else []
        if self.counted:
            curves = [curve for curve in self.counted.curves.values() if isinstance(curve, Ricker)]
        bounds = [lower, upper] if upper < math.inf else [lower]
        profiles = self.fitted.profiles if self.fitted else {}
        return Range(
            name,
            lower,
            upper,
            tally_years(self.escapements[1], lower, upper),
            worst_yield_share(curves, lower, bounds[-1]) if curves else None,
            {curve: each.optimal_yield(bounds).tolist() for curve, each in profiles.items()},
            {curve: float(each.overfishing(lower)) for curve, each in profiles.items()},
        )

    def _candidates(self) -> dict[str, tuple[float, float] | None]:
        """Ranges by name. The first is the review's candidate, unless counts have no tier."""
        found: dict[str, tuple[float, float] | None] = {}
        if self.fitted and (curves := self.fitted.basis.curves):
            for name, curve in zip(("median", "mean"), curves, strict=True):
                found[f"90% of MSY on the {name} curve"] = curve.yield_range()
            chance = self.options.probability
            for name, profile in self.fitted.profiles.items():
                found[f"Profile at {chance:.0%}, {name} curve"] = profile.candidate_range(chance)
        if self.counted:
            for tier in sorted(self.counted.ranges, key=lambda tier: tier != self.tier):
                name = "{}th-{}th percentiles".format(*TIERS[tier])
                found[name + f" (Tier {tier})" * (tier == self.tier)] = self.counted.ranges[tier]
            found[_ONE_POINT] = self.counted.shared_range
        return found

    @property
    def tier(self) -> int | None:
        """The tier of the percentile approach, if one can be named."""
        return self.counted.tier if self.counted else None

    @cached_property
    def ranges(self) -> list[Range]:
        """The candidate ranges that are not empty."""
        return [self._judge(name, *ends) for name, ends in self._candidates().items() if ends]

    @property
    def candidate(self) -> Range | None:
        """The range to start from, if the data and the options single one out."""
        if self.counted and not self.tier:
            return next((each for each in self.ranges if each.name == _ONE_POINT), None)
        return self.ranges[0] if self.ranges else None

    @cached_property
    def existing(self) -> Range | None:
        """How the existing goal fares, if one was given."""
        return self._judge(EXISTING, *self.options.goal) if self.options.goal else None


_ONE_POINT = "90% of MSY on every curve through one point"


def find(content: bytes, name: str, options: Options) -> Findings:
    """Read a file and review its stock."""
    account = Account(name)
    stock = read_stock(content, options, account)
    fitted = review_broods(stock.broods, options, account) if stock.broods else None
    counted = None if fitted else review_counts(stock, options, account)
    return Findings(hashlib.sha256(content).hexdigest(), options, account, stock, fitted, counted)
